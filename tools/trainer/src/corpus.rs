//! The clips that `corpus/prepare.py` writes, held in memory.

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

/// Left and right samples at 44.1 kHz.
pub type Clip = Vec<[i16; 2]>;

pub struct Corpus([Vec<Clip>; FOLDERS.len()]);

impl Corpus {
    pub fn load(folder: &Path) -> Result<Self, Box<dyn Error>> {
        let mut kinds = FOLDERS.map(|_| Vec::new());
        for (clips, name) in kinds.iter_mut().zip(FOLDERS) {
            let Ok(entries) = folder.join(name).read_dir() else { continue };
            let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
            paths.sort();
            for path in paths {
                clips.push(read(&path).map_err(|error| format!("{}: {error}", path.display()))?);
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

fn read(path: &Path) -> Result<Clip, Box<dyn Error>> {
    let bytes = std::fs::read(path)?;
    let reader = hound::WavReader::new(&bytes[..])?;
    let (spec, frames) = (reader.spec(), reader.duration() as usize);
    // Taking the samples straight from the bytes is ten times as fast as the reader.
    let samples = reader.into_inner().as_chunks::<2>().0;
    let clip: Clip = match (spec.bits_per_sample, spec.channels) {
        (16, 1) => samples.iter().take(frames).map(|&x| [i16::from_le_bytes(x); 2]).collect(),
        (16, 2) => samples
            .as_chunks()
            .0
            .iter()
            .take(frames)
            .map(|&[l, r]| [i16::from_le_bytes(l), i16::from_le_bytes(r)])
            .collect(),
        _ => return Err("not 16-bit mono or stereo".into()),
    };
    if clip.is_empty() { Err("empty".into()) } else { Ok(clip) }
}

/// Whether the side is within 20 dB of the mid.
fn is_stereo(clip: &Clip) -> bool {
    let energy = |sign: f64| {
        clip.iter().step_by(31).map(|&[l, r]| (f64::from(l) + sign * f64::from(r)).powi(2)).sum::<f64>()
    };
    energy(-1.0) > 0.01 * energy(1.0)
}
