//! The codecs that Symphonia decodes.

use anyhow::{Result, bail, ensure};
use symphonia::core::audio::{Channels, Position};
use symphonia::core::checksum::Crc16Ansi;
use symphonia::core::codecs::audio::well_known::*;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::io::Monitor;
use symphonia::core::packet::PacketRef;
use symphonia::core::units::{Duration, Timestamp};

use super::{Audio, Decoder, flac};
use crate::input::container::{Adpcm, Codec, Fault, Speakers, Track, Unsupported};

const MAX_ADPCM_PACKET_FRAMES: usize = 1 << 17;

pub struct Library {
    decoder: Box<dyn AudioDecoder>,
    codec: Codec,
    /// Whether the container has checked each FLAC frame, and holds the whole stream that its MD5 sum is of.
    is_native: bool,
}

impl Library {
    pub fn new(track: &Track) -> Result<Self> {
        let mut parameters = AudioCodecParameters::new();
        let mut setup = &track.setup[..];
        let (id, name) = match track.codec {
            Codec::Adpcm { kind, block_bytes, block_frames } => {
                let sound = block_bytes > 0 && (1..=MAX_ADPCM_PACKET_FRAMES).contains(&block_frames);
                ensure!(sound, "damaged: its header gives blocks of no size");
                let channels =
                    Position::from_count(track.channels as u32).map_or(Channels::None, Channels::Positioned);
                parameters
                    .with_sample_rate(track.rate)
                    .with_channels(channels)
                    .with_frames_per_block(block_frames as u64);
                parameters.with_max_frames_per_packet(MAX_ADPCM_PACKET_FRAMES as u64);
                let ids = [(Adpcm::Microsoft, CODEC_ID_ADPCM_MS), (Adpcm::Ima, CODEC_ID_ADPCM_IMA_WAV)];
                (
                    ids.iter().find(|(other, _)| *other == kind).map_or(CODEC_ID_ADPCM_IMA_QT, |(_, id)| *id),
                    "ADPCM",
                )
            }
            Codec::Flac => {
                setup = flac::description(setup);
                (CODEC_ID_FLAC, "FLAC")
            }
            Codec::Alac => {
                // The description may come inside the boxes of QuickTime.
                let start = setup.windows(4).rposition(|mark| mark == b"alac").map_or(0, |at| at + 8);
                setup = setup.get(start..).and_then(|rest| rest.get(..24)).unwrap_or(setup);
                (CODEC_ID_ALAC, "ALAC")
            }
            _ => (CODEC_ID_VORBIS, "Vorbis"),
        };
        parameters.for_codec(id).with_extra_data(setup.into());
        let decoder = make(&parameters, track.is_native_flac)
            .map_err(|error| Unsupported::codec(format_args!("this kind of {name} ({error})")))?;
        Ok(Self { decoder, codec: track.codec.clone(), is_native: track.is_native_flac })
    }
}

fn make(parameters: &AudioCodecParameters, verify: bool) -> Result<Box<dyn AudioDecoder>> {
    let options = AudioDecoderOptions::default().verify(verify);
    Ok(symphonia::default::get_codecs().make_audio_decoder(parameters, &options)?)
}

/// `frames` matters only to ADPCM.
fn decode(decoder: &mut dyn AudioDecoder, packet: &[u8], frames: usize, audio: &mut Audio) -> Result<()> {
    let packet = PacketRef::new(0, Timestamp::ZERO, Duration::new(frames as u64), packet);
    let decoded = decoder.decode_ref(&packet).map_err(|error| Fault::Damaged(error.to_string()))?;
    audio.rate = decoded.spec().rate();
    audio.speakers = match decoded.spec().channels() {
        Channels::Positioned(positions) if decoded.num_planes() > 2 => Speakers::of_mask(positions.bits()),
        _ => None,
    };
    decoded.copy_to_vecs_planar(&mut audio.planes);
    Ok(())
}

impl Decoder for Library {
    fn decode(&mut self, packet: &[u8], audio: &mut Audio) -> Result<()> {
        let mut frames = 0;
        match self.codec {
            Codec::Adpcm { block_bytes, block_frames, .. } => {
                frames = packet.len() / block_bytes * block_frames
            }
            Codec::Flac if !self.is_native => {
                let mut crc = Crc16Ansi::new(0);
                crc.process_buf_bytes(packet);
                ensure!(
                    crc.crc() == 0,
                    Fault::Damaged("a piece of its audio does not match its checksum".into())
                );
            }
            _ => {}
        }
        decode(&mut *self.decoder, packet, frames, audio)
    }

    fn finish(&mut self) -> Result<()> {
        let intact = self.decoder.finalize().verify_ok != Some(false);
        ensure!(intact, Fault::Damaged("its audio does not match its checksum".into()));
        Ok(())
    }
}

/// MPEG audio, whose frames may each have another layer, rate or number of channels.
#[derive(Default)]
pub struct Mpeg(Option<([u8; 3], Box<dyn AudioDecoder>)>);

impl Decoder for Mpeg {
    fn decode(&mut self, packet: &[u8], audio: &mut Audio) -> Result<()> {
        let &[0xff, first, second, third, ..] = packet else { bail!(Fault::unreadable()) };
        let kind = [first & 0x1e, second & 0x0c, u8::from(third >> 6 == 3)];
        let decoder = match &mut self.0 {
            Some((last, decoder)) if *last == kind => decoder,
            slot => {
                let id =
                    [CODEC_ID_MP3, CODEC_ID_MP3, CODEC_ID_MP2, CODEC_ID_MP1][usize::from(first >> 1 & 3)];
                &mut slot.insert((kind, make(AudioCodecParameters::new().for_codec(id), false)?)).1
            }
        };
        decode(&mut **decoder, packet, 0, audio)
    }

    /// Frames lean on the bytes before them, which are now the wrong ones.
    fn skip(&mut self) {
        self.0 = None;
    }
}
