//! Matroska's elements: an id and a size, each a number whose first byte tells its length.

use std::io;

use crate::input::container::number;
use crate::input::container::span::Window;

pub const HEADER: u32 = 0x1a45_dfa3;
pub const SEGMENT: u32 = 0x1853_8067;
pub const INFO: u32 = 0x1549_a966;
pub const TRACKS: u32 = 0x1654_ae6b;
pub const CLUSTER: u32 = 0x1f43_b675;
pub const TAGS: u32 = 0x1254_c367;
pub const ATTACHMENTS: u32 = 0x1941_a469;
pub const SEEK_HEAD: u32 = 0x114d_9b74;
pub const CUES: u32 = 0x1c53_bb6b;
pub const CHAPTERS: u32 = 0x1043_a770;

/// More than any real block, picture or codec header.
pub const MAX_ELEMENT_BYTES: u64 = 1 << 24;

#[derive(Clone, Copy)]
pub struct Element {
    pub id: u32,
    /// Of its contents.
    pub start: u64,
    /// `None` in a live recording, whose segment and clusters end where the next begins.
    pub end: Option<u64>,
}

/// A number without its marker bit, and how many bytes it took.
pub fn variable(bytes: &[u8]) -> Option<(u64, usize)> {
    let width = bytes.first()?.leading_zeros() as usize + 1;
    (width <= bytes.len().min(8)).then(|| (number(bytes, 0, width) & ((1 << (7 * width)) - 1), width))
}

impl Element {
    pub fn at(window: &mut Window, place: u64) -> io::Result<Option<Self>> {
        let bytes = window.at(place, 12)?;
        let Some((_, id_width @ ..=4)) = variable(bytes) else { return Ok(None) };
        let Some((size, width)) = variable(&bytes[id_width..]) else { return Ok(None) };
        let start = place + (id_width + width) as u64;
        let end = (size != (1 << (7 * width)) - 1).then_some(start + size);
        Ok(Some(Self { id: number(bytes, 0, id_width) as u32, start, end }))
    }

    /// Its children up to the first that is broken.
    pub fn children(self, window: &mut Window) -> io::Result<Vec<Self>> {
        let (mut place, mut children) = (self.start, Vec::new());
        while let Some(child) = Self::at(window, place)?
            && let Some(end) = child.end.filter(|&end| Some(end) <= self.end && children.len() < 1 << 16)
        {
            children.push(child);
            place = end;
        }
        Ok(children)
    }

    /// The first element at the end of a path of ids below this one.
    pub fn find(self, window: &mut Window, path: &[u32]) -> io::Result<Option<Self>> {
        let Some((&id, deeper)) = path.split_first() else { return Ok(Some(self)) };
        let child = self.children(window)?.into_iter().find(|child| child.id == id);
        child.map_or(Ok(None), |child| child.find(window, deeper))
    }

    /// The contents of the element at `path`. Empty if there is none, or it is absurdly large.
    pub fn bytes(self, window: &mut Window, path: &[u32]) -> io::Result<Vec<u8>> {
        match self.find(window, path)? {
            Some(Self { start, end: Some(end), .. }) if end - start <= MAX_ELEMENT_BYTES => {
                Ok(window.at(start, (end - start) as usize)?.to_vec())
            }
            _ => Ok(Vec::new()),
        }
    }

    pub fn unsigned(self, window: &mut Window, path: &[u32]) -> io::Result<Option<u64>> {
        let bytes = self.bytes(window, path)?;
        Ok((!bytes.is_empty()).then(|| number(&bytes, 0, 8)))
    }

    pub fn float(self, window: &mut Window, path: &[u32]) -> io::Result<Option<f64>> {
        let bytes = self.bytes(window, path)?;
        Ok(match bytes.len() {
            4 => Some(f32::from_bits(number(&bytes, 0, 4) as u32).into()),
            8 => Some(f64::from_bits(number(&bytes, 0, 8))),
            _ => None,
        })
    }

    pub fn text(self, window: &mut Window, path: &[u32]) -> io::Result<String> {
        Ok(String::from_utf8_lossy(&self.bytes(window, path)?).trim_end_matches('\0').to_owned())
    }
}

/// The next part of the segment from `place` on, which moves past it.
pub fn next_part(window: &mut Window, place: &mut u64) -> io::Result<Option<Element>> {
    let element = Element::at(window, *place)?;
    if let Some(Element { id, start, end }) = element {
        *place = end.filter(|_| id != SEGMENT).unwrap_or(start);
    }
    Ok(element)
}
