//! AAC, decoded by `rusty_aac`. Symphonia's decoder takes no surround sound, and drops HE-AAC's treble unseen.

use anyhow::{Result, bail, ensure};
use rusty_aac::config::{self, StreamConfig};
use rusty_aac::decode::layout::{self, OutputConfig};
use rusty_aac::{AacDecoder, Error};

use super::{Audio, Decoder};
use crate::input::container::{Fault, Speakers, Track, Unsupported};

/// HE-AAC shows by then. After it, what looks like another kind of AAC is damage.
const OPENING_PACKETS: u32 = 8;

pub struct Aac {
    /// `None` for ADTS, whose packets describe themselves.
    config: Option<StreamConfig>,
    decoder: AacDecoder,
    speakers: Option<Speakers>,
    packets: u32,
}

impl Aac {
    pub fn new(track: &Track) -> Result<Self> {
        let config = match (&track.setup[..], track.channels) {
            ([], 0) => None,
            ([], channels) => Some(StreamConfig::lc(config::aot::AAC_LC, track.rate, channels.min(7) as u8)),
            (setup, _) => Some(config::parse(setup).map_err(unsupported)?),
        };
        if config.as_ref().is_some_and(|config| config.sbr) {
            bail!(Unsupported::codec("HE-AAC"));
        }
        let mut aac = Self { config, decoder: AacDecoder::new(), speakers: None, packets: 0 };
        aac.skip();
        Ok(aac)
    }
}

fn speakers(config: &StreamConfig) -> Option<Speakers> {
    let elements = config
        .pce
        .as_ref()
        .map(layout::pce_layout)
        .or_else(|| layout::default_layout(config.channel_config, false))?;
    Speakers::of_mask(OutputConfig::configure(elements, false).mask)
}

fn unsupported(error: Error) -> Unsupported {
    Unsupported::codec(format_args!("this kind of AAC ({error})"))
}

impl Decoder for Aac {
    fn decode(&mut self, packet: &[u8], audio: &mut Audio) -> Result<()> {
        let is_opening = self.packets < OPENING_PACKETS;
        let decoded = match self.decoder.decode(packet, None) {
            Ok(decoded) => decoded,
            Err(Error::Again) => {
                audio.planes.iter_mut().for_each(Vec::clear);
                return Ok(());
            }
            Err(error @ (Error::Unsupported(_) | Error::Unimplemented(_))) if is_opening => {
                bail!(unsupported(error))
            }
            Err(error) => bail!(Fault::Damaged(error.to_string())),
        };
        let adts = rusty_aac::parse_adts(packet)
            .ok()
            .map(|header| StreamConfig::lc(header.object_type, header.sample_rate, header.channels as u8));
        let Some(config) = self.config.as_ref().or(adts.as_ref()) else { bail!(Fault::unreadable()) };
        // A header may call it AAC-LC at half the rate, and leave the packets to tell.
        ensure!(decoded.sample_rate == config.sample_rate || !is_opening, Unsupported::codec("HE-AAC"));
        // Damage can pass for a new layout. Only a header with no layout leaves that to the packets.
        let most_channels = if config.channels() == 0 { 8 } else { config.channels().max(2) };
        ensure!(
            decoded.sample_rate == config.sample_rate && usize::from(decoded.channels) <= most_channels,
            Fault::unreadable()
        );
        if self.packets == 0 {
            self.speakers = speakers(config);
        }
        self.packets = self.packets.saturating_add(1);
        audio.rate = decoded.sample_rate;
        audio.speakers.clone_from(&self.speakers);
        audio.set_interleaved(&decoded.samples, decoded.channels.into());
        Ok(())
    }

    fn skip(&mut self) {
        self.decoder = self.config.clone().map_or_else(AacDecoder::new, AacDecoder::with_stream_config);
    }
}
