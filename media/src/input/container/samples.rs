//! The ways of writing a sample as bytes.

use anyhow::{Result, bail};

/// Turns whole frames of bytes into one plane for each channel.
type Decode = fn(bytes: &[u8], planes: &mut [Vec<f32>]);

#[derive(Clone, Copy)]
pub enum Number {
    Unsigned,
    Signed,
    /// In the lower three of four bytes.
    Signed24,
    Float,
    MuLaw,
    ALaw,
}

#[derive(Clone, Copy)]
pub enum Endian {
    Little,
    Big,
}

impl Endian {
    pub fn number(self, bytes: &[u8]) -> u32 {
        let append = |number: u32, &byte: &u8| number << 8 | u32::from(byte);
        match self {
            Self::Little => bytes.iter().rev().fold(0, append),
            Self::Big => bytes.iter().fold(0, append),
        }
    }
}

#[derive(Clone, Copy)]
pub struct SampleFormat {
    pub bytes: usize,
    pub decode: Decode,
}

impl SampleFormat {
    #[rustfmt::skip] // One format a line.
    pub fn new(number: Number, bytes: usize, endian: Endian) -> Result<Self> {
        use {Endian::*, Number::*};
        let decode: Decode = match (number, bytes, endian) {
            (Unsigned, 1, _) => |b, p| split(b, p, |[a]| fraction([0, 0, 0, a ^ 0x80])),
            (Signed, 1, _) => |b, p| split(b, p, |[a]| fraction([0, 0, 0, a])),
            (Signed, 2, Little) => |b, p| split(b, p, |s| f32::from(i16::from_le_bytes(s)) / 32768.0),
            (Signed, 2, Big) => |b, p| split(b, p, |s| f32::from(i16::from_be_bytes(s)) / 32768.0),
            (Signed, 3, Little) => |b, p| split(b, p, |[a, b, c]| fraction([0, a, b, c])),
            (Signed, 3, Big) => |b, p| split(b, p, |[c, b, a]| fraction([0, a, b, c])),
            (Signed, 4, Little) => |b, p| split(b, p, fraction),
            (Signed, 4, Big) => |b, p| split(b, p, |[d, c, b, a]| fraction([a, b, c, d])),
            (Signed24, 4, Little) => |b, p| split(b, p, |[a, b, c, _]| fraction([0, a, b, c])),
            (Float, 4, Little) => |b, p| split(b, p, f32::from_le_bytes),
            (Float, 4, Big) => |b, p| split(b, p, f32::from_be_bytes),
            (Float, 8, Little) => |b, p| split(b, p, |s| f64::from_le_bytes(s) as f32),
            (Float, 8, Big) => |b, p| split(b, p, |s| f64::from_be_bytes(s) as f32),
            (MuLaw, 1, _) => |b, p| split(b, p, mu_law),
            (ALaw, 1, _) => |b, p| split(b, p, a_law),
            _ => bail!("its header gives samples of {} bits, which its kind of sample cannot have", bytes * 8),
        };
        Ok(Self { bytes, decode })
    }

    /// By the four letters that AIFC, QuickTime and CAF share. `None` if they name something else.
    pub fn of_apple(name: [u8; 4], bytes: usize, endian: Endian) -> Option<Result<Self>> {
        Some(match &name.map(|letter| letter.to_ascii_lowercase()) {
            b"none" | b"twos" | b"ipcm" => Self::new(Number::Signed, bytes, endian),
            b"sowt" => Self::new(Number::Signed, bytes, Endian::Little),
            b"raw " => Self::new(Number::Unsigned, bytes, endian),
            b"in24" => Self::new(Number::Signed, 3, endian),
            b"in32" => Self::new(Number::Signed, 4, endian),
            b"fl32" => Self::new(Number::Float, 4, endian),
            b"fl64" => Self::new(Number::Float, 8, endian),
            b"fpcm" => Self::new(Number::Float, bytes, endian),
            b"ulaw" => Self::new(Number::MuLaw, 1, endian),
            b"alaw" => Self::new(Number::ALaw, 1, endian),
            _ => return None,
        })
    }
}

/// A little-endian 32-bit integer as a fraction of full scale.
fn fraction(bytes: [u8; 4]) -> f32 {
    i32::from_le_bytes(bytes) as f32 / 2_147_483_648.0
}

/// ITU-T G.711: a sign, three bits of exponent and four of mantissa, all inverted.
fn mu_law([byte]: [u8; 1]) -> f32 {
    let size = (((i32::from(!byte & 15) << 3) + 132) << (!byte >> 4 & 7)) - 132;
    (if byte < 0x80 { -size } else { size }) as f32 / 32768.0
}

/// The same with every other bit inverted, and a linear first segment.
fn a_law([byte]: [u8; 1]) -> f32 {
    let (exponent, mantissa) = ((byte ^ 0x55) >> 4 & 7, (i32::from((byte ^ 0x55) & 15) << 4) + 8);
    let size = if exponent == 0 { mantissa } else { (mantissa + 256) << (exponent - 1) };
    (if byte < 0x80 { -size } else { size }) as f32 / 32768.0
}

fn split<const N: usize>(bytes: &[u8], planes: &mut [Vec<f32>], sample: impl Fn([u8; N]) -> f32) {
    let (samples, channels) = (bytes.as_chunks::<N>().0, planes.len());
    planes.iter_mut().for_each(|plane| plane.resize(samples.len() / channels, 0.0));
    // With the stride known, the usual case vectorises.
    if let [left, right] = planes {
        for ((left, right), [first, second]) in left.iter_mut().zip(right).zip(samples.as_chunks().0) {
            (*left, *right) = (sample(*first), sample(*second));
        }
        return;
    }
    for (channel, plane) in planes.iter_mut().enumerate() {
        plane
            .iter_mut()
            .zip(samples.chunks_exact(channels))
            .for_each(|(to, frame)| *to = sample(frame[channel]));
    }
}
