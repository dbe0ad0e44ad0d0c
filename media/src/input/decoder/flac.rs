//! FLAC of 32 bits, decoded by `flac-codec`. Its side channel has 33, which overflow in Symphonia.

use anyhow::Result;
use flac_codec::decode::FlacStreamReader;

use super::{Audio, Decoder};
use crate::input::container::Fault;

const DESCRIPTION_BYTES: usize = 34;

/// The stream's description, which may come with the headers of its block, its file or its box.
pub fn description(setup: &[u8]) -> &[u8] {
    let mark = setup.windows(4).position(|mark| mark == b"fLaC" || mark == b"dfLa");
    let start = mark.map_or(0, |at| at + if setup[at] == b'd' { 12 } else { 8 });
    setup.get(start..start + DESCRIPTION_BYTES).unwrap_or(setup)
}

pub fn has_32_bits(setup: &[u8]) -> bool {
    matches!(description(setup).get(12..14), Some(&[high, low]) if high & 1 == 1 && low >> 4 == 15)
}

pub struct WideFlac;

impl Decoder for WideFlac {
    fn decode(&mut self, packet: &[u8], audio: &mut Audio) -> Result<()> {
        let mut reader = FlacStreamReader::new(packet);
        let frame = reader.read().map_err(|error| Fault::Damaged(error.to_string()))?;
        let samples: Vec<_> = frame.samples.iter().map(|&sample| sample as f32 / 2_147_483_648.0).collect();
        audio.rate = frame.sample_rate;
        audio.set_interleaved(&samples, frame.channels.into());
        Ok(())
    }
}
