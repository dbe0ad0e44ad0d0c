//! The end of a file that is a bare row of frames: MP3, ADTS or FLAC.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

const ID3V1_BYTES: u64 = 128;
const APE_FOOTER_BYTES: u64 = 32;
/// More than two of the longest frames.
const SEARCH_BYTES: u64 = 1 << 20;

/// Where the tags at the end start. Cover art in them can pass for frames of audio.
pub fn audio_end(file: &File) -> io::Result<u64> {
    let mut end = file.metadata()?.len();
    if bytes_before(file, end, ID3V1_BYTES)?.starts_with(b"TAG") {
        end = end.saturating_sub(ID3V1_BYTES);
    }
    let footer = bytes_before(file, end, APE_FOOTER_BYTES)?;
    if let [_, _, _, size, _, flags, _, _] = footer.as_chunks().0
        && footer.starts_with(b"APETAGEX")
    {
        let has_header = u64::from(u32::from_le_bytes(*flags) >> 31);
        end = end.saturating_sub(u64::from(u32::from_le_bytes(*size)) + has_header * APE_FOOTER_BYTES);
    }
    Ok(end)
}

/// Whether the start of one more frame follows `last_frame`, the last whole one. All three kinds of frame
/// start with eleven set bits.
pub fn ends_inside_frame(file: &File, last_frame: &[u8]) -> io::Result<bool> {
    let tail = bytes_before(file, audio_end(file)?, SEARCH_BYTES)?;
    let start = tail.windows(last_frame.len().max(1)).rposition(|window| window == last_frame);
    Ok(start
        .is_some_and(|start| matches!(tail[start + last_frame.len()..], [0xff] | [0xff, 0xe0..=0xff, ..])))
}

fn bytes_before(mut file: &File, end: u64, count: u64) -> io::Result<Vec<u8>> {
    let start = file.seek(SeekFrom::Start(end.saturating_sub(count)))?;
    let mut bytes = Vec::new();
    file.take(end - start).read_to_end(&mut bytes)?;
    Ok(bytes)
}
