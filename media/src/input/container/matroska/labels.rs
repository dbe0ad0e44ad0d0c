//! The tags and the pictures of a Matroska file, which lofty does not read.

use std::io;

use super::ebml::{self, Element};
use crate::input::container::Span;
use crate::input::container::span::Window;

const TITLE: u32 = 0x7ba9;
const TARGETS: u32 = 0x63c0;
const LEVEL: u32 = 0x68ca;
const LEVEL_TRACK: u64 = 30;
/// Targets that are a chapter or an attachment.
const PARTS: [u32; 2] = [0x63c4, 0x63c6];
const SIMPLE_TAG: u32 = 0x67c8;
const NAME: u32 = 0x45a3;
const TEXT: u32 = 0x4487;
const MEDIA_TYPE: u32 = 0x4660;
const FILE_DATA: u32 = 0x465c;
const MAX_PICTURES: usize = 4;

#[derive(Default)]
pub struct Labels {
    pub fields: Vec<(String, String)>,
    pub pictures: Vec<Vec<u8>>,
}

pub fn tags(file: &Span) -> io::Result<Labels> {
    let (mut window, mut place, mut labels) = (Window::new(file), 0, Labels::default());
    let mut title = String::new();
    while let Some(part) = ebml::next_part(&mut window, &mut place)? {
        match part.id {
            ebml::INFO => title = part.text(&mut window, &[TITLE])?,
            ebml::TAGS => read_fields(&mut window, part, &mut labels.fields)?,
            ebml::ATTACHMENTS => {
                for attached in part.children(&mut window)? {
                    if labels.pictures.len() < MAX_PICTURES
                        && attached.text(&mut window, &[MEDIA_TYPE])?.starts_with("image/")
                    {
                        labels.pictures.push(attached.bytes(&mut window, &[FILE_DATA])?);
                    }
                }
            }
            _ => {}
        }
    }
    if !labels.fields.iter().any(|(name, _)| name == "TITLE") {
        labels.fields.push(("TITLE".into(), title));
    }
    Ok(labels)
}

fn read_fields(window: &mut Window, tags: Element, fields: &mut Vec<(String, String)>) -> io::Result<()> {
    let mut groups = Vec::new();
    for tag in tags.children(window)? {
        if tag.unsigned(window, &[TARGETS, PARTS[0]])?.max(tag.unsigned(window, &[TARGETS, PARTS[1]])?)
            < Some(1)
        {
            groups.push((tag.unsigned(window, &[TARGETS, LEVEL])?, tag));
        }
    }
    // Most writers put everything at the album's level. Only beside a track's own tags does it mean the album.
    let has_levels = groups.iter().any(|(level, _)| *level == Some(LEVEL_TRACK));
    for (level, tag) in groups {
        for field in tag.children(window)?.into_iter().filter(|field| field.id == SIMPLE_TAG) {
            let name = field.text(window, &[NAME])?.to_uppercase();
            let name = match (name.as_str(), has_levels && level != Some(LEVEL_TRACK)) {
                ("TITLE", true) => "ALBUM",
                ("ARTIST", true) => "ALBUMARTIST",
                ("PART_NUMBER", true) => "DISCNUMBER",
                ("PART_NUMBER", false) => "TRACKNUMBER",
                ("TOTAL_PARTS", _) => "TRACKTOTAL",
                ("DATE_RELEASED" | "DATE_RECORDED", _) => "DATE",
                (other, _) => other,
            };
            fields.push((name.to_owned(), field.text(window, &[TEXT])?));
        }
    }
    Ok(())
}
