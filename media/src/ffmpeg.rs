//! Runs ffmpeg, and makes sense of what it says.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use anyhow::{Context, Result};

use crate::files;

/// The warnings that mean lost sound, in lower case. Its own switch for stopping at a fault also stops at odd timestamps.
const FAULTS: [&str; 7] = [
    "corrupt",
    "ended prematurely",
    "partial file",
    "truncat",
    "incomplete frame",
    "invalid data found",
    "damaged",
];
/// Errors that cost no sound.
const HARMLESS: [&str; 6] = [
    "non monotonically increasing",
    "last message repeated",
    "id3",
    "error reading frame t",
    "bom value",
    "cannot read bom",
];

pub fn command() -> Command {
    let mut command = Command::new("ffmpeg");
    command
        .args(["-nostdin", "-hide_banner", "-nostats", "-v", "repeat+level+verbose"])
        .env("AV_LOG_FORCE_NOCOLOR", "1");
    command.stdin(Stdio::null()).stdout(Stdio::piped());
    #[cfg(windows)] // CREATE_NO_WINDOW: an app has no console for it to share.
    std::os::windows::process::CommandExt::creation_flags(&mut command, 0x0800_0000);
    command
}

/// With the protocol spelled out and the path absolute, no name can pass for an option or an address.
pub fn url(path: &Path) -> OsString {
    OsString::from_iter(["file:".as_ref(), files::resolved(path).as_os_str()])
}

pub fn add_input(command: &mut Command, path: &Path) {
    command.args(["-protocol_whitelist", "file", "-i"]).arg(url(path));
}

pub fn overview(path: &Path) -> io::Result<Overview> {
    let mut command = command();
    add_input(&mut command, path);
    // With no output it fails, once it has listed its input.
    let running = Running::start(command)?;
    Ok(running.overview.recv().unwrap_or_default())
}

#[derive(Clone, Copy, PartialEq)]
pub enum StreamKind {
    /// One that moves, and no cover.
    Picture,
    Sound,
    Subtitles,
    Other,
}

#[derive(Clone)]
pub struct Stream {
    pub kind: StreamKind,
    pub codec: String,
    pub language: Option<String>,
}

/// What ffmpeg finds in its first input.
#[derive(Clone, Default)]
pub struct Overview {
    pub seconds: Option<f64>,
    pub start_seconds: f64,
    pub streams: Vec<Stream>,
}

impl Overview {
    pub fn has(&self, kind: StreamKind) -> bool {
        self.streams.iter().any(|stream| stream.kind == kind)
    }

    /// Whether a line of the log comes from a picture's parser or from its muxer, or names its stream.
    fn is_about_picture(&self, line: &str) -> bool {
        let mut pictures =
            self.streams.iter().enumerate().filter(|(_, stream)| stream.kind == StreamKind::Picture);
        pictures.any(|(index, Stream { codec, .. })| {
            let marks = [format!("[{codec} @"), format!("(stream = {index},"), format!("[vist#0:{index}/")];
            marks.iter().any(|mark| line.contains(mark))
                || line.trim_end().ends_with(&format!("in stream {index}"))
                || line.to_lowercase().starts_with("[null @")
        })
    }

    /// Takes "  Duration: 00:01:02.50, start: 1.4, ..." or "  Stream #0:1[0x2](eng): Audio: aac (LC) ...".
    fn take_in(&mut self, line: &str) -> Option<()> {
        if let Some(facts) = line.strip_prefix("  Duration: ") {
            let mut parts = facts.split(',').next()?.split(':');
            self.seconds = parts.try_fold(0.0, |sum, part| Some(60.0 * sum + part.parse::<f64>().ok()?));
            self.start_seconds = facts.split_once("start: ")?.1.split(',').next()?.parse().ok()?;
        }
        let mut parts = line.trim_start().strip_prefix("Stream #0:")?.splitn(3, ": ");
        let language =
            parts.next()?.strip_suffix(')').and_then(|id| id.rsplit_once('(')).map(|(_, language)| language);
        let kind = match parts.next()? {
            "Video" if !line.contains("(attached pic)") => StreamKind::Picture,
            "Audio" => StreamKind::Sound,
            "Subtitle" => StreamKind::Subtitles,
            _ => StreamKind::Other,
        };
        let codec = parts.next()?.split([' ', ',']).next()?.to_owned();
        let language = language
            .filter(|code| code.bytes().all(|letter| letter.is_ascii_alphabetic()))
            .map(str::to_owned);
        self.streams.push(Stream { kind, codec, language });
        Some(())
    }
}

#[derive(Default)]
pub struct Log {
    /// The first fault that it met while it read.
    pub first_fault: Option<String>,
    pub first_error: Option<String>,
    /// The frames that it dropped where timestamps overlap.
    pub dropped_frames: u64,
    /// Why it failed, if it did.
    pub failure: Option<String>,
}

impl Log {
    /// Reads to the end, so that ffmpeg never waits.
    fn read(errors: impl Read, listener: Sender<Overview>) -> Self {
        let (mut log, mut overview, mut listener) = (Self::default(), Overview::default(), Some(listener));
        // Nobody may be asking.
        let tell = |listener: Option<Sender<_>>, overview: &Overview| {
            drop(listener.map(|to| to.send(overview.clone())))
        };
        for line in BufReader::new(errors).split(b'\n').map_while(Result::ok) {
            let line = String::from_utf8_lossy(&line);
            match line.trim_end().split_once("[info] ") {
                Some((_, "Stream mapping:")) => tell(listener.take(), &overview),
                Some((_, fact)) if listener.is_some() => _ = overview.take_in(fact),
                Some(_) => {}
                None => log.take_in(&line, listener.is_none(), overview.is_about_picture(&line)),
            }
        }
        tell(listener, &overview);
        log
    }

    /// Until it `is_reading`, it looks at every stream and at the tags, and its errors may be about those.
    fn take_in(&mut self, line: &str, is_reading: bool, is_about_picture: bool) {
        if let Some((_, detail)) = line.split_once("[verbose] ") {
            let count = detail.strip_prefix("discarding ").and_then(|rest| rest.split_once(" audio samples"));
            self.dropped_frames +=
                count.and_then(|(count, _)| count.parse::<u32>().ok()).map_or(0, u64::from);
            return;
        }
        // A line starts with a part of ffmpeg and a level in brackets, and may go on with the input's name.
        let text = line.rsplit("] ").next().unwrap_or_default();
        let names_input = text.starts_with("file:") || text.starts_with("cache:");
        let text = if names_input { text.rsplit(": ").next().unwrap_or_default() } else { text }.trim();
        let says = |list: &[&str]| list.iter().any(|words| text.to_lowercase().contains(words));
        let is_error =
            (line.contains("[error]") || line.contains("[fatal]")) && !text.starts_with("Error opening");
        let is_fault = if is_reading {
            says(&FAULTS) || is_error
        } else {
            says(&FAULTS[1..3]) || says(&["invalid as first byte"])
        };
        if is_fault && !is_about_picture && !says(&HARMLESS) && !line.starts_with("[cache") {
            self.first_fault.get_or_insert(text.to_owned());
        }
        if is_error {
            self.failure = Some(text.to_owned());
            if is_reading {
                self.first_error.get_or_insert(text.to_owned());
            }
        }
    }
}

/// It is stopped when dropped.
pub struct Running {
    pub child: Child,
    log: Option<JoinHandle<Log>>,
    overview: Receiver<Overview>,
}

impl Running {
    pub fn start(mut command: Command) -> io::Result<Self> {
        let (listener, overview) = mpsc::channel();
        let mut running = Self { child: command.stderr(Stdio::piped()).spawn()?, log: None, overview };
        let stderr = running.child.stderr.take().expect("it is piped");
        running.log = Some(thread::Builder::new().spawn(|| Log::read(stderr, listener))?);
        Ok(running)
    }

    pub fn output(&mut self) -> impl Read + use<> {
        self.child.stdout.take().expect("it is piped, and taken once")
    }

    /// Ask once its output has begun. The wait is then only for the thread that listens.
    pub fn overview(&self) -> Overview {
        self.overview.recv_timeout(Duration::from_millis(500)).unwrap_or_default()
    }

    pub fn finish(&mut self) -> Result<Log> {
        let status = self.child.wait().context("ffmpeg")?;
        let log = self.log.take().and_then(|thread| thread.join().ok()).unwrap_or_default();
        Ok(Log { failure: (!status.success()).then(|| log.failure.unwrap_or(status.to_string())), ..log })
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // It has usually ended already.
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
