//! The clips that `corpus/prepare.py` writes, held in memory.

use crate::clip::{Clip, listing, read};
use crate::random::Random;
use std::error::Error;
use std::path::Path;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Singing,
    Speech,
    Instrument,
    Drums,
    Bass,
    /// A finished stereo instrumental.
    Bed,
}

const FOLDERS: [&str; 6] = ["singing", "speech", "instrument", "drums", "bass", "bed"];

pub struct Corpus([Vec<Clip>; FOLDERS.len()]);

impl Corpus {
    pub fn load(folder: &Path) -> Result<Self, Box<dyn Error>> {
        let mut kinds = FOLDERS.map(|_| Vec::new());
        for (clips, name) in kinds.iter_mut().zip(FOLDERS) {
            for path in listing(&folder.join(name))? {
                clips.push(read(&path)?.0);
            }
        }
        // A voice over a mono bed has no right answer.
        kinds[Kind::Bed as usize].retain(is_stereo);
        if kinds[Kind::Instrument as usize].is_empty() {
            return Err(format!("no instrument clips in {}", folder.display()).into());
        }
        Ok(Self(kinds))
    }

    /// Instruments stand in for a kind that has no clips.
    pub fn draw(&self, kind: Kind, random: &mut Random) -> &Clip {
        let kind = if self.0[kind as usize].is_empty() { Kind::Instrument } else { kind };
        let clips = &self.0[kind as usize];
        &clips[random.below(clips.len())]
    }
}

/// Whether the side is within 20 dB of the mid.
fn is_stereo(clip: &Clip) -> bool {
    let energy = |sign: f64| {
        clip.iter().step_by(31).map(|&[l, r]| (f64::from(l) + sign * f64::from(r)).powi(2)).sum::<f64>()
    };
    energy(-1.0) > 0.01 * energy(1.0)
}
