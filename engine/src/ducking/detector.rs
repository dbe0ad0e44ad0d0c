//! Measures the sidechain, and says when it starts and stops sounding.

use crate::dsp::{gain_from_db, sum_of_squares};

const STEP_SECONDS: f32 = 0.001;
/// The level is the mean power of this many steps. Unlike a peak, it is not tripped by a low noise floor.
const STEPS: usize = 10;
/// Once it sounds, the sidechain must fall to this share of the threshold's power to stop: 3 dB of hysteresis.
const STOP_SHARE: f32 = 0.5;
/// The loudest power is the peak of an average over about 30 steps, and falls by 15 dB a second.
const SMOOTHING: f32 = 1.0 / 30.0;
const LOUDEST_DECAY: f32 = 0.99655;

/// Powers are those of the louder channel, and 1 for a full-scale sine.
pub struct Detector {
    /// The samples of the present step.
    step: [Vec<f32>; 2],
    filled: usize,
    /// Of the last steps, for each channel.
    energies: [[f32; STEPS]; 2],
    oldest: usize,
    power: f32,
    average: f32,
    loudest: f32,
    threshold: f32,
    is_sounding: bool,
}

impl Detector {
    pub fn new(sample_rate: f32) -> Self {
        let step = vec![0.0; (STEP_SECONDS * sample_rate).round().max(1.0) as usize];
        Self {
            step: [step.clone(), step],
            filled: 0,
            energies: [[0.0; STEPS]; 2],
            oldest: 0,
            power: 0.0,
            average: 0.0,
            loudest: 0.0,
            threshold: 1.0,
            is_sounding: false,
        }
    }

    pub fn clear(&mut self) {
        (self.filled, self.energies, self.oldest) = (0, [[0.0; STEPS]; 2], 0);
        (self.power, self.average, self.loudest, self.is_sounding) = (0.0, 0.0, 0.0, false);
    }

    pub fn set_threshold(&mut self, db: f32) {
        self.threshold = gain_from_db(2.0 * db);
    }

    pub fn level_db(&self) -> f32 {
        10.0 * self.power.log10()
    }

    /// The highest power of late, and no less than the threshold's.
    pub fn loudest(&self) -> f32 {
        self.loudest
    }

    pub fn is_sounding(&self) -> bool {
        self.is_sounding
    }

    /// Calls `on_change` with the number of samples heard so far, and whether the sidechain sounds from there on.
    #[inline(always)]
    pub fn hear(&mut self, sidechain: [&[f32]; 2], mut on_change: impl FnMut(usize, bool)) {
        let (length, mut heard) = (sidechain[0].len(), 0);
        while heard < length {
            let count = (length - heard).min(self.step[0].len() - self.filled);
            for (step, channel) in self.step.iter_mut().zip(sidechain) {
                step[self.filled..][..count].copy_from_slice(&channel[heard..][..count]);
            }
            (heard, self.filled) = (heard + count, self.filled + count);
            if self.filled == self.step[0].len() {
                self.finish_step();
                let needed = if self.is_sounding { STOP_SHARE * self.threshold } else { self.threshold };
                if (self.power > needed) != self.is_sounding {
                    self.is_sounding = !self.is_sounding;
                    on_change(heard, self.is_sounding);
                }
            }
        }
    }

    #[inline(always)]
    fn finish_step(&mut self) {
        let mut louder = 0f32;
        for (energies, step) in self.energies.iter_mut().zip(&self.step) {
            energies[self.oldest] = sum_of_squares(step);
            louder = louder.max(energies.iter().sum());
        }
        (self.filled, self.oldest) = (0, (self.oldest + 1) % STEPS);
        self.power = 2.0 * louder / (STEPS * self.step[0].len()) as f32;
        self.average = (self.average + SMOOTHING * (self.power - self.average)).max(self.threshold);
        self.loudest = (LOUDEST_DECAY * self.loudest).max(self.average);
    }
}
