//! What a track plays of its media: its edit list, and the encoder's delay and padding. Symphonia reads past them.

use std::io;
use std::ops::Range;

use anyhow::{Result, ensure};

use super::TABLES;
use super::boxes::{children, contents, field_width, find, header};
use crate::input::container::itunes::{self, Gapless};
use crate::input::container::span::Window;
use crate::input::container::{Edit, Source, Span, Trim, number};

const NORMAL_SPEED: u64 = 1 << 16;
/// More than any encoder pads.
const MAX_PADDING_FRAMES: u64 = 1 << 14;

struct Entry {
    /// In the movie's ticks. 0 means all the rest.
    length: u64,
    /// In the media's ticks. `None` for a pause.
    start: Option<u64>,
    speed: u64,
}

pub fn apply(file: &Span, movie: &Range<u64>, track: &Range<u64>, source: &mut Source) -> Result<()> {
    let (movie_scale, _) = header(file, movie, &[b"mvhd"])?;
    let (media_scale, media_ticks) = header(file, track, &[b"mdia", b"mdhd"])?;
    ensure!(movie_scale > 0 && media_scale > 0, "damaged: its time scale is zero");
    let rate = f64::from(source.track.rate);
    let [of_movie, of_media] = [movie_scale, media_scale]
        .map(|scale| move |ticks: u64| (ticks as f64 * rate / scale as f64).round() as u64);

    let mut entries = edit_list(file, track)?;
    let pause = take_pause(&mut entries).saturating_sub(common_pause(file, movie)?);
    entries.truncate(entries.iter().rposition(|entry| entry.start.is_some()).map_or(0, |last| last + 1));
    if entries.iter().any(|entry| entry.start.is_some() && ![0, NORMAL_SPEED].contains(&entry.speed)) {
        source.warning = Some("its edits change the speed, and are played at the normal one".into());
    }
    source.edits = vec![Edit::silence(of_movie(pause))];
    if entries.len() > 1 {
        source.trim = Trim { delay: Some(0), frames: None };
        source.edits.extend(
            entries
                .iter()
                .map(|entry| Edit { start: entry.start.map(of_media), frames: of_movie(entry.length) }),
        );
        source.expected_frames =
            Some(source.edits.iter().fold(0, |sum, edit| edit.frames.saturating_add(sum)));
        return Ok(());
    }
    source.edits.push(Edit::WHOLE);

    let delay = entries.first().and_then(|entry| entry.start).map(of_media);
    let edited = entries.first().map(|entry| of_movie(entry.length)).filter(|&frames| frames > 0);
    let (stated, indexed, tick) =
        (of_media(media_ticks), of_media(indexed_ticks(file, track)?), of_movie(1).saturating_add(1));
    let [stated_rest, indexed_rest] =
        [stated, indexed.max(stated)].map(|frames| frames.saturating_sub(delay.unwrap_or(0)));
    // The edit's length is often in whole milliseconds, so the media's is the better one when they agree. ffmpeg 4.4
    // states that without the delay.
    let frames = edited.map_or(indexed_rest, |edited| {
        [stated_rest, stated, indexed_rest]
            .into_iter()
            .find(|frames| frames.abs_diff(edited) <= tick)
            .unwrap_or(edited.min(indexed_rest))
    });
    // A fragmented file's index describes only its first fragment, if any.
    let is_fragmented = find(file, movie.clone(), &[b"mvex"])?.is_some();
    let is_current = |tag: &Gapless| {
        let is_cut = delay > Some(tag.delay)
            || edited.is_some_and(|edited| edited.saturating_add(tick + tag.delay) < tag.length);
        !is_cut && (tag.length == 0 || tag.delay + tag.length + MAX_PADDING_FRAMES >= indexed)
    };
    source.trim = match gapless_tag(file, movie)?.filter(is_current) {
        Some(tag) => Trim { delay: Some(tag.delay), frames: Some(tag.length).filter(|&frames| frames > 0) },
        None => Trim { delay, frames: Some(frames).filter(|&frames| frames > 0 && !is_fragmented) },
    };
    source.expected_frames =
        source.trim.frames.or(source.expected_frames).map(|frames| frames.saturating_add(of_movie(pause)));
    Ok(())
}

fn edit_list(file: &Span, track: &Range<u64>) -> io::Result<Vec<Entry>> {
    let list =
        file.part(find(file, track.clone(), &[b"edts", b"elst"])?.unwrap_or_default()).read_at(0, 1 << 20)?;
    let width = field_width(&list);
    let entry = |entry: &[u8]| Entry {
        length: number(entry, 0, width),
        start: (entry[width] < 0x80).then(|| number(entry, width, width)),
        speed: number(entry, 2 * width, 4),
    };
    Ok(list.get(8..).unwrap_or_default().chunks_exact(2 * width + 4).map(entry).collect())
}

/// Takes off the pauses before the first sound, and gives their length.
fn take_pause(entries: &mut Vec<Entry>) -> u64 {
    let count = entries.iter().take_while(|entry| entry.start.is_none()).count();
    entries.drain(..count).fold(0, |sum, entry| entry.length.saturating_add(sum))
}

/// A film starts with the first of its pictures and sounds.
fn common_pause(file: &Span, movie: &Range<u64>) -> io::Result<u64> {
    let (mut least, mut has_picture) = (u64::MAX, false);
    for atom in children(file, movie.clone()) {
        let (_, track) = atom?;
        if let Some(kind @ (b"vide" | b"soun")) = contents(file, &track, &[b"mdia", b"hdlr"])?.get(8..12) {
            least = least.min(take_pause(&mut edit_list(file, &track)?));
            has_picture |= kind == b"vide";
        }
    }
    Ok(if has_picture { least } else { 0 })
}

/// The sum of the samples' durations.
fn indexed_ticks(file: &Span, track: &Range<u64>) -> io::Result<u64> {
    let table = find(file, track.clone(), &[&TABLES[..], &[b"stts"]].concat())?.unwrap_or_default();
    let (mut window, mut ticks) = (Window::new(&file.part(table)), 0u64);
    for place in (8..window.len()).step_by(8) {
        let run = window.at(place, 8)?;
        ticks = ticks.saturating_add(number(run, 0, 4) * number(run, 4, 4));
    }
    Ok(ticks)
}

fn gapless_tag(file: &Span, movie: &Range<u64>) -> io::Result<Option<Gapless>> {
    let Some(meta) = find(file, movie.clone(), &[b"udta", b"meta"])? else { return Ok(None) };
    let Some(tags) = find(file, meta.start + 4..meta.end, &[b"ilst"])? else { return Ok(None) };
    for atom in children(file, tags) {
        let (kind, tag) = atom?;
        if &kind == b"----" && contents(file, &tag, &[b"name"])?.ends_with(itunes::NAME) {
            return Ok(contents(file, &tag, &[b"data"])?.get(8..).and_then(Gapless::parse));
        }
    }
    Ok(None)
}
