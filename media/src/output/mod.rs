//! Writes a stereo stream as WAV, FLAC or MP3.

mod clipping;
mod destination;
mod encoding;
mod flac;
mod mp3;
mod quantize;
mod unfinished;
mod video;
mod wav;

use anyhow::{Context, Result};

use crate::Fingerprint;
use crate::tags::Tags;
pub use clipping::Clipping;
pub use destination::{Destination, Sink};
pub use encoding::{Bits, Container, Encoding};
use flac::FlacWriter;
use mp3::Mp3Writer;
use quantize::Quantizer;
pub use unfinished::{remove_leftovers, remove_unfinished_files};
use video::VideoWriter;
pub use video::{Film, Video};
use wav::WavWriter;

enum Writer {
    FloatWav(WavWriter),
    IntegerWav(WavWriter, Quantizer),
    Flac(Box<FlacWriter>, Quantizer),
    Mp3(Box<Mp3Writer>),
    Video(VideoWriter),
}

#[derive(Clone, Copy)]
pub struct Contents<'a> {
    pub encoding: Encoding,
    pub rate: u32,
    /// If known, it lets a pipe's header carry the length.
    pub frames: Option<u64>,
    pub tags: &'a Tags,
    /// With it the output is a video, of the kind that its name says.
    pub film: Option<&'a Film>,
    pub source: Option<Fingerprint>,
}

pub struct Output {
    /// It goes first, so that ffmpeg has let go of the file when that is removed.
    writer: Writer,
    sink: Sink,
}

impl Output {
    pub fn create(destination: &Destination, contents: Contents, dither_seed: u64) -> Result<Self> {
        let mut sink = destination.open()?;
        let writer = match contents.film {
            Some(film) => {
                VideoWriter::start(&mut sink, destination.path(), film, contents).map(Writer::Video)
            }
            None => Writer::start(&mut sink, contents, dither_seed),
        };
        Ok(Self { writer: writer.with_context(|| sink.name().to_owned())?, sink })
    }

    pub fn write(&mut self, left: &[f32], right: &[f32]) -> Result<()> {
        let sink = &mut self.sink;
        match &mut self.writer {
            Writer::FloatWav(wav) => wav.write_floats(sink, left, right),
            Writer::IntegerWav(wav, quantizer) => wav.write_integers(sink, quantizer.interleave(left, right)),
            Writer::Flac(flac, quantizer) => flac.write(sink, quantizer.interleave(left, right)),
            Writer::Mp3(mp3) => mp3.write(sink, left, right),
            Writer::Video(video) => video.write(left, right),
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
            Writer::Video(mut video) => (video.finish(&sink), video.clipping),
        };
        outcome.with_context(|| sink.name().to_owned())?;
        Ok((sink, clipping))
    }
}

impl Writer {
    fn start(sink: &mut Sink, contents: Contents, dither_seed: u64) -> Result<Self> {
        let Contents { encoding, rate, frames, tags, source, .. } = contents;
        let Encoding { container, bits, dither, kbps } = encoding;
        let quantizer = Quantizer::new(bits, dither.then_some(dither_seed));
        let mut or_none = |bytes: Result<Vec<u8>>| {
            bytes
                .inspect_err(|error| sink.warn(format!("its tags cannot be written: {error:#}")))
                .unwrap_or_default()
        };
        Ok(match container {
            Container::Wav => {
                let mut chunks = Vec::from_iter(source.map(|source| wav::chunk(b"JUNK", &source.bytes())));
                chunks.extend(tags.wav_chunks.iter().map(|(id, contents)| wav::chunk(id, contents)));
                chunks.push(or_none(tags.riff_info()));
                chunks.extend(
                    Some(or_none(tags.id3v2()))
                        .filter(|id3| !id3.is_empty())
                        .map(|id3| wav::chunk(b"id3 ", &id3)),
                );
                let wav = WavWriter::start(sink, rate, bits, frames, chunks)?;
                if bits == Bits::Float { Self::FloatWav(wav) } else { Self::IntegerWav(wav, quantizer) }
            }
            Container::Flac => Self::Flac(FlacWriter::start(sink, contents)?.into(), quantizer),
            Container::Mp3 => {
                let id3 = or_none(tags.id3v2());
                Self::Mp3(Mp3Writer::start(sink, rate, kbps, id3, source)?.into())
            }
        })
    }
}
