//! The mask window as a rotation of the stereo field.
//!
//! A source's position in −1…1 is its side / mid, so the field spans ±45°.

use std::f32::consts::FRAC_PI_4;

use crate::row::smoothstep;

/// The narrowest half width that the network knows, in radians.
const MIN_HALF_WIDTH: f32 = 0.03;
/// The network's own fade beyond the window's ends is about this wide, in positions.
const NATURAL_SKIRT: f32 = 0.125;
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
    ends: [f32; 2],
    skirt: f32,
    cos: f32,
    sin: f32,
}

impl Aim {
    /// Aims between the positions `left <= right`, fading out over a further `skirt`.
    pub fn new(left: f32, right: f32, skirt: f32) -> Self {
        let wider = (skirt - NATURAL_SKIRT).max(0.0) / 2.0;
        let (from, to) = ((left - wider).max(-1.0).atan(), (right + wider).min(1.0).atan());
        let (middle, half_width) = ((from + to) / 2.0, ((to - from) / 2.0).max(MIN_HALF_WIDTH));
        let (sin, cos) = middle.sin_cos();
        let everything = smoothstep((half_width / FRAC_PI_4 - 0.94) / 0.059);
        Self { middle, half_width, everything, ends: [left, right], skirt, cos, sin }
    }

    /// How much the window takes of a lone source in this direction.
    #[inline(always)]
    pub fn share(&self, mid: f32, side: f32) -> f32 {
        let [left, right] = self.left_right(mid, side);
        let position = (right - left) / (right + left);
        let beyond = (self.ends[0] - position).max(position - self.ends[1]) - TOLERANCE;
        // Past ±1 the channels are in anti-phase, which soon is in no window. Silence, as NaN, is in none.
        (1.0 - smoothstep(beyond / self.skirt.max(TOLERANCE))) * smoothstep((1.3 - position.abs()) / 0.29)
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
