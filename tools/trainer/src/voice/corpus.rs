//! The clips that `corpus/prepare_voice.py` writes, held in memory.

use std::error::Error;
use std::path::Path;

use crate::clip::{Clip, listing, read};
use crate::random::Random;
use crate::sound::{Mono, RATE, play_at};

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
}

const FOLDERS: [&str; 6] = ["singing", "speech", "instrument", "drums", "bass", "bed"];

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

/// For each kind, each source's recordings and how often it is drawn.
pub struct Corpus([Vec<(Vec<Recording>, f32)>; FOLDERS.len()]);

impl Corpus {
    pub fn load(folder: &Path) -> Result<Self, Box<dyn Error>> {
        let mut kinds = FOLDERS.map(|_| Vec::new());
        for (sources, name) in kinds.iter_mut().zip(FOLDERS) {
            for source in listing(&folder.join(name))? {
                let weight =
                    source.file_name().and_then(|name| name.to_str()?.split_once('_')?.0.parse().ok());
                let weight =
                    weight.ok_or_else(|| format!("{} is not named WEIGHT_NAME", source.display()))?;
                let clips = listing(&source)?
                    .into_iter()
                    .map(|path| read(&path).map(|(clip, rate)| Recording { clip, rate }));
                sources.push((clips.collect::<Result<Vec<_>, _>>()?, weight));
            }
            sources.retain(|(recordings, _)| !recordings.is_empty());
        }
        let corpus = Self(kinds);
        if ![Kind::Singing, Kind::Speech, Kind::Bed].into_iter().all(|kind| corpus.has(kind)) {
            return Err(format!("{} lacks singing, speech or beds", folder.display()).into());
        }
        Ok(corpus)
    }

    pub fn has(&self, kind: Kind) -> bool {
        !self.0[kind as usize].is_empty()
    }

    pub fn draw(&self, kind: Kind, random: &mut Random) -> &Recording {
        let sources: Vec<_> =
            self.0[kind as usize].iter().map(|(recordings, weight)| (recordings, *weight)).collect();
        let recordings = random.pick(&sources);
        &recordings[random.below(recordings.len())]
    }
}
