//! Avery Lee's Center Cut, from VirtualDub: Center lies midway between the channels' phases, and is as
//! long as makes the two remainders perpendicular.
//!
//! With 2θ the phase difference, that length is the smaller root of a² − (|L|+|R|)·cos θ·a + L·R = 0.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::spectral::frame::{Found, Frame};
use crate::spectral::spectrum::TINY;

/// Under this (2 cos θ)², the channels are in anti-phase and the direction of Center is rounding noise.
const ANTI_PHASE: f32 = 1e-9;
/// A quieter channel counts as silent: the reciprocal of its magnitude would be wrong or huge.
const SILENT: f32 = 1e-18;

#[simd]
pub fn separate<S: Simd>(simd: S, frame: &mut Frame) -> Found {
    let ([left, right], center) = (&frame.input, &mut frame.center[0]);
    for bins in left.vectors(simd) {
        let (l, r) = (left.load(simd, &bins), right.load(simd, &bins));
        let (l_size, r_size) = (l.magnitude(), r.magnitude());
        let (l_unit, r_unit) = (l.scaled(l_size.max(SILENT).recip()), r.scaled(r_size.max(SILENT).recip()));
        let direction = l_unit + r_unit;
        let (four_cos_squared, four_sin_squared) = (direction.power(), (l_unit - r_unit).power());
        let cos = four_cos_squared.sqrt() * 0.5;

        // In these forms, neither the discriminant nor the root subtracts near-equal numbers.
        let imbalance = (l_size - r_size) * cos;
        let discriminant = imbalance * imbalance + l_size * r_size * four_sin_squared;
        let twice_larger_root = (l_size + r_size) * cos + discriminant.sqrt();
        let alpha = l.dot(r) / (twice_larger_root * cos).max(TINY);

        let defined = four_cos_squared.simd_gt(ANTI_PHASE) & l_size.min(r_size).simd_gt(SILENT);
        center.store(&bins, direction.scaled(defined.select(alpha, S::f32s::splat(simd, 0.0))));
    }
    center.silence(0);
    center.silence(frame.bins - 1);
    Found::MonoCenter
}
