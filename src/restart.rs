//! Carries the sound across the restarts that a change of latency needs in CLAP.
//!
//! A restart ordinarily clears the engine, which would cut short its fade to the new latency.

/// A restart later than this, in seconds of audio, is taken to be for some other reason.
const PATIENCE: f32 = 0.25;

#[derive(Default)]
pub struct OwnRestarts {
    expected: u8,
    samples_left: usize,
    resuming: bool,
}

impl OwnRestarts {
    /// Notes a request made while sound was playing.
    pub fn expect(&mut self, sample_rate: f32) {
        // The framework asks for a second restart when it learns the latency in the first.
        *self = Self { expected: 2, samples_left: (PATIENCE * sample_rate) as usize, resuming: false };
    }

    #[inline]
    pub fn advance(&mut self, samples: usize) {
        self.samples_left = self.samples_left.saturating_sub(samples);
    }

    /// Whether this activation is one of the restarts asked for.
    pub fn claim_activation(&mut self) -> bool {
        self.resuming = self.expected > 0 && self.samples_left > 0;
        self.expected = self.expected.saturating_sub(1);
        self.resuming
    }

    /// Whether this reset is only the one that follows such an activation.
    pub fn claim_reset(&mut self) -> bool {
        if !self.resuming {
            self.expected = 0;
        }
        std::mem::take(&mut self.resuming)
    }
}
