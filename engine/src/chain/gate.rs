//! Brings an effect in and out with no click.

use crate::dsp::smoothstep;

const FADE_SECONDS: f32 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// The effect does not run.
    Closed,
    /// The effect runs unheard, until the start of its input has passed through it.
    Warming,
    Opening,
    Open,
    Closing,
}

/// A fade always runs to its end, since turning round half way would leave a corner. Times are sample numbers.
pub struct Gate {
    phase: Phase,
    /// When the phase began.
    since: u64,
    wanted: bool,
    /// It stays closed until then.
    not_before: u64,
    warm_up: u64,
    fade: u64,
}

impl Gate {
    pub fn new(sample_rate: f32) -> Self {
        let fade = (FADE_SECONDS * sample_rate) as u64;
        Self { phase: Phase::Closed, since: 0, wanted: false, not_before: 0, warm_up: 0, fade }
    }

    /// Opens or closes at once. From now on, opening starts with `warm_up` samples unheard.
    pub fn reset(&mut self, open: bool, warm_up: usize) {
        self.phase = if open { Phase::Open } else { Phase::Closed };
        (self.wanted, self.not_before, self.warm_up) = (open, 0, warm_up as u64);
    }

    pub fn want(&mut self, open: bool) {
        self.wanted = open;
    }

    /// Like a `reset` to closed, and it stays so at least until `time`.
    pub fn close_until(&mut self, time: u64, warm_up: usize) {
        (self.phase, self.not_before, self.warm_up) =
            (Phase::Closed, self.not_before.max(time), warm_up as u64);
    }

    pub fn phase(&self) -> Phase {
        self.phase
    }

    /// Enters the phase that holds at `now`, and returns when that will end. It must be called again then.
    pub fn advance(&mut self, now: u64) -> u64 {
        loop {
            let (end, next) = match (self.phase, self.wanted) {
                (Phase::Closed, false) | (Phase::Open, true) => return u64::MAX,
                (Phase::Closed, true) => (self.not_before, Phase::Warming),
                (Phase::Warming, true) => (self.since + self.warm_up, Phase::Opening),
                (Phase::Warming, false) => (now, Phase::Closed),
                (Phase::Opening, _) => (self.since + self.fade, Phase::Open),
                (Phase::Open, false) => (now, Phase::Closing),
                (Phase::Closing, _) => (self.since + self.fade, Phase::Closed),
            };
            if end > now {
                return end;
            }
            (self.phase, self.since) = (next, now);
        }
    }

    /// When it will have closed, if that is wanted from `now` on.
    pub fn closes_at(&self, now: u64) -> u64 {
        match self.phase {
            Phase::Closed | Phase::Warming => now,
            Phase::Opening => self.since + 2 * self.fade,
            Phase::Open => now + self.fade,
            Phase::Closing => self.since + self.fade,
        }
    }

    /// Multiplies `values`, which start at `now` and lie within one phase, by how far it is open.
    pub fn apply(&self, now: u64, values: &mut [f32]) {
        let (from, direction) = match self.phase {
            Phase::Open => return,
            Phase::Closed | Phase::Warming => return values.fill(0.0),
            Phase::Opening => (0.0, 1.0),
            Phase::Closing => (1.0, -1.0),
        };
        for (value, elapsed) in values.iter_mut().zip((now - self.since) as u32..) {
            *value *= smoothstep(from + direction * elapsed as f32 / self.fade as f32);
        }
    }
}
