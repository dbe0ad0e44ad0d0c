//! Opus, decoded by `opus-pure`, with the pre-skip and the gain of its header (RFC 7845).

use anyhow::{Result, ensure};
use opus_pure::{MAX_PACKET_SAMPLES, OpusMSDecoder};

use super::{Audio, Decoder};
use crate::input::container::{Fault, Speakers, Track, Unsupported};

const RATE: u32 = 48_000;

pub struct Opus {
    decoder: OpusMSDecoder,
    pre_skip: u16,
    gain: f32,
    interleaved: Vec<f32>,
}

impl Opus {
    pub fn new(track: &Track) -> Result<Self> {
        let (channels, pre_skip, gain, family, mapping) = match track.setup.strip_prefix(b"OpusHead") {
            Some(&[version, channels, a, b, _, _, _, _, c, d, family, ref mapping @ ..]) => {
                // MP4's header is version 0, and big-endian.
                let number = if version == 0 { u16::from_be_bytes } else { u16::from_le_bytes };
                (channels.into(), number([a, b]), number([c, d]) as i16, family, mapping)
            }
            // Apple writes none into CAF.
            _ => (track.channels, 0, 0, 0, &[][..]),
        };
        let unusual = || Unsupported::codec("Opus with an unusual layout of channels");
        let decoder = OpusMSDecoder::new(RATE as i32, channels, family).map_err(|_| unusual())?;
        let layout = decoder.layout();
        let usual =
            [&[layout.nb_streams as u8, layout.nb_coupled_streams as u8], &layout.mapping[..]].concat();
        ensure!(family == 0 || mapping.starts_with(&usual), unusual());
        // The gain is in 256ths of a decibel.
        let gain = 10f32.powf(f32::from(gain) / 256.0 / 20.0);
        Ok(Self { decoder, pre_skip, gain, interleaved: vec![0.0; MAX_PACKET_SAMPLES * channels] })
    }
}

impl Decoder for Opus {
    fn decode(&mut self, packet: &[u8], audio: &mut Audio) -> Result<()> {
        let channels = self.decoder.channels();
        // An empty packet would ask the decoder to make sound up.
        let frames = if packet.is_empty() {
            0
        } else {
            opus_pure::packet::samples_48k(packet)
                .and_then(|frames| self.decoder.decode(packet, frames, &mut self.interleaved))
                .map_err(|error| Fault::Damaged(error.to_string()))?
        };
        let samples = &mut self.interleaved[..frames * channels];
        samples.iter_mut().for_each(|sample| *sample *= self.gain);
        (audio.rate, audio.speakers) = (RATE, Speakers::of_xiph(channels));
        audio.set_interleaved(samples, channels);
        Ok(())
    }

    fn delay(&self) -> u64 {
        self.pre_skip.into()
    }
}
