//! The blocks of one track, from cluster to cluster.

use std::collections::VecDeque;
use std::ops::Range;

use anyhow::{Result, ensure};

use super::ebml::{self, Element, MAX_ELEMENT_BYTES, variable};
use crate::input::container::span::{Window, bisect};
use crate::input::container::{Event, Fault, Packet, Packets, Track, number};

const TIMESTAMP: u32 = 0xe7;
const SIMPLE_BLOCK: u32 = 0xa3;
const BLOCK_GROUP: u32 = 0xa0;
const BLOCK: u32 = 0xa1;
const DISCARD_PADDING: u32 = 0x75a2;
const CHECKSUM: u32 = 0xbf;
/// Void, a checksum, and a cluster's notes on its place and its silent tracks.
const FILLERS: [u32; 5] = [0xec, CHECKSUM, 0xa7, 0xab, 0x5854];
const OTHER_PARTS: [u32; 8] = [
    ebml::HEADER,
    ebml::SEEK_HEAD,
    ebml::INFO,
    ebml::TRACKS,
    ebml::CUES,
    ebml::TAGS,
    ebml::ATTACHMENTS,
    ebml::CHAPTERS,
];

pub struct Layout {
    pub number: u64,
    /// What every frame started with, before the muxer took it off.
    pub stripped: Vec<u8>,
    pub frames_per_tick: f64,
    pub frames_a_nanosecond: f64,
}

pub struct Blocks {
    window: Window,
    layout: Layout,
    place: u64,
    segment_end: Option<u64>,
    /// `u64::MAX` if the cluster does not say.
    cluster_end: u64,
    cluster_ticks: u64,
    ready: VecDeque<Packet>,
    /// The earliest time of a block of another track, in frames.
    others_start: Option<i64>,
}

impl Blocks {
    pub fn new(window: Window, layout: Layout) -> Self {
        Self {
            window,
            layout,
            place: 0,
            segment_end: None,
            cluster_end: 0,
            cluster_ticks: 0,
            ready: VecDeque::new(),
            others_start: None,
        }
    }

    /// When this track starts, and when another does that comes before it, in frames. Ask before reading.
    pub fn starts(&mut self) -> (i64, Option<i64>) {
        // Reading meets any fault here again.
        let own = if let Ok(Some(Event::Packet(packet))) = self.next() { packet.start } else { None };
        self.rewind();
        (own.unwrap_or(0), own.and(self.others_start))
    }

    fn rewind(&mut self) {
        self.ready.clear();
        (self.place, self.segment_end, self.cluster_end) = (0, None, 0);
    }

    /// Takes in the next element. False if it makes no sense.
    fn step(&mut self) -> Result<bool> {
        let Some(element) = Element::at(&mut self.window, self.place)? else {
            ensure!(self.place + 12 <= self.window.len(), Fault::Cut);
            return Ok(false);
        };
        match (element.id, element.end) {
            (ebml::SEGMENT, end) => (self.segment_end, self.place) = (end, element.start),
            (ebml::CLUSTER, end) => (self.cluster_end, self.place) = (end.unwrap_or(u64::MAX), element.start),
            (TIMESTAMP | SIMPLE_BLOCK | BLOCK_GROUP, Some(end)) if end <= self.cluster_end => {
                ensure!(end <= self.window.len(), Fault::Cut);
                if element.id == TIMESTAMP {
                    self.cluster_ticks = element.unsigned(&mut self.window, &[])?.unwrap_or(0);
                } else if !self.take_block(element)? {
                    return Ok(false);
                }
                self.place = end;
            }
            (id, Some(end)) if OTHER_PARTS.contains(&id) => self.place = end,
            (id, Some(end))
                if FILLERS.contains(&id) && (end <= self.cluster_end || self.place >= self.cluster_end) =>
            {
                self.place = end;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn take_block(&mut self, element: Element) -> Result<bool> {
        let block =
            if element.id == BLOCK_GROUP { element.find(&mut self.window, &[BLOCK])? } else { Some(element) };
        let Some(Element { start, end: Some(end), .. }) = block else { return Ok(false) };
        let Some((track, width)) = variable(self.window.at(start, 8)?) else { return Ok(false) };
        let offset = number(self.window.at(start + width as u64, 2)?, 0, 2) as i16;
        let time =
            ((self.cluster_ticks as f64 + f64::from(offset)) * self.layout.frames_per_tick).round() as i64;
        if track != self.layout.number {
            self.others_start = Some(self.others_start.map_or(time, |earliest| earliest.min(time)));
            return Ok(true);
        }
        let padding = if element.id == BLOCK_GROUP {
            element.bytes(&mut self.window, &[DISCARD_PADDING])?
        } else {
            Vec::new()
        };
        let nanoseconds = if padding.first() < Some(&0x80) { number(&padding, 0, 8) } else { 0 };

        let bytes = self.window.at(start, (end - start).min(MAX_ELEMENT_BYTES) as usize)?;
        let Some(&[_, _, flags, ref body @ ..]) = bytes.get(width..) else { return Ok(false) };
        let Some(frames) = unlace(flags, body) else { return Ok(false) };
        let mut start = Some(time);
        let packets = frames.iter().map(|frame| Packet {
            data: [&self.layout.stripped, *frame].concat(),
            start: start.take(),
            padding: 0,
        });
        self.ready.extend(packets);
        if let Some(last) = self.ready.back_mut() {
            last.padding = (nanoseconds as f64 * self.layout.frames_a_nanosecond).round() as usize;
        }
        Ok(true)
    }

    /// The place and the time of the first cluster that starts in `range`.
    fn first_cluster(&mut self, Range { mut start, end }: Range<u64>) -> Result<Option<(u64, i64)>> {
        loop {
            start = self.window.find(start, |byte| byte == 0x1f)?;
            if start >= end {
                return Ok(None);
            }
            if let Some(cluster @ Element { id: ebml::CLUSTER, .. }) = Element::at(&mut self.window, start)? {
                let mut child = Element::at(&mut self.window, cluster.start)?;
                if let Some(Element { id: CHECKSUM, end: Some(end), .. }) = child {
                    child = Element::at(&mut self.window, end)?;
                }
                if let Some(stamp @ Element { id: TIMESTAMP, .. }) = child {
                    let ticks = stamp.unsigned(&mut self.window, &[])?.unwrap_or(0);
                    return Ok(Some((start, (ticks as f64 * self.layout.frames_per_tick) as i64)));
                }
            }
            start += 1;
        }
    }

    /// Moves to the next cluster, or to a block of this one that leads to another.
    fn find_footing(&mut self) -> Result<()> {
        let starts_block = |byte: u8| matches!(byte.into(), SIMPLE_BLOCK | BLOCK_GROUP);
        loop {
            self.place = self.window.find(self.place + 1, |byte| byte == 0x1f || starts_block(byte))?;
            ensure!(
                self.place < self.window.len(),
                Fault::Damaged("the end of its audio is unreadable".into())
            );
            match Element::at(&mut self.window, self.place)? {
                Some(Element { id: ebml::CLUSTER, .. }) => return Ok(()),
                Some(Element { id: SIMPLE_BLOCK, start, end: Some(end) })
                    if end <= self.cluster_end
                        && self.cluster_end < u64::MAX
                        && variable(self.window.at(start, 8)?) == Some((self.layout.number, 1))
                        && (end == self.cluster_end
                            || self.window.at(end, 1)?.iter().copied().any(starts_block)) =>
                {
                    return Ok(());
                }
                _ => {}
            }
        }
    }
}

impl Packets for Blocks {
    fn next(&mut self) -> Result<Option<Event>> {
        while self.ready.is_empty() {
            if self.segment_end.is_some_and(|end| self.place >= end) {
                // Another whole file may follow, or more of a recording whose size was not brought up to date.
                let is_in_cluster = (self.place + 1..u64::MAX).contains(&self.cluster_end);
                if !is_in_cluster
                    && ![ebml::HEADER, ebml::CLUSTER]
                        .contains(&(number(self.window.at(self.place, 4)?, 0, 4) as u32))
                {
                    return Ok(None);
                }
                self.segment_end = None;
            }
            if self.place >= self.window.len() {
                ensure!(
                    self.segment_end.is_none() && !(self.place + 1..u64::MAX).contains(&self.cluster_end),
                    Fault::Cut
                );
                return Ok(None);
            }
            if !self.step()? {
                self.find_footing()?;
                return Ok(Some(Event::Lost));
            }
        }
        Ok(self.ready.pop_front().map(Event::Packet))
    }

    /// By the clusters' own times, since live recordings have no index.
    fn seek(&mut self, time: i64) -> Result<Option<Track>> {
        self.rewind();
        // Over the file's header, and into the segment.
        self.step()?;
        self.step()?;
        let end = self.segment_end.unwrap_or(u64::MAX).min(self.window.len());
        bisect(end, 1 << 12, |rest| -> Result<_> {
            let early = self.first_cluster(rest)?.filter(|&(_, start)| start < time);
            Ok(early.map(|(place, _)| self.place = place).is_some())
        })?;
        Ok(None)
    }
}

/// The frames of a block, which may lace several together in one of three ways.
fn unlace(flags: u8, body: &[u8]) -> Option<Vec<&[u8]>> {
    let lacing = flags >> 1 & 3;
    if lacing == 0 {
        return Some(vec![body]);
    }
    let (&stated, mut rest) = body.split_first()?;
    let mut sizes: Vec<usize> = Vec::new();
    for _ in 0..stated {
        let (size, width) = match (lacing, sizes.last()) {
            (1, _) => rest
                .iter()
                .position(|&byte| byte < 255)
                .map(|full| (255 * full + usize::from(rest[full]), full + 1))?,
            (2, _) => (rest.len() / (usize::from(stated) + 1), 0),
            (_, None) => variable(rest).map(|(size, width)| (size as usize, width))?,
            // A difference from the last size, with half of its range added.
            (_, Some(&last)) => {
                let (raised, width) = variable(rest)?;
                (last.checked_add(raised as usize)?.checked_sub((1 << (7 * width - 1)) - 1)?, width)
            }
        };
        sizes.push(size);
        rest = &rest[width..];
    }
    let mut frames = sizes.into_iter().map(|size| rest.split_off(..size)).collect::<Option<Vec<_>>>()?;
    frames.push(rest);
    Some(frames)
}
