//! Writes a stereo stream as WAV, FLAC or MP3.

mod clipping;
mod destination;
mod encoding;
mod flac;
mod mp3;
mod quantize;
mod unfinished;
mod wav;

use anyhow::{Context, Result};

use crate::Notice;
use crate::tags::Tags;
pub use clipping::Clipping;
pub use destination::{Destination, Sink};
pub use encoding::{Bits, Container, Encoding};
use flac::FlacWriter;
use mp3::Mp3Writer;
use quantize::Quantizer;
pub use unfinished::remove_unfinished_files;
use wav::WavWriter;

enum Writer {
    FloatWav(WavWriter),
    IntegerWav(WavWriter, Quantizer),
    Flac(Box<FlacWriter>, Quantizer),
    Mp3(Box<Mp3Writer>),
}

/// What all of an input's outputs have in common.
#[derive(Clone, Copy)]
pub struct Contents<'a> {
    pub encoding: Encoding,
    pub rate: u32,
    /// If known, it lets a pipe's header carry the length.
    pub frames: Option<u64>,
    pub tags: &'a Tags,
}

pub struct Output {
    sink: Sink,
    writer: Writer,
}

impl Output {
    pub fn create(destination: Destination, contents: Contents, dither_seed: u64) -> Result<Self> {
        let mut sink = destination.open()?;
        let writer = Writer::start(&mut sink, contents, dither_seed);
        Ok(Self { writer: writer.with_context(|| sink.name().to_owned())?, sink })
    }

    pub fn take_notices(&mut self) -> Vec<Notice> {
        self.sink.take_notices()
    }

    pub fn write(&mut self, left: &[f32], right: &[f32]) -> Result<()> {
        let sink = &mut self.sink;
        match &mut self.writer {
            Writer::FloatWav(wav) => wav.write_floats(sink, left, right),
            Writer::IntegerWav(wav, quantizer) => wav.write_integers(sink, quantizer.interleave(left, right)),
            Writer::Flac(flac, quantizer) => flac.write(sink, quantizer.interleave(left, right)),
            Writer::Mp3(mp3) => mp3.write(sink, left, right),
        }
        .with_context(|| sink.name().to_owned())
    }

    /// Completes the file, which has yet to get its name.
    pub fn finish(self) -> Result<(Sink, Clipping)> {
        let Self { mut sink, writer } = self;
        let (outcome, clipping) = match writer {
            Writer::FloatWav(wav) => (wav.finish(&mut sink), Clipping::default()),
            Writer::IntegerWav(wav, quantizer) => (wav.finish(&mut sink), quantizer.clipping),
            Writer::Flac(flac, quantizer) => (flac.finish(&mut sink), quantizer.clipping),
            Writer::Mp3(mut mp3) => (mp3.finish(&mut sink), mp3.clipping),
        };
        outcome.with_context(|| sink.name().to_owned())?;
        Ok((sink, clipping))
    }
}

impl Writer {
    fn start(
        sink: &mut Sink,
        Contents { encoding, rate, frames, tags }: Contents,
        dither_seed: u64,
    ) -> Result<Self> {
        let Encoding { container, bits, dither, kbps } = encoding;
        let quantizer = Quantizer::new(bits, dither.then_some(dither_seed));
        let mut or_none = |bytes: Result<Vec<u8>>| {
            bytes
                .inspect_err(|error| sink.warn(format!("its tags cannot be written: {error:#}")))
                .unwrap_or_default()
        };
        Ok(match container {
            Container::Wav => {
                let tag_chunks = wav::tag_chunks(or_none(tags.riff_info()), &or_none(tags.id3v2()));
                let wav = WavWriter::start(sink, rate, bits, frames, tag_chunks)?;
                if bits == Bits::Float { Self::FloatWav(wav) } else { Self::IntegerWav(wav, quantizer) }
            }
            Container::Flac => Self::Flac(FlacWriter::start(rate, bits, frames, tags)?.into(), quantizer),
            Container::Mp3 => {
                let id3 = or_none(tags.id3v2());
                Self::Mp3(Mp3Writer::start(sink, rate, kbps, id3)?.into())
            }
        })
    }
}
