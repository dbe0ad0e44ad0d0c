//! Symphonia's readers, and their tracks and errors in our terms.

use std::io::ErrorKind;

use anyhow::{Result, bail};
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::*;
use symphonia::core::errors::Error;
use symphonia::core::formats::{self, FormatReader, SeekMode, SeekTo};
use symphonia::core::io::{MediaSource, MediaSourceStream};
use symphonia::default::formats::{AiffReader, CafReader};

use super::samples::{Endian, Number};
use super::{
    Codec, Event, Fault, Kind, Packet, Packets, SampleFormat, Source, Span, Track, Trim, Unsupported,
};

impl MediaSource for Span {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.len())
    }
}

pub fn stream(source: impl MediaSource + 'static) -> MediaSourceStream<'static> {
    MediaSourceStream::new(Box::new(source), Default::default())
}

/// Symphonia refuses sound headers as well as broken ones, so its refusal proves no damage.
pub fn opening_error(error: Error, format: &str) -> anyhow::Error {
    match error {
        Error::IoError(error) => error.into(),
        error => Unsupported::format(format_args!("this kind of {format} ({error})")).into(),
    }
}

pub fn reading_error(error: Error) -> anyhow::Error {
    match error {
        Error::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => Fault::Cut.into(),
        Error::IoError(error) => error.into(),
        error => Fault::Damaged(error.to_string()).into(),
    }
}

pub fn audio_parameters(track: &formats::Track) -> Option<&AudioCodecParameters> {
    track.codec_params.as_ref()?.audio()
}

pub fn describe(track: &formats::Track) -> Result<Track> {
    let Some(parameters) = audio_parameters(track) else { bail!(Unsupported::unknown()) };
    let channels = parameters.channels.as_ref().map_or(0, |channels| channels.count());
    let setup = parameters.extra_data.as_deref().unwrap_or_default().to_vec();
    let samples =
        |bytes: usize, endian: Endian| SampleFormat::new(Number::Signed, bytes, endian).map(Codec::Pcm);
    let codec = match parameters.codec {
        CODEC_ID_AAC => Codec::Aac,
        CODEC_ID_ALAC => Codec::Alac,
        CODEC_ID_FLAC => Codec::Flac,
        CODEC_ID_MP1 | CODEC_ID_MP2 | CODEC_ID_MP3 => Codec::Mpeg,
        CODEC_ID_OPUS => Codec::Opus,
        CODEC_ID_VORBIS => Codec::Vorbis,
        CODEC_ID_PCM_S8 => samples(1, Endian::Big)?,
        CODEC_ID_PCM_S16BE => samples(2, Endian::Big)?,
        CODEC_ID_PCM_S24BE => samples(3, Endian::Big)?,
        CODEC_ID_PCM_S32BE => samples(4, Endian::Big)?,
        CODEC_ID_PCM_S16LE => samples(2, Endian::Little)?,
        CODEC_ID_PCM_MULAW => Codec::Pcm(SampleFormat::new(Number::MuLaw, 1, Endian::Big)?),
        CODEC_ID_PCM_ALAW => Codec::Pcm(SampleFormat::new(Number::ALaw, 1, Endian::Big)?),
        CODEC_ID_AC3 => bail!(Unsupported::codec("AC-3")),
        CODEC_ID_EAC3 => bail!(Unsupported::codec("E-AC-3")),
        CODEC_ID_DCA => bail!(Unsupported::codec("DTS")),
        // Vorbis in MP4 has no standard number.
        _ if setup.windows(7).take(16).any(|bytes| bytes == b"\x01vorbis") => Codec::Vorbis,
        _ => bail!(Unsupported::codec("an unknown one")),
    };
    Ok(Track { setup, ..Track::new(codec, parameters.sample_rate.unwrap_or(0), channels) })
}

/// The packets of one track, as Symphonia gives them.
pub struct Plain {
    pub format: Box<dyn FormatReader>,
    /// Symphonia seeks rightly only from the start.
    pub reopen: Box<dyn Fn() -> Result<Box<dyn FormatReader>>>,
    pub track_id: u32,
    pub frames_per_tick: f64,
}

impl Packets for Plain {
    fn next(&mut self) -> Result<Option<Event>> {
        while let Some(packet) = self.format.next_packet().map_err(reading_error)? {
            if packet.track_id == self.track_id {
                let start = Some((packet.pts.get() as f64 * self.frames_per_tick).round() as i64);
                return Ok(Some(Event::Packet(Packet { data: packet.data.into(), start, padding: 0 })));
            }
        }
        Ok(None)
    }

    fn seek(&mut self, time: i64) -> Result<Option<Track>> {
        self.format = (self.reopen)()?;
        let (mut ticks, mut step) = ((time as f64 / self.frames_per_tick) as i64, 1i64 << 12);
        // It refuses a time that lies past the end of any track.
        while ticks > 0
            && self
                .format
                .seek(SeekMode::Accurate, SeekTo::Timestamp { ts: ticks.into(), track_id: self.track_id })
                .is_err()
        {
            (ticks, step) = (ticks - step, step.saturating_mul(2));
            if ticks <= 0 {
                self.format = (self.reopen)()?;
            }
        }
        Ok(None)
    }
}

/// Compressed CAF, or AIFF that is out of order.
pub fn open_plain(file: &Span, kind: Kind) -> Result<Source> {
    let file = file.clone();
    let reopen = Box::new(move || -> Result<Box<dyn FormatReader>> {
        let (bytes, options) = (stream(file.clone()), Default::default());
        Ok(match kind {
            Kind::Caf => {
                Box::new(CafReader::try_new(bytes, options).map_err(|error| opening_error(error, "CAF"))?)
            }
            _ => Box::new(AiffReader::try_new(bytes, options).map_err(|error| opening_error(error, "AIFF"))?),
        })
    });
    let format = reopen()?;
    let Some(found) = format.tracks().first() else { bail!(Unsupported::unknown()) };
    let (track, track_id) = (describe(found)?, found.id);
    let frames = found.num_frames.filter(|&frames| frames > 0);
    // A writer that records neither counts the delay and the padding as sound, or rounds the length.
    let trimmed = found.delay.is_some() || found.padding.is_some();
    let trim = Trim { delay: found.delay.map(u64::from), frames: frames.filter(|_| trimmed) };
    Ok(Source {
        trim,
        ..Source::new(track, Plain { format, reopen, track_id, frames_per_tick: 1.0 }, frames)
    })
}
