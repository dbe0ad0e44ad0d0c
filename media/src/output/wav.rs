//! Stereo WAV, which becomes RF64 past 4 GB.

use anyhow::Result;

use super::destination::Sink;
use super::encoding::Bits;

/// What RF64 puts in a 32-bit size, and what a pipe's reader takes as "to the end".
const NO_SIZE: u32 = u32::MAX;
/// Leaves room for the header within a 32-bit size.
const MAX_PLAIN_DATA_BYTES: u64 = NO_SIZE as u64 - 128;
const DS64_BYTES: usize = 28;
/// libsndfile gives up on a header of 64 kB.
const MAX_LEADING_BYTES: usize = 1 << 15;

struct Layout {
    rate: u32,
    bits: Bits,
    /// Chunks come before the audio while they are small, since a pipe's reader sees them only there.
    leading: Vec<u8>,
    trailing: Vec<u8>,
    /// Whether the header has room for RF64's sizes.
    may_be_long: bool,
}

pub struct WavWriter {
    layout: Layout,
    buffer: Vec<u8>,
    frames: u64,
}

impl WavWriter {
    pub fn start(
        sink: &mut Sink,
        rate: u32,
        bits: Bits,
        frames: Option<u64>,
        chunks: Vec<Vec<u8>>,
    ) -> Result<Self> {
        let mut layout = Layout::new(rate, bits, frames, chunks);
        if frames.is_none()
            && sink.unfinished_file().is_none()
            && !std::mem::take(&mut layout.trailing).is_empty()
        {
            sink.warn(
                "its large tags are left out, since they would pass for sound in a stream of unknown length"
                    .into(),
            );
        }
        sink.write(&layout.header(frames))?;
        Ok(Self { layout, buffer: Vec::new(), frames: 0 })
    }

    pub fn write_floats(&mut self, sink: &mut Sink, left: &[f32], right: &[f32]) -> Result<()> {
        self.buffer.resize(left.len() * 8, 0);
        let frames = self.buffer.as_chunks_mut::<4>().0.as_chunks_mut::<2>().0;
        for (frame, (left, right)) in frames.iter_mut().zip(left.iter().zip(right)) {
            *frame = [left.to_le_bytes(), right.to_le_bytes()];
        }
        self.flush(sink)
    }

    pub fn write_integers(&mut self, sink: &mut Sink, interleaved: &[i32]) -> Result<()> {
        match self.layout.bits.count() {
            16 => pack::<2>(interleaved, &mut self.buffer),
            24 => pack::<3>(interleaved, &mut self.buffer),
            _ => pack::<4>(interleaved, &mut self.buffer),
        }
        self.flush(sink)
    }

    pub fn finish(self, sink: &mut Sink) -> Result<()> {
        sink.write(&self.layout.trailing)?;
        sink.rewrite_start(&self.layout.header(Some(self.frames)))
    }

    fn flush(&mut self, sink: &mut Sink) -> Result<()> {
        self.frames += self.buffer.len() as u64 / u64::from(self.layout.frame_bytes());
        sink.write(&self.buffer)
    }
}

fn pack<const N: usize>(samples: &[i32], buffer: &mut Vec<u8>) {
    buffer.resize(samples.len() * N, 0);
    for (bytes, sample) in buffer.as_chunks_mut::<N>().0.iter_mut().zip(samples) {
        bytes.copy_from_slice(&sample.to_le_bytes()[..N]);
    }
}

impl Layout {
    fn new(rate: u32, bits: Bits, frames: Option<u64>, chunks: Vec<Vec<u8>>) -> Self {
        let (mut leading, mut trailing) = (Vec::new(), Vec::new());
        for chunk in chunks {
            if leading.len() + chunk.len() <= MAX_LEADING_BYTES { &mut leading } else { &mut trailing }
                .extend(chunk);
        }
        let short = Self { rate, bits, leading, trailing, may_be_long: false };
        Self { may_be_long: frames.is_none_or(|frames| short.is_long(frames)), ..short }
    }

    fn frame_bytes(&self) -> u16 {
        2 * self.bits.count() / 8
    }

    fn data_bytes(&self, frames: u64) -> u64 {
        frames * u64::from(self.frame_bytes())
    }

    fn is_long(&self, frames: u64) -> bool {
        self.data_bytes(frames) + (self.leading.len() + self.trailing.len()) as u64 > MAX_PLAIN_DATA_BYTES
    }

    /// Everything before the first sample. Its length does not depend on `frames`.
    fn header(&self, frames: Option<u64>) -> Vec<u8> {
        let short = frames.filter(|&frames| !self.is_long(frames));
        let size = |of: &dyn Fn(u64) -> u64| short.map_or(NO_SIZE, |frames| of(frames) as u32).to_le_bytes();

        let mut chunks = chunk(b"fmt ", &self.format());
        if self.bits == Bits::Float {
            chunks.extend(chunk(b"fact", &size(&|frames| frames)));
        }
        chunks.extend(&self.leading);
        chunks.extend([*b"data", size(&|frames| self.data_bytes(frames))].as_flattened());

        let reserved = if self.may_be_long { chunk(b"JUNK", &[0; DS64_BYTES]) } else { Vec::new() };
        let header_bytes = (b"WAVE".len() + reserved.len() + chunks.len()) as u64;
        let riff_bytes = |frames| header_bytes + self.data_bytes(frames) + self.trailing.len() as u64;
        let (magic, sizes) = match frames {
            Some(frames) if self.is_long(frames) => {
                let sizes = [riff_bytes(frames), self.data_bytes(frames), frames].map(u64::to_le_bytes);
                (b"RF64", chunk(b"ds64", &[sizes.as_flattened(), &[0; 4]].concat()))
            }
            _ => (b"RIFF", reserved),
        };
        [magic, &size(&riff_bytes), b"WAVE", &sizes[..], &chunks].concat()
    }

    fn format(&self) -> Vec<u8> {
        let (tag, extension): (u16, &[u8]) = if self.bits == Bits::Float { (3, &[0, 0]) } else { (1, &[]) };
        [
            &tag.to_le_bytes()[..],
            &2u16.to_le_bytes(),
            &self.rate.to_le_bytes(),
            &(self.rate * u32::from(self.frame_bytes())).to_le_bytes(),
            &self.frame_bytes().to_le_bytes(),
            &self.bits.count().to_le_bytes(),
            extension,
        ]
        .concat()
    }
}

pub fn chunk(id: &[u8; 4], contents: &[u8]) -> Vec<u8> {
    [id, &(contents.len() as u32).to_le_bytes(), contents, &[0][..contents.len() % 2]].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn u64_at(bytes: &[u8], start: usize) -> u64 {
        u64::from_le_bytes(bytes[start..start + 8].try_into().unwrap())
    }

    #[test]
    fn a_stream_that_grows_past_4_gb_becomes_rf64_in_place() {
        let layout = Layout::new(48_000, Bits::Float, None, Vec::new());
        let (opening, closing) = (layout.header(None), layout.header(Some(600_000_000)));
        assert_eq!(opening.len(), closing.len());
        assert_eq!(&closing[..20], b"RF64\xff\xff\xff\xffWAVEds64\x1c\0\0\0");
        assert_eq!(u64_at(&closing, 20), closing.len() as u64 - 8 + 4_800_000_000);
        assert_eq!((u64_at(&closing, 28), u64_at(&closing, 36)), (4_800_000_000, 600_000_000));
        assert!(closing.ends_with(b"data\xff\xff\xff\xff"));
    }

    #[test]
    fn no_32_bit_size_wraps_near_the_limit() {
        for frames in (1 << 29) - 40..(1 << 29) + 2 {
            let header = Layout::new(48_000, Bits::Float, None, Vec::new()).header(Some(frames));
            let riff_bytes = u64::from(u32::from_le_bytes(header[4..8].try_into().unwrap()));
            assert!(header.starts_with(b"RF64") || riff_bytes + 8 == header.len() as u64 + frames * 8);
        }
    }
}
