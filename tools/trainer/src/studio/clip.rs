//! Reads the corpus's 16-bit WAV files.

use std::error::Error;
use std::path::{Path, PathBuf};

/// Left and right samples.
pub type Clip = Vec<[i16; 2]>;

/// What is in `folder`, in order.
pub fn listing(folder: &Path) -> Result<Vec<PathBuf>, String> {
    let paths = folder.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = paths.map_err(|error| format!("{}: {error}", folder.display()))?;
    paths.sort();
    Ok(paths)
}

/// The number before the first `_` of a name: a source's weight, a note's key, or a groove's tempo.
pub fn leading_number(path: &Path) -> Option<f32> {
    path.file_name()?.to_str()?.split_once('_')?.0.parse().ok()
}

/// A clip, and its sample rate. One that cannot be read ends the run, which can be resumed.
pub fn read(path: &Path) -> (Clip, f32) {
    decode(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

fn decode(path: &Path) -> Result<(Clip, f32), Box<dyn Error>> {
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
    if clip.is_empty() { Err("empty".into()) } else { Ok((clip, spec.sample_rate as f32)) }
}
