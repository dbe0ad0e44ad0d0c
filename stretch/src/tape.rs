//! The recent input of every part.

use crate::{Stereo, stereo};

/// Places count frames from the start of the stream. Before it lies silence.
pub struct Tape {
    parts: Vec<Stereo<f32>>,
    /// How many frames before `end` can always be read.
    kept: usize,
    filled: usize,
    end: i64,
}

impl Tape {
    pub fn new(parts: usize, kept: usize) -> Self {
        Self { parts: vec![stereo(2 * kept); parts], kept, filled: kept, end: 0 }
    }

    pub fn reset(&mut self) {
        self.parts.iter_mut().flatten().for_each(|channel| channel.fill(0.0));
        (self.filled, self.end) = (self.kept, 0);
    }

    /// The place after the last frame.
    pub fn end(&self) -> i64 {
        self.end
    }

    /// Appends up to `frames` of `input`, from `start` on, and returns how many. What is missing is silent.
    pub fn append(&mut self, input: &[[&[f32]; 2]], start: usize, frames: usize) -> usize {
        if self.filled == 2 * self.kept {
            self.parts.iter_mut().flatten().for_each(|channel| channel.copy_within(self.kept.., 0));
            self.filled = self.kept;
        }
        let frames = frames.min(2 * self.kept - self.filled);
        let mut sources = input.iter().flatten();
        for channel in self.parts.iter_mut().flatten() {
            let source = sources.next().and_then(|source| source.get(start..)).unwrap_or_default();
            let room = &mut channel[self.filled..][..frames];
            room.fill(0.0);
            for (kept, sample) in room.iter_mut().zip(source) {
                *kept = if sample.is_finite() { *sample } else { 0.0 };
            }
        }
        self.filled += frames;
        self.end += frames as i64;
        frames
    }

    /// One part, from `place` to the end.
    pub fn since(&self, part: usize, place: i64) -> [&[f32]; 2] {
        let start = self.filled - (self.end - place) as usize;
        self.parts[part].each_ref().map(|channel| &channel[start..self.filled])
    }
}
