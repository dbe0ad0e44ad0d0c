//! The choice of file type and sample format.

use std::path::Path;

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;

use crate::console;

const BIT_RATES: [u32; 14] = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const DEFAULT_KBPS: u32 = 256;

#[derive(clap::Args)]
pub struct EncodingOptions {
    /// The type of file to write [default: by the output's extension, or else wav]
    #[arg(long, ignore_case = true)]
    format: Option<Container>,
    /// Integer samples of this size, or 32-bit float [default: float for WAV, 24 for FLAC]
    #[arg(short, long, ignore_case = true)]
    bits: Option<Bits>,
    /// The bit rate of MP3, in kbit/s: 32 to 320 [default: 256]
    #[arg(long, value_name = "KBPS", value_parser = bit_rate)]
    bitrate: Option<u32>,
    /// Round to 16 or 24 bits without dither
    #[arg(long)]
    no_dither: bool,
}

/// Takes 192, 192k, 192kbps and 192000.
fn bit_rate(text: &str) -> Result<u32, String> {
    let text = text.trim().to_lowercase();
    let digits = ["kbit/s", "kbps", "k"].iter().find_map(|unit| text.strip_suffix(unit)).unwrap_or(&text);
    let number = digits.trim().parse::<u32>().ok();
    let known = BIT_RATES.into_iter().find(|&kbps| number == Some(kbps) || number == Some(1000 * kbps));
    known.ok_or_else(|| format!("MP3 has {} kbit/s", BIT_RATES.map(|kbps| kbps.to_string()).join(", ")))
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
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
    pub kbps: u32,
}

impl Encoding {
    /// `named` is the output file, if the user named one.
    pub fn new(options: &EncodingOptions, named: Option<&Path>) -> Result<Self> {
        let implied = named.and_then(Container::of);
        let container = options.format.or(implied).unwrap_or(Container::Wav);
        if let Some((path, extension)) = named.and_then(|path| Some((path, path.extension()?.display())))
            && implied != Some(container)
        {
            let format = container.extension();
            ensure!(implied.is_none(), "--format {format} contradicts the output's extension, .{extension}");
            ensure!(
                options.format.is_some(),
                "cannot write .{extension}: name the output .wav, .flac or .mp3, or give --format"
            );
            console::warn(
                path.display(),
                format_args!("it is named .{extension}, but --format makes it {format}"),
            );
        }
        ensure!(
            container == Container::Mp3 || options.bitrate.is_none(),
            "--bitrate is for MP3, so give --format mp3"
        );
        let bits = match (container, options.bits) {
            (Container::Mp3, Some(_)) => bail!("MP3 takes --bitrate, not --bits"),
            (Container::Wav | Container::Mp3, bits) => bits.unwrap_or(Bits::Float),
            (Container::Flac, Some(Bits::Int32 | Bits::Float)) => bail!("FLAC takes --bits 16 or 24"),
            (Container::Flac, bits) => bits.unwrap_or(Bits::Int24),
        };
        // 32-bit steps are finer than the engine's floats, so there is no rounding to hide.
        let dither = !options.no_dither && bits.count() < 32;
        Ok(Self { container, bits, dither, kbps: options.bitrate.unwrap_or(DEFAULT_KBPS) })
    }
}
