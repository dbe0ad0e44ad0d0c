//! The header of an AIFF or AIFC file, read here so that a pipe's unknown length works as in WAV.

use anyhow::{Context, Result, bail, ensure};

use super::pcm::{Contents, Header};
use super::samples::{Endian, SampleFormat};
use super::{Codec, Speakers, Stream, Track, Unsupported};

/// SoX claims this much audio, in whole frames, when it writes to a pipe.
const SOX_UNKNOWN_BYTES: std::ops::RangeInclusive<u64> = 0x7eff_fff0..=0x7f00_0000;

/// Reads up to the first sample. Samples that come before their description are left to Symphonia.
pub fn read_header(stream: &mut Stream) -> Result<Contents> {
    stream.skip_to(4)?;
    let form_end = 8 + u64::from(u32::from_be_bytes(stream.bytes()?));
    let names_codec = &stream.bytes()? == b"AIFC";
    let (mut track, mut speakers) = (None, None);
    let mut padded = false;
    loop {
        let id = stream.chunk_id(padded)?;
        let size = u64::from(u32::from_be_bytes(stream.bytes()?));
        let end = stream.position() + size;
        match &id {
            b"COMM" => track = Some(read_common(stream, names_codec)?),
            b"CHAN" if size >= 8 => {
                speakers = Speakers::of_core_audio(&stream.up_to(size.min(1024) as usize)?)
            }
            b"SSND" => {
                let Some(track) = track else { return Ok(Contents::Other) };
                let offset = u64::from(u32::from_be_bytes(stream.bytes()?));
                stream.skip_to(stream.position() + 4 + offset)?;
                let placeholder =
                    |bytes| SOX_UNKNOWN_BYTES.contains(&bytes) && stream.len() != Some(form_end);
                let data_bytes = match size {
                    0 | 0xffff_ffff => None,
                    _ => Some(size.checked_sub(8 + offset).context("damaged: its sound chunk is too short")?),
                };
                return Ok(Contents::Samples(Header::new(
                    Track { speakers, ..track },
                    data_bytes.filter(|&bytes| !placeholder(bytes)),
                )));
            }
            _ => {}
        }
        stream.skip_to(end)?;
        padded = size % 2 == 1;
    }
}

fn read_common(stream: &mut Stream, names_codec: bool) -> Result<Track> {
    let channels = usize::from(u16::from_be_bytes(stream.bytes()?));
    let _frames = stream.bytes::<4>()?;
    let bytes = usize::from(u16::from_be_bytes(stream.bytes()?)).div_ceil(8);
    // The rate is an 80-bit float: a sign, 15 bits of exponent, and a mantissa with its leading 1.
    let exponent = i32::from(i16::from_be_bytes(stream.bytes()?));
    let mantissa = u64::from_be_bytes(stream.bytes()?);
    ensure!(exponent >= 0, "damaged: its sample rate is negative");
    let rate = (mantissa as f64 * 2f64.powi(exponent - 16_383 - 63)).round() as u32;

    let name = if names_codec { stream.bytes()? } else { *b"NONE" };
    let codec = match SampleFormat::of_apple(name, bytes, Endian::Big) {
        Some(format) => Codec::Pcm(format?),
        None if &name == b"ima4" => Codec::quicktime_adpcm(channels),
        None => bail!(Unsupported::codec(name.escape_ascii())),
    };
    Ok(Track::new(codec, rate, channels))
}
