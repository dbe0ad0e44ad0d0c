//! Signals, limits, links, odd names and the shell.

use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Child, Stdio};

use crate::audio::*;
use crate::formats::music;
use crate::sandbox::{Run, Sandbox, UNPAN};

/// A shell that finds the command by its name.
fn shell(sandbox: &Sandbox, script: &str) -> std::process::Command {
    let path = format!("{}:{}", Path::new(UNPAN).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let mut command = sandbox.command("sh");
    command.args(["-c", script]).env("PATH", path).env("HOME", sandbox.path("home"));
    command
}

fn run_shell(sandbox: &Sandbox, script: &str) -> Run {
    Run(shell(sandbox, script).output().unwrap())
}

/// Starts `script` and feeds it more than a pipe holds of `file`, so that it is surely writing its output.
fn start_and_signal(sandbox: &Sandbox, script: &str, file: &[u8], signal: &str) -> Child {
    let child = shell(sandbox, script).stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    child.stdin.as_ref().unwrap().write_all(&file[..file.len() - 8]).unwrap();
    assert_eq!(sandbox.names(".").len(), 3, "the three unfinished stems");
    run_shell(sandbox, &format!("kill -s {signal} {}", child.id())).ok();
    child
}

#[test]
fn an_interrupt_leaves_nothing_behind() {
    let sandbox = Sandbox::new();
    // A shell that starts the tests in the background makes them ignore SIGINT, but never SIGTERM.
    let mut child = start_and_signal(&sandbox, "exec unpan split -", &float_wav(&noise(200_000)), "TERM");
    let _open = child.stdin.take();
    assert_eq!(child.wait().unwrap().signal(), Some(15));
    assert_eq!(sandbox.names("."), [""; 0]);
}

#[test]
fn under_nohup_a_hang_up_is_ignored() {
    let (sandbox, file) = (Sandbox::new(), float_wav(&noise(200_000)));
    let mut child = start_and_signal(&sandbox, "trap '' HUP; exec unpan split -", &file, "HUP");
    child.stdin.take().unwrap().write_all(&file[file.len() - 8..]).unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(sandbox.audio("stdin.center.wav").len(), 200_000);
}

#[test]
fn running_out_of_room_leaves_nothing_behind() {
    let sandbox = Sandbox::with_input(&noise(100_000));
    for job in ["split in.wav", "render in.wav -o out.flac", "analyze in.wav --plot out.png"] {
        run_shell(&sandbox, &format!("ulimit -f 8; unpan {job}")).fails(&["too large"]);
        assert_eq!(sandbox.names("."), ["in.wav"]);
    }
}

#[test]
fn an_endless_pipe_of_junk_is_refused_before_it_fills_the_disk() {
    run_shell(&Sandbox::new(), "ulimit -f 20000; yes 2>&- | unpan split -").fails(&["unknown format"]);
}

#[test]
fn a_reader_that_leaves_early_causes_no_noise() {
    let sandbox = Sandbox::with_input(&noise(100_000));
    for (job, code) in [("render in.wav -o -", 1), ("params", 0), ("completions zsh", 0), ("split in.wav", 0)]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run(sandbox.command(UNPAN).args(job.split(' ')).stdout(writer).output().unwrap());
        assert_eq!((run.0.status.code(), &*run.stderr()), (Some(code), ""), "{job}");
    }
}

#[test]
fn links_and_redirections_cannot_reach_the_input() {
    let sandbox = Sandbox::with_input(&noise(10));
    symlink("in.wav", sandbox.path("link.wav")).unwrap();
    for job in
        ["in.wav -fo link.wav", "link.wav -fo in.wav", "- -fo in.wav < in.wav", "in.wav -o - >> in.wav"]
    {
        run_shell(&sandbox, &format!("unpan render {job}")).fails(&["never replaced"]);
    }
    assert_eq!(sandbox.read("in.wav"), float_wav(&noise(10)));
}

#[test]
fn links_pipes_and_permissions_survive_being_written_to() {
    let sandbox = Sandbox::with_input(&noise(10));
    let mode = |name| fs::metadata(sandbox.path(name)).unwrap().permissions().mode() & 0o777;
    let script = "set -e; umask 022; unpan render in.wav -o new.wav
        touch old.wav; chmod 600 old.wav; ln -s old.wav link.wav; unpan render in.wav -fo link.wav
        mkfifo pipe; cat pipe > caught.wav & unpan render in.wav -o pipe; wait; test -p pipe -a -h link.wav";
    run_shell(&sandbox, script).ok();
    assert_eq!([mode("new.wav"), mode("old.wav")], [0o644, 0o600]);
    assert_eq!([sandbox.audio("old.wav").len(), sandbox.audio("caught.wav").len()], [10, 10]);
}

#[test]
fn a_name_cannot_break_the_error_line_or_drive_the_terminal() {
    let run = Sandbox::new().run_args(&["split", "two\nlines\x1b[2J\u{202e}.wav"]);
    run.fails(&[r"two\nlines\u{1b}[2J\u{202e}.wav"]);
}

#[test]
#[cfg_attr(target_os = "macos", ignore = "its file system refuses such names")]
fn a_name_that_is_not_utf8_keeps_its_bytes() {
    let sandbox = Sandbox::new();
    sandbox.write(OsStr::from_bytes(b"caf\xe9.wav"), float_wav(&noise(10)));
    sandbox.run("split .").ok();
    assert_eq!(sandbox.audio(OsStr::from_bytes(b"caf\xe9.center.wav")).len(), 10);
}

#[test]
fn every_command_in_the_manual_runs() {
    let pages = [
        include_str!("../../../docs/command.md"),
        include_str!("../../../docs/presets.md"),
        include_str!("../../../docs/recipes.md"),
    ];
    let inputs = Sandbox::with_input(&music());
    let names = ["song.wav", "song.mp3", "song.flac", "film.mkv", "film.wav", "music.wav", "voice.wav"];
    inputs.encode_all(&names.map(|name| (name, "-t 0.3")));
    inputs.tool("ffmpeg -v error -f lavfi -i testsrc=s=32x32:d=0.3 -i song.wav -c:v mpeg4 clip.mp4");
    let files: Vec<_> = names.iter().chain(&["clip.mp4"]).map(|name| (name, inputs.read(name))).collect();
    let scripts: Vec<_> = pages.iter().flat_map(|page| page.split("```sh\n").skip(1)).collect();
    assert!(scripts.len() >= 10);
    for script in scripts.iter().map(|rest| rest.split("```").next().unwrap()) {
        let sandbox = Sandbox::new();
        files.iter().for_each(|(name, bytes)| sandbox.write(name, bytes));
        sandbox.write("album/song.flac", &files[2].1);
        sandbox.write("home/Music/song.flac", &files[2].1);
        let run = run_shell(&sandbox, &format!("set -e\n{script}"));
        assert!(run.0.status.success() && !run.stderr().contains("error"), "{script}\n{}", run.stderr());
    }
}
