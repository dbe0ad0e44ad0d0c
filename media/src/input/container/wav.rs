//! The header of a WAV file. Symphonia reads neither RF64, RIFX nor every unknown length that a pipe leaves.

use std::io;
use std::ops::Range;

use anyhow::{Context, Result, bail, ensure};

use super::pcm::{Contents, Header};
use super::samples::{Endian, Number, SampleFormat};
use super::span::Window;
use super::{Adpcm, Codec, Span, Speakers, Stream, Track, Unsupported};

const TAG_EXTENSIBLE: u32 = 0xfffe;
/// Enough of a format chunk for every field read here.
const FORMAT_BYTES: u32 = 40;

/// Reads up to the first sample.
pub fn read_header(stream: &mut Stream) -> Result<Contents> {
    let endian = if &stream.bytes()? == b"RIFX" { Endian::Big } else { Endian::Little };
    let mut riff_bytes = u64::from(endian.number(&stream.bytes::<4>()?));
    stream.skip_to(12)?;
    let (mut track, mut has_wide_slots) = (None, false);
    let mut long_data_bytes = None;
    let mut padded = false;
    loop {
        let id = stream.chunk_id(padded)?;
        let size = endian.number(&stream.bytes::<4>()?);
        let end = stream.position() + u64::from(size);
        match &id {
            b"ds64" => {
                riff_bytes = u64::from_le_bytes(stream.bytes()?);
                long_data_bytes = Some(u64::from_le_bytes(stream.bytes()?));
            }
            b"fmt " => {
                let format = stream.up_to(size.min(FORMAT_BYTES) as usize)?;
                stream.skip_to(end)?;
                let described = describe(&format, endian)?;
                has_wide_slots = matches!((&described.codec, endian), (Codec::Pcm(samples), Endian::Little) if samples.bytes == 4 && format[14] <= 24);
                track = Some(described);
            }
            b"data" => {
                let track = track.context("damaged: no format chunk comes before its audio")?;
                if matches!(track.codec, Codec::Mpeg) {
                    return Ok(Contents::MpegFrames);
                }
                let claimed = long_data_bytes.filter(|_| size == u32::MAX).unwrap_or(size.into());
                let data_bytes = data_bytes(claimed, riff_bytes.saturating_add(8), stream);
                return Ok(Contents::Samples(Header { track, data_bytes, has_wide_slots }));
            }
            _ => {}
        }
        stream.skip_to(end)?;
        padded = size % 2 == 1;
    }
}

/// Reads a format chunk, which Matroska and QuickTime borrow.
pub fn describe(format: &[u8], endian: Endian) -> Result<Track> {
    ensure!(format.len() >= 16, "damaged: its format chunk is too short");
    let field =
        |start: usize, width: usize| format.get(start..start + width).map_or(0, |bytes| endian.number(bytes));
    let (mut tag, channels, rate) = (field(0, 2), field(2, 2) as usize, field(4, 4));
    let (block_bytes, bits) = (field(12, 2) as usize, field(14, 2) as usize);
    let mut speakers = None;
    if tag == TAG_EXTENSIBLE {
        ensure!(format.len() >= 40, "damaged: its format chunk is too short");
        // SoX swaps only the first half of this field in a big-endian file.
        tag = [field(24, 2), field(26, 2)].into_iter().find(|&half| half != 0).unwrap_or(0);
        speakers = Speakers::of_mask(field(20, 4).into());
    }
    ensure!(channels > 0, "damaged: its header says that it has no channels");
    let samples = |number: Number| {
        let is_in_wide_slots =
            matches!((number, bits), (Number::Signed, 17..=24)) && block_bytes == 4 * channels;
        let bytes = if is_in_wide_slots { 4 } else { bits.div_ceil(8) };
        let format = SampleFormat::new(number, bytes, endian)?;
        ensure!(
            block_bytes == bytes * channels,
            "damaged: its header gives {channels} channels of {bits} bits in frames of {block_bytes} bytes"
        );
        Ok(Codec::Pcm(format))
    };
    // A block starts with some bytes and whole samples for each channel, and goes on with four bits a sample.
    let adpcm = |kind: Adpcm, start_bytes: usize, start_frames: usize| {
        let block_frames = (block_bytes / channels).saturating_sub(start_bytes) * 2 + start_frames;
        Codec::Adpcm { kind, block_bytes, block_frames }
    };
    let codec = match tag {
        1 if bits <= 8 && bits > 0 => samples(Number::Unsigned)?,
        1 => samples(Number::Signed)?,
        3 => samples(Number::Float)?,
        6 => Codec::Pcm(SampleFormat::new(Number::ALaw, 1, endian)?),
        7 => Codec::Pcm(SampleFormat::new(Number::MuLaw, 1, endian)?),
        2 if bits == 4 => adpcm(Adpcm::Microsoft, 7, 2),
        0x11 if bits == 4 => adpcm(Adpcm::Ima, 4, 1),
        0x50 | 0x55 => Codec::Mpeg,
        0x31 => bail!(Unsupported::codec("GSM")),
        0x160..=0x163 => bail!(Unsupported::codec("WMA")),
        0x92 | 0x2000 => bail!(Unsupported::codec("AC-3")),
        8 | 0x2001 => bail!(Unsupported::codec("DTS")),
        _ => bail!(Unsupported::codec(format_args!("number {tag:#06x} of WAV"))),
    };
    Ok(Track { speakers, ..Track::new(codec, rate, channels) })
}

/// The standard puts 24 bits at the top of four bytes. ALSA's recorders put them at the bottom, under a byte that
/// repeats the sign or is zero.
pub fn find_samples_in_slots(samples: &Span, track: &mut Track) -> Result<()> {
    const PIECE_BYTES: usize = 1 << 16;
    for place in (0..samples.len()).step_by(PIECE_BYTES) {
        let piece = samples.read_at(place, PIECE_BYTES)?;
        let slots = piece.as_chunks::<4>().0;
        if slots.iter().any(|&[_, _, high, top]| top != 0 && (top != 0xff || high < 0x80)) {
            return Ok(());
        } else if slots.iter().any(|slot| slot[0] != 0) {
            break;
        }
    }
    track.codec = Codec::Pcm(SampleFormat::new(Number::Signed24, 4, Endian::Little)?);
    Ok(())
}

/// The id and the place of each chunk of a RIFF or RF64 file, and of those in a list from `first` on.
pub fn chunks(file: &Span, first: u64) -> io::Result<Vec<([u8; 4], Range<u64>)>> {
    let (mut window, mut place, mut chunks) = (Window::new(file), first, Vec::new());
    let mut long_data_bytes = None;
    while let &[id, size] = window.at(place, 8)?.as_chunks::<4>().0
        && id.iter().all(|byte| (b' '..=b'~').contains(byte))
        && chunks.len() < 1 << 16
    {
        let (start, size) = (place + 8, u32::from_le_bytes(size));
        if &id == b"ds64" {
            long_data_bytes = window.at(start + 8, 8)?.try_into().ok().map(u64::from_le_bytes);
        }
        place = start.saturating_add(long_data_bytes.filter(|_| size == u32::MAX).unwrap_or(size.into()));
        if place > file.len() {
            break;
        }
        chunks.push((id, start..place));
        // Some programs forget the padding.
        place += u64::from(size % 2 == 1 && !window.at(place, 1)?.iter().any(u8::is_ascii_alphabetic));
    }
    Ok(chunks)
}

/// The true size of the audio that starts here, or `None` if it runs to the end of the stream.
fn data_bytes(claimed: u64, riff_end: u64, stream: &Stream) -> Option<u64> {
    let finished = stream.len() == Some(riff_end);
    let unknown = match claimed {
        // What programs write when they cannot go back to fill the size in: ffmpeg,
        0xffff_ffff => true,
        // SoX (0x7ffff000 in whole frames), LAME, arecord, speech synthesisers,
        0x7fff_eff0..=0x7fff_f000 | 0x7fff_ff00..=0x8000_0000 | 0xffff_ff00..0xffff_ffff => !finished,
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
