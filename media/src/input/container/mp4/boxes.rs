//! The tree of boxes that an MP4 or QuickTime file is.

use std::io;
use std::ops::Range;

use crate::input::container::{Span, number};

/// A box's type, and the place of its contents in the file.
type Atom = ([u8; 4], Range<u64>);

/// The two numbers after a header's version and dates: ticks a second, and the duration in ticks.
pub fn header(file: &Span, parent: &Range<u64>, path: &[&[u8; 4]]) -> io::Result<(u64, u64)> {
    let bytes = contents(file, parent, path)?;
    let width = field_width(&bytes);
    Ok((number(&bytes, 4 + 2 * width, 4), number(&bytes, 8 + 2 * width, width)))
}

/// Times take 8 bytes in version 1 of a box.
pub fn field_width(contents: &[u8]) -> usize {
    if contents.first() == Some(&1) { 8 } else { 4 }
}

/// The start of a box's contents: enough for every field read here. Empty if there is no such box.
pub fn contents(file: &Span, parent: &Range<u64>, path: &[&[u8; 4]]) -> io::Result<Vec<u8>> {
    let Some(place) = find(file, parent.clone(), path)? else { return Ok(Vec::new()) };
    file.read_at(place.start, (place.end - place.start).min(1024) as usize)
}

pub fn find(file: &Span, place: Range<u64>, path: &[&[u8; 4]]) -> io::Result<Option<Range<u64>>> {
    let Some((wanted, deeper)) = path.split_first() else { return Ok(Some(place)) };
    for atom in children(file, place) {
        let (kind, child) = atom?;
        if kind == **wanted {
            return find(file, child, deeper);
        }
    }
    Ok(None)
}

pub fn children(file: &Span, mut place: Range<u64>) -> impl Iterator<Item = io::Result<Atom>> {
    std::iter::from_fn(move || {
        let atom = first_child(file, &place).transpose()?;
        place.start = atom.as_ref().map_or(place.end, |(_, contents)| contents.end);
        Some(atom)
    })
}

fn first_child(file: &Span, place: &Range<u64>) -> io::Result<Option<Atom>> {
    if place.is_empty() {
        return Ok(None);
    }
    let head = file.read_at(place.start, 16)?;
    let (head_bytes, size) = match number(&head, 0, 4) {
        0 => (8, place.end - place.start),
        1 => (16, number(&head, 8, 8)),
        size => (8, size),
    };
    let end = place.start.checked_add(size).filter(|_| size >= head_bytes);
    Ok(head.as_chunks().0.get(1).zip(end).map(|(&kind, end)| (kind, place.start + head_bytes..end)))
}
