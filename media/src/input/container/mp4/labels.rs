//! QuickTime's own tags, which lofty does not read.

use std::io;

use super::boxes::{children, contents, find};
use crate::input::container::{Span, number};

/// Each follows a © in the name of its box.
const FIELDS: [(&[u8; 3], &str); 10] = [
    (b"nam", "TITLE"),
    (b"ART", "ARTIST"),
    (b"alb", "ALBUM"),
    (b"day", "DATE"),
    (b"gen", "GENRE"),
    (b"cmt", "COMMENT"),
    (b"des", "DESCRIPTION"),
    (b"cpy", "COPYRIGHT"),
    (b"wrt", "COMPOSER"),
    (b"lyr", "LYRICS"),
];

pub fn tags(file: &Span) -> io::Result<Vec<(String, String)>> {
    let mut fields = Vec::new();
    for atom in children(file, find(file, 0..file.len(), &[b"moov", b"udta"])?.unwrap_or_default()) {
        let ([sign, letters @ ..], place) = atom?;
        if let Some((_, name)) = FIELDS.iter().find(|(known, _)| sign == 0xa9 && **known == letters) {
            // A length and a language come first.
            let length = number(&contents(file, &place, &[])?, 0, 2);
            let text = file.part(place).read_at(4, length as usize)?;
            fields.push(((*name).to_owned(), String::from_utf8_lossy(&text).into_owned()));
        }
    }
    Ok(fields)
}
