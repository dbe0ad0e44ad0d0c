//! Thiburce Belaventure's TBIsolator: Center is the quieter channel, as far as the two agree in phase.
//!
//! C = min(L, R) · (1 − u³)²⁴, where u is the phase difference over π.

use std::f32::consts::FRAC_1_PI;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::spectral::frame::{Found, Frame};
use crate::spectral::spectrum::{Bins, TINY};

/// Its 24th power is −230 dB. A smaller base would only end in denormals.
const LEAST_AGREEMENT: f32 = 0.33;

#[simd]
pub fn separate<S: Simd>(simd: S, frame: &mut Frame) -> Found {
    let [left, right] = &frame.input;
    for bins in left.vectors(simd) {
        let (l, r) = (left.load(simd, &bins), right.load(simd, &bins));
        let right_is_quieter = l.power().simd_gt(r.power());
        let quieter =
            Bins::<S> { re: right_is_quieter.select(r.re, l.re), im: right_is_quieter.select(r.im, l.im) };
        let u = half_turns(simd, l.dot(r), l.cross(r));
        let agreement = (-(u * u * u) + 1.0).max(LEAST_AGREEMENT);
        let cubed = agreement * agreement * agreement;
        let sixth = cubed * cubed;
        let twelfth = sixth * sixth;
        frame.center[0].store(&bins, quieter.scaled(twelfth * twelfth));
    }
    Found::MonoCenter
}

/// |atan2(y, x)| / π, within 4e-6.
#[inline(always)]
fn half_turns<S: Simd>(simd: S, x: S::f32s, y: S::f32s) -> S::f32s {
    // atan(t) / t in powers of t², for t in 0…1: Abramowitz and Stegun, 4.4.47.
    const ARCTANGENT: [f32; 5] = [0.020_835_1, -0.085_133, 0.180_141, -0.330_299_5, 0.999_866];
    let (across, up) = (x.abs(), y.abs());
    let t = across.min(up) / across.max(up).max(TINY);
    let mut series = S::f32s::splat(simd, 0.0);
    for coefficient in ARCTANGENT {
        series = series.mul_add(t * t, coefficient * FRAC_1_PI);
    }
    let in_octant = series * t;
    let in_quadrant = up.simd_gt(across).select(-in_octant + 0.5, in_octant);
    x.simd_lt(0.0).select(-in_quadrant + 1.0, in_quadrant)
}
