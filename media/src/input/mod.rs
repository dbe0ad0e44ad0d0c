//! Reads any supported file or pipe as a stereo stream. The contents decide the format, never the name.

pub(crate) mod container;
mod decoder;
mod drift;
mod ffmpeg;
mod fold;
mod guard;
mod origin;
mod reader;
mod tagging;
mod timeline;

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};

use crate::clock::duration;
use crate::tags::Tags;
use crate::{Notice, files};
use container::{Fault, Kind, SALVAGE_HINT, Source, Span, Unsupported};
pub use container::{NoAudio, Options};
use guard::without_panic;
use origin::{Opened, Origin};
use reader::Damage;
use timeline::Timeline;

/// Large enough that system calls cost little, small enough to stay in the processor's cache.
pub const BLOCK_FRAMES: usize = 16_384;

pub struct Input {
    name: String,
    /// `None` for a pipe that is read as it comes.
    origin: Option<Origin>,
    /// As it was given, if it is a file.
    path: Option<PathBuf>,
    track: usize,
    options: Options,
    timeline: Timeline,
    expected_frames: Option<u64>,
    exact: bool,
    position: u64,
    non_finite_samples: usize,
    ended: bool,
    notices: Vec<Notice>,
}

impl Input {
    pub fn open(path: &Path, options: Options) -> Result<Self> {
        let name = if files::is_dash(path) { "standard input".into() } else { path.display().to_string() };
        Self::open_named(path, &name, options).map_err(container::explain_early_end).context(name)
    }

    fn open_named(path: &Path, name: &str, options: Options) -> Result<Self> {
        let start = |source: Source, origin: Option<&Origin>| {
            let Source { expected_frames, exact, choice, .. } = source;
            let timeline =
                Timeline::open(source, options.salvage).map_err(|error| match error.downcast_ref() {
                    Some(fault @ Fault::Damaged(_)) if !options.salvage => anyhow!("{fault} {SALVAGE_HINT}"),
                    _ if choice.count > 1 => choice.label(error),
                    _ => error,
                })?;
            let mut notices = Vec::new();
            if choice.count > 1 && options.track.is_none() {
                let (number, count) = (choice.index + 1, choice.count);
                let text = format!("reading audio track {number} of {count}; --track picks another");
                notices.push(Notice::note(name, text));
            }
            Ok::<_, anyhow::Error>(Self {
                name: name.to_owned(),
                path: origin.and_then(|origin| origin.path.as_ref()).map(|_| path.to_owned()),
                track: choice.index,
                origin: origin.cloned(),
                options,
                timeline,
                expected_frames,
                exact,
                position: 0,
                non_finite_samples: 0,
                ended: false,
                notices,
            })
        };
        let origin = match origin::open(path, options)? {
            Opened::Streaming(source) => return start(source, None),
            Opened::Whole(origin) => origin,
        };
        without_panic(|| container::open(&origin.file, options))
            .and_then(|source| start(source, Some(&origin)))
            .or_else(|error| start(ffmpeg::open(&origin, &error.downcast()?, options, None)?, Some(&origin)))
    }

    /// What has come up since the last call. Most of it comes at the end of the audio.
    pub fn take_notices(&mut self) -> Vec<Notice> {
        std::mem::take(&mut self.notices)
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// `None` for a pipe.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Which audio track is read, from 0.
    pub fn track(&self) -> usize {
        self.track
    }

    pub fn rate(&self) -> u32 {
        self.timeline.reader.rate
    }

    /// Before any folding down.
    pub fn channels(&self) -> usize {
        self.timeline.reader.channels
    }

    /// The frame that is read next.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// The length as far as it can be told beforehand, which for some formats is an estimate.
    pub fn expected_frames(&self) -> Option<u64> {
        self.expected_frames
    }

    /// The length, if reading will give exactly that or fail.
    pub fn exact_frames(&self) -> Option<u64> {
        self.expected_frames.filter(|_| self.exact)
    }

    /// Tags that cannot be read cost a warning, and never the audio.
    pub fn tags(&mut self) -> Tags {
        let tags = self.origin.as_ref().map(|origin| without_panic(|| tagging::read(origin))).transpose();
        let warn = |error: &anyhow::Error| self.warn(format!("its tags cannot be read: {error:#}"));
        tags.inspect_err(warn).ok().flatten().unwrap_or_default()
    }

    /// Fills both channels as far as the audio goes, and returns how many frames that was: 0 at the end. Mono
    /// comes as two equal channels. A pipe of samples gives what has arrived, so that a live one flows.
    pub fn read(&mut self, left: &mut [f32], right: &mut [f32]) -> Result<usize> {
        let mut filled = 0;
        while filled < left.len() && !self.ended && (filled == 0 || self.origin.is_some()) {
            let (left, right) = (&mut left[filled..], &mut right[filled..]);
            let outcome = self.timeline.read(left, right).or_else(|error| self.survive(error, left, right));
            let frames = outcome.with_context(|| self.name.clone())?;
            let changed = silence_non_finite(&mut left[..frames]) + silence_non_finite(&mut right[..frames]);
            self.non_finite_samples += if self.channels() == 1 { changed / 2 } else { changed };
            (filled, self.position) = (filled + frames, self.position + frames as u64);
            if frames == 0 {
                self.end();
            }
        }
        Ok(filled)
    }

    /// Makes `frame` the next to be read, or else the end. A pipe of samples can only go forward.
    pub fn seek(&mut self, frame: u64) -> Result<()> {
        let is_near = frame.checked_sub(self.position).is_some_and(|ahead| ahead <= self.rate().into());
        if !is_near && (self.origin.is_some() || frame < self.position) {
            self.position = self.timeline.seek(frame).with_context(|| self.name.clone())?;
            self.ended = false;
        }
        let (mut left, mut right) = (vec![0.0; BLOCK_FRAMES], vec![0.0; BLOCK_FRAMES]);
        while let count @ 1.. = (frame - self.position).min(BLOCK_FRAMES as u64) as usize
            && self.read(&mut left[..count], &mut right[..count])? > 0
        {}
        Ok(())
    }

    /// Reads on after `error`, if there is a way.
    fn survive(&mut self, error: anyhow::Error, left: &mut [f32], right: &mut [f32]) -> Result<usize> {
        if let (Some(why), Some(origin)) = (error.downcast_ref::<Unsupported>(), &self.origin) {
            let source = ffmpeg::open(origin, why, self.options, Some(self.rate()))?;
            self.timeline = Timeline::open(source, self.options.salvage)?;
            let mut to_pass = self.position;
            while let count @ 1.. = to_pass.min(left.len() as u64) as usize
                && let frames @ 1.. = self.timeline.read(&mut left[..count], &mut right[..count])?
            {
                to_pass -= frames as u64;
            }
            return self.timeline.read(left, right);
        }
        if !error.is::<Fault>() {
            return Err(error);
        }
        ensure!(self.options.salvage, "{error} {SALVAGE_HINT}");
        self.warn(format!("{error}; using the first {}", duration(self.position, self.rate())));
        Ok(0)
    }

    fn warn(&mut self, text: String) {
        self.notices.push(Notice::warning(&self.name, text));
    }

    fn end(&mut self) {
        self.ended = true;
        for text in self.timeline.take_warnings() {
            self.warn(text);
        }
        if let Some(Damage { first_frame, silent_frames }) = self.timeline.reader.damage {
            let [first, silent] = [first_frame, silent_frames].map(|frames| duration(frames, self.rate()));
            self.warn(format!(
                "damaged, first at {first}; silence stands in for {silent} that could not be read"
            ));
        }
        if self.channels() > 2 {
            self.warn(format!("its {} channels were folded down to stereo", self.channels()));
        }
        if self.non_finite_samples > 0 {
            self.warn(format!("NaN or infinite samples were taken as silence: {}", self.non_finite_samples));
        }
    }
}

/// Whether a regular file starts like audio or video.
pub fn looks_like_media(path: &Path) -> bool {
    let kind = || -> io::Result<Kind> {
        let file = container::without_start_tags(&Span::new(File::open(path)?)?)?;
        Ok(Kind::of(&file.read_at(0, Kind::BYTES)?))
    };
    path.is_file() && kind().is_ok_and(|kind| kind != Kind::Unknown)
}

/// Returns how many samples it changed.
fn silence_non_finite(samples: &mut [f32]) -> usize {
    // A scan with no early exit vectorises, and nearly always finds nothing.
    if samples.iter().fold(true, |finite, sample| finite & sample.is_finite()) {
        return 0;
    }
    let mut count = 0;
    for sample in samples.iter_mut().filter(|sample| !sample.is_finite()) {
        *sample = 0.0;
        count += 1;
    }
    count
}
