//! Compressed audio, decoded by Symphonia, without the encoder's delay and padding.

mod guard;
mod mp4;
mod ogg;
mod open;
mod tail;

use std::fs::File;
use std::io::{ErrorKind, Seek, SeekFrom};
use std::ops::Range;

use anyhow::{Result, bail, ensure};
use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::errors::Error;
use symphonia::core::formats::well_known::{FORMAT_ID_ADTS, FORMAT_ID_FLAC, FORMAT_ID_ISOMP4, FORMAT_ID_MP3};
use symphonia::core::formats::{FormatId, FormatReader};
use symphonia::core::packet::Packet;
use symphonia::core::units::Duration;

use super::Spec;
use super::fault::Fault;
use guard::without_panic;
use mp4::Trim;

/// Refuses the first part of a file if no more of it could make it audio.
pub fn check_start(file: &File) -> Result<()> {
    if open::Kind::of(file)? == open::Kind::Unmarked {
        without_panic(|| open::container(file).map(drop))
    } else {
        Ok(())
    }
}

pub struct CodecReader {
    file: File,
    format: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track_id: u32,
    spec: Spec,
    /// What Symphonia leaves to be trimmed here.
    trim: Trim,
    /// The last packet's samples by channel, and the part of them that is still to be read.
    planes: Vec<Vec<f32>>,
    unread: Range<usize>,
    last_packet: Option<Packet>,
    frames_decoded: u64,
}

impl CodecReader {
    pub fn open(file: File) -> Result<Self> {
        without_panic(|| Self::open_unguarded(file))
    }

    fn open_unguarded(mut file: File) -> Result<Self> {
        let format = open::container(&file)?;
        let (track, decoder) = open::audio_track(&*format)?;
        let params = decoder.codec_params();
        let channels = params.channels.as_ref().map_or(0, |channels| channels.count());
        let mut spec =
            Spec { rate: params.sample_rate.unwrap_or(0), channels, frames: track.num_frames }.check()?;
        let mut trim = Trim::default();
        if format.format_info().format == FORMAT_ID_ISOMP4 {
            // The two handles share their place in the file.
            let place = file.stream_position()?;
            trim = mp4::trim(&file, track.id, spec.rate)?;
            spec.frames = trim.frames;
            file.seek(SeekFrom::Start(place))?;
        }
        Ok(Self {
            file,
            track_id: track.id,
            format,
            decoder,
            spec,
            trim,
            planes: Vec::new(),
            unread: 0..0,
            last_packet: None,
            frames_decoded: 0,
        })
    }

    pub fn spec(&self) -> Spec {
        self.spec
    }

    pub fn read(&mut self, left: &mut [f32], right: &mut [f32]) -> Result<usize> {
        while self.unread.is_empty() {
            if !without_panic(|| self.decode_packet())? {
                return self.check_whole().map(|()| 0);
            }
        }
        let frames = self.unread.len().min(left.len());
        for (channel, plane) in [left, right].into_iter().zip(&self.planes) {
            channel[..frames].copy_from_slice(&plane[self.unread.start..][..frames]);
        }
        self.unread.start += frames;
        Ok(frames)
    }

    /// False at the end of the stream.
    fn decode_packet(&mut self) -> Result<bool> {
        let mut packet = match self.format.next_packet() {
            Ok(Some(packet)) if packet.track_id == self.track_id => packet,
            Ok(Some(_)) => return Ok(true),
            Ok(None) => return Ok(false),
            // Ogg files can be chained end to end.
            Err(Error::ResetRequired) => {
                let (track, decoder) = open::audio_track(&*self.format)?;
                (self.track_id, self.decoder, self.last_packet) = (track.id, decoder, None);
                return Ok(true);
            }
            Err(_) if self.is(FORMAT_ID_ISOMP4) && mp4::ends_inside_audio(&self.file)? => bail!(Fault::Cut),
            Err(error) => return Err(stream_error(error)),
        };
        ensure!(
            !self.skips_flac_frames(&packet),
            Fault::Damaged("a piece of its audio is unreadable".into())
        );
        if self.is_past_first_mp3(&packet) {
            packet.trim_end = Duration::ZERO;
        }
        let audio = self.decoder.decode(&packet).map_err(|error| Fault::Damaged(error.to_string()))?;
        if (audio.spec().rate(), audio.num_planes()) != (self.spec.rate, self.spec.channels) {
            bail!(Fault::Damaged("its sample rate or channels change part of the way through".into()));
        }
        audio.copy_to_vecs_planar(&mut self.planes);

        let end = self.trim.frames.map_or(u64::MAX, |frames| frames.saturating_add(self.trim.delay));
        let within =
            |frame: u64| frame.saturating_sub(self.frames_decoded).min(audio.frames() as u64) as usize;
        self.unread = within(self.trim.delay)..within(end);
        self.frames_decoded += audio.frames() as u64;
        self.last_packet = Some(packet);
        Ok(true)
    }

    fn is(&self, format: FormatId) -> bool {
        self.format.format_info().format == format
    }

    /// Symphonia passes over FLAC frames whose checksum is wrong.
    fn skips_flac_frames(&self, packet: &Packet) -> bool {
        let expected = self.last_packet.as_ref().map(|last| last.pts.get() + last.dur.get() as i64);
        self.is(FORMAT_ID_FLAC) && expected.is_some_and(|pts| packet.pts.get() > pts)
    }

    /// MP3 files can be joined end to end. Symphonia takes all after the first one for its padding.
    fn is_past_first_mp3(&self, packet: &Packet) -> bool {
        let padding = self.format.tracks().first().and_then(|track| track.padding).unwrap_or(0);
        self.is(FORMAT_ID_MP3)
            && self.spec.frames.is_some_and(|frames| packet.pts.get() >= frames as i64 + i64::from(padding))
    }

    fn check_whole(&mut self) -> Result<()> {
        let frames = self.frames_decoded.saturating_sub(self.trim.delay);
        if let Some(promised) = self.spec.frames.filter(|&promised| frames < promised) {
            bail!(Fault::Short { frames, promised, rate: self.spec.rate });
        }
        // Where no length vouches for the end, look at it.
        let cut = match (self.format.format_info().format, &self.last_packet) {
            _ if self.spec.frames == Some(frames) => false,
            (FORMAT_ID_MP3 | FORMAT_ID_ADTS | FORMAT_ID_FLAC, Some(last)) => {
                tail::ends_inside_frame(&self.file, &last.data)?
            }
            (FORMAT_ID_ISOMP4, _) => mp4::ends_inside_audio(&self.file)?,
            _ => false,
        };
        ensure!(!cut, Fault::Cut);
        let intact = self.decoder.finalize().verify_ok != Some(false);
        ensure!(intact, Fault::Damaged("its audio does not match its checksum".into()));
        Ok(())
    }
}

fn stream_error(error: Error) -> anyhow::Error {
    match error {
        Error::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => Fault::Cut.into(),
        Error::IoError(error) => error.into(),
        error => Fault::Damaged(error.to_string()).into(),
    }
}
