//! Evens out a level and a time difference between the channels, for the separation only.
//!
//! Whole samples of delay come from reading one channel's frame earlier; the rest, and the way back, from
//! turning each bin's phase.

use std::f32::consts::TAU;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::Framing;
use super::frame::{Found, Frame};
use super::spectrum::{Bins, Spectrum};
use super::stft::Stft;
use crate::Settings;
use crate::dsp::gain_from_db;

const MAX_BALANCE_DB: f32 = 12.0;
const MAX_ALIGN_MS: f32 = 5.0;

/// What is done to the right channel, against the left.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Alignment {
    pub balance_db: f32,
    pub align_ms: f32,
}

impl Alignment {
    pub fn new(settings: &Settings) -> Self {
        let within = |value: f32, limit: f32| if value.is_nan() { 0.0 } else { value.clamp(-limit, limit) };
        Self {
            balance_db: within(settings.balance_db, MAX_BALANCE_DB),
            align_ms: within(settings.align_ms, MAX_ALIGN_MS),
        }
    }
}

/// An [`Alignment`] in the terms of one frame.
pub struct Correction {
    /// Whole samples by which each channel's frame is read earlier.
    pub lags: [usize; 2],
    /// The right channel's further delay, in samples.
    fraction: f32,
    right_gain: f32,
}

impl Correction {
    pub fn new(alignment: Alignment, sample_rate: f32, framing: Framing) -> Self {
        let delay = alignment.align_ms * 1e-3 * sample_rate;
        // Beyond this, too little of a frame that is moved back would still lie under the synthesis window.
        let limit = (framing.synthesis_length / 4) as f32;
        let whole = delay.round().clamp(-limit, limit);
        Self {
            lags: [(-whole).max(0.0) as usize, whole.max(0.0) as usize],
            fraction: delay - whole,
            right_gain: gain_from_db(alignment.balance_db),
        }
    }

    /// Completes the correction of input that was read with `lags`.
    #[inline(always)]
    pub fn apply<S: Simd>(&self, simd: S, frame: &mut Frame) {
        scale_and_delay(simd, &mut frame.input[1], self.right_gain, self.fraction, frame.bins);
    }

    /// Gives what was found the input's own level and timing, so that it can be subtracted from the input.
    #[inline(always)]
    pub fn undo<S: Simd>(&self, simd: S, frame: &mut Frame, found: Found, stft: &Stft) -> Found {
        if self.lags == [0; 2] && self.fraction == 0.0 && self.right_gain == 1.0 {
            return found;
        }
        if found == Found::MonoCenter {
            let [left, right] = &mut frame.center;
            right.copy_from(left);
        }
        for (channel, (gain, fraction)) in
            [(1.0, 0.0), (self.right_gain, self.fraction)].into_iter().enumerate()
        {
            let lag = self.lags[channel];
            let gain = if lag > 0 { gain * stft.gain_when_shifted(lag) } else { gain };
            let delay = -(lag as f32 + fraction);
            scale_and_delay(simd, &mut frame.center[channel], gain.recip(), delay, frame.bins);
            if found == Found::StereoStems {
                scale_and_delay(simd, &mut frame.crossed[channel], gain.recip(), delay, frame.bins);
            }
        }
        if found == Found::MonoCenter { Found::StereoCenter } else { found }
    }
}

/// `delay` is in samples.
#[simd]
fn scale_and_delay<S: Simd>(simd: S, spectrum: &mut Spectrum, gain: f32, delay: f32, bin_count: usize) {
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
    for bins in spectrum.vectors(simd) {
        spectrum.store(&bins, spectrum.load(simd, &bins).times(factor));
        factor = factor.times(step);
    }
}
