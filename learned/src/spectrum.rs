//! A frame's bins, laid out for SIMD.

use std::f32::consts::TAU;
use std::ops::{Add, Range, Sub};

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

/// Bins in the widest vector. Spectra are padded with silent bins to a multiple of it.
pub const MAX_LANES: usize = 16;
/// Stands in for a zero divisor.
pub const TINY: f32 = 1e-30;

/// One channel's bins, scaled so that a full-scale sine peaks at 1.
#[derive(Clone)]
pub struct Spectrum {
    pub re: Vec<f32>,
    pub im: Vec<f32>,
}

impl Spectrum {
    pub fn new(max_bins: usize) -> Self {
        let silent = vec![0.0; max_bins.next_multiple_of(MAX_LANES)];
        Self { re: silent.clone(), im: silent }
    }

    /// Becomes `bins` silent bins, no more than it was made for.
    pub fn reset(&mut self, bins: usize) {
        for part in [&mut self.re, &mut self.im] {
            part.clear();
            part.resize(bins.next_multiple_of(MAX_LANES), 0.0);
        }
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.re.copy_from_slice(&other.re);
        self.im.copy_from_slice(&other.im);
    }

    pub fn silence(&mut self, bin: usize) {
        (self.re[bin], self.im[bin]) = (0.0, 0.0);
    }

    /// Scales the frame by `gain` and rotates it later by `delay` samples. `bin_count` leaves out the padding.
    #[simd]
    pub fn scale_and_delay<S: Simd>(&mut self, simd: S, gain: f32, delay: f32, bin_count: usize) {
        if gain == 1.0 && delay == 0.0 {
            return;
        }
        let radians_per_bin = -TAU * delay / (2 * (bin_count - 1)) as f32;
        let mut factor = Bins::<S> {
            re: S::f32s::from_fn(simd, |bin| gain * (radians_per_bin * bin as f32).cos()),
            im: S::f32s::from_fn(simd, |bin| gain * (radians_per_bin * bin as f32).sin()),
        };
        let (sin, cos) = (radians_per_bin * S::f32s::LEN as f32).sin_cos();
        let step = Bins { re: S::f32s::splat(simd, cos), im: S::f32s::splat(simd, sin) };
        for bins in self.vectors(simd) {
            self.store(&bins, self.load(simd, &bins).times(factor));
            factor = factor.times(step);
        }
    }

    /// The bins of each vector in turn.
    #[inline(always)]
    pub fn vectors<S: Simd>(&self, _: S) -> impl Iterator<Item = Range<usize>> + use<S> {
        (0..self.re.len() / S::f32s::LEN).map(|vector| vector * S::f32s::LEN..(vector + 1) * S::f32s::LEN)
    }

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, bins: &Range<usize>) -> Bins<S> {
        Bins { re: load(simd, &self.re, bins), im: load(simd, &self.im, bins) }
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, bins: &Range<usize>, values: Bins<S>) {
        values.re.store_slice(&mut self.re[bins.clone()]);
        values.im.store_slice(&mut self.im[bins.clone()]);
    }
}

/// One vector out of a value for each bin.
#[inline(always)]
pub fn load<S: Simd>(simd: S, values: &[f32], bins: &Range<usize>) -> S::f32s {
    S::f32s::from_slice(simd, &values[bins.clone()])
}

/// A vector of complex numbers.
#[derive(Clone, Copy)]
pub struct Bins<S: Simd> {
    pub re: S::f32s,
    pub im: S::f32s,
}

impl<S: Simd> Bins<S> {
    /// Re(self · conj other).
    #[inline(always)]
    pub fn dot(self, other: Self) -> S::f32s {
        self.re.mul_add(other.re, self.im * other.im)
    }

    /// Im(self · conj other). Not fused, so that equal arguments give exactly 0.
    #[inline(always)]
    pub fn cross(self, other: Self) -> S::f32s {
        self.im * other.re - self.re * other.im
    }

    #[inline(always)]
    pub fn power(self) -> S::f32s {
        self.dot(self)
    }

    #[inline(always)]
    pub fn magnitude(self) -> S::f32s {
        self.power().sqrt()
    }

    #[inline(always)]
    pub fn scaled(self, factor: S::f32s) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    /// self · conj other.
    #[inline(always)]
    pub fn over(self, other: Self) -> Self {
        Self { re: self.dot(other), im: self.cross(other) }
    }

    /// The complex product.
    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        Self {
            re: self.re.mul_sub(other.re, self.im * other.im),
            im: self.re.mul_add(other.im, self.im * other.re),
        }
    }
}

impl<S: Simd> Add for Bins<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<S: Simd> Sub for Bins<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}
