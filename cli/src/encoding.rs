//! The choice of file type and sample format.

use std::path::Path;

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;
use unpan_media::{Bits, Container, Encoding, Video};

use crate::console;

const BIT_RATES: [u32; 14] = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];

#[derive(clap::Args)]
pub struct EncodingOptions {
    /// The type of file to write [default: by the output's extension, or else wav]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// Integer samples of this size, or 32-bit float [default: float for WAV, 24 for FLAC]
    #[arg(short, long, ignore_case = true)]
    bits: Option<Size>,
    /// The bit rate of MP3 or of a video's sound, in kbit/s: 32 to 320 [default: 256]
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

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Wav,
    Flac,
    Mp3,
}

#[derive(Clone, Copy, ValueEnum)]
enum Size {
    #[value(name = "16")]
    Int16,
    #[value(name = "24")]
    Int24,
    #[value(name = "32")]
    Int32,
    #[value(alias = "32f")]
    Float,
}

impl EncodingOptions {
    /// Whether the output's name asks for a video.
    pub fn is_video(&self, named: &Path) -> bool {
        self.format.is_none() && Video::of(named).is_some()
    }

    /// `named` is the output file, if the user named one.
    pub fn encoding(&self, named: Option<&Path>, keep_video: bool) -> Result<Encoding> {
        let format = self.format.map(|format| match format {
            Format::Wav => Container::Wav,
            Format::Flac => Container::Flac,
            Format::Mp3 => Container::Mp3,
        });
        if let Some(path) = named.filter(|_| keep_video) {
            ensure!(
                self.is_video(path),
                "--keep-video needs an output named .mp4, .mov, .mkv or .webm, and no --format"
            );
            ensure!(self.bits.is_none(), "a video takes --bitrate, not --bits");
        }
        let named = named.filter(|_| !keep_video);
        let implied = named.and_then(Container::of);
        let container = format.or(implied).unwrap_or(Container::Wav);
        if let Some((path, extension)) = named.and_then(|path| Some((path, path.extension()?.display())))
            && implied != Some(container)
        {
            let format = container.extension();
            ensure!(implied.is_none(), "--format {format} contradicts the output's extension, .{extension}");
            ensure!(
                self.format.is_some(),
                "cannot write .{extension}: name the output .wav, .flac or .mp3, a video .mp4, .mov, .mkv or .webm, or give --format"
            );
            console::warn(
                path.display(),
                format_args!("it is named .{extension}, but --format makes it {format}"),
            );
        }
        ensure!(
            container == Container::Mp3 || keep_video || self.bitrate.is_none(),
            "--bitrate is for MP3, so give --format mp3"
        );
        let usual = Encoding::new(container);
        let bits = match (container, self.bits) {
            (_, None) => usual.bits,
            (Container::Mp3, _) => bail!("MP3 takes --bitrate, not --bits"),
            (_, Some(Size::Int16)) => Bits::Int16,
            (_, Some(Size::Int24)) => Bits::Int24,
            (Container::Flac, _) => bail!("FLAC takes --bits 16 or 24"),
            (_, Some(Size::Int32)) => Bits::Int32,
            (_, Some(Size::Float)) => Bits::Float,
        };
        // 32-bit steps are finer than the engine's floats, so there is no rounding to hide.
        let dither = !self.no_dither && bits.count() < 32;
        Ok(Encoding { container, bits, dither, kbps: self.bitrate.unwrap_or(usual.kbps) })
    }
}
