//! An oversampled waveshaper.

mod oversampler;

use std::f32::consts::TAU;

use super::math::{fast_gain, lerp, vectorized};
use super::{DENORMAL_GUARD, Effect, GLIDE_SECONDS, TAIL_NEPERS, setting};
use crate::dsp::ramp::Ramp;
use crate::dsp::{MAX_BLOCK, Stereo, share};
use crate::{SaturationCurve, SaturationSettings, SlotSettings};
use oversampler::Oversampler;
pub use oversampler::latency;

/// The sample value, −15 dBFS, that gain compensation keeps where it is with no drive.
const REFERENCE_LEVEL: f32 = 0.178;
/// Corner of the filter that takes out the DC of an asymmetric curve.
const DC_CORNER_HZ: f32 = 5.0;

/// tanh x as a numerator and a denominator: Lambert's continued fraction, within 0.0001.
#[inline(always)]
fn tanh_fraction(x: f32) -> (f32, f32) {
    // The fraction reaches 1 here.
    let x = x.clamp(-4.97, 4.97);
    // The guard keeps the square of a tiny sample from being denormal.
    let square = (x.abs() + 1e-10) * (x.abs() + 1e-10);
    let numerator = x * (135_135.0 + square * (17_325.0 + square * (378.0 + square)));
    (numerator, 135_135.0 + square * (62_370.0 + square * (3150.0 + square * 28.0)))
}

#[inline(always)]
fn tanh(x: f32) -> f32 {
    let (numerator, denominator) = tanh_fraction(x);
    numerator / denominator
}

/// 1 − exp(−|x|), with the sign of x. That is 2t / (1 + |t|), with t = tanh(x/2).
#[inline(always)]
fn exponential(x: f32) -> f32 {
    let (numerator, denominator) = tanh_fraction(0.5 * x);
    2.0 * numerator / (denominator + numerator.abs())
}

/// `tanh` at a blend of 0 and `exponential` at 1, both exactly.
#[inline(always)]
fn blended(x: f32, blend: f32) -> f32 {
    tanh(x) * (1.0 - blend) + exponential(x) * blend
}

/// Flattens the positive half of a curve's output and stretches the negative half. It never folds back.
#[inline(always)]
fn skewed(y: f32, asymmetry: f32) -> f32 {
    y * (1.0 - 0.5 * asymmetry * y)
}

#[inline(always)]
fn shape(samples: &mut [f32], asymmetries: &[f32], curve: impl Fn(f32) -> f32) {
    for (sample, asymmetry) in samples.iter_mut().zip(asymmetries) {
        *sample = skewed(curve(*sample), *asymmetry);
    }
}

impl SaturationSettings {
    /// What the drive and the curve make of a sample, before any compensation.
    pub fn shaped(&self, sample: f32) -> f32 {
        let ([drive_db, ..], [blend, asymmetry]) = (self.gliding_controls(), self.shape_controls());
        skewed(blended(fast_gain(drive_db) * sample, blend), asymmetry)
    }

    /// Drive in dB, then the shares of the exponential curve, the compensation and the DC filter.
    fn gliding_controls(&self) -> [f32; 4] {
        [
            setting(self.drive_db, 0.0, 36.0, 0.0),
            f32::from(self.curve == SaturationCurve::Exponential),
            f32::from(self.compensate),
            // A symmetric curve is spared the filter's phase shift in the bass.
            f32::from(self.asymmetry_percent > 0.0),
        ]
    }

    /// What glides at the high rate: the share of the exponential curve, and the asymmetry.
    fn shape_controls(&self) -> [f32; 2] {
        [f32::from(self.curve == SaturationCurve::Exponential), share(self.asymmetry_percent)]
    }
}

pub fn tail(settings: &SaturationSettings, sample_rate: f32) -> usize {
    let dc_filter = TAIL_NEPERS * sample_rate / (TAU * DC_CORNER_HZ);
    latency(sample_rate) + if settings.asymmetry_percent > 0.0 { dc_filter as usize } else { 0 }
}

pub struct Saturation {
    ramps: [Ramp; 4],
    shape_ramps: [Ramp; 2],
    /// The ramps' values over the piece in hand.
    controls: [[f32; MAX_BLOCK]; 4],
    shape_controls: [Vec<f32>; 2],
    /// Gains before and after the curve, over the piece in hand.
    gains: [[f32; MAX_BLOCK]; 2],
    oversamplers: [Oversampler; 2],
    channels: usize,
    dc_pole: f64,
    dc: [f64; 2],
}

impl Saturation {
    pub fn new(sample_rate: f32) -> Self {
        let oversamplers: [_; 2] = std::array::from_fn(|_| Oversampler::new(sample_rate));
        let factor = oversamplers[0].factor();
        Self {
            ramps: [Ramp::new(0.0, GLIDE_SECONDS, sample_rate); 4],
            shape_ramps: [Ramp::new(0.0, GLIDE_SECONDS, sample_rate * factor as f32); 2],
            controls: [[0.0; MAX_BLOCK]; 4],
            shape_controls: std::array::from_fn(|_| vec![0.0; MAX_BLOCK * factor]),
            gains: [[0.0; MAX_BLOCK]; 2],
            oversamplers,
            channels: 2,
            dc_pole: f64::from(-TAU * DC_CORNER_HZ / sample_rate).exp(),
            dc: [0.0; 2],
        }
    }

    fn ramps_and_targets(&mut self, settings: &SaturationSettings) -> impl Iterator<Item = (&mut Ramp, f32)> {
        let targets = settings.gliding_controls().into_iter().chain(settings.shape_controls());
        self.ramps.iter_mut().chain(&mut self.shape_ramps).zip(targets)
    }

    /// Moves the controls on by `length` samples. The compensation follows the gliding drive, not its target.
    fn glide(&mut self, length: usize) {
        self.ramps.iter_mut().zip(&mut self.controls).for_each(|(ramp, row)| ramp.fill(&mut row[..length]));
        for (ramp, row) in self.shape_ramps.iter_mut().zip(&mut self.shape_controls) {
            ramp.fill(&mut row[..length * self.oversamplers[0].factor()]);
        }
        let ([drive_db, blend, compensation, _], [before, after]) = (&self.controls, &mut self.gains);
        vectorized(
            #[inline(always)]
            || {
                for i in 0..length.min(MAX_BLOCK) {
                    before[i] = fast_gain(drive_db[i]);
                    let loss =
                        blended(REFERENCE_LEVEL, blend[i]) / blended(before[i] * REFERENCE_LEVEL, blend[i]);
                    after[i] = lerp(1.0, loss, compensation[i]);
                }
            },
        );
    }

    fn remove_dc(&mut self, [first, second]: Stereo) {
        let ([.., depths], pole, mut dc) = (&self.controls, self.dc_pole, self.dc);
        for ((first, second), depth) in first.iter_mut().zip(second).zip(depths) {
            for (sample, dc) in [first, second].into_iter().zip(&mut dc) {
                // At rest while it is out, so that skipping it then changes nothing.
                *dc = if *depth == 0.0 {
                    0.0
                } else {
                    pole * *dc + (1.0 - pole) * f64::from(*sample + DENORMAL_GUARD)
                };
                *sample -= *dc as f32 * depth;
            }
        }
        self.dc = dc;
    }
}

impl Effect for Saturation {
    fn reset(&mut self, settings: &SlotSettings, channels: usize) {
        self.ramps_and_targets(&settings.saturation).for_each(|(ramp, to)| ramp.jump_to(to));
        self.oversamplers.iter_mut().for_each(Oversampler::clear);
        (self.channels, self.dc) = (channels, [0.0; 2]);
    }

    fn set(&mut self, settings: &SlotSettings) {
        self.ramps_and_targets(&settings.saturation).for_each(|(ramp, to)| ramp.glide_to(to));
    }

    fn process(&mut self, mut audio: Stereo) {
        let (steady_blend, filters_dc) = (self.shape_ramps[0].steady(), self.ramps[3].steady() != Some(0.0));
        self.glide(audio[0].len());
        let ([before, after], [blends, asymmetries]) = (&self.gains, &self.shape_controls);
        for (channel, oversampler) in audio.iter_mut().zip(&mut self.oversamplers[..self.channels]) {
            channel.iter_mut().zip(before).for_each(|(sample, gain)| *sample *= gain);
            oversampler.process(channel, |samples| {
                vectorized(
                    #[inline(always)]
                    || match steady_blend {
                        Some(0.0) => shape(samples, asymmetries, tanh),
                        Some(_) => shape(samples, asymmetries, exponential),
                        None => {
                            for ((sample, blend), asymmetry) in
                                samples.iter_mut().zip(blends).zip(asymmetries)
                            {
                                *sample = skewed(blended(*sample, *blend), *asymmetry);
                            }
                        }
                    },
                );
            });
            channel.iter_mut().zip(after).for_each(|(sample, gain)| *sample *= gain);
        }
        if filters_dc {
            self.remove_dc(audio);
        }
    }
}
