//! Checks an Ogg file's pages. Symphonia passes over a bad one and closes the gap without a word.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read, Seek};

use symphonia::core::checksum::Crc32;
use symphonia::core::io::Monitor;

/// How many bytes from the start are whole pages, in order, with the right checksums.
pub fn intact_bytes(mut file: &File) -> io::Result<u64> {
    file.rewind()?;
    let mut reader = BufReader::new(file);
    let mut last_numbers = HashMap::new();
    let mut intact = 0;
    loop {
        let mut page = match read_page(&mut reader) {
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => return Ok(intact),
            page => page?,
        };
        let field = |at: usize| u32::from_le_bytes([page[at], page[at + 1], page[at + 2], page[at + 3]]);
        let (stream, number, checksum) = (field(14), field(18), field(22));
        let starts_stream = page[5] & 2 != 0;
        // A recording of a broadcast joins it late, so the numbers may jump once, after the headers.
        let has_audio = page[6..14].iter().any(|&byte| byte != 0) && page[6..14] != [0xff; 8];
        let last = if has_audio { last_numbers.insert(stream, number) } else { last_numbers.remove(&stream) };
        let in_order = starts_stream || last.is_none_or(|last| number == last.wrapping_add(1));

        page[22..26].fill(0);
        let mut crc = Crc32::new(0);
        crc.process_buf_bytes(&page);
        if !page.starts_with(b"OggS") || crc.crc() != checksum || !in_order {
            return Ok(intact);
        }
        intact += page.len() as u64;
    }
}

/// A header, a table of segment sizes, and the segments.
fn read_page(reader: &mut impl Read) -> io::Result<Vec<u8>> {
    const HEADER_BYTES: usize = 27;
    let mut page = Vec::new();
    let mut append = |page: &mut Vec<u8>, count: usize| {
        let start = page.len();
        page.resize(start + count, 0);
        reader.read_exact(&mut page[start..])
    };
    append(&mut page, HEADER_BYTES)?;
    let segments = page[HEADER_BYTES - 1].into();
    append(&mut page, segments)?;
    let body_bytes = page[HEADER_BYTES..].iter().copied().map(usize::from).sum();
    append(&mut page, body_bytes)?;
    Ok(page)
}
