//! What is not built in is decoded by ffmpeg, if that is installed.

use std::io::{self, ErrorKind, Read};
use std::process::Stdio;
use std::thread;

use anyhow::{Context, Result, bail};

use super::container::{
    self, Choice, Ending, Event, Fault, NoAudio, Options, Packets, Source, Stream, Track, Unsupported,
};
use super::origin::Origin;
use crate::clock::duration;
use crate::ffmpeg::{self, Running, StreamKind};

/// More than any file's tags or cover.
const MAX_ANSWER_BYTES: u64 = 1 << 24;

fn start(origin: &Origin, from_seconds: i64, output_options: &str) -> io::Result<Running> {
    let mut command = ffmpeg::command();
    if from_seconds > 0 {
        command.args(["-ss", &from_seconds.to_string()]);
    }
    match &origin.path {
        Some(path) => ffmpeg::add_input(&mut command, path),
        None => {
            command.args([
                "-protocol_whitelist",
                "cache,pipe",
                "-read_ahead_limit",
                "-1",
                "-i",
                "cache:pipe:0",
            ]);
            command.stdin(Stdio::piped());
        }
    }
    command.args(output_options.split_whitespace()).arg("pipe:1");
    let mut running = Running::start(command)?;
    if let Some(mut stdin) = running.child.stdin.take() {
        let mut file = origin.file.clone();
        // It ends when ffmpeg has read enough.
        thread::Builder::new().spawn(move || io::copy(&mut file, &mut stdin))?;
    }
    Ok(running)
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
    // Only a picture makes a late start matter, and only ffmpeg can tell that there is one.
    match decode(origin, why, options, rate, false)? {
        (source, true) => Ok(decode(origin, why, options, rate, true).map_or(source, |(in_step, _)| in_step)),
        (source, false) => Ok(source),
    }
}

/// Says too whether the file has a picture.
fn decode(
    origin: &Origin,
    why: &Unsupported,
    options: Options,
    rate: Option<u32>,
    from_zero: bool,
) -> Result<(Source, bool)> {
    let track = why.track.or(options.track);
    // In seconds. Some formats' times are rough, so only damage is held to a small one.
    let least_gap = if options.salvage { 0.01 } else { 0.1 };
    let words = [
        // ffmpeg starts a broadcast with the first of the streams that it uses.
        if from_zero { "-map 0:V -c copy -frames:v 1 -f null -" } else { "" }.into(),
        track.map_or("-vn -sn -dn".into(), |track| format!("-map 0:a:{track}")),
        // The filter puts silence where timestamps show a gap.
        format!(
            "-af aresample=async=1:min_hard_comp={least_gap}{}",
            if from_zero { ":first_pts=0" } else { "" }
        ),
        rate.map(|rate| format!("-ar {rate}")).unwrap_or_default(),
        "-map_metadata -1 -c:a pcm_f32le -f wav".into(),
    ];
    let words = words.join(" ");
    let mut running = match start(origin, 0, &words) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            bail!("{why}; install ffmpeg, and Unpan will read it through that")
        }
        running => running.with_context(|| format!("{why}, and ffmpeg does not start"))?,
    };
    let Ok(Ok(source)) = container::open_stream(Stream::of_pipe(running.output()), Options::default()) else {
        let complaint = running.finish()?.failure.unwrap_or_default();
        match track {
            None if complaint.contains("not contain any stream") => bail!(NoAudio),
            Some(track) if complaint.contains("Stream map") || complaint.contains("option 'map'") => {
                bail!("there is no track {}", track + 1)
            }
            _ => bail!("{why}, and ffmpeg cannot read it either: {complaint}"),
        }
    };
    let (rate, overview) = (source.track.rate, running.overview());
    let count = overview.streams.iter().filter(|stream| stream.kind == StreamKind::Sound).count();
    let (origin, packets, salvage) = (origin.clone(), source.packets, options.salvage);
    let source = Source {
        expected_frames: overview.seconds.map(|seconds| (seconds * f64::from(rate)) as u64),
        choice: track.map_or(source.choice, |index| Choice { index, count }),
        packets: Box::new(Decoding {
            origin,
            options: words,
            rate,
            start: 0,
            packets,
            running,
            warning: None,
            salvage,
        }),
        ..source
    };
    Ok((source, overview.has(StreamKind::Picture)))
}

impl Packets for Decoding {
    fn next(&mut self) -> Result<Option<Event>> {
        let mut event = self.packets.next();
        if let Ok(Some(Event::Packet(packet))) = &mut event {
            packet.start = packet.start.map(|start| start + self.start);
        }
        if matches!(event, Ok(None)) || event.as_ref().is_err_and(|error| error.is::<Fault>()) {
            let log = self.running.finish()?;
            match (log.failure, log.first_fault) {
                (Some(error), _) => bail!(Fault::Damaged(format!("ffmpeg failed: {error}"))),
                // A seek lands inside a frame in many formats, which it then reports.
                (None, Some(fault)) if self.salvage || self.start > 0 => {
                    self.warning =
                        (self.start == 0).then(|| format!("damaged, and ffmpeg went on past it: {fault}"))
                }
                (None, Some(fault)) => bail!(Fault::Damaged(format!("ffmpeg reports: {fault}"))),
                (None, None) => match container::ending(&self.origin.file)? {
                    Ending::Cut => bail!(Fault::Cut),
                    // Less is a codec's delay.
                    _ if log.dropped_frames >= u64::from(self.rate / 10) => {
                        let length = duration(log.dropped_frames, self.rate);
                        self.warning = Some(format!(
                            "its timestamps overlap, and ffmpeg dropped {length} of its sound to keep time"
                        ));
                    }
                    Ending::Stopped => {
                        self.warning =
                            Some("it ends inside a packet, as a recording or a truncated file does".into())
                    }
                    Ending::Whole => {}
                },
            }
        }
        event
    }

    fn seek(&mut self, time: i64) -> Result<Option<Track>> {
        // Whole seconds are whole frames too.
        let seconds = time.max(0) / i64::from(self.rate);
        self.running =
            start(&self.origin, seconds, &format!("{} -ar {}", self.options, self.rate)).context("ffmpeg")?;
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
        let (mut running, mut answer) = (start(origin, 0, options)?, Vec::new());
        running.output().take(MAX_ANSWER_BYTES).read_to_end(&mut answer).map(|_| answer)
    };
    // All pictures, less those that move.
    Ok([ask("-f ffmetadata")?, ask("-map 0:v -map -0:V -c copy -frames:v 1 -f image2pipe")?])
}
