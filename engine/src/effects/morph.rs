//! Crossfades between whole designs, for controls that cannot slide, such as the length of a delay.

use crate::dsp::smoothstep;

const SECONDS: f32 = 0.04;

/// A new design is made only when the last crossfade is over, however often the controls move.
pub struct Morph<T> {
    pub from: T,
    pub to: T,
    position: usize,
    length: usize,
    is_stale: bool,
}

impl<T: Copy + PartialEq> Morph<T> {
    pub fn new(design: T, sample_rate: f32) -> Self {
        let length = (SECONDS * sample_rate) as usize;
        Self { from: design, to: design, position: length, length, is_stale: false }
    }

    pub fn jump_to(&mut self, design: T) {
        (self.from, self.to, self.position, self.is_stale) = (design, design, self.length, false);
    }

    /// Notes that the controls have moved.
    pub fn invalidate(&mut self) {
        self.is_stale = true;
    }

    /// Starts the next crossfade, if one is due, and says for how many samples `from` and `to` hold.
    pub fn prepare(&mut self, design: impl FnOnce() -> T) -> usize {
        if self.position == self.length {
            self.from = self.to;
            if std::mem::take(&mut self.is_stale) {
                self.to = design();
                self.position = if self.to == self.from { self.length } else { 0 };
            }
        }
        if self.is_moving() { self.length - self.position } else { usize::MAX }
    }

    pub fn is_moving(&self) -> bool {
        self.position < self.length
    }

    /// Writes the share of `to` in each of the next samples, which are no more than `prepare` allowed.
    pub fn advance(&mut self, weights: &mut [f32]) {
        if self.is_moving() {
            for (weight, position) in weights.iter_mut().zip(self.position as u32..) {
                *weight = smoothstep(position as f32 / self.length as f32);
            }
            self.position += weights.len();
        } else {
            weights.fill(1.0);
        }
    }
}
