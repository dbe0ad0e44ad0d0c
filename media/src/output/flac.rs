//! Stereo FLAC, coded by `flac-codec`.

use std::cell::RefCell;
use std::io::{self, Seek, SeekFrom, Write};
use std::rc::Rc;

use anyhow::Result;
use flac_codec::encode::{FlacSampleWriter, Options};
use flac_codec::metadata::Application;

use super::Contents;
use super::destination::Sink;

pub struct FlacWriter {
    encoder: FlacSampleWriter<Staging>,
    staging: Staging,
}

impl FlacWriter {
    pub fn start(
        sink: &mut Sink,
        Contents { encoding, rate, frames, tags, source, .. }: Contents,
    ) -> Result<Self> {
        let staging = Staging::default();
        let mut options = Options::default().fast_channel_correlation(true);
        let (comment, pictures, left_out) = tags.flac_blocks();
        if !left_out.is_empty() {
            sink.warn(format!("too large for FLAC's tags, and left out: {}", left_out.join(", ")));
        }
        let signature =
            source.map(|source| Application { id: u32::from_be_bytes(*b"UNPN"), data: source.bytes() });
        options.add_blocks(comment).add_blocks(pictures).add_blocks(signature);
        let samples = frames.filter(|&frames| frames > 0).map(|frames| 2 * frames);
        let encoder =
            FlacSampleWriter::new(staging.clone(), options, rate, encoding.bits.count().into(), 2, samples)?;
        Ok(Self { encoder, staging })
    }

    pub fn write(&mut self, sink: &mut Sink, interleaved: &[i32]) -> Result<()> {
        self.encoder.write(interleaved)?;
        sink.write(&self.staging.0.take().stream)
    }

    pub fn finish(self, sink: &mut Sink) -> Result<()> {
        self.encoder.finalize()?;
        let Staged { stream, final_header } = self.staging.0.take();
        sink.write(&stream)?;
        sink.rewrite_start(&final_header.unwrap_or_default())
    }
}

/// Catches the encoder's bytes. It writes a few at a time and ends by seeking back to the header, which a
/// pipe would not allow.
#[derive(Clone, Default)]
struct Staging(Rc<RefCell<Staged>>);

#[derive(Default)]
struct Staged {
    stream: Vec<u8>,
    final_header: Option<Vec<u8>>,
}

impl Write for Staging {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Staged { stream, final_header } = &mut *self.0.borrow_mut();
        final_header.as_mut().unwrap_or(stream).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Staging {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        match to {
            // The encoder asks where it starts.
            SeekFrom::Current(0) => {}
            SeekFrom::Start(0) => self.0.borrow_mut().final_header = Some(Vec::new()),
            _ => return Err(io::ErrorKind::Unsupported.into()),
        }
        Ok(0)
    }
}
