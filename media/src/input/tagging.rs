//! Finds an input's tags: by lofty, from Matroska's own elements, or through ffmpeg.

use std::io::{BufReader, ErrorKind};

use anyhow::{Result, ensure};
use lofty::config::{ParseOptions, ParsingMode};
use lofty::file::{FileType, TaggedFileExt};
use lofty::iff::wav::RiffInfoList;
use lofty::probe::Probe;

use super::container::{self, Kind, Span};
use super::ffmpeg;
use super::origin::Origin;
use crate::tags::Tags;

const MAX_CHUNK_BYTES: usize = 1 << 26;
/// What EBU Tech 3285 puts for a level that is not known.
const NO_LEVEL: [u8; 2] = 0x7fff_u16.to_le_bytes();

pub fn read(origin: &Origin) -> Result<Tags> {
    let (file, mut tags) = (container::without_start_tags(&origin.file)?, Tags::default());
    let start = file.read_at(0, Kind::BYTES)?;
    let kind = Kind::of(&start);
    let own = match kind {
        Kind::Matroska => {
            let labels = container::matroska_tags(&file)?;
            tags.add_fields(labels.fields);
            labels.pictures.iter().for_each(|picture| tags.add_cover(picture));
            Ok(())
        }
        Kind::Caf => {
            tags.add_fields(container::caf_tags(&file)?);
            Ok(())
        }
        Kind::Mp4 => {
            let listed = add_by_lofty(&file, Some(FileType::Mp4), &mut tags);
            tags.add_fields(container::quicktime_tags(&file)?);
            // Lofty takes only files that start with their brand.
            if start.get(4..8) == Some(b"ftyp") { listed } else { Ok(()) }
        }
        Kind::Frames => add_by_lofty(&origin.file, Some(FileType::Mpeg), &mut tags),
        // Lofty knows neither RF64 nor RIFX, nor FLAC in Ogg.
        Kind::Wav if start.starts_with(b"RIFX") => add_by_ffmpeg(origin, &mut tags),
        Kind::Wav => add_wav_chunks(&file, &mut tags),
        Kind::Flac => add_by_lofty(&file, None, &mut tags),
        _ => add_by_lofty(&file, None, &mut tags).or_else(|_| add_by_ffmpeg(origin, &mut tags)),
    };
    // Any format can be wrapped in the tags of MP3. Lofty may find none there, or balk at what they wrap.
    let _ =
        add_by_lofty(&origin.file.part(0..origin.file.len() - file.len()), Some(FileType::Mpeg), &mut tags);
    if container::without_end_tags(&file)?.len() < file.len() {
        let _ = add_by_lofty(&file, Some(FileType::Mpeg), &mut tags);
    }
    tags.has_old_id3 |= is_old_id3(&origin.file)?;
    // One bad field makes lofty give up on them all, and ffmpeg may not.
    if own.is_err() {
        add_by_ffmpeg(origin, &mut tags)?;
    }
    if tags.is_empty() { own.map(|()| tags) } else { Ok(tags) }
}

fn is_old_id3(tag: &Span) -> Result<bool> {
    Ok(matches!(tag.read_at(0, 4)?[..], [b'I', b'D', b'3', 2 | 3]))
}

fn add_wav_chunks(file: &Span, tags: &mut Tags) -> Result<()> {
    let (mut info, mut id3) = (RiffInfoList::new(), Ok(()));
    for (id, place) in container::wav_chunks(file, 12)? {
        let chunk = file.part(place);
        match (&id, &chunk.read_at(0, 4)?[..]) {
            (b"id3 " | b"ID3 ", _) => {
                tags.has_old_id3 = is_old_id3(&chunk)?;
                id3 = add_by_lofty(&chunk, Some(FileType::Mpeg), tags);
            }
            (b"LIST", b"INFO") => {
                for (name, place) in container::wav_chunks(&chunk, 4)? {
                    let text = chunk.part(place).read_at(0, MAX_CHUNK_BYTES)?;
                    info.insert(String::from_utf8_lossy(&name).into(), windows_text(&text));
                }
            }
            (b"bext" | b"iXML" | b"cue " | b"plst" | b"smpl" | b"inst" | b"acid" | b"cart", _)
            | (b"LIST", b"adtl") => {
                ensure!(
                    chunk.len() <= MAX_CHUNK_BYTES as u64,
                    "its {} chunk is too large",
                    id.escape_ascii()
                );
                let mut contents = chunk.read_at(0, MAX_CHUNK_BYTES)?;
                // From version 2 on it states five levels, which become false.
                if &id == b"bext" && contents.len() >= 422 && contents[346] >= 2 {
                    contents[412..422].copy_from_slice(&NO_LEVEL.repeat(5));
                }
                tags.wav_chunks.push((id, contents));
            }
            _ => {}
        }
    }
    tags.add(info.into());
    id3
}

/// Up to its first zero: as UTF-8 if it is that, or else as Windows-1252.
fn windows_text(bytes: &[u8]) -> String {
    const FROM_128: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    let character = |&byte: &u8| {
        byte.checked_sub(128).and_then(|index| FROM_128.chars().nth(index.into())).unwrap_or(byte.into())
    };
    str::from_utf8(bytes).map_or_else(|_| bytes.iter().map(character).collect(), str::to_owned)
}

fn add_by_lofty(file: &Span, file_type: Option<FileType>, tags: &mut Tags) -> Result<()> {
    let bytes = BufReader::new(file.clone());
    let probe = match file_type {
        Some(file_type) => Probe::with_file_type(bytes, file_type),
        None => Probe::new(bytes).guess_file_type()?,
    };
    let mut found = probe
        .options(ParseOptions::new().read_properties(false).parsing_mode(ParsingMode::Relaxed))
        .read()?;
    // The format's main kind of tag comes first, and ID3v1, which cuts its text short, last.
    let mut kinds: Vec<_> = found.tags().iter().map(|tag| tag.tag_type()).collect();
    kinds.sort_by_key(|&kind| (kind != found.primary_tag_type(), kind == lofty::tag::TagType::Id3v1));
    kinds.into_iter().filter_map(|kind| found.remove(kind)).for_each(|tag| tags.add(tag));
    Ok(())
}

fn add_by_ffmpeg(origin: &Origin, tags: &mut Tags) -> Result<()> {
    let [text, cover] = match ffmpeg::tags(origin) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
        answers => answers?,
    };
    tags.add_fields(fields_of(&String::from_utf8_lossy(&text)));
    tags.add_cover(&cover);
    Ok(())
}

/// Reads lines of NAME=TEXT up to the first section. A backslash makes the next character plain.
fn fields_of(text: &str) -> Vec<(String, String)> {
    let (mut fields, mut name, mut word) = (Vec::new(), None, String::new());
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        match character {
            '\\' => word.extend(characters.next()),
            '[' if name.is_none() && word.is_empty() => break,
            '=' if name.is_none() => name = Some(std::mem::take(&mut word)),
            '\n' => fields.extend(name.take().zip(Some(std::mem::take(&mut word)))),
            plain => word.push(plain),
        }
    }
    fields
}
