//! A scratch folder to run the command in.

use std::fmt::Display;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

use crate::audio::{self, Frame};

pub const UNPAN: &str = env!("CARGO_BIN_EXE_unpan");

pub struct Sandbox {
    folder: TempDir,
    pub offers_ffmpeg: bool,
}

pub struct Run(pub Output);

impl Sandbox {
    pub fn new() -> Self {
        Self { folder: TempDir::new().unwrap(), offers_ffmpeg: false }
    }

    /// One that holds `frames` as in.wav.
    pub fn with_input(frames: &[Frame]) -> Self {
        let sandbox = Self::new();
        sandbox.write("in.wav", audio::float_wav(frames));
        sandbox
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(&name)).unwrap_or_else(|error| panic!("{}: {error}", name.as_ref().display()))
    }

    pub fn audio(&self, name: impl AsRef<Path>) -> Vec<Frame> {
        audio::read_float_wav(&self.read(name))
    }

    /// The sorted names in a folder, hidden ones too.
    pub fn names(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).into_iter().flatten();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().to_string_lossy().into()).collect();
        names.sort();
        names
    }

    /// A program that runs here, and finds the user's presets in presets/.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.folder.path())
            .env("UNPAN_PRESETS", self.path("presets"))
            .stdin(Stdio::null());
        command
    }

    /// Runs `unpan` with the words of `line`.
    pub fn run(&self, line: &str) -> Run {
        self.run_args(&line.split_whitespace().collect::<Vec<_>>())
    }

    pub fn run_args(&self, args: &[&str]) -> Run {
        Run(self.unpan().args(args).output().unwrap())
    }

    /// It finds no ffmpeg unless the test has let it, so nothing that should be built in can lean on that.
    fn unpan(&self) -> Command {
        let mut command = self.command(UNPAN);
        if !self.offers_ffmpeg {
            command.env("PATH", self.path("nowhere"));
        }
        command
    }

    /// Runs `unpan` with `bytes` coming down a pipe.
    pub fn pipe(&self, bytes: &[u8], line: &str) -> Run {
        let mut command = self.unpan();
        command
            .args(line.split_whitespace())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        std::thread::scope(|scope| {
            // The command may stop reading early.
            scope.spawn(move || stdin.write_all(bytes).ok());
            Run(child.wait_with_output().unwrap())
        })
    }

    /// What `unpan render` makes of a file, with further `options`.
    pub fn render(&self, name: &str, options: &str) -> Vec<Frame> {
        audio::read_float_wav(&self.run(&format!("render {name} -o - {options}")).ok().0.stdout)
    }

    /// Runs another program, and returns its standard output.
    pub fn tool(&self, line: &str) -> Vec<u8> {
        let mut words = line.split_whitespace();
        let program = words.next().unwrap();
        let output = self.command(program).args(words).output();
        let run =
            Run(output.unwrap_or_else(|error| panic!("these tests need {program} on the PATH: {error}")));
        // ffmpeg reports a bad frame, and goes on to succeed.
        assert!(program != "ffmpeg" || run.0.stderr.is_empty(), "{line}: {}", run.stderr());
        run.ok().0.stdout
    }

    /// Makes all of these from in.wav in one run of ffmpeg, which is slow to start.
    pub fn encode_all(&self, files: &[(impl Display, impl Display)]) {
        let outputs: String =
            files.iter().map(|(name, options)| format!(" {options} -strict -2 {name}")).collect();
        self.tool(&format!("ffmpeg -v error -y -i in.wav{outputs}"));
    }

    /// ffmpeg's reading of a stereo file, which must be free of errors.
    pub fn decoded_by_ffmpeg(&self, name: &str) -> Vec<Frame> {
        let line = format!("ffmpeg -v error -err_detect crccheck+explode -i {name} -f f32le -");
        audio::frames_of(&self.tool(&line))
    }
}

impl Run {
    #[track_caller]
    pub fn ok(self) -> Self {
        assert!(self.0.status.success(), "{}: {}", self.0.status, self.stderr());
        self
    }

    /// Checks for exit code 1 and one line of error that holds all `parts`.
    #[track_caller]
    pub fn fails(self, parts: &[&str]) -> Self {
        assert_eq!(self.0.status.code(), Some(1), "expected {parts:?}, got: {}", self.stderr());
        self.says("error: ", parts)
    }

    /// Checks for success and one line of warning that holds all `parts`.
    #[track_caller]
    pub fn warns(self, parts: &[&str]) -> Self {
        self.ok().says("warning: ", parts)
    }

    /// Checks the count that ends a run over many files, and takes it off what was said.
    #[track_caller]
    pub fn counts(mut self, count: &str) -> Self {
        let said = self.stderr();
        assert_eq!(said.lines().last(), Some(count), "{said}");
        self.0.stderr.truncate(self.0.stderr.len() - count.len() - 1);
        self
    }

    #[track_caller]
    pub fn quietly(self) -> Self {
        assert_eq!(self.stderr(), "");
        self.ok()
    }

    /// Checks for success and one line of note that holds all `parts`.
    #[track_caller]
    pub fn notes(self, parts: &[&str]) -> Self {
        self.ok().says("note: ", parts)
    }

    #[track_caller]
    fn says(self, start: &str, parts: &[&str]) -> Self {
        let said = self.stderr();
        assert!(said.starts_with(start) && said.lines().count() == 1, "not one {start:?} line: {said:?}");
        assert!(parts.iter().all(|part| said.contains(part)), "expected {parts:?} in {said:?}");
        self
    }

    pub fn stdout(&self) -> String {
        String::from_utf8_lossy(&self.0.stdout).into()
    }

    pub fn stderr(&self) -> String {
        String::from_utf8_lossy(&self.0.stderr).into()
    }
}
