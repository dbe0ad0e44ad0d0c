//! Unpanning, after Leonardo Pepino: each bin goes whole to the stem on whose side of the window its pan
//! position lies.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::spectral::frame::{Found, Frame};
use crate::spectral::mask_window::MaskWindow;
use crate::spectral::spectrum::TINY;

/// Keeps a source that sits exactly on an end inside, in spite of rounding. In positions.
const TOLERANCE: f32 = 2e-4;

#[simd]
pub fn separate<S: Simd>(simd: S, frame: &mut Frame, window: &MaskWindow) -> Found {
    let [left, right] = &frame.input;
    let steepness = window.skirt.max(TINY).recip();
    let zero = S::f32s::splat(simd, 0.0);
    for bins in left.vectors(simd) {
        let (l, r) = (left.load(simd, &bins), right.load(simd, &bins));
        let (l_size, r_size) = (l.magnitude(), r.magnitude());
        let position = (r_size - l_size) / (r_size + l_size).max(TINY);
        let to_left = smoothstep::<S>((-position + (window.left - TOLERANCE)) * steepness);
        let to_right = smoothstep::<S>((position - (window.right + TOLERANCE)) * steepness);
        let to_center = l_size.max(r_size).simd_gt(window.floor).select(-(to_left + to_right) + 1.0, zero);
        frame.center[0].store(&bins, l.scaled(to_center));
        frame.center[1].store(&bins, r.scaled(to_center));
        frame.crossed[0].store(&bins, l.scaled(to_right));
        frame.crossed[1].store(&bins, r.scaled(to_left));
    }
    Found::StereoStems
}

#[inline(always)]
fn smoothstep<S: Simd>(x: S::f32s) -> S::f32s {
    let x = x.max(0.0).min(1.0);
    x * x * x.mul_add(-2.0, 3.0)
}
