//! Gain, balance, channel swap and polarity: one 2×2 matrix.

use super::{Effect, GLIDE_SECONDS, audible, setting};
use crate::dsp::ramp::Ramp;
use crate::dsp::{Stereo, gain_from_db};
use crate::{AmpSettings, Polarity, SlotSettings};

pub struct Amp {
    /// Row by row: the first output's shares of the two inputs, then the second's.
    matrix: [Ramp; 4],
    channels: usize,
}

impl Amp {
    pub fn new(sample_rate: f32) -> Self {
        Self { matrix: [Ramp::new(0.0, GLIDE_SECONDS, sample_rate); 4], channels: 2 }
    }
}

/// The swap comes first, so balance and polarity name the outputs. One channel has neither swap nor balance.
fn matrix(settings: &AmpSettings, channels: usize) -> [f32; 4] {
    let gain = gain_from_db(setting(settings.gain_db, f32::NEG_INFINITY, 24.0, 0.0));
    let gain = audible(gain);
    let [first, second] = match settings.polarity {
        Polarity::Normal => [gain, gain],
        Polarity::Both => [-gain, -gain],
        Polarity::First => [-gain, gain],
        Polarity::Second => [gain, -gain],
    };
    if channels == 1 {
        return [first, 0.0, 0.0, 0.0];
    }
    let pan = setting(settings.pan, -100.0, 100.0, 0.0) / 100.0;
    let (first, second) = (first * (1.0 - pan).min(1.0), second * (1.0 + pan).min(1.0));
    if settings.swap { [0.0, first, second, 0.0] } else { [first, 0.0, 0.0, second] }
}

impl Effect for Amp {
    fn reset(&mut self, settings: &SlotSettings, channels: usize) {
        self.channels = channels;
        self.matrix.iter_mut().zip(matrix(&settings.amp, channels)).for_each(|(ramp, to)| ramp.jump_to(to));
    }

    fn set(&mut self, settings: &SlotSettings) {
        let targets = matrix(&settings.amp, self.channels);
        self.matrix.iter_mut().zip(targets).for_each(|(ramp, to)| ramp.glide_to(to));
    }

    fn process(&mut self, [first, second]: Stereo) {
        let apply = |[a, b, c, d]: [f32; 4], (x, y): (&mut f32, &mut f32)| {
            (*x, *y) = (a * *x + b * *y, c * *x + d * *y);
        };
        let frames = first.iter_mut().zip(second);
        if let [Some(a), Some(b), Some(c), Some(d)] = self.matrix.each_ref().map(Ramp::steady) {
            frames.for_each(|frame| apply([a, b, c, d], frame));
        } else {
            frames.for_each(|frame| apply(self.matrix.each_mut().map(Ramp::step), frame));
        }
    }
}
