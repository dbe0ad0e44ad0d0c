//! The encoder delay and true length of an M4A track, which Symphonia reads past.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use anyhow::{Result, bail, ensure};

/// The frames of a decoded track that are the recording.
#[derive(Clone, Copy, Default)]
pub struct Trim {
    pub delay: u64,
    pub frames: Option<u64>,
}

/// A box's type, and the place of its contents in the file.
type Atom = ([u8; 4], Range<u64>);

/// Explains the usual reason that an M4A file does not open: it was cut, and its index came last.
pub fn check_index(file: &File) -> Result<()> {
    let len = file.metadata()?.len();
    match find(file, 0..len, &[b"moov"])? {
        Some(index) if index.end <= len => Ok(()),
        _ => bail!("truncated or damaged: its index (the moov box) is missing or incomplete"),
    }
}

/// Whether the last fragment of audio is incomplete.
pub fn ends_inside_audio(file: &File) -> io::Result<bool> {
    let len = file.metadata()?.len();
    let last = children(file, 0..len).last().transpose()?;
    Ok(last.is_some_and(|(kind, place)| &kind == b"moof" || (&kind == b"mdat" && place.end > len)))
}

/// From iTunes' gapless tag, or else the track's edit list.
pub fn trim(file: &File, track_id: u32, rate: u32) -> Result<Trim> {
    let Some(movie) = find(file, 0..file.metadata()?.len(), &[b"moov"])? else { return Ok(Trim::default()) };
    if let Some(trim) = itunes_trim(file, &movie)? {
        return Ok(trim);
    }
    for atom in children(file, movie.clone()) {
        let (kind, track) = atom?;
        // A track header has its id where the other headers have their ticks a second.
        if &kind == b"trak" && header(file, &track, &[b"tkhd"])?.0 == u64::from(track_id) {
            return edit_trim(file, &movie, &track, rate);
        }
    }
    Ok(Trim::default())
}

/// The tag is hexadecimal words: 0, the delay, the padding, the length.
fn itunes_trim(file: &File, movie: &Range<u64>) -> io::Result<Option<Trim>> {
    let Some(meta) = find(file, movie.clone(), &[b"udta", b"meta"])? else { return Ok(None) };
    let Some(tags) = find(file, meta.start + 4..meta.end, &[b"ilst"])? else { return Ok(None) };
    for atom in children(file, tags) {
        let (kind, tag) = atom?;
        if &kind == b"----" && contents(file, &tag, &[b"name"])?.ends_with(b"iTunSMPB") {
            let data = contents(file, &tag, &[b"data"])?;
            let text = String::from_utf8_lossy(data.get(8..).unwrap_or_default());
            let word = |index| u64::from_str_radix(text.split_whitespace().nth(index)?, 16).ok();
            return Ok(word(1).map(|delay| Trim { delay, frames: word(3).filter(|&frames| frames > 0) }));
        }
    }
    Ok(None)
}

fn edit_trim(file: &File, movie: &Range<u64>, track: &Range<u64>, rate: u32) -> Result<Trim> {
    let (movie_scale, _) = header(file, movie, &[b"mvhd"])?;
    let (media_scale, media_ticks) = header(file, track, &[b"mdia", b"mdhd"])?;
    ensure!(movie_scale > 0 && media_scale > 0, "damaged: its time scale is zero");
    let to_frames = |ticks: u64, scale: u64| (ticks as f64 * f64::from(rate) / scale as f64).round() as u64;

    let list = contents(file, track, &[b"edts", b"elst"])?;
    let width = field_width(&list);
    let entries = list.get(8..).unwrap_or_default().chunks_exact(2 * width + 4);
    // An entry that starts at −1 is a pause before the track, not a part of it.
    let mut edits = entries.filter(|entry| entry[width] < 0x80);
    let first = edits.next().map(|entry| (number(entry, 0, width), number(entry, width, width)));
    let (edit_ticks, start_ticks) = first.unwrap_or_default();

    let delay = to_frames(start_ticks, media_scale);
    // A fragmented file's index describes only its first fragment, if any.
    if find(file, movie.clone(), &[b"mvex"])?.is_some() {
        return Ok(Trim { delay, frames: None });
    }
    let to_media_end = to_frames(media_ticks, media_scale).saturating_sub(delay);
    // The edit's length is often in whole milliseconds, so the media's end is the better one when they agree.
    let ends_early = edit_ticks > 0 && to_frames(edit_ticks.saturating_add(1), movie_scale) < to_media_end;
    let frames =
        if ends_early && edits.next().is_none() { to_frames(edit_ticks, movie_scale) } else { to_media_end };
    Ok(Trim { delay, frames: Some(frames).filter(|&frames| frames > 0) })
}

/// The two numbers after a header's version and dates: ticks a second, and the duration in ticks.
fn header(file: &File, parent: &Range<u64>, path: &[&[u8; 4]]) -> io::Result<(u64, u64)> {
    let bytes = contents(file, parent, path)?;
    let width = field_width(&bytes);
    Ok((number(&bytes, 4 + 2 * width, 4), number(&bytes, 8 + 2 * width, width)))
}

/// Times take 8 bytes in version 1 of a box.
fn field_width(contents: &[u8]) -> usize {
    if contents.first() == Some(&1) { 8 } else { 4 }
}

fn number(bytes: &[u8], start: usize, width: usize) -> u64 {
    bytes.iter().skip(start).take(width).fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// The start of a box's contents: enough for every field read here. Empty if there is no such box.
fn contents(file: &File, parent: &Range<u64>, path: &[&[u8; 4]]) -> io::Result<Vec<u8>> {
    let Some(place) = find(file, parent.clone(), path)? else { return Ok(Vec::new()) };
    read_at(file, place.start, (place.end - place.start).min(256))
}

fn find(file: &File, place: Range<u64>, path: &[&[u8; 4]]) -> io::Result<Option<Range<u64>>> {
    let Some((wanted, deeper)) = path.split_first() else { return Ok(Some(place)) };
    for atom in children(file, place) {
        let (kind, child) = atom?;
        if kind == **wanted {
            return find(file, child, deeper);
        }
    }
    Ok(None)
}

fn children(file: &File, mut place: Range<u64>) -> impl Iterator<Item = io::Result<Atom>> {
    std::iter::from_fn(move || {
        let atom = first_child(file, &place).transpose()?;
        place.start = atom.as_ref().map_or(place.end, |(_, contents)| contents.end);
        Some(atom)
    })
}

fn first_child(file: &File, place: &Range<u64>) -> io::Result<Option<Atom>> {
    if place.is_empty() {
        return Ok(None);
    }
    let head = read_at(file, place.start, 16)?;
    let (head_bytes, size) = match number(&head, 0, 4) {
        0 => (8, place.end - place.start),
        1 => (16, number(&head, 8, 8)),
        size => (8, size),
    };
    let end = place.start.checked_add(size).filter(|_| size >= head_bytes);
    Ok(head.as_chunks().0.get(1).zip(end).map(|(&kind, end)| (kind, place.start + head_bytes..end)))
}

fn read_at(mut file: &File, start: u64, count: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(start))?;
    file.take(count).read_to_end(&mut bytes)?;
    Ok(bytes)
}
