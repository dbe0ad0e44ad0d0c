//! The header of a WAV file. Symphonia reads neither RF64 nor every unknown length that a pipe leaves.

use anyhow::{Context, Result, ensure};

use super::pcm::{Endian, Header, Number, SampleFormat};
use super::stream::Stream;

const TAG_INTEGER: u16 = 1;
const TAG_FLOAT: u16 = 3;
const TAG_EXTENSIBLE: u16 = 0xfffe;

/// Reads up to the first sample. `None` if the samples are compressed.
pub fn read_header(stream: &mut Stream) -> Result<Option<Header>> {
    stream.skip_to(4)?;
    let mut riff_bytes = u64::from(u32::from_le_bytes(stream.bytes()?));
    stream.skip_to(12)?;
    let mut header = None;
    let mut long_data_bytes = None;
    let mut padded = false;
    loop {
        let id = stream.chunk_id(padded)?;
        let size = u32::from_le_bytes(stream.bytes()?);
        let end = stream.position() + u64::from(size);
        match &id {
            b"ds64" => {
                riff_bytes = u64::from_le_bytes(stream.bytes()?);
                long_data_bytes = Some(u64::from_le_bytes(stream.bytes()?));
            }
            b"fmt " => match read_format(stream, size)? {
                None => return Ok(None),
                format => header = format,
            },
            b"data" => {
                let header = header.context("damaged: no format chunk comes before its audio")?;
                let claimed = long_data_bytes.filter(|_| size == u32::MAX).unwrap_or(size.into());
                let data_bytes = data_bytes(claimed, riff_bytes.saturating_add(8), stream);
                return Ok(Some(Header { data_bytes, ..header }));
            }
            _ => {}
        }
        stream.skip_to(end)?;
        padded = size % 2 == 1;
    }
}

fn read_format(stream: &mut Stream, size: u32) -> Result<Option<Header>> {
    ensure!(size >= 16, "damaged: its format chunk is too short");
    let mut tag = u16::from_le_bytes(stream.bytes()?);
    let channels = usize::from(u16::from_le_bytes(stream.bytes()?));
    let rate = u32::from_le_bytes(stream.bytes()?);
    let _bytes_per_second = stream.bytes::<4>()?;
    let frame_bytes = usize::from(u16::from_le_bytes(stream.bytes()?));
    let bits = usize::from(u16::from_le_bytes(stream.bytes()?));
    if tag == TAG_EXTENSIBLE {
        ensure!(size >= 40, "damaged: its format chunk is too short");
        let _size_valid_bits_and_speakers = stream.bytes::<8>()?;
        tag = u16::from_le_bytes(stream.bytes()?);
    }
    let bytes = bits.div_ceil(8);
    let number = match tag {
        TAG_INTEGER if bytes == 1 => Number::Unsigned,
        TAG_INTEGER => Number::Signed,
        TAG_FLOAT => Number::Float,
        _ => return Ok(None),
    };
    let format = SampleFormat::new(number, bytes, Endian::Little)?;
    ensure!(
        frame_bytes == bytes * channels,
        "damaged: its header gives {channels} channels of {bits} bits in frames of {frame_bytes} bytes"
    );
    Ok(Some(Header { rate, channels, format, data_bytes: None }))
}

/// The true size of the audio that starts here, or `None` if it runs to the end of the stream.
fn data_bytes(claimed: u64, riff_end: u64, stream: &Stream) -> Option<u64> {
    let finished = stream.len() == Some(riff_end);
    let unknown = match claimed {
        // What programs write when they cannot go back to fill the size in: ffmpeg,
        0xffff_ffff => true,
        // SoX (0x7ffff000 in whole frames), LAME, arecord,
        0x7fff_eff0..=0x7fff_f000 | 0x7fff_ffff | 0x8000_0000 => !finished,
        // and recorders that were stopped by a crash.
        0 => {
            !finished && (riff_end <= stream.position() || riff_end >= 0x7fff_0000 || stream.len().is_some())
        }
        _ => false,
    };
    // Some programs write past 4 GB with no RF64 header, and let the size wrap around.
    let beyond = stream.len().map_or(0, |len| len.saturating_sub(stream.position()).saturating_sub(claimed));
    (!unknown).then_some(claimed + (beyond >> 32 << 32))
}
