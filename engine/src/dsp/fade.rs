//! A fade of fixed length.

use super::smoothstep;

/// Long enough to make no click under a low tone, short enough to pass for a cut.
const SECONDS: f32 = 0.015;

/// A gain that runs from 0 to 1, or from 1 to 0, over the same number of samples whatever the blocks.
#[derive(Clone, Copy)]
pub struct Fade {
    length: usize,
    remaining: usize,
    rising: bool,
}

impl Fade {
    /// A fade-in that is over.
    pub fn rising(sample_rate: f32) -> Self {
        Self { length: (SECONDS * sample_rate) as usize, remaining: 0, rising: true }
    }

    /// A fade-out that is over.
    pub fn falling(sample_rate: f32) -> Self {
        Self { rising: false, ..Self::rising(sample_rate) }
    }

    pub fn start(&mut self) {
        self.remaining = self.length;
    }

    pub fn cancel(&mut self) {
        self.remaining = 0;
    }

    /// Samples to go, while it runs.
    pub fn remaining(&self) -> Option<usize> {
        (self.remaining > 0).then_some(self.remaining)
    }

    /// Scales the next samples of each signal, if it runs.
    #[inline(always)]
    pub fn apply<'a>(&self, signals: impl IntoIterator<Item = &'a mut [f32]>) {
        if self.remaining == 0 {
            return;
        }
        for signal in signals {
            for (sample, remaining) in signal.iter_mut().zip((0..self.remaining).rev()) {
                let falling = smoothstep(remaining as f32 / self.length as f32);
                *sample *= if self.rising { 1.0 - falling } else { falling };
            }
        }
    }

    pub fn advance(&mut self, count: usize) {
        self.remaining = self.remaining.saturating_sub(count);
    }
}
