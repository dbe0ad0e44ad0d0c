//! The timed lyrics (.lrc) and karaoke graphics (.cdg) that lie beside a song under its name.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::files::FileId;
use crate::tags::lrc;
use crate::{Destination, Notice, Sink};

/// An hour of graphics takes 26 MB.
const MAX_BYTES: u64 = 1 << 28;
const CDG_PACKET_BYTES: usize = 24;

/// Puts them beside `output` under its name, timed for `speed`, which is 1 for no change.
pub fn copy(song: &Path, output: &Destination, speed: f32) -> Vec<Notice> {
    let copy = |extension: &str| {
        let spellings = [extension.to_owned(), extension.to_uppercase()];
        let source =
            spellings.iter().map(|spelling| song.with_extension(spelling)).find(|path| path.is_file())?;
        let error =
            copy_one(&source, &output.file()?.with_extension(extension), output.replaces(), speed).err()?;
        Some(Notice::warning(source.display(), format!("it was not copied: {error:#}")))
    };
    ["lrc", "cdg"].into_iter().filter_map(copy).collect()
}

fn copy_one(source: &Path, path: &Path, replace: bool, speed: f32) -> Result<()> {
    ensure!(source.metadata()?.len() <= MAX_BYTES, "it is too large");
    let bytes = match fs::read(source)? {
        bytes if speed == 1.0 => bytes,
        bytes if path.extension() == Some("lrc".as_ref()) => lrc::retimed_file(&bytes, speed),
        bytes => retimed_graphics(&bytes, speed),
    };
    if path.is_file() && fs::read(path).is_ok_and(|there| there == bytes) {
        return Ok(());
    }
    let mut sink =
        Destination::check(path, replace, &FileId::of_input(source).into_iter().collect())?.open()?;
    sink.write(&bytes).context(sink.name().to_owned())?;
    Sink::commit_all(vec![sink])
}

/// Packets play at 300 a second, and most are empty. Each of the others takes the first free place from its new time on.
fn retimed_graphics(bytes: &[u8], speed: f32) -> Vec<u8> {
    let place_of = |index: usize| (index as f64 / f64::from(speed)).round() as usize;
    let (packets, mut retimed) = (bytes.as_chunks::<CDG_PACKET_BYTES>().0, Vec::new());
    for (index, packet) in packets.iter().enumerate().filter(|(_, packet)| packet[0] & 0x3f == 9) {
        retimed.resize(retimed.len().max(place_of(index)), [0; CDG_PACKET_BYTES]);
        retimed.push(*packet);
    }
    retimed.resize(retimed.len().max(place_of(packets.len())), [0; CDG_PACKET_BYTES]);
    retimed.into_flattened()
}
