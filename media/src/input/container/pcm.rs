//! Samples that lie in blocks of one size: uncompressed, companded or ADPCM.

use anyhow::{Result, bail, ensure};

use super::{Codec, Event, Fault, Packet, Packets, SALVAGE_HINT, Source, Stream, Track, overhang};

/// Large enough that system calls cost little, small enough to stay in the processor's cache.
const PACKET_BYTES: usize = 1 << 16;

/// The smallest piece of a track that can be decoded.
#[derive(Clone, Copy)]
pub struct Block {
    pub bytes: usize,
    pub frames: u64,
}

impl Block {
    /// `None` for the codecs whose packets vary.
    pub fn of(track: &Track) -> Option<Self> {
        let (bytes, frames) = match track.codec {
            Codec::Pcm(format) => (format.bytes * track.channels, 1),
            Codec::Adpcm { block_bytes, block_frames, .. } => (block_bytes, block_frames as u64),
            _ => return None,
        };
        (bytes > 0 && frames > 0).then_some(Self { bytes, frames })
    }

    /// How many to read at once.
    pub fn in_a_packet(self) -> u64 {
        if self.frames == 1 { (PACKET_BYTES / self.bytes).max(1) as u64 } else { 1 }
    }
}

/// What follows the header of a WAV, AIFF or CAF file.
pub enum Contents {
    Samples(Header),
    MpegFrames,
    /// For Symphonia to read, from the start.
    Other,
}

pub struct Header {
    pub track: Track,
    /// `None` when the audio runs to the end of the stream.
    pub data_bytes: Option<u64>,
    /// Whether samples of 24 bits lie in four bytes each, and only a look at them tells at which end.
    pub has_wide_slots: bool,
}

impl Header {
    pub fn new(track: Track, data_bytes: Option<u64>) -> Self {
        Self { track, data_bytes, has_wide_slots: false }
    }
}

struct Blocks {
    stream: Stream,
    first_byte: u64,
    block: Block,
    rate: u32,
    promised: Option<u64>,
    read: u64,
    cut: bool,
}

/// `stream` stands at the first sample.
pub fn open(stream: Stream, Header { track, data_bytes, .. }: Header, salvage: bool) -> Result<Source> {
    ensure!(track.channels > 0, "damaged: its header says that it has no channels");
    let Some(block) = Block::of(&track) else { bail!("damaged: its header gives blocks of no size") };
    let promised = data_bytes.map(|bytes| bytes / block.bytes as u64);
    let present = stream.len().map(|len| len.saturating_sub(stream.position()) / block.bytes as u64);
    let blocks = Blocks {
        first_byte: stream.position(),
        stream,
        block,
        rate: track.rate,
        promised,
        read: 0,
        cut: false,
    };
    match (present, promised) {
        _ if salvage => {}
        (Some(present), Some(promised)) if present < promised => {
            bail!("{} {SALVAGE_HINT}", blocks.short(present, promised))
        }
        // A pipe cannot be measured, but no recording lasts a year.
        (None, Some(promised)) if promised / u64::from(track.rate.max(1)) > 365 * 24 * 3600 => {
            bail!("damaged: its header claims {promised} samples")
        }
        _ => {}
    }
    let frames = promised.or(present).map(|blocks| blocks.saturating_mul(block.frames));
    Ok(Source { exact: promised.is_some() && !salvage, ..Source::new(track, blocks, frames) })
}

impl Blocks {
    fn short(&self, present: u64, promised: u64) -> Fault {
        let [frames, promised] = [present, promised].map(|blocks| blocks.saturating_mul(self.block.frames));
        Fault::Short { frames, promised, rate: self.rate }
    }
}

impl Packets for Blocks {
    fn next(&mut self) -> Result<Option<Event>> {
        let size = self.block.bytes;
        let remaining = self.promised.map_or(u64::MAX, |promised| promised - self.read);
        let mut data = self.stream.blocks(remaining.min(self.block.in_a_packet()) as usize, size)?;
        let (blocks, rest) = (data.len() / size, data.len() % size);
        // One byte over is the padding that makes a chunk's size even.
        self.cut |= rest > size % 2;
        data.truncate(blocks * size);
        let start = Some((self.read * self.block.frames) as i64);
        self.read += blocks as u64;
        match self.promised {
            _ if blocks > 0 => Ok(Some(Event::Packet(Packet { data, start, padding: 0 }))),
            Some(promised) if remaining > 0 => bail!(self.short(self.read, promised)),
            None if self.cut => bail!(Fault::Cut),
            _ => Ok(None),
        }
    }

    fn take_warning(&mut self) -> Option<String> {
        let is_at_stated_end = self.stream.len().is_none() && self.promised == Some(self.read);
        (is_at_stated_end && overhang::follows_in_pipe(&mut self.stream).unwrap_or(false)).then(|| {
            "more audio follows than its header counts, and is left out; from a file, --salvage reads it"
                .into()
        })
    }

    fn seek(&mut self, time: i64) -> Result<Option<Track>> {
        let present =
            self.stream.len().unwrap_or(0).saturating_sub(self.first_byte) / self.block.bytes as u64;
        let last = present.min(self.promised.unwrap_or(u64::MAX)).saturating_sub(1);
        let block = (time.max(0) as u64 / self.block.frames).min(last);
        self.stream.jump_to(self.first_byte + block * self.block.bytes as u64)?;
        (self.read, self.cut) = (block, false);
        Ok(None)
    }
}
