//! MP4 and QuickTime. Symphonia describes the usual codecs, and finds the packets of a file in fragments.

mod boxes;
mod entry;
mod index;
mod labels;
mod trim;

use std::io::{self, Cursor, Read};
use std::ops::Range;

use anyhow::{Result, bail, ensure};
use symphonia::core::formats::FormatReader;
use symphonia::core::io::{MediaSource, ReadBytes, ReadOnlySource};
use symphonia::default::formats::IsoMp4Reader;

use super::library::{self, Plain};
use super::mpeg::AAC_RATES;
use super::pcm::Block;
use super::{Choice, Codec, Event, Fault, Packets, Source, Span, Track, Unsupported, number};
use boxes::{children, contents, find, header};
pub use entry::codec_name;
pub use labels::tags;

const TABLES: [&[u8; 4]; 3] = [b"mdia", b"minf", b"stbl"];

/// `untagged` is `whole` without what looks like tags at its end, which may yet be a part of the index.
pub fn open(whole: &Span, untagged: &Span, wanted: Option<usize>) -> Result<Source> {
    let movie = find(whole, 0..whole.len(), &[b"moov"])?.filter(|movie| movie.end <= whole.len());
    let Some(movie) = movie else {
        bail!("truncated or damaged: its index (the moov box) is missing or incomplete")
    };
    let file = if last_box(whole)?.is_some_and(|(_, end)| end == whole.len()) || movie.end > untagged.len() {
        whole
    } else {
        untagged
    };
    let (mut tracks, mut enabled) = (Vec::new(), Vec::new());
    for atom in children(file, movie.clone()) {
        let (kind, track) = atom?;
        if &kind == b"trak" && contents(file, &track, &[b"mdia", b"hdlr"])?.get(8..12) == Some(b"soun") {
            enabled.push(contents(file, &track, &[b"tkhd"])?.get(3).is_some_and(|flags| flags & 1 == 1));
            tracks.push(track);
        }
    }
    let choice = Choice::among(&enabled, wanted)?;
    let source = open_track(file, &movie, &tracks[choice.index]).map_err(|error| choice.label(error))?;
    Ok(Source { choice, ..source })
}

fn open_track(file: &Span, movie: &Range<u64>, place: &Range<u64>) -> Result<Source> {
    let Some(tables) = find(file, place.clone(), &TABLES)? else { bail!("damaged: its track has no index") };
    let ticks_a_second = header(file, place, &[b"mdia", b"mdhd"])?.0.max(1);
    let described = entry::describe(file, &tables, ticks_a_second as u32)?;
    let fragmented = find(file, movie.clone(), &[b"mvex"])?.is_some();

    // A track header has its id where the other headers have their ticks a second.
    let track_id = header(file, place, &[b"tkhd"])?.0 as u32;
    let mut track = described.map_or_else(|| describe(file, movie, track_id), Ok)?;
    track.rate = true_rate(&track).unwrap_or(ticks_a_second as u32);
    let frames_per_tick = f64::from(track.rate) / ticks_a_second as f64;
    let mut source = if fragmented {
        let format = reader(file.clone())?;
        let ticks =
            format.tracks().iter().find(|track| track.id == track_id).and_then(|track| track.duration);
        let expected =
            ticks.map(|ticks| (ticks.get() as f64 * frames_per_tick) as u64).filter(|&frames| frames > 0);
        let expected = expected
            .or(last_fragment_ticks(file, track_id)?.map(|ticks| (ticks as f64 * frames_per_tick) as u64));
        let cut = last_box(file)?
            .is_some_and(|(kind, end)| &kind == b"moof" || (&kind == b"mdat" && end > file.len()));
        let whole = file.clone();
        let reopen = Box::new(move || Ok(Box::new(reader(whole.clone())?) as _));
        let packets = Plain { format: Box::new(format), reopen, track_id, frames_per_tick };
        Source::new(track, Fragments { packets, cut }, expected)
    } else {
        let packets = index::open(file, &tables, Block::of(&track), frames_per_tick)?;
        Source::new(track, packets, None)
    };
    source.time_step = if frames_per_tick > 1.0 { frames_per_tick.ceil() as u64 } else { 0 };
    source.has_clock = true;
    trim::apply(file, movie, place, &mut source)?;
    if matches!(source.track.codec, Codec::Vorbis) {
        // Its delay is its first packet, which decodes to nothing.
        source.trim.delay = None;
    }
    Ok(source)
}

fn reader(bytes: impl MediaSource + 'static) -> Result<IsoMp4Reader<'static>> {
    let mut bytes = library::stream(bytes);
    // It expects to have been found by its mark, which follows a size.
    bytes.ignore_bytes(4)?;
    IsoMp4Reader::try_new(bytes, Default::default()).map_err(|error| library::opening_error(error, "MP4"))
}

/// Symphonia is shown the index alone, so that the state of the rest cannot stop it.
fn describe(file: &Span, movie: &Range<u64>, track_id: u32) -> Result<Track> {
    let size = ((movie.end - movie.start + 8) as u32).to_be_bytes();
    let start = [&b"\0\0\0\x10ftypisom\0\0\0\0"[..], &size, b"moov"].concat();
    let bytes = Cursor::new(start).chain(file.part(movie.clone())).chain(&b"\0\0\0\x08mdat"[..]);
    let format = reader(ReadOnlySource::new(bytes))?;
    let Some(found) = format.tracks().iter().find(|track| track.id == track_id) else {
        bail!(Unsupported::unknown())
    };
    library::describe(found)
}

/// The description's field has 16 bits, and writers put 0 or a half in it where the rate has more.
fn true_rate(track: &Track) -> Option<u32> {
    let rate = match track.codec {
        Codec::Aac => *AAC_RATES.get((number(&track.setup, 0, 2) >> 7 & 15) as usize)?,
        Codec::Alac => number(&track.setup, 20, 4) as u32,
        Codec::Flac => (number(&track.setup, 10, 3) >> 4) as u32,
        _ => track.rate,
    };
    (rate > 0).then_some(rate)
}

/// When the track's last fragment starts, which is within seconds of its end.
fn last_fragment_ticks(file: &Span, track_id: u32) -> io::Result<Option<u64>> {
    let fragments =
        children(file, 0..file.len()).filter(|atom| !atom.as_ref().is_ok_and(|(kind, _)| kind != b"moof"));
    let Some((_, fragment)) = fragments.last().transpose()? else { return Ok(None) };
    for atom in children(file, fragment) {
        let (_, part) = atom?;
        if number(&contents(file, &part, &[b"tfhd"])?, 4, 4) == u64::from(track_id) {
            let time = contents(file, &part, &[b"tfdt"])?;
            return Ok(Some(number(&time, 4, boxes::field_width(&time))).filter(|&ticks| ticks > 0));
        }
    }
    Ok(None)
}

/// The type and the end of the file's last box.
fn last_box(file: &Span) -> io::Result<Option<([u8; 4], u64)>> {
    Ok(children(file, 0..file.len()).last().transpose()?.map(|(kind, place)| (kind, place.end)))
}

struct Fragments {
    packets: Plain,
    /// Whether the file ends inside its audio.
    cut: bool,
}

impl Packets for Fragments {
    fn next(&mut self) -> Result<Option<Event>> {
        let event = self.packets.next();
        ensure!(!self.cut || matches!(event, Ok(Some(_))), Fault::Cut);
        event
    }

    fn seek(&mut self, time: i64) -> Result<Option<Track>> {
        self.packets.seek(time)
    }
}
