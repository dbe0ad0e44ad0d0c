//! Finds the container and the codec, and says plainly why if it cannot.

use std::fs::File;
use std::io::{ErrorKind, Read, Seek};

use anyhow::{Context, Result, anyhow};
use symphonia::core::codecs::audio::well_known::{CODEC_ID_AAC, CODEC_ID_OPUS};
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::common::Limit;
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, Track, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};
use symphonia::core::meta::MetadataOptions;

use super::{mp4, ogg, tail};
use crate::input::check_channels;

/// What the first bytes say.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Mp4,
    Ogg,
    OtherContainer,
    /// An ID3 tag, nearly always before MP3.
    Tagged,
    /// Bare MP3 or ADTS frames, or no audio at all.
    Unmarked,
}

impl Kind {
    pub fn of(mut file: &File) -> Result<Self> {
        let mut start = Vec::new();
        file.rewind()?;
        file.take(8).read_to_end(&mut start)?;
        Ok(match start.split_at_checked(4) {
            Some((_, b"ftyp")) => Self::Mp4,
            Some((b"OggS", _)) => Self::Ogg,
            Some((b"fLaC" | b"RIFF" | b"FORM", _)) => Self::OtherContainer,
            _ if start.starts_with(b"ID3") => Self::Tagged,
            _ => Self::Unmarked,
        })
    }
}

pub fn container(mut file: &File) -> Result<Box<dyn FormatReader>> {
    let (kind, len) = (Kind::of(file)?, file.metadata()?.len());
    // Where to stop reading, for a source that must not seek.
    let end = match kind {
        Kind::Mp4 => mp4::check_index(file).map(|()| None)?,
        Kind::OtherContainer => None,
        // Stopping at a fault makes Symphonia miss the last page, which it does report.
        Kind::Ogg => Some(ogg::intact_bytes(file)?).filter(|&intact| intact < len),
        // If it could seek, Symphonia would guess the length, and a guess cannot show truncation.
        Kind::Tagged | Kind::Unmarked => Some(tail::audio_end(file)?),
    };
    file.rewind()?;
    let source: Box<dyn MediaSource> = match end {
        Some(end) => Box::new(ReadOnlySource::new(file.try_clone()?.take(end))),
        None => Box::new(file.try_clone()?),
    };
    probe(source, kind != Kind::Unmarked)
}

fn probe(source: Box<dyn MediaSource>, looks_like_audio: bool) -> Result<Box<dyn FormatReader>> {
    let stream = MediaSourceStream::new(source, Default::default());
    let no_pictures = MetadataOptions::default().limit_visual_bytes(Limit::Maximum(0));
    let format =
        symphonia::default::get_probe().probe(&Default::default(), stream, Default::default(), no_pictures);
    format.map_err(|error| match error {
        Error::IoError(error) if looks_like_audio || error.kind() != ErrorKind::UnexpectedEof => error.into(),
        _ if !looks_like_audio => {
            anyhow!("unknown format: Unpan reads WAV, AIFF, FLAC, MP3, Ogg Vorbis and M4A")
        }
        Error::Unsupported(what) => anyhow!("unsupported codec, or damaged: {what}"),
        error => anyhow!("damaged: {error}"),
    })
}

pub fn audio_track(format: &dyn FormatReader) -> Result<(Track, Box<dyn AudioDecoder>)> {
    let track =
        format.default_track(TrackType::Audio).context("it has no audio in a codec that Unpan knows")?;
    let params = track.codec_params.as_ref().and_then(|params| params.audio()).context("unknown codec")?;

    // Before the decoder, which would refuse surround sound in vaguer words.
    check_channels(params.channels.as_ref().map_or(2, |channels| channels.count()))?;
    let options = AudioDecoderOptions::default().verify(true);
    let decoder = symphonia::default::get_codecs().make_audio_decoder(params, &options);
    let decoder = decoder.map_err(|error| match (error, params.codec) {
        (Error::Unsupported(_), CODEC_ID_OPUS) => anyhow!("unsupported codec: Opus"),
        (Error::Unsupported(_), CODEC_ID_AAC) => anyhow!("unsupported codec: AAC other than AAC-LC"),
        (Error::Unsupported(_), _) => anyhow!("unsupported codec"),
        (error, _) => anyhow!("damaged: {error}"),
    })?;
    Ok((track.clone(), decoder))
}
