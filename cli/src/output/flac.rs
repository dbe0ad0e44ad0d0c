//! Stereo FLAC, a frame at a time. `flacenc` codes the frames; its own stream writer holds a whole file in
//! memory and stops at 96 kHz, so the header is made here.

use anyhow::{Result, anyhow};
use flacenc::bitsink::ByteSink;
use flacenc::component::{BitRepr, StreamInfo};
use flacenc::config::Encoder;
use flacenc::error::{Verified, Verify};
use flacenc::source::{Context, Fill, FrameBuf};

use super::{Bits, Sink};

const BLOCK_FRAMES: usize = 4096;
const MAX_ENCODER_RATE: u32 = 96_000;
/// No frame header can spell this rate, so frames coded with it say "see the stream's header".
const RATE_FROM_HEADER: u32 = 95_999;

pub struct FlacWriter {
    rate: u32,
    bits: Bits,
    config: Verified<Encoder>,
    info: StreamInfo,
    /// The block being coded, and the running checksum and length.
    block: (FrameBuf, Context),
    /// Interleaved samples that do not fill a block yet.
    waiting: Vec<i32>,
    coded: ByteSink,
}

impl FlacWriter {
    pub fn start(sink: &mut Sink, rate: u32, bits: Bits, frames: Option<u64>) -> Result<Self> {
        let frame_rate = if rate <= MAX_ENCODER_RATE { rate } else { RATE_FROM_HEADER };
        let writer = Self {
            rate,
            bits,
            config: Encoder::default().into_verified().map_err(|(_, error)| error)?,
            info: StreamInfo::new(frame_rate as usize, 2, bits.count().into())?,
            block: (FrameBuf::with_size(2, BLOCK_FRAMES)?, Context::new(bits.count().into(), 2)),
            waiting: Vec::new(),
            coded: ByteSink::new(),
        };
        sink.write(&writer.header(frames.unwrap_or(0), [0; 16]))?;
        Ok(writer)
    }

    pub fn write(&mut self, sink: &mut Sink, interleaved: &[i32]) -> Result<()> {
        self.waiting.extend_from_slice(interleaved);
        while self.waiting.len() >= 2 * BLOCK_FRAMES {
            self.code_block(sink, BLOCK_FRAMES)?;
        }
        Ok(())
    }

    pub fn finish(mut self, sink: &mut Sink) -> Result<()> {
        if !self.waiting.is_empty() {
            self.code_block(sink, self.waiting.len() / 2)?;
        }
        let (_, totals) = &self.block;
        sink.rewrite_start(&self.header(totals.total_samples() as u64, totals.md5_digest()))
    }

    fn code_block(&mut self, sink: &mut Sink, frames: usize) -> Result<()> {
        let failed = |error: &dyn std::fmt::Display| anyhow!("the FLAC encoder failed: {error}");
        self.block.fill_interleaved(&self.waiting[..2 * frames]).map_err(|error| failed(&error))?;
        self.waiting.drain(..2 * frames);
        let (samples, totals) = &self.block;
        let number = totals.current_frame_number().unwrap_or(0);
        let frame = flacenc::encode_fixed_size_frame(&self.config, samples, number, &self.info);
        self.coded.clear();
        frame.map_err(|error| failed(&error))?.write(&mut self.coded).map_err(|error| failed(&error))?;
        sink.write(self.coded.as_slice())
    }

    /// The marker and the STREAMINFO block. Zeros stand for an unknown length or checksum.
    fn header(&self, frames: u64, md5: [u8; 16]) -> Vec<u8> {
        let frames = if frames < 1 << 36 { frames } else { 0 };
        // 20 bits of rate, 3 of channels less one, 5 of sample size less one, 36 of length.
        let format = u64::from(self.rate) << 44 | 1 << 41 | u64::from(self.bits.count() - 1) << 36 | frames;
        let block_frames = (BLOCK_FRAMES as u16).to_be_bytes();
        let last_block_of_34_bytes = [0x80, 0, 0, 34];
        let unknown_frame_sizes = [0; 6];
        [
            &b"fLaC"[..],
            &last_block_of_34_bytes,
            &block_frames,
            &block_frames,
            &unknown_frame_sizes,
            &format.to_be_bytes(),
            &md5,
        ]
        .concat()
    }
}
