//! Finds the delay between the channels: the peak of their cross-correlation, with every bin weighted
//! alike (the phase transform of Knapp and Carter, 1976).

use std::f32::consts::PI;
use std::ops::{Range, RangeInclusive};

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::{MAX_ALIGN_MS, SILENT_POWER, vertex};
use crate::spectral::frame::Frame;
use crate::spectral::spectrum::{Bins, Spectrum, TINY};
use crate::spectral::stft::Stft;

/// Memory, in seconds of all bins counting in full. What does not count does not make it forget.
const MEMORY_SECONDS: f32 = 4.0;
/// Keeps a few bins, or a few frames, from making a confident peak. In the same seconds.
const DOUBT_SECONDS: f32 = 0.02;
/// Bins count less the further they are panned, and not at all from this position on.
const FURTHEST_POSITION: f32 = 0.5;
/// The least share of the counted bins that must agree on a delay.
const LEAST_AGREEMENT: f32 = 0.06;
/// A peak this far from the control's value counts half.
const HALF_DISTANCE_MS: f32 = 1.5;
/// How far from the true delay a dent can push the peak.
const DENT_MS: f32 = 0.12;
const UPDATE_SECONDS: f32 = 0.09;

pub struct DelayTracker {
    samples_per_ms: f32,
    /// The weighted sum of L·conj R / |L||R|, as it is before any correction.
    cross: Spectrum,
    scratch: Spectrum,
    bin_count: usize,
    /// The sum of the weights in `cross`.
    weight: f32,
    since_update: f32,
    align_ms: Option<f32>,
}

impl DelayTracker {
    pub fn new(max_bins: usize, sample_rate: f32) -> Self {
        Self {
            samples_per_ms: sample_rate / 1000.0,
            cross: Spectrum::new(max_bins),
            scratch: Spectrum::new(max_bins),
            bin_count: max_bins,
            weight: 0.0,
            since_update: 0.0,
            align_ms: None,
        }
    }

    pub fn reset(&mut self, bin_count: usize) {
        self.cross.reset(bin_count);
        self.scratch.reset(bin_count);
        (self.bin_count, self.weight, self.since_update, self.align_ms) = (bin_count, 0.0, 0.0, None);
    }

    /// The delay for the right channel that lines it up with the left, once one has been found.
    pub fn align_ms(&self) -> Option<f32> {
        self.align_ms
    }

    /// `applied_ms` is the delay that the frame's right channel has been given already.
    #[simd]
    pub fn learn<S: Simd>(
        &mut self,
        simd: S,
        frame: &Frame,
        tracked: Range<usize>,
        applied_ms: f32,
        seconds: f32,
    ) {
        let [left, right] = &frame.input;
        let (zero, full_weight) = (S::f32s::splat(simd, 0.0), seconds / tracked.len().max(1) as f32);
        let mut weights = zero;
        for bins in left.vectors(simd) {
            let (l, r) = (left.load(simd, &bins), right.load(simd, &bins));
            let (l_size, r_size) = (l.magnitude(), r.magnitude());
            let outward = (r_size - l_size) / ((r_size + l_size) * FURTHEST_POSITION).max(TINY);
            let nearness = (-(outward * outward) + 1.0).max(0.0);
            let index = S::f32s::from_fn(simd, |lane| lane as f32) + bins.start as f32;
            let in_range = index.simd_ge(tracked.start as f32) & index.simd_lt(tracked.end as f32);
            let counts = in_range & (l_size * r_size).simd_gt(SILENT_POWER);
            let weight = counts.select(nearness * nearness * full_weight, zero);
            let cross = Bins::<S> { re: l.dot(r), im: l.cross(r) };
            self.scratch.store(&bins, cross.scaled(weight / (l_size * r_size).max(SILENT_POWER)));
            weights += weight;
        }
        self.scratch.scale_and_delay(simd, 1.0, applied_ms * self.samples_per_ms, self.bin_count);

        let weight = weights.reduce_sum();
        let keep = (-weight / MEMORY_SECONDS).exp();
        self.weight = self.weight * keep + weight;
        for bins in left.vectors(simd) {
            let sum = self.cross.load(simd, &bins).scaled(S::f32s::splat(simd, keep))
                + self.scratch.load(simd, &bins);
            // Bins that have long been empty must not fade into denormals.
            let alive = (sum.re.abs() + sum.im.abs()).simd_gt(TINY);
            self.cross
                .store(&bins, Bins::<S> { re: alive.select(sum.re, zero), im: alive.select(sum.im, zero) });
        }
    }

    /// Now and then, looks for the peak afresh.
    pub fn update<S: Simd>(&mut self, simd: S, stft: &mut Stft, expected_ms: f32, seconds: f32) {
        self.since_update += seconds;
        if self.since_update < UPDATE_SECONDS {
            return;
        }
        self.since_update = 0.0;
        let correlation = stft.inverse(simd, &self.cross);
        let distance_ms = |lag: isize| (lag as f32 / self.samples_per_ms - expected_ms).abs();
        let score = |lag: isize| at(correlation, lag) / (HALF_DISTANCE_MS + distance_ms(lag));
        let reach = ((MAX_ALIGN_MS * self.samples_per_ms) as isize).min(correlation.len() as isize / 4);
        let lag = best(-reach..=reach, score);
        // The inverse transform counts each bin twice.
        if at(correlation, lag) / 2.0 > LEAST_AGREEMENT * (self.weight + DOUBT_SECONDS) {
            let refined_ms = self.refine(simd, stft, lag) / self.samples_per_ms;
            self.align_ms = Some(refined_ms.clamp(-MAX_ALIGN_MS, MAX_ALIGN_MS));
        }
    }

    /// The delay near `lag`, between the samples.
    ///
    /// Anti-phase sound, such as a record's vertical noise, dents the correlation just at the true delay. With
    /// every phase doubled, it agrees with the rest on twice that delay.
    #[simd]
    fn refine<S: Simd>(&mut self, simd: S, stft: &mut Stft, lag: isize) -> f32 {
        for bins in self.cross.vectors(simd) {
            let cross = self.cross.load(simd, &bins);
            let unit = cross.scaled(cross.magnitude().max(TINY.sqrt()).recip());
            self.scratch.store(&bins, cross.times(unit));
        }
        let correlation = stft.inverse(simd, &self.scratch);
        let reach = (DENT_MS * self.samples_per_ms).ceil() as isize;
        let peak = best(2 * (lag - reach)..=2 * (lag + reach), |lag| at(correlation, lag));
        let [before, top, after] = [peak - 1, peak, peak + 1].map(|lag| at(correlation, lag));
        let doubled = peak as f32 + vertex(before, top, after);

        // One Newton step.
        self.scratch.scale_and_delay(simd, 1.0, -doubled, self.bin_count);
        let radians_per_bin = PI / (self.bin_count - 1) as f32;
        let (mut slope, mut curvature) = (0.0, 0.0);
        for (bin, (re, im)) in (0..).zip(self.scratch.re.iter().zip(&self.scratch.im)) {
            let omega = radians_per_bin * bin as f32;
            slope -= im * omega;
            curvature += re * omega * omega;
        }
        let step = if curvature > 0.0 { (slope / curvature).clamp(-0.5, 0.5) } else { 0.0 };
        (doubled + step) / 2.0
    }
}

/// A circular correlation's value at a lag of either sign.
fn at(correlation: &[f32], lag: isize) -> f32 {
    correlation[lag as usize & (correlation.len() - 1)]
}

fn best(lags: RangeInclusive<isize>, score: impl Fn(isize) -> f32) -> isize {
    lags.max_by(|a, b| score(*a).total_cmp(&score(*b))).unwrap_or(0)
}
