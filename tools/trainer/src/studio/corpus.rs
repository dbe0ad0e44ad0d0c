//! The clips that `corpus/prepare.py` writes. They are read as they are drawn, so runs share the system's cache.

use std::path::{Path, PathBuf};

use crate::random::Random;
use crate::studio::clip::{Clip, leading_number, listing, read};
use crate::studio::sound::{Mono, RATE, play_at};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Dry and mono, as is speech.
    Singing,
    Speech,
    Instrument,
    Drums,
    Bass,
    /// A finished stereo instrumental.
    Bed,
    /// One with no drums. This and all that follow are the band's, which the basic corpus lacks.
    Texture,
    /// Phrases on a lead instrument.
    Solo,
    /// Banks of single notes.
    BassNotes,
    GuitarNotes,
    KeyNotes,
    PadNotes,
    LeadNotes,
    /// A drummer's hits, as text.
    Groove,
    /// Single drums.
    Kick,
    Snare,
    Clap,
    Tom,
    Hat,
    OpenHat,
    Ride,
    Crash,
    Percussion,
}

/// In the order of [`Kind`].
const FOLDERS: [(Kind, &str); 23] = [
    (Kind::Singing, "singing"),
    (Kind::Speech, "speech"),
    (Kind::Instrument, "instrument"),
    (Kind::Drums, "drums"),
    (Kind::Bass, "bass"),
    (Kind::Bed, "bed"),
    (Kind::Texture, "texture"),
    (Kind::Solo, "solo"),
    (Kind::BassNotes, "bass-notes"),
    (Kind::GuitarNotes, "guitar-notes"),
    (Kind::KeyNotes, "key-notes"),
    (Kind::PadNotes, "pad-notes"),
    (Kind::LeadNotes, "lead-notes"),
    (Kind::Groove, "groove"),
    (Kind::Kick, "kick"),
    (Kind::Snare, "snare"),
    (Kind::Clap, "clap"),
    (Kind::Tom, "tom"),
    (Kind::Hat, "hat"),
    (Kind::OpenHat, "open-hat"),
    (Kind::Ride, "ride"),
    (Kind::Crash, "crash"),
    (Kind::Percussion, "percussion"),
];

pub fn kind_named(name: &str) -> Option<Kind> {
    FOLDERS.iter().find(|folder| folder.1 == name).map(|folder| folder.0)
}

/// Mixes of a clip's left and right.
pub const MID: [f32; 2] = [0.5, 0.5];
pub const SIDE: [f32; 2] = [-0.5, 0.5];

pub struct Recording {
    clip: Clip,
    rate: f32,
}

impl Recording {
    pub fn play<const N: usize>(
        &self,
        mixes: [[f32; 2]; N],
        speed: f32,
        vibrato: bool,
        random: &mut Random,
    ) -> [Mono; N] {
        play_at(&self.clip, mixes, speed * self.rate / RATE, vibrato, random)
    }
}

/// For each kind, each source's files and how often it is drawn.
pub struct Corpus([Vec<(Vec<PathBuf>, f32)>; FOLDERS.len()]);

impl Corpus {
    /// Each kind comes from the first of `folders` that has any.
    pub fn open(folders: &[&Path]) -> Result<Self, String> {
        let mut kinds = FOLDERS.map(|_| Vec::new());
        for (sources, (kind, name)) in kinds.iter_mut().zip(FOLDERS) {
            let folder = folders.iter().map(|folder| folder.join(name)).find(|folder| folder.exists());
            for source in folder.map_or(Ok(Vec::new()), |folder| listing(&folder))? {
                let weight = leading_number(&source)
                    .ok_or_else(|| format!("{} is not named WEIGHT_NAME", source.display()))?;
                sources.push((listing(&source)?, weight));
            }
            sources.retain(|(files, _)| !files.is_empty());
            if sources.is_empty() && (kind as usize) < Kind::Texture as usize {
                return Err(format!("{} has nothing", folders[0].join(name).display()));
            }
        }
        Ok(Self(kinds))
    }

    /// The files of one source.
    pub fn source(&self, kind: Kind, random: &mut Random) -> &[PathBuf] {
        let sources: Vec<_> =
            self.0[kind as usize].iter().map(|(files, weight)| (&files[..], *weight)).collect();
        random.pick(&sources)
    }

    pub fn has_band(&self) -> bool {
        self.0.iter().all(|sources| !sources.is_empty())
    }

    pub fn file(&self, kind: Kind, random: &mut Random) -> &Path {
        let files = self.source(kind, random);
        &files[random.below(files.len())]
    }

    pub fn draw(&self, kind: Kind, random: &mut Random) -> Recording {
        let (clip, rate) = read(self.file(kind, random));
        Recording { clip, rate }
    }
}
