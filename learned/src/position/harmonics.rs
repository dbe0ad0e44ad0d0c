//! Marks the bands that lie on the partials of a spectrum's strongest pitch.
//!
//! A partial that is hidden under another source is then given away by the partials that are not.

use crate::row::{BANDS, Row, sum};
use unpan_fft::{Complex32, Forward, Inverse, Planner};

const SIZE: usize = 1024;
/// Lags that count as a pitch: partials from 128 down to 5 bands apart.
const LAGS: std::ops::Range<usize> = 8..200;

#[derive(Clone)]
pub struct Harmonics {
    forward: Forward,
    inverse: Inverse,
    ripple: Vec<f32>,
    lags: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Default for Harmonics {
    fn default() -> Self {
        let mut planner = Planner::default();
        let (forward, inverse) = (planner.forward(SIZE), planner.inverse(SIZE));
        let scratch = vec![Complex32::ZERO; forward.get_scratch_len().max(inverse.get_scratch_len())];
        Self { ripple: forward.make_input_vec(), lags: forward.make_output_vec(), forward, inverse, scratch }
    }
}

impl Harmonics {
    /// Replaces the first `count` bands' levels by a comb: positive on the partials, negative between
    /// them, and faint if there is no clear pitch. Other bands become zero.
    #[inline(always)]
    pub fn comb(&mut self, levels: &mut Row, count: usize) {
        let mut envelope = Row::ZERO;
        envelope.set_smoothed(&levels[..count], &[1.0 / 17.0; 17], 1);
        self.ripple.fill(0.0);
        for (band, ripple) in self.ripple[..count.min(BANDS)].iter_mut().enumerate() {
            *ripple = levels[band] - envelope[band];
        }
        let scale = 1.0 / (sum(&levels[..count]) + 1e-3);
        // Neither FFT can fail: the buffers come from the plans, and every lag is real.
        let _ = self.forward.process_with_scratch(&mut self.ripple, &mut self.lags, &mut self.scratch);

        let mut strength = [0.0; LAGS.end];
        for lag in LAGS {
            strength[lag] = (self.lags[lag].re * scale).max(1e-3).powi(4);
        }
        // Dividing by less than the whole sum keeps a trace of how clear the pitch is.
        let scale = 2.0 / (sum(&strength).powf(0.75) + 1e-4);
        self.lags.fill(Complex32::ZERO);
        for lag in LAGS {
            self.lags[lag].re = strength[lag] * scale;
        }
        let _ = self.inverse.process_with_scratch(&mut self.lags, &mut self.ripple, &mut self.scratch);
        levels[..count].copy_from_slice(&self.ripple[..count]);
        levels[count..].fill(0.0);
    }
}
