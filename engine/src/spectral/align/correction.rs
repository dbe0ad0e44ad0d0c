//! Applies an alignment to a frame, and takes it out of what was found there.
//!
//! Whole samples of delay come from reading one channel's frame earlier; the rest, and the way back, from
//! turning each bin's phase.

use fearless_simd::Simd;

use super::Alignment;
use crate::dsp::gain_from_db;
use crate::spectral::Framing;
use crate::spectral::frame::{Found, Frame};
use crate::spectral::spectrum::Spectrum;
use crate::spectral::stft::Stft;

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
    pub fn apply<S: Simd>(&self, simd: S, [_, right]: &mut [Spectrum; 2], bins: usize) {
        right.scale_and_delay(simd, self.right_gain, self.fraction, bins);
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
            frame.center[channel].scale_and_delay(simd, gain.recip(), delay, frame.bins);
            if found == Found::StereoStems {
                frame.crossed[channel].scale_and_delay(simd, gain.recip(), delay, frame.bins);
            }
            if found == Found::CenterAndInstruments {
                for instrument in &mut frame.instruments {
                    instrument[channel].scale_and_delay(simd, gain.recip(), delay, frame.bins);
                }
            }
        }
        if found == Found::MonoCenter { Found::StereoCenter } else { found }
    }
}
