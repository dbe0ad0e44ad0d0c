//! Per-sample smoothing of a control.

/// Follows a target through two one-pole low passes, so that even a target that jumps, or turns round
/// half way, gives a curve with no corner. It lands exactly on the target, and then costs nothing.
#[derive(Clone, Copy, Debug)]
pub struct Ramp {
    target: f32,
    /// Distances of the two stages from the target. Unlike the values, they keep their precision to the end.
    first: f32,
    second: f32,
    pole: f32,
}

/// Distance at which the ramp lands: −120 dB of a gain of 1.
const LANDED: f32 = 1e-6;

impl Ramp {
    /// A ramp at rest on `value` that covers 96 % of a move in `seconds`, and lands in about 3.5 times that.
    pub fn new(value: f32, seconds: f32, sample_rate: f32) -> Self {
        let pole = (-5.0 / (seconds * sample_rate)).exp();
        Self { target: value, first: 0.0, second: 0.0, pole }
    }

    pub fn glide_to(&mut self, target: f32) {
        let shift = self.target - target;
        self.first += shift;
        self.second += shift;
        self.target = target;
    }

    pub fn jump_to(&mut self, target: f32) {
        (self.target, self.first, self.second) = (target, 0.0, 0.0);
    }

    pub fn target(&self) -> f32 {
        self.target
    }

    /// The value, once it has stopped moving.
    pub fn steady(&self) -> Option<f32> {
        (self.first == 0.0 && self.second == 0.0).then_some(self.target)
    }

    /// Moves on by one sample.
    #[inline]
    pub fn step(&mut self) -> f32 {
        self.first *= self.pole;
        self.second = self.first + (self.second - self.first) * self.pole;
        if self.first.abs() < LANDED && self.second.abs() < LANDED {
            (self.first, self.second) = (0.0, 0.0);
        }
        self.target + self.second
    }

    /// Writes the values for the next `values.len()` samples.
    pub fn fill(&mut self, values: &mut [f32]) {
        match self.steady() {
            Some(value) => values.fill(value),
            None => values.fill_with(|| self.step()),
        }
    }
}
