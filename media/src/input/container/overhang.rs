//! Audio past the length in a header, as a recorder leaves it that was stopped before it could bring that up to date.

use std::io::{self, BufRead, BufReader, Read};

use anyhow::{Result, ensure};

use super::pcm::{Block, Header};
use super::samples::Endian;
use super::span::Window;
use super::{SALVAGE_HINT, Span, wrapping};
use crate::clock::duration;

/// Fewer stray bytes are padding.
const MIN_BYTES: usize = 64;
/// The chunks that programs put after the samples.
const LAST_CHUNKS: [&[u8; 4]; 9] =
    [b"LIST", b"id3 ", b"ID3 ", b"cue ", b"bext", b"iXML", b"smpl", b"_PMX", b"MARK"];
const SEARCH_BYTES: u64 = 1 << 20;

/// Gives the warning for such audio. With `salvage`, the header is made to count it. The samples start at `first`.
pub fn check(file: &Span, first: u64, header: &mut Header, salvage: bool) -> Result<Option<String>> {
    let (Some(stated), Some(block)) = (header.data_bytes, Block::of(&header.track)) else { return Ok(None) };
    let rest = file.part(first.saturating_add(stated)..file.len());
    let mut window = Window::new(&rest);
    if !is_audio(window.at(0, MIN_BYTES)?, rest.len()) {
        return Ok(None);
    }
    let bytes = start_of_last_chunks(&rest)?;
    let frames = (bytes / block.bytes as u64).saturating_mul(block.frames);
    if bytes < MIN_BYTES as u64 || frames == 0 || (stated > 0 && window.find(0, |byte| byte != 0)? >= bytes) {
        return Ok(None);
    }
    let finding =
        format!("it holds {} more audio than its header counts", duration(frames, header.track.rate));
    ensure!(salvage || stated > 0, "damaged: {finding} {SALVAGE_HINT}");
    if salvage {
        header.data_bytes = Some(stated + bytes);
    }
    Ok(Some(format!(
        "{finding}; {}",
        if salvage { "all of it is used" } else { "that is left out, and --salvage reads it" }
    )))
}

pub fn follows_in_pipe(pipe: impl Read) -> io::Result<bool> {
    let (mut pipe, mut start) = (BufReader::new(pipe), Vec::new());
    pipe.by_ref().take(MIN_BYTES as u64).read_to_end(&mut start)?;
    if !is_audio(&start, 1 << 28) {
        return Ok(false);
    }
    while start.iter().all(|&byte| byte == 0) && !start.is_empty() {
        start = pipe.fill_buf()?.to_vec();
        pipe.consume(start.len());
    }
    Ok(!start.is_empty())
}

/// Whether bytes that follow the samples are neither a chunk nor a tag. There are `len` of them in all.
fn is_audio(start: &[u8], len: u64) -> bool {
    let is_chunk = |bytes: &[u8]| {
        let (id, size) = (&bytes[..4], &bytes[4..8]);
        let fits = [Endian::Little, Endian::Big].iter().any(|endian| u64::from(endian.number(size)) <= len);
        let is_name = id.iter().all(|byte| byte.is_ascii_alphanumeric() || b" _()".contains(byte));
        // Another whole file is more audio.
        LAST_CHUNKS.iter().any(|last| *last == id) || (is_name && fits && id != b"RIFF" && id != b"FORM")
    };
    let is_other =
        |bytes: &[u8]| is_chunk(bytes) || wrapping::tag_bytes(bytes).is_some() || bytes.starts_with(b"TAG");
    // A byte of padding may come first, or a stray one too.
    start.len() >= MIN_BYTES && !(0..3).any(|padding| is_other(&start[padding..]))
}

/// Where the chunks start that end a WAV file, or else its end.
fn start_of_last_chunks(rest: &Span) -> io::Result<u64> {
    let from = rest.len().saturating_sub(SEARCH_BYTES);
    let tail = rest.read_at(from, SEARCH_BYTES as usize)?;
    let mut end = tail.len();
    for (place, header) in tail.windows(8).enumerate().rev() {
        let next = (place + 8).saturating_add(Endian::Little.number(&header[4..]) as usize);
        if (next..=next.saturating_add(1)).contains(&end)
            && LAST_CHUNKS.iter().any(|id| header.starts_with(*id))
        {
            end = place;
        }
    }
    Ok(from + end as u64)
}
