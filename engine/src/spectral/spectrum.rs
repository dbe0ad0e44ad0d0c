//! A frame's bins, laid out for SIMD.

use std::ops::{Add, Range, Sub};

use fearless_simd::prelude::*;

/// Bins in the widest vector. Spectra are padded with silent bins to a multiple of it.
pub const MAX_LANES: usize = 16;
/// Stands in for a zero divisor.
pub const TINY: f32 = 1e-30;

/// One channel's bins, scaled so that a full-scale sine peaks at 1.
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
