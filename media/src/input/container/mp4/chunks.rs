//! Uncompressed audio, a chunk at a time. Symphonia would give a packet for each frame.

use std::ops::Range;

use anyhow::{Result, bail, ensure};

use super::boxes::{contents, find};
use crate::input::container::pcm::Block;
use crate::input::container::span::Window;
use crate::input::container::{Event, Fault, Packet, Packets, Span, number};

/// A box that lists entries of one size after its version and their count.
struct Table {
    window: Window,
    entry_bytes: u64,
    count: u64,
}

impl Table {
    fn new(file: &Span, place: Range<u64>, entry_bytes: u64) -> Result<Self> {
        let mut window = Window::new(&file.part(place));
        let count = number(window.at(4, 4)?, 0, 4);
        ensure!(8 + count * entry_bytes <= window.len(), "damaged: its index is incomplete");
        Ok(Self { window, entry_bytes, count })
    }

    fn entry(&mut self, index: u64) -> Result<&[u8]> {
        Ok(self.window.at(8 + index * self.entry_bytes, self.entry_bytes as usize)?)
    }
}

pub struct Chunks {
    file: Span,
    block: Block,
    /// Whether the index counts frames rather than blocks.
    counts_frames: bool,
    offsets: Table,
    /// Each run of chunks: its first, from 1, and how many samples each holds.
    runs: Table,
    next_chunk: u64,
    run: u64,
    unread: Range<u64>,
    bytes_read: u64,
}

pub fn open(file: &Span, tables: &Range<u64>, block: Block) -> Result<Chunks> {
    let table = |name: &[u8; 4]| find(file, tables.clone(), &[name]);
    let (offsets, runs) = match (table(b"stco")?, table(b"co64")?, table(b"stsc")?) {
        (Some(offsets), _, Some(runs)) => (Table::new(file, offsets, 4)?, Table::new(file, runs, 12)?),
        (_, Some(offsets), Some(runs)) => (Table::new(file, offsets, 8)?, Table::new(file, runs, 12)?),
        _ => bail!("damaged: its index is incomplete"),
    };
    let counts_frames = number(&contents(file, tables, &[b"stts"])?, 12, 4) == 1;
    let file = file.clone();
    Ok(Chunks {
        file,
        block,
        counts_frames,
        offsets,
        runs,
        next_chunk: 0,
        run: 0,
        unread: 0..0,
        bytes_read: 0,
    })
}

impl Packets for Chunks {
    fn next(&mut self) -> Result<Option<Event>> {
        let block_bytes = self.block.bytes as u64;
        while self.unread.is_empty() {
            if self.next_chunk == self.offsets.count {
                return Ok(None);
            }
            let start = number(self.offsets.entry(self.next_chunk)?, 0, 8);
            self.next_chunk += 1;
            while self.run + 1 < self.runs.count
                && number(self.runs.entry(self.run + 1)?, 0, 4) <= self.next_chunk
            {
                self.run += 1;
            }
            let samples = number(self.runs.entry(self.run)?, 4, 4);
            let blocks = if self.counts_frames { samples / self.block.frames } else { samples };
            self.unread = start..start.saturating_add(blocks * block_bytes);
        }
        let wanted = (self.unread.end - self.unread.start).min(self.block.in_a_packet() * block_bytes);
        let mut data = self.file.read_at(self.unread.start, wanted as usize)?;
        data.truncate(data.len() - data.len() % self.block.bytes);
        ensure!(!data.is_empty(), Fault::Cut);
        let start = Some((self.bytes_read / block_bytes * self.block.frames) as i64);
        self.unread.start += data.len() as u64;
        self.bytes_read += data.len() as u64;
        ensure!(
            self.bytes_read <= self.file.len(),
            Fault::Damaged("its index lists more audio than it holds".into())
        );
        Ok(Some(Event::Packet(Packet { data, start, padding: 0 })))
    }
}
