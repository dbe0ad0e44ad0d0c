//! The header of an AIFF or AIFC file, read here so that a pipe's unknown length works as in WAV.

use anyhow::{Context, Result, ensure};

use super::pcm::{Endian, Header, Number, SampleFormat};
use super::stream::Stream;

/// SoX claims this much audio, in whole frames, when it writes to a pipe.
const SOX_UNKNOWN_BYTES: std::ops::RangeInclusive<u64> = 0x7eff_fff0..=0x7f00_0000;

/// Reads up to the first sample. `None` if the samples are compressed, or come before their description.
pub fn read_header(stream: &mut Stream) -> Result<Option<Header>> {
    stream.skip_to(4)?;
    let form_end = 8 + u64::from(u32::from_be_bytes(stream.bytes()?));
    let names_codec = &stream.bytes()? == b"AIFC";
    let mut header = None;
    let mut padded = false;
    loop {
        let id = stream.chunk_id(padded)?;
        let size = u64::from(u32::from_be_bytes(stream.bytes()?));
        let end = stream.position() + size;
        match &id {
            b"COMM" => match read_common(stream, names_codec)? {
                None => return Ok(None),
                common => header = common,
            },
            b"SSND" => {
                let Some(header) = header else { return Ok(None) };
                let offset = u64::from(u32::from_be_bytes(stream.bytes()?));
                stream.skip_to(stream.position() + 4 + offset)?;
                let placeholder =
                    |bytes| SOX_UNKNOWN_BYTES.contains(&bytes) && stream.len() != Some(form_end);
                let data_bytes = match size {
                    0 | 0xffff_ffff => None,
                    _ => Some(size.checked_sub(8 + offset).context("damaged: its sound chunk is too short")?),
                };
                return Ok(Some(Header {
                    data_bytes: data_bytes.filter(|&bytes| !placeholder(bytes)),
                    ..header
                }));
            }
            _ => {}
        }
        stream.skip_to(end)?;
        padded = size % 2 == 1;
    }
}

fn read_common(stream: &mut Stream, names_codec: bool) -> Result<Option<Header>> {
    let channels = usize::from(u16::from_be_bytes(stream.bytes()?));
    let _frames = stream.bytes::<4>()?;
    let bytes = usize::from(u16::from_be_bytes(stream.bytes()?)).div_ceil(8);
    // The rate is an 80-bit float: a sign, 15 bits of exponent, and a mantissa with its leading 1.
    let exponent = i32::from(i16::from_be_bytes(stream.bytes()?));
    let mantissa = u64::from_be_bytes(stream.bytes()?);
    ensure!(exponent >= 0, "damaged: its sample rate is negative");
    let rate = (mantissa as f64 * 2f64.powi(exponent - 16_383 - 63)).round() as u32;

    let codec = if names_codec { stream.bytes()? } else { *b"NONE" };
    let format = match &codec.map(|letter| letter.to_ascii_lowercase()) {
        b"none" | b"twos" => SampleFormat::new(Number::Signed, bytes, Endian::Big),
        b"sowt" => SampleFormat::new(Number::Signed, bytes, Endian::Little),
        b"raw " => SampleFormat::new(Number::Unsigned, bytes, Endian::Big),
        b"in24" => SampleFormat::new(Number::Signed, 3, Endian::Big),
        b"in32" => SampleFormat::new(Number::Signed, 4, Endian::Big),
        b"fl32" => SampleFormat::new(Number::Float, 4, Endian::Big),
        b"fl64" => SampleFormat::new(Number::Float, 8, Endian::Big),
        _ => return Ok(None),
    }?;
    Ok(Some(Header { rate, channels, format, data_bytes: None }))
}
