//! Reads any supported file or pipe as a stereo stream. The contents decide the format, never the name.

mod aiff;
mod codec;
mod fault;
mod pcm;
mod stream;
mod wav;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use indicatif::ProgressBar;
use unpan_fft::SAMPLE_RATES;

use crate::{console, files};
use codec::CodecReader;
use fault::Fault;
use pcm::PcmReader;
use stream::Stream;

/// Large enough that system calls cost little, small enough to stay in the processor's cache.
pub const BLOCK_FRAMES: usize = 16_384;

#[derive(Clone, Copy)]
struct Spec {
    rate: u32,
    channels: usize,
    /// The length that the header gives, if it gives one.
    frames: Option<u64>,
}

impl Spec {
    fn check(self) -> Result<Self> {
        let Self { rate, channels, .. } = self;
        check_channels(channels)?;
        ensure!(
            SAMPLE_RATES.contains(&(rate as f32)),
            "its sample rate of {rate} Hz is outside 1 to 768 kHz"
        );
        Ok(self)
    }
}

fn check_channels(channels: usize) -> Result<()> {
    ensure!(channels > 0, "damaged: its header says that it has no channels");
    ensure!(channels <= 2, "it has {channels} channels, and Unpan takes stereo or mono");
    Ok(())
}

enum Reader {
    Pcm(PcmReader),
    Codec(Box<CodecReader>),
}

pub struct Input {
    name: String,
    reader: Reader,
    spec: Spec,
    /// Whether a fault ends the audio with a warning, rather than an error.
    salvage: bool,
    frames_read: u64,
    non_finite_samples: usize,
    ended: bool,
    progress: ProgressBar,
}

impl Input {
    pub fn open(path: &Path, salvage: bool) -> Result<Self> {
        let name = if files::is_dash(path) { "standard input".into() } else { path.display().to_string() };
        let reader = open_reader(path, salvage).map_err(fault::explain_early_end).context(name.clone())?;
        let spec = match &reader {
            Reader::Pcm(reader) => reader.spec(),
            Reader::Codec(reader) => reader.spec(),
        };
        let progress = console::file_progress(&name, spec.frames);
        Ok(Self {
            name,
            reader,
            spec,
            salvage,
            progress,
            frames_read: 0,
            non_finite_samples: 0,
            ended: false,
        })
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn rate(&self) -> u32 {
        self.spec.rate
    }

    pub fn is_mono(&self) -> bool {
        self.spec.channels == 1
    }

    pub fn frames_read(&self) -> u64 {
        self.frames_read
    }

    /// The length, if reading will give exactly that or fail.
    pub fn exact_frames(&self) -> Option<u64> {
        self.spec.frames.filter(|_| matches!(self.reader, Reader::Pcm(_)) && !self.salvage)
    }

    /// Fills the start of both channels, and returns how many frames that was: 0 at the end. Mono comes
    /// as two equal channels.
    pub fn read(&mut self, left: &mut [f32], right: &mut [f32]) -> Result<usize> {
        if self.ended {
            return Ok(0);
        }
        let outcome = match &mut self.reader {
            Reader::Pcm(reader) => reader.read(left, right),
            Reader::Codec(reader) => reader.read(left, right),
        };
        let frames = outcome.or_else(|error| self.survive(error)).with_context(|| self.name.clone())?;
        if frames == 0 {
            return self.end().map(|()| 0);
        }
        self.non_finite_samples += silence_non_finite(&mut left[..frames]);
        if self.is_mono() {
            right[..frames].copy_from_slice(&left[..frames]);
        } else {
            self.non_finite_samples += silence_non_finite(&mut right[..frames]);
        }
        self.frames_read += frames as u64;
        self.progress.set_position(self.frames_read);
        Ok(frames)
    }

    fn survive(&self, error: anyhow::Error) -> Result<usize> {
        if !error.is::<Fault>() || self.frames_read == 0 {
            return Err(error);
        }
        ensure!(self.salvage, "{error} {}", fault::SALVAGE_HINT);
        let kept = console::duration(self.frames_read, self.rate());
        console::warn(&self.name, format_args!("{error}; using the first {kept}"));
        Ok(0)
    }

    fn end(&mut self) -> Result<()> {
        self.ended = true;
        self.progress.finish_and_clear();
        ensure!(self.frames_read > 0, "{}: empty: it holds no audio", self.name);
        if self.is_mono() {
            console::warn(&self.name, "it is mono, so there is nothing to separate: all of it is Center");
        }
        if self.non_finite_samples > 0 {
            let count = self.non_finite_samples;
            console::warn(&self.name, format_args!("NaN or infinite samples were taken as silence: {count}"));
        }
        Ok(())
    }
}

fn open_reader(path: &Path, salvage: bool) -> Result<Reader> {
    let mut stream = Stream::open(path)?;
    let start = stream.peek(12)?;
    let header = match (start.get(..4), start.get(8..12)) {
        (None, _) if start.is_empty() => bail!("the file is empty"),
        (Some(b"RIFF" | b"RF64" | b"BW64"), Some(b"WAVE")) => wav::read_header(&mut stream)?,
        (Some(b"FORM"), Some(b"AIFF" | b"AIFC")) => aiff::read_header(&mut stream)?,
        _ => None,
    };
    Ok(match header {
        Some(header) => Reader::Pcm(PcmReader::new(stream, header, salvage)?),
        None => Reader::Codec(Box::new(CodecReader::open(stream.into_whole_file(codec::check_start)?)?)),
    })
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
