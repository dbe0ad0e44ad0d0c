//! The file type and sample format of an output.

use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Container {
    Wav,
    Flac,
    Mp3,
}

impl Container {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Wav => "wav",
            Self::Flac => "flac",
            Self::Mp3 => "mp3",
        }
    }

    /// The one that a file's name stands for.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "wav" | "wave" | "rf64" | "bwf" => Some(Self::Wav),
            "flac" => Some(Self::Flac),
            "mp3" => Some(Self::Mp3),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bits {
    Int16,
    Int24,
    Int32,
    Float,
}

impl Bits {
    pub fn count(self) -> u16 {
        match self {
            Self::Int16 => 16,
            Self::Int24 => 24,
            Self::Int32 | Self::Float => 32,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Encoding {
    pub container: Container,
    pub bits: Bits,
    pub dither: bool,
    pub kbps: u32,
}

impl Encoding {
    /// With the usual sample size and bit rate.
    pub fn new(container: Container) -> Self {
        let bits = if container == Container::Flac { Bits::Int24 } else { Bits::Float };
        Self { container, bits, dither: container == Container::Flac, kbps: 256 }
    }
}
