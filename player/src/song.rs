//! The song that is loaded, and what is known of it.

use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::{Deserialize, Serialize};
use unpan_media::{Input, Options};

use crate::lyrics::Lyrics;
use crate::sound::Sound;
use crate::waveform::Waveform;

/// A damaged file plays as far as it can.
pub(crate) fn open(path: &Path) -> Result<Input> {
    Input::open(path, Options { salvage: true, ..Options::default() })
}

/// The file's name, without its extension.
pub fn name(path: &Path) -> String {
    path.file_stem().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

#[derive(Default)]
pub struct Details {
    pub title: String,
    pub artist: String,
    pub lyrics: Option<Lyrics>,
    /// 0 until the file is open.
    pub rate: u32,
    /// For some formats an estimate.
    seconds: Option<f64>,
}

impl Details {
    pub(crate) fn of(path: &Path, input: &mut Input) -> Self {
        let tags = input.tags();
        let tag = |key| tags.get(key).map(str::trim).filter(|text| !text.is_empty()).map(str::to_owned);
        Self {
            title: tag("TITLE").unwrap_or_else(|| name(path)),
            artist: tag("ARTIST").unwrap_or_default(),
            lyrics: Lyrics::beside(path).or_else(|| Lyrics::parse(&tags.lyrics()?)),
            rate: input.rate(),
            seconds: input.expected_frames().map(|frames| frames as f64 / f64::from(input.rate())),
        }
    }
}

/// The two marks of a loop, in seconds. They stay while it is off.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Marks {
    pub a: Option<f64>,
    pub b: Option<f64>,
    pub is_on: bool,
}

impl Marks {
    pub const SHORTEST_SECONDS: f64 = 0.2;

    /// Without A it starts with the song.
    pub fn span(&self) -> Option<Range<f64>> {
        let (start, end) = (self.a.unwrap_or(0.0).max(0.0), self.b?);
        (end - start >= Self::SHORTEST_SECONDS - 1e-6).then_some(start..end)
    }

    pub fn looped(&self) -> Option<Range<f64>> {
        self.span().filter(|_| self.is_on)
    }
}

pub struct Song {
    pub path: PathBuf,
    pub details: Details,
    pub waveform: Waveform,
    pub marks: Marks,
    /// As it was loaded, or last remembered.
    pub(crate) known: (Sound, Marks),
}

impl Song {
    pub(crate) fn new(path: PathBuf, sound: Sound, marks: Marks) -> Self {
        let details = Details { title: name(&path), ..Details::default() };
        Self { waveform: Waveform::scan(path.clone()), path, details, marks, known: (sound, marks) }
    }

    /// Its length, once that is known.
    pub fn seconds(&self) -> Option<f64> {
        self.waveform.seconds().or(self.details.seconds)
    }
}
