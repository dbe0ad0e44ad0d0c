//! The delay between the channels, by generalised cross-correlation (Knapp and Carter, 1976).

use std::f64::consts::TAU;

use unpan_fft::Complex64;

use crate::Complex32;

/// Lower bins hardly turn with a delay, and higher ones are mostly noise in old recordings.
const LOWEST_HZ: f32 = 60.0;
const HIGHEST_HZ: f32 = 8_000.0;
/// The search runs in steps of a sixth of the shortest period, to 20 ms each way.
const STEP_SECONDS: f64 = 20e-6;
const STEPS: i32 = 1000;
/// Under this, the best agreement could be chance: a second of two unrelated instruments reaches 0.03.
const MIN_AGREEMENT: f64 = 0.08;
/// A pitched sound agrees again at each of its periods, so the shortest lag that comes this close wins.
const NEARLY_BEST: f64 = 0.9;

/// How the sound that the channels share differs between them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lag {
    /// How much later it comes on the right.
    pub right_ms: f32,
    /// Whether one channel has it upside down.
    pub inverted: bool,
}

pub(crate) struct CrossSpectrum {
    bin_hz: f32,
    /// For each bin, the sums of L · conj R / level and of the level, which is the RMS of L and R. Dividing
    /// keeps loud moments from deciding alone.
    sums: Vec<(Complex64, f64)>,
}

impl CrossSpectrum {
    pub fn new(bin_hz: f32) -> Self {
        Self { bin_hz, sums: vec![Default::default(); (HIGHEST_HZ / bin_hz) as usize] }
    }

    pub fn add(&mut self, left: &[Complex32], right: &[Complex32]) {
        let bins = self.sums.iter_mut().zip(left.iter().zip(right));
        for ((sum, total), (left, right)) in bins.skip((LOWEST_HZ / self.bin_hz) as usize) {
            let product = left * right.conj();
            let product = Complex64::new(product.re.into(), product.im.into());
            let level = f64::from((left.norm_sqr() + right.norm_sqr()) / 2.0).sqrt();
            if level > 0.0 {
                *sum += product / level;
                *total += level;
            }
        }
    }

    pub fn lag(&self) -> Option<Lag> {
        let spectrum = self.weighted()?;
        let agreement = |seconds: f64| {
            let turn = Complex64::cis(-TAU * f64::from(self.bin_hz) * seconds);
            spectrum.iter().rev().fold(Complex64::ZERO, |sum, bin| sum * turn + bin).re
        };
        let at_step = |step: i32| agreement(f64::from(step) * STEP_SECONDS);
        let curve: Vec<(i32, f64)> = (-STEPS..=STEPS).map(|step| (step, at_step(step).abs())).collect();
        let best = curve.iter().map(|(_, height)| *height).fold(0.0, f64::max);
        let is_peak = |[before, (_, height), after]: &&[(i32, f64); 3]| {
            *height >= before.1.max(after.1).max(NEARLY_BEST * best).max(MIN_AGREEMENT)
        };
        let step =
            curve.array_windows().filter(is_peak).map(|[_, peak, _]| peak.0).min_by_key(|step| step.abs())?;

        // The top of the parabola through the peak and its two neighbours.
        let [before, height, after] = [step - 1, step, step + 1].map(at_step);
        let offset = 0.5 * (after - before) / (2.0 * height - before - after);
        let seconds = (f64::from(step) + if offset.is_finite() { offset } else { 0.0 }) * STEP_SECONDS;
        Some(Lag { right_ms: (1e3 * seconds) as f32, inverted: height < 0.0 })
    }

    /// Each bin's mean phase, weighted by how steady it is and, mildly, by its level. The magnitudes add up
    /// to 1 when the channels differ only by a delay.
    fn weighted(&self) -> Option<Vec<Complex64>> {
        let total: f64 = self.sums.iter().map(|(_, level)| level.sqrt()).sum();
        let weight = |(sum, level): &(Complex64, f64)| sum / (level.sqrt() * total).max(f64::MIN_POSITIVE);
        (total > 0.0).then(|| self.sums.iter().map(weight).collect())
    }
}
