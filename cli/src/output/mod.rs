//! Writes a stereo stream as WAV or FLAC.

mod destination;
mod encoding;
mod flac;
mod interrupt;
mod quantize;
mod wav;

use anyhow::{Context, Result};

use crate::console;
pub use destination::{Destination, Sink};
pub use encoding::{Bits, Container, Encoding};
use flac::FlacWriter;
use quantize::Quantizer;
use wav::WavWriter;

enum Writer {
    FloatWav(WavWriter),
    IntegerWav(WavWriter, Quantizer),
    Flac(Box<FlacWriter>, Quantizer),
}

pub struct Output {
    sink: Sink,
    writer: Writer,
}

impl Output {
    /// `frames`, if known, lets a pipe's header carry the length.
    pub fn create(
        destination: Destination,
        encoding: Encoding,
        rate: u32,
        frames: Option<u64>,
        dither_seed: u64,
    ) -> Result<Self> {
        let mut sink = destination.open()?;
        let Encoding { container, bits, dither } = encoding;
        let quantizer = || Quantizer::new(bits, dither.then_some(dither_seed));
        let writer = match (container, bits) {
            (Container::Wav, Bits::Float) => {
                WavWriter::start(&mut sink, rate, bits, frames).map(Writer::FloatWav)
            }
            (Container::Wav, _) => WavWriter::start(&mut sink, rate, bits, frames)
                .map(|wav| Writer::IntegerWav(wav, quantizer())),
            (Container::Flac, _) => {
                FlacWriter::start(rate, bits, frames).map(|flac| Writer::Flac(flac.into(), quantizer()))
            }
        };
        Ok(Self { writer: writer.with_context(|| sink.name().to_owned())?, sink })
    }

    pub fn write(&mut self, left: &[f32], right: &[f32]) -> Result<()> {
        let sink = &mut self.sink;
        match &mut self.writer {
            Writer::FloatWav(wav) => wav.write_floats(sink, left, right),
            Writer::IntegerWav(wav, quantizer) => wav.write_integers(sink, quantizer.interleave(left, right)),
            Writer::Flac(flac, quantizer) => flac.write(sink, quantizer.interleave(left, right)),
        }
        .with_context(|| sink.name().to_owned())
    }

    /// Completes the files, and only then gives them their names.
    pub fn finish_all(outputs: Vec<Self>) -> Result<()> {
        Sink::commit_all(outputs.into_iter().map(Self::finish).collect::<Result<_>>()?)
    }

    fn finish(self) -> Result<Sink> {
        let Self { mut sink, writer } = self;
        let (outcome, quantizer) = match writer {
            Writer::FloatWav(wav) => (wav.finish(&mut sink), None),
            Writer::IntegerWav(wav, quantizer) => (wav.finish(&mut sink), Some(quantizer)),
            Writer::Flac(flac, quantizer) => (flac.finish(&mut sink), Some(quantizer)),
        };
        outcome.with_context(|| sink.name().to_owned())?;
        if let Some((samples, peak_db)) = quantizer.and_then(|quantizer| quantizer.clipping()) {
            let advice = "lower the gain by that much, or write float WAV";
            console::warn(
                sink.name(),
                format_args!("{samples} samples clipped, by up to {peak_db:.2} dB; {advice}"),
            );
        }
        Ok(sink)
    }
}
