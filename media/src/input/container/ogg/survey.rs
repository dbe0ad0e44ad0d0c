//! One pass over an Ogg file's pages, which finds its gaps, its length and the places to seek to.

use std::collections::HashMap;
use std::io;
use std::ops::Range;

use symphonia::core::checksum::Crc32;
use symphonia::core::io::Monitor;

use crate::input::container::samples::Endian;
use crate::input::container::span::Window;
use crate::input::container::{Span, number};

const PAGE_HEADER_BYTES: usize = 27;
const FIRST_PAGE: u8 = 2;
const LAST_PAGE: u8 = 4;
/// More than any film has.
const MAX_STREAMS: usize = 256;
const BYTES_BETWEEN_MARKS: u64 = 1 << 14;

/// Pages that are missing from a stream. Times are those at which pages end.
#[derive(Clone, Copy)]
pub struct Gap {
    /// Of the page after it.
    pub place: u64,
    pub stream: u32,
    pub time_before: i64,
    pub time_after: i64,
}

/// One of the files that are chained end to end.
pub struct Link {
    pub headers: Range<u64>,
    pub streams: Vec<Stream>,
}

pub struct Stream {
    pub id: u32,
    /// The start of its first packet.
    pub signature: Vec<u8>,
    /// The time of its last page of audio.
    pub end: Option<i64>,
    /// Some pages' times and places.
    pub marks: Vec<(i64, u64)>,
}

impl Link {
    /// Its audio stream with this index, or else its last.
    pub fn audio(&self, index: usize) -> Option<&Stream> {
        let is_audio = |stream: &&Stream| {
            [&b"\x01vorbis"[..], b"OpusHead", b"\x7fFLAC"]
                .iter()
                .any(|name| stream.signature.starts_with(name))
        };
        self.streams.iter().filter(is_audio).take(index + 1).last()
    }
}

impl Stream {
    /// The frames at its start that Opus drops.
    pub fn pre_skip(&self) -> i64 {
        let field = self.signature.strip_prefix(b"OpusHead").and_then(|header| header.get(2..4));
        field.map_or(0, |field| Endian::Little.number(field).into())
    }
}

struct LastPage {
    number: u32,
    /// How often bytes before it were no page.
    bad_stretches: u64,
    /// Whether it follows a gap and ends no packet, so that the gap has no end yet.
    in_gap: bool,
}

#[derive(Default)]
pub struct Survey {
    pub gaps: Vec<Gap>,
    pub links: Vec<Link>,
}

pub fn survey(file: &Span) -> io::Result<Survey> {
    let (mut window, mut next, mut survey) = (Window::new(file), 0, Survey::default());
    let (mut bad_stretches, mut seen) = (0, HashMap::<u32, LastPage>::new());
    let (mut among_first_pages, mut among_headers) = (false, false);
    while next < file.len() {
        let place = next;
        let Some(page) = page_at(&mut window, place)? else {
            (next, bad_stretches) = (window.find(place + 1, |byte| byte == b'O')?, bad_stretches + 1);
            continue;
        };
        next += page.len() as u64;
        let field = |at: usize| Endian::Little.number(&page[at..at + 4]);
        let (time, id, number) =
            ((u64::from(field(10)) << 32 | u64::from(field(6))) as i64, field(14), field(18));
        let is_first = page[5] & FIRST_PAGE != 0;
        if is_first && !among_first_pages {
            survey.links.push(Link { headers: place..next, streams: Vec::new() });
            among_headers = true;
        }
        (among_first_pages, among_headers) = (is_first, among_headers && time <= 0);
        let Some(link) = survey.links.last_mut() else { continue };
        if among_headers && time == 0 {
            link.headers.end = next;
        }
        if is_first && link.streams.len() < MAX_STREAMS {
            let body = &page[PAGE_HEADER_BYTES + usize::from(page[26])..];
            link.streams.push(Stream {
                id,
                signature: body[..body.len().min(12)].to_vec(),
                end: None,
                marks: Vec::new(),
            });
            seen.remove(&id);
        }
        let Some(stream) = link.streams.iter_mut().find(|stream| stream.id == id) else { continue };
        // A recording of a broadcast joins it late, so the numbers may jump once, after the headers.
        let broken = seen.get(&id).is_some_and(|last| {
            let jumps = number != last.number.wrapping_add(1);
            last.in_gap || (jumps && (stream.end.is_some() || last.bad_stretches < bad_stretches))
        });
        seen.insert(id, LastPage { number, bad_stretches, in_gap: broken && time <= 0 });
        if time <= 0 {
            continue;
        }
        if broken {
            survey.gaps.push(Gap {
                place,
                stream: id,
                time_before: stream.end.unwrap_or(i64::MIN),
                time_after: time,
            });
        }
        stream.end = Some(time);
        // The last page's padding hides when it starts.
        if page[5] & LAST_PAGE == 0
            && stream.marks.last().is_none_or(|&(_, last)| place >= last + BYTES_BETWEEN_MARKS)
        {
            stream.marks.push((time, place));
        }
    }
    Ok(survey)
}

/// The size of the page that `bytes` start with, as far as they hold its table.
pub fn page_bytes(bytes: &[u8]) -> Option<usize> {
    let count = bytes.starts_with(b"OggS\0").then(|| number(bytes, PAGE_HEADER_BYTES - 1, 1) as usize)?;
    let sizes = bytes.iter().skip(PAGE_HEADER_BYTES).take(count).copied().map(usize::from);
    Some(PAGE_HEADER_BYTES + count + sizes.sum::<usize>())
}

/// The page that starts here, if it is whole and has the right checksum.
fn page_at(window: &mut Window, place: u64) -> io::Result<Option<&[u8]>> {
    let Some(size) = page_bytes(window.at(place, PAGE_HEADER_BYTES + 255)?) else { return Ok(None) };
    let page = window.at(place, size)?;
    if page.len() < size {
        return Ok(None);
    }
    let mut crc = Crc32::new(0);
    [&page[..22], &[0; 4], &page[26..]].iter().for_each(|part| crc.process_buf_bytes(part));
    Ok((crc.crc().to_le_bytes() == page[22..26]).then_some(page))
}
