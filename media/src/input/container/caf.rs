//! Apple's Core Audio Format. Its uncompressed samples stream as those of WAV do.

use std::io;
use std::ops::Range;

use anyhow::{Context, Result, bail, ensure};

use super::pcm::{Contents, Header};
use super::samples::{Endian, Number, SampleFormat};
use super::{Adpcm, Codec, Fault, Kind, Source, Span, Speakers, Stream, Track, Unsupported, library, number};

const FIRST_CHUNK: u64 = 8;
const CHUNK_HEADER_BYTES: u64 = 12;
/// The size of audio that runs to the end.
const NO_SIZE: u64 = u64::MAX;

/// Reads up to the first sample.
pub fn read_header(stream: &mut Stream) -> Result<Contents> {
    stream.skip_to(FIRST_CHUNK)?;
    let (mut track, mut speakers) = (None, None);
    loop {
        let id = stream.chunk_id(false)?;
        let size = u64::from_be_bytes(stream.bytes()?);
        let end = stream.position().saturating_add(size);
        match &id {
            b"desc" => match describe(&stream.bytes()?)? {
                None => return Ok(Contents::Other),
                described => track = described,
            },
            b"chan" => speakers = Speakers::of_core_audio(&stream.up_to(size.min(1024) as usize)?),
            b"data" => {
                let track = track.context("damaged: no description comes before its audio")?;
                let _edit_count = stream.bytes::<4>()?;
                let data_bytes = (size != NO_SIZE).then(|| size.saturating_sub(4));
                return Ok(Contents::Samples(Header::new(Track { speakers, ..track }, data_bytes)));
            }
            _ => {}
        }
        stream.skip_to(end)?;
    }
}

/// `None` for the codecs that come with a table of packets.
fn describe(description: &[u8; 32]) -> Result<Option<Track>> {
    let rate = f64::from_bits(number(description, 0, 8)).round() as u32;
    let [name, flags, block_bytes, block_frames, channels] =
        [8, 12, 16, 20, 24].map(|start| number(description, start, 4) as usize);
    ensure!((1..=1024).contains(&channels), "damaged: its header gives {channels} channels");
    let endian = if flags & 2 == 0 { Endian::Big } else { Endian::Little };
    let adpcm = |kind: Adpcm| Codec::Adpcm { kind, block_bytes: block_bytes.min(1 << 16), block_frames };
    let name = (name as u32).to_be_bytes();
    let codec = match &name {
        b"lpcm" => {
            let number = if flags & 1 == 0 { Number::Signed } else { Number::Float };
            Codec::Pcm(SampleFormat::new(number, block_bytes / channels, endian)?)
        }
        b"ima4" => adpcm(Adpcm::QuickTime),
        b"ms\0\x02" => adpcm(Adpcm::Microsoft),
        b"ms\0\x11" => adpcm(Adpcm::Ima),
        b"aac " | b"alac" | b"flac" | b"opus" | b".mp1" | b".mp2" | b".mp3" => return Ok(None),
        _ => match SampleFormat::of_apple(name, 1, endian) {
            Some(format) => Codec::Pcm(format?),
            None => bail!(Unsupported::codec(super::mp4::codec_name(name))),
        },
    };
    Ok(Some(Track::new(codec, rate, channels)))
}

pub fn open_compressed(file: &Span) -> Result<Source> {
    // Symphonia has no word for a file that was cut, and the table of packets often comes last.
    let chunks = chunks(file)?;
    let has_table = chunks.iter().any(|(id, _)| id == b"pakt");
    let needs_table = number(&file.read_at(FIRST_CHUNK + CHUNK_HEADER_BYTES, 32)?, 16, 4) == 0;
    ensure!(
        chunks.iter().all(|(_, place)| place.end <= file.len()) && (has_table || !needs_table),
        Fault::Cut
    );
    let mut source = library::open_plain(file, Kind::Caf)?;
    // The other codecs have an order of their own, which their decoders undo.
    if let (Codec::Flac, Some((_, place))) =
        (&source.track.codec, chunks.into_iter().find(|(id, _)| id == b"chan"))
    {
        source.track.speakers = Speakers::of_core_audio(&file.part(place).read_at(0, 1024)?);
    }
    Ok(source)
}

/// The info chunk holds a count, and then names and texts that each end in a zero.
pub fn tags(file: &Span) -> io::Result<Vec<(String, String)>> {
    let Some((_, place)) = chunks(file)?.into_iter().find(|(id, _)| id == b"info") else {
        return Ok(Vec::new());
    };
    let bytes = file.part(place).read_at(4, 1 << 20)?;
    let words: Vec<_> =
        bytes.split(|&byte| byte == 0).map(|word| String::from_utf8_lossy(word).into_owned()).collect();
    Ok(words.as_chunks().0.iter().cloned().map(|[name, text]| (name, text)).collect())
}

/// Each chunk's id, and the place of its contents.
fn chunks(file: &Span) -> io::Result<Vec<(Vec<u8>, Range<u64>)>> {
    let (mut place, mut chunks) = (FIRST_CHUNK, Vec::new());
    while place < file.len() && chunks.len() < 1000 {
        let (header, start) = (file.read_at(place, CHUNK_HEADER_BYTES as usize)?, place + CHUNK_HEADER_BYTES);
        place = match number(&header, 4, 8) {
            NO_SIZE => file.len(),
            size => start.saturating_add(size),
        };
        chunks.push((header.into_iter().take(4).collect(), start..place));
    }
    Ok(chunks)
}
