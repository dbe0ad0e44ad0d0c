//! Carries the sound across the restart that a change of latency needs in CLAP.
//!
//! A restart ordinarily clears the engine, which would cut short its fade to the new latency.

/// A restart later than this, in seconds of audio, is taken to be for some other reason.
const PATIENCE: f32 = 0.25;

#[derive(Default)]
pub struct OwnRestarts {
    samples_left: usize,
    resuming: bool,
}

impl OwnRestarts {
    /// Notes a request made while sound was playing.
    pub fn expect(&mut self, sample_rate: f32) {
        *self = Self { samples_left: (PATIENCE * sample_rate) as usize, resuming: false };
    }

    #[inline]
    pub fn advance(&mut self, samples: usize) {
        self.samples_left = self.samples_left.saturating_sub(samples);
    }

    /// Whether this activation is the restart asked for.
    pub fn claim_activation(&mut self) -> bool {
        self.resuming = std::mem::take(&mut self.samples_left) > 0;
        self.resuming
    }

    /// Whether this reset is only the one that follows such an activation.
    pub fn claim_reset(&mut self) -> bool {
        self.samples_left = 0;
        std::mem::take(&mut self.resuming)
    }
}
