//! The tags that programs put before and after a file of any format. Cover art in them can pass for audio.

use std::io;

use super::Span;
use super::samples::Endian;
use super::span::Window;

const ID3V2_HEADER_BYTES: usize = 10;
const APE_FOOTER_BYTES: u64 = 32;
/// How far from the end an ID3v2 tag with no footer is looked for.
const SEARCH_BYTES: u64 = 1 << 24;

/// The whole size of the ID3v2 tag that has this header or footer.
fn id3v2_bytes(header: &[u8], mark: &[u8; 3]) -> Option<u64> {
    let [2..=4, 0, flags, size @ ..] = header.get(..ID3V2_HEADER_BYTES)?.strip_prefix(mark)? else {
        return None;
    };
    let size = size.iter().try_fold(0, |size, &byte| (byte < 0x80).then_some(size << 7 | u64::from(byte)))?;
    Some(size + if flags & 0x10 == 0 { 10 } else { 20 })
}

/// The size of what follows an APE tag's header, or of all but its header if this is the footer.
fn ape_bytes(block: &[u8]) -> Option<u64> {
    block.starts_with(b"APETAGEX").then_some(Endian::Little.number(block.get(12..16)?).into())
}

/// The size of the tag that starts with `start`, its first 32 bytes.
pub fn tag_bytes(start: &[u8]) -> Option<u64> {
    let ape = || ape_bytes(start).map(|size| size + APE_FOOTER_BYTES);
    id3v2_bytes(start, b"ID3").or_else(ape)
}

pub fn without_start_tags(file: &Span) -> io::Result<Span> {
    let (mut window, mut start) = (Window::new(file), 0);
    while let Some(size) = tag_bytes(window.at(start, 32)?) {
        start += size;
        // Padding that the tag does not own up to. An MP4 file starts with zeros of its own.
        if window.at(start + 4, 4)? != b"ftyp" {
            start = window.find(start, |byte| byte != 0)?;
        }
    }
    Ok(file.part(start..file.len()))
}

pub fn without_end_tags(file: &Span) -> io::Result<Span> {
    let mut audio = file.clone();
    while let Some(size) = last_tag_bytes(&audio)?.filter(|size| (1..=audio.len()).contains(size)) {
        audio = audio.part(0..audio.len() - size);
    }
    Ok(audio)
}

fn last_tag_bytes(file: &Span) -> io::Result<Option<u64>> {
    let tail = file.read_at(file.len().saturating_sub(355), 355)?;
    let last = |count: usize| tail.len().checked_sub(count).map_or(&[][..], |start| &tail[start..]);
    let ape = ape_bytes(last(32)).map(|size| size + u64::from(last(32)[23] >> 7) * APE_FOOTER_BYTES);
    let lyrics3 = last(15)
        .strip_suffix(b"LYRICS200")
        .and_then(|digits| str::from_utf8(digits).ok()?.parse::<u64>().ok());
    let id3v1 =
        last(128).starts_with(b"TAG").then_some(if last(355).starts_with(b"TAG+") { 355 } else { 128 });
    Ok(ape.or(id3v2_bytes(last(10), b"3DI")).or(lyrics3.map(|size| size + 15)).or(id3v1))
}

/// Where an ID3v2 tag starts that ends the file and has no footer to say so. It costs a search.
pub fn start_of_bare_id3v2(file: &Span) -> io::Result<Option<u64>> {
    let mut window = Window::new(file);
    let mut place = file.len().saturating_sub(SEARCH_BYTES);
    while place < file.len() {
        if id3v2_bytes(window.at(place, ID3V2_HEADER_BYTES)?, b"ID3") == Some(file.len() - place) {
            return Ok(Some(place));
        }
        place = window.find(place + 1, |byte| byte == b'I')?;
    }
    Ok(None)
}
