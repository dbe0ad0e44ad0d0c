//! Compressed audio, decoded by Symphonia, without the encoder's delay and padding.

use std::cell::Cell;
use std::fs::File;
use std::io::{ErrorKind, Read, Seek};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use anyhow::{Context, Result, anyhow, bail, ensure};
use symphonia::core::codecs::audio::well_known::{CODEC_ID_AAC, CODEC_ID_OPUS};
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::common::Limit;
use symphonia::core::errors::Error;
use symphonia::core::formats::well_known::{FORMAT_ID_ADTS, FORMAT_ID_FLAC, FORMAT_ID_MP3};
use symphonia::core::formats::{FormatReader, Track, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};
use symphonia::core::meta::MetadataOptions;

use super::fault::Fault;
use super::mp4::Trim;
use super::{Spec, mp3, mp4};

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
    unread: std::ops::Range<usize>,
    last_packet: Box<[u8]>,
    frames_decoded: u64,
}

impl CodecReader {
    pub fn open(file: File) -> Result<Self> {
        without_panic(|| Self::open_unguarded(file))
    }

    fn open_unguarded(mut file: File) -> Result<Self> {
        let mut start = Vec::new();
        (&file).take(8).read_to_end(&mut start)?;
        let is_mp4 = start.ends_with(b"ftyp");
        let has_container =
            is_mp4 || [b"OggS", b"fLaC", b"RIFF", b"FORM"].iter().any(|id| start.starts_with(*id));
        if is_mp4 {
            mp4::check_index(&file)?;
        }
        let audio_end = mp3::audio_end(&file)?;
        file.rewind()?;
        let source: Box<dyn MediaSource> = if has_container {
            Box::new(file.try_clone()?)
        } else {
            // If it could seek, Symphonia would guess the length, and a guess cannot show truncation.
            Box::new(ReadOnlySource::new(file.try_clone()?.take(audio_end)))
        };
        let format = probe(source, has_container || start.starts_with(b"ID3"))?;
        let (track, decoder) = audio_track(&*format)?;

        let params = decoder.codec_params();
        let channels = params.channels.as_ref().map_or(0, |channels| channels.count());
        let mut spec =
            Spec { rate: params.sample_rate.unwrap_or(0), channels, frames: track.num_frames }.check()?;
        let mut trim = Trim::default();
        if is_mp4 {
            // The two handles share their place in the file.
            let place = file.stream_position()?;
            trim = mp4::trim(&file, track.id, spec.rate)?;
            spec.frames = trim.frames;
            file.seek(std::io::SeekFrom::Start(place))?;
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
            last_packet: Box::default(),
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
        let packet = match self.format.next_packet() {
            Ok(Some(packet)) if packet.track_id == self.track_id => packet,
            Ok(Some(_)) => return Ok(true),
            Ok(None) => return Ok(false),
            // Ogg files can be chained end to end.
            Err(Error::ResetRequired) => {
                let (track, decoder) = audio_track(&*self.format)?;
                (self.track_id, self.decoder) = (track.id, decoder);
                return Ok(true);
            }
            Err(error) => return Err(stream_error(error)),
        };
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
        self.last_packet = packet.data;
        Ok(true)
    }

    fn check_whole(&mut self) -> Result<()> {
        let frames = self.frames_decoded.saturating_sub(self.trim.delay);
        let format = self.format.format_info().format;
        match self.spec.frames {
            Some(promised) if frames < promised => {
                bail!(Fault::Short { frames, promised, rate: self.spec.rate })
            }
            None if [FORMAT_ID_MP3, FORMAT_ID_ADTS, FORMAT_ID_FLAC].contains(&format) => {
                ensure!(!mp3::ends_inside_frame(&self.file, &self.last_packet)?, Fault::Cut);
            }
            _ => {}
        }
        let intact = self.decoder.finalize().verify_ok != Some(false);
        ensure!(intact, Fault::Damaged("its audio does not match its checksum".into()));
        Ok(())
    }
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

fn audio_track(format: &dyn FormatReader) -> Result<(Track, Box<dyn AudioDecoder>)> {
    let track =
        format.default_track(TrackType::Audio).context("it has no audio in a codec that Unpan knows")?;
    let params = track.codec_params.as_ref().and_then(|params| params.audio()).context("unknown codec")?;
    let channels = params.channels.as_ref().map_or(2, |channels| channels.count());
    // Before the decoder, which would refuse some of these in vaguer words.
    Spec { rate: params.sample_rate.unwrap_or(48_000), channels, frames: None }.check()?;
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

fn stream_error(error: Error) -> anyhow::Error {
    match error {
        Error::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => Fault::Cut.into(),
        Error::IoError(error) => error.into(),
        error => Fault::Damaged(error.to_string()).into(),
    }
}

/// Decoders panic on some damaged files, which must not stop the other files or print a backtrace.
fn without_panic<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
    thread_local!(static DECODING: Cell<bool> = const { Cell::new(false) });
    static QUIET_HOOK: Once = Once::new();
    QUIET_HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !DECODING.get() {
                usual(info);
            }
        }));
    });
    DECODING.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(decode));
    DECODING.set(false);
    outcome.unwrap_or_else(|_| bail!(Fault::Damaged("the decoder cannot make sense of it".into())))
}
