//! What an aimed estimator is told: the mask window, as a rotation of the stereo field, and the width of a source.
//!
//! A source's position in −1…1 is its side / mid, so the field spans ±45°.

use std::f32::consts::FRAC_PI_4;

use crate::row::smoothstep;

/// The narrowest half width that the network knows, in radians.
const MIN_HALF_WIDTH: f32 = 0.03;
/// The network's own fade beyond the window's ends is about this wide, in positions.
const NATURAL_SKIRT: f32 = 0.07;
/// Keeps a source that sits exactly on an end inside, in spite of rounding. In positions.
const TOLERANCE: f32 = 2e-3;

#[derive(Clone, Copy)]
pub struct Aim {
    /// Angle of the window's middle in radians, positive to the right.
    pub middle: f32,
    /// Radians.
    pub half_width: f32,
    /// Rises to 1 as the window comes to span the field: then even anti-phase sound belongs in it.
    pub everything: f32,
    /// From 0, where only what is panned to a point lies at a position, to 1 for produced sources.
    pub source_width: f32,
    ends: [f32; 2],
    skirt: f32,
    cos: f32,
    sin: f32,
}

/// The default window.
impl Default for Aim {
    fn default() -> Self {
        Self::new(-0.1, 0.1, 0.0, 1.0)
    }
}

impl Aim {
    /// Aims between the positions `left <= right`, fading out over a further `skirt`.
    pub fn new(left: f32, right: f32, skirt: f32, source_width: f32) -> Self {
        let wider = (skirt - NATURAL_SKIRT).max(0.0) / 2.0;
        let (from, to) = ((left - wider).max(-1.0).atan(), (right + wider).min(1.0).atan());
        let (middle, half_width) = ((from + to) / 2.0, ((to - from) / 2.0).max(MIN_HALF_WIDTH));
        let (sin, cos) = middle.sin_cos();
        let everything = smoothstep((half_width / FRAC_PI_4 - 0.94) / 0.059);
        Self { middle, half_width, everything, source_width, ends: [left, right], skirt, cos, sin }
    }

    /// For a lone source in this direction: how much the window takes, and how much of the rest is on its right.
    #[inline(always)]
    pub fn shares(&self, mid: f32, side: f32) -> [f32; 2] {
        let [left, right] = self.left_right(mid, side);
        let (position, lean) =
            ((right - left) / (right + left), (right.abs() - left.abs()) / (right.abs() + left.abs()));
        let beyond = (self.ends[0] - position).max(position - self.ends[1]) - TOLERANCE;
        // Past ±1 the channels are in anti-phase, which soon is in no window. Silence, as NaN, is in none.
        let inside = (1.0 - smoothstep(beyond / self.skirt.max(TOLERANCE)))
            * smoothstep((1.3 - position.abs()) / 0.29);
        [inside, smoothstep(0.5 + (lean - 0.5 * (self.ends[0] + self.ends[1])) / 0.01)]
    }

    #[inline(always)]
    pub fn mid_side(&self, left: f32, right: f32) -> [f32; 2] {
        let (mid, side) = (0.5 * (right + left), 0.5 * (right - left));
        [self.cos * mid + self.sin * side, self.cos * side - self.sin * mid]
    }

    #[inline(always)]
    pub fn left_right(&self, mid: f32, side: f32) -> [f32; 2] {
        let (mid, side) = (self.cos * mid - self.sin * side, self.cos * side + self.sin * mid);
        [mid - side, mid + side]
    }
}
