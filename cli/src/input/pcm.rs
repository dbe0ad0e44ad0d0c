//! Uncompressed samples, as WAV and AIFF hold them.

use anyhow::{Result, bail};

use super::Spec;
use super::fault::{Fault, SALVAGE_HINT};
use super::stream::Stream;

/// Turns whole frames of bytes into the left and right channel. Mono fills only the left.
type Decode = fn(bytes: &[u8], channels: usize, left: &mut [f32], right: &mut [f32]);

#[derive(Clone, Copy)]
pub enum Number {
    Unsigned,
    Signed,
    Float,
}

#[derive(Clone, Copy)]
pub enum Endian {
    Little,
    Big,
}

#[derive(Clone, Copy)]
pub struct SampleFormat {
    bytes: usize,
    decode: Decode,
}

impl SampleFormat {
    #[rustfmt::skip] // One format a line.
    pub fn new(number: Number, bytes: usize, endian: Endian) -> Result<Self> {
        use {Endian::*, Number::*};
        let decode: Decode = match (number, bytes, endian) {
            (Unsigned, 1, _) => |b, n, l, r| split(b, n, l, r, |[a]| fraction([0, 0, 0, a ^ 0x80])),
            (Signed, 1, _) => |b, n, l, r| split(b, n, l, r, |[a]| fraction([0, 0, 0, a])),
            (Signed, 2, Little) => |b, n, l, r| split(b, n, l, r, |s| f32::from(i16::from_le_bytes(s)) / 32768.0),
            (Signed, 2, Big) => |b, n, l, r| split(b, n, l, r, |s| f32::from(i16::from_be_bytes(s)) / 32768.0),
            (Signed, 3, Little) => |b, n, l, r| split(b, n, l, r, |[a, b, c]| fraction([0, a, b, c])),
            (Signed, 3, Big) => |b, n, l, r| split(b, n, l, r, |[c, b, a]| fraction([0, a, b, c])),
            (Signed, 4, Little) => |b, n, l, r| split(b, n, l, r, fraction),
            (Signed, 4, Big) => |b, n, l, r| split(b, n, l, r, |[d, c, b, a]| fraction([a, b, c, d])),
            (Float, 4, Little) => |b, n, l, r| split(b, n, l, r, f32::from_le_bytes),
            (Float, 4, Big) => |b, n, l, r| split(b, n, l, r, f32::from_be_bytes),
            (Float, 8, Little) => |b, n, l, r| split(b, n, l, r, |s| f64::from_le_bytes(s) as f32),
            (Float, 8, Big) => |b, n, l, r| split(b, n, l, r, |s| f64::from_be_bytes(s) as f32),
            _ => bail!("unsupported or damaged: its header gives samples of {} bits", bytes * 8),
        };
        Ok(Self { bytes, decode })
    }
}

/// A little-endian 32-bit integer as a fraction of full scale.
fn fraction(bytes: [u8; 4]) -> f32 {
    i32::from_le_bytes(bytes) as f32 / 2_147_483_648.0
}

fn split<const N: usize>(
    bytes: &[u8],
    channels: usize,
    left: &mut [f32],
    right: &mut [f32],
    sample: impl Fn([u8; N]) -> f32,
) {
    let (samples, _) = bytes.as_chunks::<N>();
    if channels == 1 {
        left.iter_mut().zip(samples).for_each(|(left, bytes)| *left = sample(*bytes));
    } else {
        for ((left, right), [first, second]) in left.iter_mut().zip(right).zip(samples.as_chunks().0) {
            (*left, *right) = (sample(*first), sample(*second));
        }
    }
}

pub struct Header {
    pub rate: u32,
    pub channels: usize,
    pub format: SampleFormat,
    /// `None` when the audio runs to the end of the stream.
    pub data_bytes: Option<u64>,
}

pub struct PcmReader {
    stream: Stream,
    spec: Spec,
    format: SampleFormat,
    buffer: Vec<u8>,
    frames_read: u64,
    cut: bool,
}

impl PcmReader {
    /// `stream` stands at the first sample.
    pub fn new(stream: Stream, header: Header, salvage: bool) -> Result<Self> {
        let Header { rate, channels, format, data_bytes } = header;
        let mut spec = Spec { rate, channels, frames: None }.check()?;
        let frame_bytes = (format.bytes * channels) as u64;
        spec.frames = data_bytes.map(|bytes| bytes / frame_bytes);

        let present = stream.len().map(|len| len.saturating_sub(stream.position()) / frame_bytes);
        match (present, spec.frames) {
            (Some(frames), Some(promised)) if frames < promised && !salvage => {
                bail!("{} {SALVAGE_HINT}", Fault::Short { frames, promised, rate })
            }
            // A pipe cannot be measured, but no recording lasts a year.
            (None, Some(promised)) if promised / u64::from(rate) > 365 * 24 * 3600 && !salvage => {
                bail!("damaged: its header claims {promised} samples")
            }
            _ => Ok(Self { stream, spec, format, buffer: Vec::new(), frames_read: 0, cut: false }),
        }
    }

    pub fn spec(&self) -> Spec {
        self.spec
    }

    pub fn read(&mut self, left: &mut [f32], right: &mut [f32]) -> Result<usize> {
        let frame_bytes = self.format.bytes * self.spec.channels;
        let remaining = self.spec.frames.map_or(u64::MAX, |frames| frames - self.frames_read);
        self.buffer.resize(remaining.min(left.len() as u64) as usize * frame_bytes, 0);
        let filled = self.stream.fill(&mut self.buffer)?;
        let frames = filled / frame_bytes;
        // One byte over is the padding that makes a chunk's size even.
        self.cut |= filled % frame_bytes > frame_bytes % 2;
        (self.format.decode)(&self.buffer[..frames * frame_bytes], self.spec.channels, left, right);
        self.frames_read += frames as u64;

        match self.spec.frames {
            Some(promised) if frames == 0 && remaining > 0 => {
                bail!(Fault::Short { frames: self.frames_read, promised, rate: self.spec.rate })
            }
            None if frames == 0 && self.cut => bail!(Fault::Cut),
            _ => Ok(frames),
        }
    }
}
