//! The clips that `corpus/prepare.py` writes. They are read as they are drawn, so runs share the system's cache.

use std::path::{Path, PathBuf};

use crate::random::Random;
use crate::studio::clip::{Clip, leading_number, listing, read};
use crate::studio::sound::{Mono, RATE, Stereo, play_at};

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
    /// A bed's drums, bass and other, end to end, as `corpus/split.py` found them.
    Split,
}

/// In the order of [`Kind`].
const FOLDERS: [(Kind, &str); 24] = [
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
    (Kind::Split, "split"),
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

    /// Its thirds as mid and side, played in step, each with its share of their power.
    pub fn play_thirds(&self, speed: f32, random: &mut Random) -> [(Stereo, f32); 3] {
        let length = self.clip.len() / 3;
        let clips = [0, 1, 2].map(|third| &self.clip[third * length..][..length]);
        let energies = clips
            .map(|clip| 1.0 + clip.as_flattened().iter().map(|&x| i64::from(x).pow(2)).sum::<i64>() as f32);
        let (whole, seed) = (energies.iter().sum::<f32>(), random.below(1 << 31) as u64);
        let speed = speed * self.rate / RATE;
        [0, 1, 2].map(|third| {
            (
                play_at(clips[third], [MID, SIDE], speed, false, &mut Random::new(seed)),
                energies[third] / whole,
            )
        })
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
        self.0[..Kind::Split as usize].iter().all(|sources| !sources.is_empty())
    }

    pub fn has(&self, kind: Kind) -> bool {
        !self.0[kind as usize].is_empty()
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thirds_play_in_step_and_keep_their_shares_of_the_power() {
        let mut random = Random::new(3);
        let noise: Vec<i16> = (0..50_000).map(|_| (1000.0 * random.normal()) as i16).collect();
        let clip = [1, -2, 3].iter().flat_map(|gain| noise.iter().map(move |x| [gain * x, 0])).collect();
        let thirds = Recording { clip, rate: RATE }.play_thirds(1.1, &mut random);
        for ((sound, share), (sign, energy)) in thirds.iter().zip([(1.0, 1.0), (-1.0, 4.0), (1.0, 9.0)]) {
            assert!((share - energy / 14.0).abs() < 1e-4, "{share}");
            let first = thirds[0].0.iter().flatten();
            assert!(sound.iter().flatten().zip(first).all(|(x, first)| (sign * x - first).abs() < 1e-3));
        }
    }
}
