//! One frequency of one stereo frame.

use crate::Complex32;

/// −180 dBFS. Under it, rounding errors decide the position.
const SILENCE: f32 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bin {
    pub frequency_hz: f32,
    /// 100 × (1 − 2α), with α = |L| / (|L| + |R|): −100 is hard left.
    pub position: f32,
    /// |L|² + |R|².
    pub power: f32,
    /// |L + R| / (|L| + |R|): 1 for one panned source, 0 for a centered one in anti-phase.
    pub focus: f32,
}

impl Bin {
    /// `None` for silence, which has no position.
    pub fn new(frequency_hz: f32, left: Complex32, right: Complex32) -> Option<Self> {
        let (left_level, right_level) = (left.norm_sqr().sqrt(), right.norm_sqr().sqrt());
        let sum = left_level + right_level;
        (sum > SILENCE).then(|| Self {
            frequency_hz,
            position: 100.0 * (right_level - left_level) / sum,
            power: left.norm_sqr() + right.norm_sqr(),
            focus: (left + right).norm_sqr().sqrt() / sum,
        })
    }

    /// Where the bin lies among `count` points that run from hard left to hard right: the point to its
    /// left, and the share that goes to the next one.
    pub(crate) fn between(&self, count: usize) -> (usize, f32) {
        let place = ((self.position + 100.0) / 200.0).clamp(0.0, 1.0) * (count - 1) as f32;
        let index = (place as usize).min(count - 2);
        (index, place - index as f32)
    }
}
