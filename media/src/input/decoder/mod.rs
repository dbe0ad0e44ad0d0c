//! Turns packets into samples, whichever container they came from.

mod aac;
mod flac;
mod library;
mod opus;
mod vorbis;

use anyhow::Result;

use super::container::{Codec, SampleFormat, Speakers, Track};

/// One packet's sound.
#[derive(Default)]
pub struct Audio {
    pub rate: u32,
    /// One for each channel.
    pub planes: Vec<Vec<f32>>,
    /// Set if the codec places the channels.
    pub speakers: Option<Speakers>,
}

impl Audio {
    pub fn frames(&self) -> usize {
        self.planes.first().map_or(0, Vec::len)
    }

    fn set_interleaved(&mut self, samples: &[f32], channels: usize) {
        self.planes.resize(channels, Vec::new());
        for (channel, plane) in self.planes.iter_mut().enumerate() {
            plane.clear();
            plane.extend(samples.chunks_exact(channels).map(|frame| frame[channel]));
        }
    }
}

pub trait Decoder {
    fn decode(&mut self, packet: &[u8], audio: &mut Audio) -> Result<()>;

    /// The frames at the start that the codec's own header says to drop.
    fn delay(&self) -> u64 {
        0
    }

    /// Called where packets are missing.
    fn skip(&mut self) {}

    /// Called after the last packet of a track that lacked none.
    fn finish(&mut self) -> Result<()> {
        Ok(())
    }
}

pub fn new(track: &Track) -> Result<Box<dyn Decoder>> {
    Ok(match track.codec {
        Codec::Pcm(format) => Box::new(Pcm { format, rate: track.rate, channels: track.channels }),
        Codec::Aac => Box::new(aac::Aac::new(track)?),
        Codec::Opus => Box::new(opus::Opus::new(track)?),
        Codec::Mpeg => Box::new(library::Mpeg::default()),
        Codec::Flac if flac::has_32_bits(&track.setup) => Box::new(flac::WideFlac),
        Codec::Vorbis if let Some(surround) = vorbis::SurroundVorbis::new(track)? => Box::new(surround),
        Codec::Adpcm { .. } | Codec::Alac | Codec::Flac | Codec::Vorbis => {
            Box::new(library::Library::new(track)?)
        }
    })
}

struct Pcm {
    format: SampleFormat,
    rate: u32,
    channels: usize,
}

impl Decoder for Pcm {
    fn decode(&mut self, packet: &[u8], audio: &mut Audio) -> Result<()> {
        audio.rate = self.rate;
        audio.planes.resize(self.channels, Vec::new());
        (self.format.decode)(packet, &mut audio.planes);
        Ok(())
    }
}
