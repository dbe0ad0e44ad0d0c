//! The encoder delay and true length of a track, which Symphonia reads past.

use std::io;
use std::ops::Range;

use anyhow::{Result, ensure};

use super::boxes::{children, contents, field_width, find, header};
use crate::input::container::{Span, Trim, number};

/// From iTunes' gapless tag, or else the track's edit list.
pub fn trim(file: &Span, movie: &Range<u64>, track: &Range<u64>, rate: u32) -> Result<Trim> {
    itunes_trim(file, movie)?.map_or_else(|| edit_trim(file, movie, track, rate), Ok)
}

/// The tag is hexadecimal words: 0, the delay, the padding, the length.
fn itunes_trim(file: &Span, movie: &Range<u64>) -> io::Result<Option<Trim>> {
    let Some(meta) = find(file, movie.clone(), &[b"udta", b"meta"])? else { return Ok(None) };
    let Some(tags) = find(file, meta.start + 4..meta.end, &[b"ilst"])? else { return Ok(None) };
    for atom in children(file, tags) {
        let (kind, tag) = atom?;
        if &kind == b"----" && contents(file, &tag, &[b"name"])?.ends_with(b"iTunSMPB") {
            let data = contents(file, &tag, &[b"data"])?;
            let text = String::from_utf8_lossy(data.get(8..).unwrap_or_default());
            let word = |index| u64::from_str_radix(text.split_whitespace().nth(index)?, 16).ok();
            return Ok(word(1)
                .map(|delay| Trim { delay: Some(delay), frames: word(3).filter(|&frames| frames > 0) }));
        }
    }
    Ok(None)
}

fn edit_trim(file: &Span, movie: &Range<u64>, track: &Range<u64>, rate: u32) -> Result<Trim> {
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
    let stated_delay = first.map(|_| delay);
    // A fragmented file's index describes only its first fragment, if any.
    if find(file, movie.clone(), &[b"mvex"])?.is_some() {
        return Ok(Trim { delay: stated_delay, frames: None });
    }
    let to_media_end = to_frames(media_ticks, media_scale).saturating_sub(delay);
    // The edit's length is often in whole milliseconds, so the media's end is the better one when they agree.
    let ends_early = edit_ticks > 0 && to_frames(edit_ticks.saturating_add(1), movie_scale) < to_media_end;
    let frames =
        if ends_early && edits.next().is_none() { to_frames(edit_ticks, movie_scale) } else { to_media_end };
    Ok(Trim { delay: stated_delay, frames: Some(frames).filter(|&frames| frames > 0) })
}
