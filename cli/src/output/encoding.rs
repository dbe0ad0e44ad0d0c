//! The choice of file type and sample format.

use std::path::Path;

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;

use crate::args::FileOptions;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Container {
    Wav,
    Flac,
}

impl Container {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Wav => "wav",
            Self::Flac => "flac",
        }
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Bits {
    #[value(name = "16")]
    Int16,
    #[value(name = "24")]
    Int24,
    #[value(name = "32")]
    Int32,
    #[value(alias = "32f")]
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

#[derive(Clone, Copy)]
pub struct Encoding {
    pub container: Container,
    pub bits: Bits,
    pub dither: bool,
}

impl Encoding {
    /// `named` is the output file, if the user named one.
    pub fn new(options: &FileOptions, named: Option<&Path>) -> Result<Self> {
        let extension = named.and_then(Path::extension).map(|text| text.to_string_lossy().to_lowercase());
        let implied = match extension.as_deref() {
            Some("wav" | "wave" | "rf64" | "bwf") => Some(Container::Wav),
            Some("flac") => Some(Container::Flac),
            Some(other) if options.format.is_none() => {
                bail!("cannot write .{other}: name the output .wav or .flac, or give --format")
            }
            _ => None,
        };
        let container = options.format.or(implied).unwrap_or(Container::Wav);
        ensure!(
            implied.is_none_or(|implied| implied == container),
            "--format contradicts the output's extension"
        );

        let bits = match (container, options.bits) {
            (Container::Wav, bits) => bits.unwrap_or(Bits::Float),
            (Container::Flac, Some(Bits::Int32 | Bits::Float)) => bail!("FLAC takes --bits 16 or 24"),
            (Container::Flac, bits) => bits.unwrap_or(Bits::Int24),
        };
        // 32-bit steps are finer than the engine's floats, so there is no rounding to hide.
        Ok(Self { container, bits, dither: !options.no_dither && bits.count() < 32 })
    }
}
