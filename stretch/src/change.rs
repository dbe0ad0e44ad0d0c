//! The two controls.

use std::ops::RangeInclusive;

/// A key and a speed. What is out of range is clamped, and what is not a number changes nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Change {
    pub semitones: f32,
    pub speed_percent: f32,
}

impl Change {
    pub const NONE: Self = Self { semitones: 0.0, speed_percent: 100.0 };
    pub const SEMITONES: RangeInclusive<f32> = -12.0..=12.0;
    pub const SPEED_PERCENT: RangeInclusive<f32> = 50.0..=150.0;

    /// The same change, within the ranges.
    pub fn clamped(self) -> Self {
        let within = |value: f32, range: RangeInclusive<f32>, neutral| {
            if value.is_nan() { neutral } else { value.clamp(*range.start(), *range.end()) }
        };
        Self {
            semitones: within(self.semitones, Self::SEMITONES, 0.0),
            speed_percent: within(self.speed_percent, Self::SPEED_PERCENT, 100.0),
        }
    }

    /// Exactly how many frames come out for `input_frames`.
    pub fn frames(self, input_frames: u64) -> u64 {
        (input_frames as f64 / self.speed()).round() as u64
    }

    /// The ratio of frequencies.
    pub(crate) fn pitch(self) -> f64 {
        (f64::from(self.clamped().semitones) / 12.0).exp2()
    }

    /// Input frames to an output frame. It has few bits, so that sums of it are exact.
    pub(crate) fn speed(self) -> f64 {
        const STEPS: f64 = (1 << 20) as f64;
        (f64::from(self.clamped().speed_percent) / 100.0 * STEPS).round() / STEPS
    }
}

impl Default for Change {
    fn default() -> Self {
        Self::NONE
    }
}
