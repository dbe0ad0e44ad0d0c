//! Vorbis with more than two channels, decoded by `lewton`. Symphonia undoes the channels' coupling in the wrong
//! order, which mixes up those of 5.1.

use anyhow::Result;
use lewton::audio::{PreviousWindowRight, read_audio_packet_generic};
use lewton::header::{IdentHeader, SetupHeader, read_header_ident, read_header_setup};

use super::{Audio, Decoder};
use crate::input::container::{Fault, Speakers, Track, Unsupported};

pub struct SurroundVorbis {
    identification: IdentHeader,
    setup: SetupHeader,
    overlap: PreviousWindowRight,
}

impl SurroundVorbis {
    /// `None` for mono and stereo.
    pub fn new(track: &Track) -> Result<Option<Self>> {
        let header = |mark: &[u8]| {
            let start = track.setup.windows(mark.len()).position(|bytes| bytes == mark);
            &track.setup[start.unwrap_or(0)..]
        };
        let Some(identification) =
            read_header_ident(header(b"\x01vorbis")).ok().filter(|header| header.audio_channels > 2)
        else {
            return Ok(None);
        };
        let block_sizes = (identification.blocksize_0, identification.blocksize_1);
        let setup = read_header_setup(header(b"\x05vorbis"), identification.audio_channels, block_sizes)
            .map_err(|error| Unsupported::codec(format_args!("this kind of Vorbis ({error})")))?;
        Ok(Some(Self { identification, setup, overlap: PreviousWindowRight::new() }))
    }
}

impl Decoder for SurroundVorbis {
    fn decode(&mut self, packet: &[u8], audio: &mut Audio) -> Result<()> {
        audio.planes =
            read_audio_packet_generic(&self.identification, &self.setup, packet, &mut self.overlap)
                .map_err(|error| Fault::Damaged(error.to_string()))?;
        (audio.rate, audio.speakers) =
            (self.identification.audio_sample_rate, Speakers::of_xiph(audio.planes.len()));
        Ok(())
    }

    fn skip(&mut self) {
        self.overlap = PreviousWindowRight::new();
    }
}
