//! The packets of a file that is not in fragments, by its own tables. Symphonia would read the picture too, give
//! uncompressed audio a frame at a time, and refuse a file that was cut.

use std::ops::Range;

use anyhow::{Result, bail, ensure};

use super::boxes::{contents, find};
use crate::input::container::pcm::Block;
use crate::input::container::span::Window;
use crate::input::container::{Event, Fault, Packet, Packets, Span, Track, Unsupported, number};

/// More than any codec puts in one.
const MAX_PACKET_BYTES: u64 = 1 << 24;

/// A box that lists entries of one size, after their count.
struct Table {
    window: Window,
    entry_bytes: u64,
    count: u64,
}

impl Table {
    /// `place` starts four bytes before the count.
    fn new(file: &Span, place: Option<Range<u64>>, entry_bytes: u64) -> Result<Self> {
        let mut window = Window::new(&file.part(place.unwrap_or_default()));
        let count = number(window.at(4, 4)?, 0, 4);
        ensure!(8 + count * entry_bytes <= window.len(), "damaged: its index is incomplete");
        Ok(Self { window, entry_bytes, count })
    }

    fn entry(&mut self, index: u64) -> Result<&[u8]> {
        Ok(self.window.at(8 + index * self.entry_bytes, self.entry_bytes as usize)?)
    }
}

enum Samples {
    /// Blocks of one size, of which a packet takes many. The index may count their frames in place of them.
    Blocks { block: Block, counts_frames: bool },
    /// A packet each. `durations` are runs: how many samples, and the ticks of each.
    Coded { common_bytes: u64, sizes: Table, durations: Table, frames_per_tick: f64 },
}

/// How far reading has come.
#[derive(Clone, Copy, Default)]
struct Cursor {
    next_chunk: u64,
    run: u64,
    place: u64,
    left_in_chunk: u64,
    sample: u64,
    next_duration: u64,
    left_of_duration: u64,
    sample_ticks: u64,
    ticks: u64,
    bytes_read: u64,
}

pub struct Index {
    window: Window,
    samples: Samples,
    offsets: Table,
    /// Each run of chunks: its first, from 1, and how many samples each holds.
    runs: Table,
    at: Cursor,
}

pub fn open(file: &Span, tables: &Range<u64>, block: Option<Block>, frames_per_tick: f64) -> Result<Index> {
    let table = |name: &[u8; 4]| find(file, tables.clone(), &[name]);
    let offsets = match table(b"stco")? {
        None => Table::new(file, table(b"co64")?, 8)?,
        offsets => Table::new(file, offsets, 4)?,
    };
    let samples = match (block, table(b"stsz")?) {
        (Some(block), _) => {
            Samples::Blocks { block, counts_frames: number(&contents(file, tables, &[b"stts"])?, 12, 4) == 1 }
        }
        (None, None) => bail!(Unsupported::format("MP4 with a packed index")),
        (None, Some(sizes)) => {
            let common_bytes = number(&contents(file, &sizes, &[])?, 4, 4);
            let sizes =
                Table::new(file, Some(sizes.start + 4..sizes.end), if common_bytes == 0 { 4 } else { 0 })?;
            Samples::Coded {
                common_bytes,
                sizes,
                durations: Table::new(file, table(b"stts")?, 8)?,
                frames_per_tick,
            }
        }
    };
    let runs = Table::new(file, table(b"stsc")?, 12)?;
    Ok(Index { window: Window::new(file), samples, offsets, runs, at: Cursor::default() })
}

impl Index {
    /// The bytes and the time of the next packet.
    fn step(&mut self) -> Result<Option<(Range<u64>, i64)>> {
        let at = &mut self.at;
        while at.left_in_chunk == 0 {
            if at.next_chunk == self.offsets.count {
                return Ok(None);
            }
            at.place = number(self.offsets.entry(at.next_chunk)?, 0, 8);
            at.next_chunk += 1;
            while at.run + 1 < self.runs.count && number(self.runs.entry(at.run + 1)?, 0, 4) <= at.next_chunk
            {
                at.run += 1;
            }
            at.left_in_chunk = number(self.runs.entry(at.run)?, 4, 4);
            if let Samples::Blocks { block, counts_frames: true } = self.samples {
                at.left_in_chunk /= block.frames;
            }
        }
        let (count, bytes, time) = match &mut self.samples {
            Samples::Blocks { block, .. } => {
                // What there is of a packet that was cut comes first.
                let present = self.window.len().saturating_sub(at.place) / block.bytes as u64;
                let count = at.left_in_chunk.min(block.in_a_packet()).min(present.max(1));
                (count, count * block.bytes as u64, (at.sample * block.frames) as i64)
            }
            Samples::Coded { sizes, .. } if at.sample == sizes.count => return Ok(None),
            Samples::Coded { common_bytes, sizes, durations, frames_per_tick } => {
                while at.left_of_duration == 0 && at.next_duration < durations.count {
                    let run = durations.entry(at.next_duration)?;
                    (at.left_of_duration, at.sample_ticks) = (number(run, 0, 4), number(run, 4, 4));
                    at.next_duration += 1;
                }
                let time = (at.ticks as f64 * *frames_per_tick).round() as i64;
                (at.ticks, at.left_of_duration) =
                    (at.ticks + at.sample_ticks, at.left_of_duration.saturating_sub(1));
                (1, *common_bytes + number(sizes.entry(at.sample)?, 0, 4), time)
            }
        };
        let place = at.place..at.place.saturating_add(bytes);
        ensure!(place.end <= self.window.len(), Fault::Cut);
        (at.place, at.sample, at.left_in_chunk) = (place.end, at.sample + count, at.left_in_chunk - count);
        at.bytes_read += bytes;
        ensure!(
            at.bytes_read <= self.window.len() && bytes <= MAX_PACKET_BYTES,
            Fault::Damaged("its index lists more audio than it holds".into())
        );
        Ok(Some((place, time)))
    }
}

impl Packets for Index {
    fn next(&mut self) -> Result<Option<Event>> {
        let Some((place, time)) = self.step()? else { return Ok(None) };
        let data = self.window.at(place.start, (place.end - place.start) as usize)?.to_vec();
        Ok(Some(Event::Packet(Packet { data, start: Some(time), padding: 0 })))
    }

    fn seek(&mut self, time: i64) -> Result<Option<Track>> {
        let mut last_early = Cursor::default();
        self.at = last_early;
        // Reading meets any fault here again.
        while let before = self.at
            && let Ok(Some((_, start))) = self.step()
            && start < time
        {
            last_early = before;
        }
        self.at = last_early;
        Ok(None)
    }
}
