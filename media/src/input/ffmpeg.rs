//! What is not built in is decoded by ffmpeg, if that is installed.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use anyhow::{Context, Result, bail};

use super::container::{self, Event, Fault, NoAudio, Options, Packets, Source, Stream, Track, Unsupported};
use super::origin::Origin;

/// More than any file's tags or cover.
const MAX_ANSWER_BYTES: u64 = 1 << 24;

/// How ffmpeg reports a fault in the audio. Its own switch for stopping at one also stops at odd timestamps, and
/// its other errors may be about the video.
const FAULTS: [&str; 7] = [
    "Error while decoding",
    "Error submitting packet",
    "Decoding error",
    "corrupt input packet",
    "corrupt decoded frame",
    "ended prematurely",
    "partial file",
];

/// It is stopped when dropped.
struct Running {
    child: Child,
    log: Option<JoinHandle<Log>>,
    /// The length of the file in seconds, if ffmpeg can tell.
    seconds: Receiver<f64>,
}

impl Running {
    fn start(origin: &Origin, from_seconds: i64, output_options: &str) -> io::Result<Self> {
        let mut command = Command::new("ffmpeg");
        command.args(["-nostdin", "-hide_banner", "-nostats", "-v", "level+info"]);
        if from_seconds > 0 {
            command.args(["-ss", &from_seconds.to_string()]);
        }
        command.arg("-protocol_whitelist");
        match &origin.path {
            // With the protocol spelled out and the path absolute, no name can pass for an option or an address.
            Some(path) => command
                .args(["file", "-i"])
                .arg(OsString::from_iter(["file:".as_ref(), path.as_os_str()]))
                .stdin(Stdio::null()),
            None => command
                .args(["cache,pipe", "-read_ahead_limit", "-1", "-i", "cache:pipe:0"])
                .stdin(Stdio::piped()),
        };
        command.args(output_options.split_whitespace()).arg("pipe:1").env("AV_LOG_FORCE_NOCOLOR", "1");
        let (teller, seconds) = mpsc::channel();
        let mut running = Self {
            child: command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?,
            log: None,
            seconds,
        };
        if let Some(mut stdin) = running.child.stdin.take() {
            let mut file = origin.file.clone();
            // It ends when ffmpeg has read enough.
            thread::Builder::new().spawn(move || io::copy(&mut file, &mut stdin))?;
        }
        let stderr = running.child.stderr.take().expect("it is piped");
        running.log = Some(thread::Builder::new().spawn(|| Log::read(stderr, teller))?);
        Ok(running)
    }

    fn output(&mut self) -> impl Read + use<> {
        self.child.stdout.take().expect("it is piped, and taken once")
    }

    /// The error is why it failed, and the value the first fault that it got past.
    fn finish(&mut self) -> Result<Result<Option<String>, String>> {
        let status = self.child.wait().context("ffmpeg")?;
        let log = self.log.take().and_then(|thread| thread.join().ok()).unwrap_or_default();
        Ok(if status.success() {
            Ok(log.first_fault)
        } else {
            Err(log.last_error.unwrap_or(status.to_string()))
        })
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // It has usually ended already.
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[derive(Default)]
struct Log {
    first_fault: Option<String>,
    last_error: Option<String>,
}

impl Log {
    /// Reads to the end, so that ffmpeg never waits.
    fn read(errors: impl Read, seconds: Sender<f64>) -> Self {
        let (mut log, mut seconds) = (Self::default(), Some(seconds));
        for line in BufReader::new(errors).split(b'\n').map_while(Result::ok) {
            let line = String::from_utf8_lossy(&line);
            if let Some(fact) = line.strip_prefix("[info] ") {
                if let Some(length) = fact.strip_prefix("  Duration: ")
                    && let (Some(teller), Some(length)) = (seconds.take(), seconds_in(length))
                {
                    // Nobody may be asking.
                    let _ = teller.send(length);
                }
                continue;
            }
            // A line starts with a part of ffmpeg and a level in brackets, and may go on with the input's name.
            let text = line.rsplit("] ").next().unwrap_or_default();
            let names_input = text.starts_with("file:") || text.starts_with("cache:");
            let text = if names_input { text.rsplit(": ").next().unwrap_or_default() } else { text }.trim();
            if log.first_fault.is_none() && FAULTS.iter().any(|words| text.contains(words)) {
                log.first_fault = Some(text.to_owned());
            }
            if (line.contains("[error]") || line.contains("[fatal]")) && !text.starts_with("Error opening") {
                log.last_error = Some(text.to_owned());
            }
        }
        log
    }
}

/// Reads the "01:02:03.45" that `text` starts with.
fn seconds_in(text: &str) -> Option<f64> {
    text.split(',').next()?.split(':').try_fold(0.0, |sum, part| Some(60.0 * sum + part.parse::<f64>().ok()?))
}

struct Decoding {
    origin: Origin,
    options: String,
    rate: u32,
    /// Where this run of ffmpeg started, in frames.
    start: i64,
    packets: Box<dyn Packets>,
    running: Running,
    warning: Option<String>,
    salvage: bool,
}

/// `rate` is that which the sound must have, if a part of it has been read already.
pub fn open(origin: &Origin, why: &Unsupported, options: Options, rate: Option<u32>) -> Result<Source> {
    let track = why.track.or(options.track);
    let words = [
        track.map_or("-vn -sn -dn".into(), |track| format!("-map 0:a:{track}")),
        // The filter puts silence where timestamps show a gap.
        if options.salvage { "-af aresample=async=1:min_hard_comp=0.01" } else { "" }.into(),
        rate.map(|rate| format!("-ar {rate}")).unwrap_or_default(),
        "-map_metadata -1 -c:a pcm_f32le -f wav".into(),
    ];
    let words = words.join(" ");
    let mut running = match Running::start(origin, 0, &words) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            bail!("{why}; install ffmpeg, and Unpan will read it through that")
        }
        running => running.with_context(|| format!("{why}, and ffmpeg does not start"))?,
    };
    let Ok(Ok(source)) = container::open_stream(Stream::of_pipe(running.output()), Options::default()) else {
        let complaint = running.finish()?.err().unwrap_or_default();
        match track {
            None if complaint.contains("not contain any stream") => bail!(NoAudio),
            Some(track) if complaint.contains("Stream map") || complaint.contains("option 'map'") => {
                bail!("there is no track {}", track + 1)
            }
            _ => bail!("{why}, and ffmpeg cannot read it either: {complaint}"),
        }
    };
    let rate = source.track.rate;
    // It was said before the first sound, so the wait is only for the thread that listens.
    let seconds = running.seconds.recv_timeout(Duration::from_millis(500)).ok();
    Ok(Source {
        expected_frames: seconds.map(|seconds| (seconds * f64::from(rate)) as u64),
        packets: Box::new(Decoding {
            origin: origin.clone(),
            options: words,
            rate,
            start: 0,
            packets: source.packets,
            running,
            warning: None,
            salvage: options.salvage,
        }),
        ..source
    })
}

impl Packets for Decoding {
    fn next(&mut self) -> Result<Option<Event>> {
        let mut event = self.packets.next();
        if let Ok(Some(Event::Packet(packet))) = &mut event {
            packet.start = packet.start.map(|start| start + self.start);
        }
        if matches!(event, Ok(None)) || event.as_ref().is_err_and(|error| error.is::<Fault>()) {
            match self.running.finish()? {
                Ok(None) => {}
                Ok(Some(fault)) if self.salvage => {
                    self.warning = Some(format!("damaged, and ffmpeg went on past it: {fault}"))
                }
                Ok(Some(fault)) => bail!(Fault::Damaged(format!("ffmpeg reports: {fault}"))),
                Err(error) => bail!("ffmpeg failed: {error}"),
            }
        }
        event
    }

    fn seek(&mut self, time: i64) -> Result<Option<Track>> {
        // Whole seconds are whole frames too.
        let seconds = time.max(0) / i64::from(self.rate);
        let options = format!("{} -ar {}", self.options, self.rate);
        self.running = Running::start(&self.origin, seconds, &options).context("ffmpeg")?;
        let Ok(source) = container::open_stream(Stream::of_pipe(self.running.output()), Options::default())?
        else {
            bail!("ffmpeg cannot seek in it")
        };
        (self.packets, self.start) = (source.packets, seconds * i64::from(self.rate));
        Ok(Some(source.track))
    }

    fn take_warning(&mut self) -> Option<String> {
        self.warning.take()
    }
}

/// The file's tags in ffmpeg's text format, and its first cover. Each is empty if there is none.
pub fn tags(origin: &Origin) -> io::Result<[Vec<u8>; 2]> {
    let ask = |options: &str| -> io::Result<Vec<u8>> {
        let (mut running, mut answer) = (Running::start(origin, 0, options)?, Vec::new());
        running.output().take(MAX_ANSWER_BYTES).read_to_end(&mut answer).map(|_| answer)
    };
    // All pictures, less those that move.
    Ok([ask("-f ffmetadata")?, ask("-map 0:v -map -0:V -c copy -frames:v 1 -f image2pipe")?])
}
