//! A song's level over time, which a thread gathers while the song already plays.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use crate::{locked, song};

/// However long the song, it has between half this many slices and this many.
const SLICES: usize = 4096;
const FIRST_SLICE_FRAMES: usize = 256;

#[derive(Default)]
struct Slices {
    /// Each one's sum of squares.
    energies: Vec<f32>,
    /// How many times they have been joined in pairs.
    doublings: u32,
    frames: u64,
    rate: f64,
    is_whole: bool,
}

impl Slices {
    fn slice_frames(&self) -> u64 {
        (FIRST_SLICE_FRAMES as u64) << self.doublings
    }

    fn add(&mut self, left: &[f32], right: &[f32]) {
        for (left, right) in left.chunks(FIRST_SLICE_FRAMES).zip(right.chunks(FIRST_SLICE_FRAMES)) {
            if self.frames / self.slice_frames() >= SLICES as u64 {
                self.energies = self.energies.chunks(2).map(|pair| pair.iter().sum()).collect();
                self.doublings += 1;
            }
            let index = (self.frames / self.slice_frames()) as usize;
            self.energies.resize(index + 1, 0.0);
            // Every fourth frame is enough for a picture.
            let energy: f32 = left.iter().zip(right).step_by(4).map(|(l, r)| l * l + r * r).sum();
            self.energies[index] += if energy.is_finite() { energy } else { 0.0 };
            self.frames += left.len() as u64;
        }
    }
}

pub struct Waveform(Arc<Mutex<Slices>>);

impl Waveform {
    /// The thread ends with the file, or when this is dropped.
    pub(crate) fn scan(path: PathBuf) -> Self {
        let slices = Arc::default();
        let shared = Arc::downgrade(&slices);
        std::thread::spawn(move || {
            // The sound starts first.
            std::thread::sleep(Duration::from_millis(250));
            gather(&path, &shared)
        });
        Self(slices)
    }

    /// The song's exact length, once all of it is read.
    pub fn seconds(&self) -> Option<f64> {
        let slices = locked(&self.0);
        slices.is_whole.then(|| slices.frames as f64 / slices.rate)
    }

    /// The levels of `count` equal parts of `seconds`, with the loudest at 1. What is not yet read is 0.
    pub fn levels(&self, seconds: f64, count: usize) -> Vec<f32> {
        let slices = locked(&self.0);
        let edge = |index: usize| {
            (seconds * slices.rate * index as f64 / count as f64) as u64 / slices.slice_frames()
        };
        let level = |index| {
            let (start, end) = (edge(index) as usize, edge(index + 1) as usize);
            let length = (end - start).max(1);
            (slices.energies.iter().skip(start).take(length).sum::<f32>() / length as f32).sqrt()
        };
        let levels: Vec<f32> = (0..count).map(level).collect();
        let loudest = levels.iter().fold(1e-6, |loudest, level| level.max(loudest));
        levels.iter().map(|level| level / loudest).collect()
    }
}

/// The reader reports what is wrong with a file, so this only stops.
fn gather(path: &Path, shared: &Weak<Mutex<Slices>>) -> Option<()> {
    // A pipe can be read only once.
    shared.upgrade().filter(|_| path.is_file())?;
    let mut input = song::open(path).ok()?;
    let (mut left, mut right) = (vec![0.0; 4096], vec![0.0; 4096]);
    loop {
        let frames = input.read(&mut left, &mut right).ok()?;
        let slices = shared.upgrade()?;
        let mut slices = locked(&slices);
        (slices.rate, slices.is_whole) = (input.rate().into(), frames == 0);
        slices.add(&left[..frames], &right[..frames]);
        if frames == 0 {
            return Some(());
        }
    }
}
