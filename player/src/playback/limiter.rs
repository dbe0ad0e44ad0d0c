//! Keeps peaks at full scale, with no delay. Until there is one, it changes no sample.

/// Longer than a half wave of the lowest note, or the gain would follow the wave and distort it.
const HOLD_SECONDS: f32 = 0.03;
const RELEASE_SECONDS: f32 = 0.2;

pub struct Limiter {
    rate: f32,
    gain: f32,
    frames_to_hold: u32,
}

impl Limiter {
    pub fn new(rate: u32) -> Self {
        Self { rate: rate as f32, gain: 1.0, frames_to_hold: 0 }
    }

    /// Unless it `is_on`, it only lets go.
    pub fn pass(&mut self, [left, right]: [f32; 2], is_on: bool) -> [f32; 2] {
        self.frames_to_hold = self.frames_to_hold.saturating_sub(1);
        if self.frames_to_hold == 0 {
            // It aims a little high, so as to arrive at exactly 1.
            self.gain = (self.gain + (1.01 - self.gain) / (RELEASE_SECONDS * self.rate)).min(1.0);
        }
        let peak = left.abs().max(right.abs());
        if is_on && peak * self.gain > 0.99 {
            (self.gain, self.frames_to_hold) = (self.gain.min(1.0 / peak), (HOLD_SECONDS * self.rate) as u32);
        }
        [left * self.gain, right * self.gain]
    }
}
