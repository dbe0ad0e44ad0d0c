//! One value for each band, and the arithmetic on it that the compiler can vectorise.

use std::ops::{Deref, DerefMut};

pub const BANDS: usize = 256;

#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Row {
    values: [f32; BANDS],
    /// Makes the row an odd number of cache lines, so that a column spreads over the whole cache.
    padding: [f32; 16],
}

impl Row {
    pub const ONE: Self = Self { values: [1.0; BANDS], padding: [0.0; 16] };
    pub const ZERO: Self = Self { values: [0.0; BANDS], padding: [0.0; 16] };

    #[inline(always)]
    pub fn from_fn(value: impl Fn(usize) -> f32) -> Self {
        let mut row = Self::ZERO;
        row.set(value);
        row
    }

    #[inline(always)]
    pub fn set(&mut self, value: impl Fn(usize) -> f32) {
        for (band, slot) in self.values.iter_mut().enumerate() {
            *slot = value(band);
        }
    }

    /// Sets each band to the weighted sum of the `source` bands around it, `step` apart. Bands past either
    /// end count as zero.
    #[inline(always)]
    pub fn set_smoothed<const TAPS: usize>(&mut self, source: &[f32], weights: &[f32; TAPS], step: usize) {
        const MARGIN: usize = 16;
        let mut padded = [0.0; BANDS + 2 * MARGIN];
        padded[MARGIN..][..source.len()].copy_from_slice(source);
        let first = MARGIN - TAPS / 2 * step;
        for (band, slot) in self.values[..source.len()].iter_mut().enumerate() {
            let mut sum = weights[0] * padded[first + band];
            for tap in 1..TAPS {
                sum += weights[tap] * padded[first + band + tap * step];
            }
            *slot = sum;
        }
    }
}

impl Deref for Row {
    type Target = [f32; BANDS];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.values
    }
}

impl DerefMut for Row {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.values
    }
}

/// The sum of `values`, in an order that vectorises.
#[inline(always)]
pub fn sum(values: &[f32]) -> f32 {
    let (groups, rest) = values.as_chunks::<8>();
    let mut lanes = [0.0; 8];
    for group in groups {
        for (lane, value) in lanes.iter_mut().zip(group) {
            *lane += value;
        }
    }
    let [a, b, c, d, e, f, g, h] = lanes;
    ((a + e) + (c + g)) + ((b + f) + (d + h)) + rest.iter().sum::<f32>()
}

/// The base-2 logarithm of a positive number, within 0.01, and with no step.
#[inline(always)]
pub fn log2(x: f32) -> f32 {
    let bits = x.to_bits();
    let fraction = f32::from_bits(bits & 0x007f_ffff | 0x3f80_0000) - 1.0;
    ((bits >> 23) as i32 - 127) as f32 + fraction * (1.3466 - 0.3466 * fraction)
}

/// `x` within ±`limit`.
#[inline(always)]
pub fn limited(x: f32, limit: f32) -> f32 {
    let x = if x < limit { x } else { limit };
    if x > -limit { x } else { -limit }
}

/// `x`, or zero if it is smaller than `threshold`. Keeps what decays from ever becoming denormal.
#[inline(always)]
pub fn flushed(x: f32, threshold: f32) -> f32 {
    if x.abs() < threshold { 0.0 } else { x }
}

/// An S-curve from 0 to 1.
#[inline(always)]
pub fn gate(x: f32) -> f32 {
    0.5 + 0.5 * x / (1.0 + x * x).sqrt()
}

/// Rises from 0 to 1 over `x` in 0…1, with no corner at either end.
#[inline(always)]
pub fn smoothstep(x: f32) -> f32 {
    // Unlike `clamp`, this turns NaN into 0.
    let x = 1f32.min(x.max(0.0));
    x * x * (3.0 - 2.0 * x)
}
