//! `realfft` for `f32`, and how long a frame is at each sample rate.
//!
//! The generic planner takes half a minute to compile in every crate that names it, and again after each
//! edit there. Behind these plain functions it is compiled once.
#![forbid(unsafe_code)]

use std::ops::RangeInclusive;
use std::sync::Arc;

use realfft::RealFftPlanner;
pub use realfft::num_complex::{Complex32, Complex64};

pub type Forward = Arc<dyn realfft::RealToComplex<f32>>;
/// Unscaled: a round trip multiplies by the length.
pub type Inverse = Arc<dyn realfft::ComplexToReal<f32>>;

/// The rates that frames are planned for, in Hz.
pub const SAMPLE_RATES: RangeInclusive<f32> = 1_000.0..=768_000.0;

/// A length given for 44.1 and 48 kHz, scaled by the power of two that best keeps its duration.
pub fn scaled_length(length: usize, sample_rate: f32) -> usize {
    let octaves = (sample_rate / 46_000.0).log2().round();
    (length as f32 * octaves.exp2()) as usize
}

/// Transforms from one planner share their tables.
pub struct Planner(RealFftPlanner<f32>);

impl Default for Planner {
    #[inline(never)]
    fn default() -> Self {
        Self(RealFftPlanner::new())
    }
}

impl Planner {
    #[inline(never)]
    pub fn forward(&mut self, length: usize) -> Forward {
        self.0.plan_fft_forward(length)
    }

    #[inline(never)]
    pub fn inverse(&mut self, length: usize) -> Inverse {
        self.0.plan_fft_inverse(length)
    }
}
