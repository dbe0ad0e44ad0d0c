//! Whether a file that ffmpeg reads ends where it should. ffmpeg itself notices a cut only inside a packet that it
//! decodes, and in some formats not even there.

use std::io;

use super::kind::{AVI, Kind, PROGRAM_STREAM, SUN_AU, WAVE64, transport_packet_bytes};
use super::{Span, number, ogg};

/// More than an Ogg page or an MPEG packet can be.
const TAIL_BYTES: usize = 66_000;

pub enum Ending {
    /// As far as can be told.
    Whole,
    /// Before its sizes say.
    Cut,
    /// Inside a packet of a broadcast, as recordings often do.
    Stopped,
}

pub fn ending(file: &Span) -> io::Result<Ending> {
    let (start, tail) = (
        file.read_at(0, Kind::BYTES)?,
        file.read_at(file.len().saturating_sub(TAIL_BYTES as u64), TAIL_BYTES)?,
    );
    // A file that was written to a pipe has all ones for a size.
    let is_before = |end: u64, unknown: u64| end < unknown && file.len() < end;
    let (is_faulty, fault) = match Kind::of(&start) {
        Kind::Foreign(AVI) => (file.len() < avi_end(file)?, Ending::Cut),
        Kind::Foreign(SUN_AU) => {
            (is_before(number(&start, 4, 4) + number(&start, 8, 4), 0xffff_ffff), Ending::Cut)
        }
        Kind::Foreign(WAVE64) => (is_before(number(&start, 16, 8).swap_bytes(), 1 << 62), Ending::Cut),
        Kind::Ogg => (ends_inside(&tail, ogg::page_bytes), Ending::Cut),
        Kind::Foreign(PROGRAM_STREAM) => (ends_inside(&tail, program_packet), Ending::Stopped),
        _ => (
            transport_packet_bytes(&start).is_some_and(|size| !file.len().is_multiple_of(size as u64)),
            Ending::Stopped,
        ),
    };
    Ok(if is_faulty { fault } else { Ending::Whole })
}

fn avi_end(file: &Span) -> io::Result<u64> {
    let mut place = 0;
    while let [b'R', b'I', b'F', b'F', a, b, c, d, b'A', b'V', b'I', _] = file.read_at(place, 12)?[..]
        && let size @ 4..0xffff_fff0 = u32::from_le_bytes([a, b, c, d])
    {
        place += 8 + u64::from(size);
    }
    Ok(place)
}

/// `size` gives that of the packet that some bytes start with. Sound can look like a packet's start, so a packet
/// that ends with the file counts for more than one that runs past it.
fn ends_inside(tail: &[u8], size: fn(&[u8]) -> Option<usize>) -> bool {
    let mut ends = (0..tail.len()).filter_map(|place| Some(place + size(&tail[place..])?));
    ends.clone().all(|end| end != tail.len()) && ends.any(|end| end > tail.len())
}

fn program_packet(bytes: &[u8]) -> Option<usize> {
    match bytes {
        // The end code.
        [0, 0, 1, 0xb9, ..] => Some(4),
        [0, 0, 1, 0xbb..=0xff, ..] => Some(6 + number(bytes, 4, 2) as usize),
        _ => None,
    }
}
