//! Matroska and WebM. Symphonia's reader drops a track's delay and padding, knows neither stripped headers nor
//! the codecs of WAV, and cannot go on after a fault.

mod blocks;
mod ebml;
mod labels;

use std::io::{self, ErrorKind};

use anyhow::{Result, bail, ensure};

use super::samples::{Endian, Number};
use super::span::Window;
use super::{Choice, Codec, Edit, SampleFormat, Source, Span, Speakers, Track, Trim, Unsupported, wav};
use crate::clock::duration;
use blocks::{Blocks, Layout};
use ebml::Element;
pub use labels::tags;

const TIMESTAMP_SCALE: u32 = 0x2a_d7b1;
const DURATION: u32 = 0x4489;
const TRACK_NUMBER: u32 = 0xd7;
const TRACK_TYPE: u32 = 0x83;
const TYPE_AUDIO: u64 = 2;
const FLAG_DEFAULT: u32 = 0x88;
const CODEC_ID: u32 = 0x86;
const CODEC_PRIVATE: u32 = 0x63a2;
const CODEC_DELAY: u32 = 0x56aa;
const RATE: [u32; 2] = [0xe1, 0xb5];
const CHANNELS: [u32; 2] = [0xe1, 0x9f];
const BITS: [u32; 2] = [0xe1, 0x6264];
const ENCODING: [u32; 2] = [0x6d80, 0x6240];
const COMPRESSION_METHOD: [u32; 2] = [0x5034, 0x4254];
const METHOD_STRIPPING: u64 = 3;
const STRIPPED_BYTES: [u32; 2] = [0x5034, 0x4255];

pub fn open(file: &Span, wanted: Option<usize>) -> Result<Source> {
    let mut window = Window::new(file);
    let (mut place, mut info, mut tracks) = (0, None, None);
    while (info.is_none() || tracks.is_none())
        && let Some(part) = ebml::next_part(&mut window, &mut place)?
    {
        match part.id {
            ebml::INFO => info = Some(part),
            ebml::TRACKS => tracks = Some(part),
            _ => {}
        }
    }
    let (Some(info), Some(tracks), true) = (info, tracks, place <= file.len()) else {
        ensure!(place + 12 < file.len(), io::Error::from(ErrorKind::UnexpectedEof));
        bail!("damaged: its header lists no tracks")
    };

    let (mut entries, mut marked) = (Vec::new(), Vec::new());
    for entry in tracks.children(&mut window)? {
        if entry.unsigned(&mut window, &[TRACK_TYPE])? == Some(TYPE_AUDIO) {
            marked.push(entry.unsigned(&mut window, &[FLAG_DEFAULT])? != Some(0));
            entries.push(entry);
        }
    }
    let choice = Choice::among(&marked, wanted)?;
    let source =
        open_track(file, window, info, entries[choice.index]).map_err(|error| choice.label(error))?;
    Ok(Source { choice, ..source })
}

fn open_track(file: &Span, mut window: Window, info: Element, entry: Element) -> Result<Source> {
    let mut track = describe(&mut window, entry)?;
    if track.channels > 2 && track.speakers.is_none() && matches!(track.codec, Codec::Flac | Codec::Pcm(_)) {
        let in_tags = || tags(file).ok()?.fields.into_iter().find(|(name, _)| name == Speakers::FIELD);
        track.speakers = Speakers::of_comments(&track.setup).or_else(|| Speakers::of_field(&in_tags()?.1));
    }
    let frames_a_nanosecond = f64::from(track.rate) / 1e9;
    let frames_per_tick =
        info.unsigned(&mut window, &[TIMESTAMP_SCALE])?.unwrap_or(1_000_000) as f64 * frames_a_nanosecond;
    let expected = info.float(&mut window, &[DURATION])?.map(|ticks| (ticks * frames_per_tick) as u64);
    // Opus states its delay exactly, and that of Vorbis is its first packet, which decodes to nothing.
    let delay = entry
        .unsigned(&mut window, &[CODEC_DELAY])?
        .filter(|_| !matches!(track.codec, Codec::Opus | Codec::Vorbis));
    let delay = delay.map(|nanoseconds| (nanoseconds as f64 * frames_a_nanosecond).round() as u64);

    let stripped = match entry.find(&mut window, &ENCODING)? {
        None => Vec::new(),
        Some(encoding) if encoding.unsigned(&mut window, &COMPRESSION_METHOD)? == Some(METHOD_STRIPPING) => {
            encoding.bytes(&mut window, &STRIPPED_BYTES)?
        }
        Some(_) => bail!(Unsupported::format("Matroska that is compressed or encrypted")),
    };
    ensure!(stripped.len() <= 256, "damaged: its track's description is absurd");
    let number = entry.unsigned(&mut window, &[TRACK_NUMBER])?.unwrap_or(0);
    let mut blocks = Blocks::new(window, Layout { number, stripped, frames_per_tick, frames_a_nanosecond });
    let (start, others_start) = blocks.starts();
    let zero = others_start.map_or(start, |other| other.min(start));
    let is_adrift = others_start.is_none() && start >= i64::from(track.rate / 10).max(1);
    Ok(Source {
        trim: Trim { delay, frames: None },
        time_step: frames_per_tick.ceil() as u64,
        has_clock: true,
        edits: vec![Edit::silence(start.abs_diff(zero)), Edit::WHOLE],
        warning: is_adrift.then(|| {
            format!(
                "its timestamps start at {}; the output starts with its sound",
                duration(start as u64, track.rate)
            )
        }),
        ..Source::new(track, blocks, expected)
    })
}

fn describe(window: &mut Window, entry: Element) -> Result<Track> {
    let mut rate = entry.float(window, &RATE)?.unwrap_or(8000.0).round() as u32;
    let channels = entry.unsigned(window, &CHANNELS)?.unwrap_or(1).min(1024) as usize;
    let bytes = entry.unsigned(window, &BITS)?.unwrap_or(0).min(1024).div_ceil(8) as usize;
    let mut setup = entry.bytes(window, &[CODEC_PRIVATE])?;
    let samples = |number: Number, endian: Endian| SampleFormat::new(number, bytes, endian).map(Codec::Pcm);
    let id = entry.text(window, &[CODEC_ID])?;
    let codec = match id.strip_prefix("A_").unwrap_or(&id) {
        "OPUS" => {
            rate = 48_000;
            Codec::Opus
        }
        "VORBIS" => Codec::Vorbis,
        "FLAC" => Codec::Flac,
        "ALAC" => Codec::Alac,
        "AAC" => Codec::Aac,
        "AAC/MPEG2/LC" | "AAC/MPEG4/LC" => {
            setup.clear();
            Codec::Aac
        }
        "MPEG/L1" | "MPEG/L2" | "MPEG/L3" => Codec::Mpeg,
        "PCM/INT/LIT" | "PCM/INT/BIG" if bytes == 1 => samples(Number::Unsigned, Endian::Big)?,
        "PCM/INT/LIT" => samples(Number::Signed, Endian::Little)?,
        "PCM/INT/BIG" => samples(Number::Signed, Endian::Big)?,
        "PCM/FLOAT/IEEE" => samples(Number::Float, Endian::Little)?,
        "MS/ACM" => return wav::describe(&setup, Endian::Little),
        "AC3" | "AC3/BSID9" | "AC3/BSID10" => bail!(Unsupported::codec("AC-3")),
        "EAC3" => bail!(Unsupported::codec("E-AC-3")),
        "AAC/MPEG2/LC/SBR" | "AAC/MPEG4/LC/SBR" => bail!(Unsupported::codec("HE-AAC")),
        other => bail!(Unsupported::codec(other.chars().take(40).collect::<String>())),
    };
    Ok(Track { setup, ..Track::new(codec, rate, channels) })
}
