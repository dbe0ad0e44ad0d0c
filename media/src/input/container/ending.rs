//! Whether a file that ffmpeg reads ends where it should. ffmpeg itself notices a cut only inside a packet that it
//! decodes, and in some formats not even there.

use std::io;

use super::{Span, number};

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
    let (start, tail) =
        (file.read_at(0, 256)?, file.read_at(file.len().saturating_sub(TAIL_BYTES as u64), TAIL_BYTES)?);
    // A file that was written to a pipe has all ones for a size.
    let is_before = |end: u64, unknown: u64| end < unknown && file.len() < end;
    let (is_faulty, fault) = match start[..] {
        [b'R', b'I', b'F', b'F', ..] => (file.len() < avi_end(file)?, Ending::Cut),
        [b'.', b's', b'n', b'd', ..] => {
            (is_before(number(&start, 4, 4) + number(&start, 8, 4), 0xffff_ffff), Ending::Cut)
        }
        [b'r', b'i', b'f', b'f', ..] => (is_before(number(&start, 16, 8).swap_bytes(), 1 << 62), Ending::Cut),
        [b'O', b'g', b'g', b'S', ..] => (ends_inside(&tail, ogg_page), Ending::Cut),
        [0, 0, 1, 0xba, ..] => (ends_inside(&tail, program_packet), Ending::Stopped),
        [0x47, ..] if start.get(188) == Some(&0x47) => (!file.len().is_multiple_of(188), Ending::Stopped),
        _ => (false, Ending::Whole),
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

fn ogg_page(bytes: &[u8]) -> Option<usize> {
    let count = bytes.starts_with(b"OggS\0").then(|| number(bytes, 26, 1) as usize)?;
    Some(27 + count + bytes.iter().skip(27).take(count).copied().map(usize::from).sum::<usize>())
}

fn program_packet(bytes: &[u8]) -> Option<usize> {
    match bytes {
        // The end code.
        [0, 0, 1, 0xb9, ..] => Some(4),
        [0, 0, 1, 0xbb..=0xff, ..] => Some(6 + number(bytes, 4, 2) as usize),
        _ => None,
    }
}
