//! Keeps percussive sound out of Center.
//!
//! After Derry FitzGerald's median filtering (2010): a drum lifts all neighbouring bins at once, a note
//! only its own. Nothing looks ahead, so a bin's own recent level stands in for the median over time.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::Framing;
use super::frame::{Found, Frame};
use super::spectrum::{MAX_LANES, TINY, load};

/// Medians of three at these strides make a median across 27 bins, nearly, for twelve comparisons.
const STRIDES: [usize; 3] = [1, 3, 9];
/// Bins mirrored beyond each end of the spectrum, for the medians.
const MARGIN: usize = 9;
/// How long a bin must have sounded to count as a note.
const SUSTAIN_SECONDS: f32 = 0.05;
/// At the full amount, a bin this many times its neighbours' median goes half to Center.
const STRICTEST: f32 = 2.0;
/// The low-latency window leaks more, so notes stand out less from their neighbours.
const STRICTEST_AT_LOW_LATENCY: f32 = 1.0;

pub struct Drums {
    /// Each bin's magnitude, smoothed over time.
    sustained: Vec<f32>,
    /// Each bin's magnitude, as far as it has lasted.
    tonal: Vec<f32>,
    /// The input and output of a median, with margins.
    medians: [Vec<f32>; 2],
    follow: f32,
    strictest: f32,
}

impl Drums {
    pub fn new(max_bins: usize) -> Self {
        let bins = |extra: usize| vec![0.0; max_bins + MAX_LANES + extra];
        Self {
            sustained: bins(0),
            tonal: bins(0),
            medians: [bins(2 * MARGIN), bins(2 * MARGIN)],
            follow: 0.0,
            strictest: STRICTEST,
        }
    }

    pub fn reset(&mut self, framing: Framing, sample_rate: f32) {
        self.sustained.fill(0.0);
        self.medians.iter_mut().for_each(|median| median.fill(0.0));
        self.follow = 1.0 - (-(framing.hop as f32) / sample_rate / SUSTAIN_SECONDS).exp();
        self.strictest = if framing.is_low_latency() { STRICTEST_AT_LOW_LATENCY } else { STRICTEST };
    }

    /// `amount` is in 0…1.
    #[simd]
    pub fn keep_out<S: Simd>(&mut self, simd: S, frame: &mut Frame, found: Found, amount: f32) {
        let [left, right] = &frame.input;
        for bins in left.vectors(simd) {
            let magnitude = (left.load(simd, &bins) + right.load(simd, &bins)).magnitude();
            let before = load(simd, &self.sustained, &bins);
            let sustained = (magnitude - before).mul_add(self.follow, before).max(TINY.sqrt());
            sustained.store_slice(&mut self.sustained[bins.clone()]);
            sustained.min(magnitude).store_slice(&mut self.tonal[bins.clone()]);
            magnitude.store_slice(&mut self.medians[0][MARGIN..][bins]);
        }
        for stride in STRIDES {
            let [input, output] = &mut self.medians;
            mirror_ends(&mut input[..frame.bins + 2 * MARGIN]);
            for bins in left.vectors(simd) {
                let below = load(simd, &input[MARGIN - stride..], &bins);
                let own = load(simd, &input[MARGIN..], &bins);
                let above = load(simd, &input[MARGIN + stride..], &bins);
                below.min(own).max(below.max(own).min(above)).store_slice(&mut output[MARGIN..][bins]);
            }
            self.medians.swap(0, 1);
        }
        for center in frame.found_center(found) {
            for bins in center.vectors(simd) {
                let tonal = load(simd, &self.tonal, &bins);
                let percussive = load(simd, &self.medians[0][MARGIN..], &bins) * (self.strictest * amount);
                let share = tonal * tonal / (tonal * tonal + percussive * percussive).max(TINY);
                center.store(&bins, center.load(simd, &bins).scaled(share));
            }
        }
    }
}

/// Fills the margins as a real signal's spectrum goes on beyond DC and Nyquist.
fn mirror_ends(values: &mut [f32]) {
    let last = values.len() - 1 - MARGIN;
    for distance in 1..=MARGIN {
        values[MARGIN - distance] = values[MARGIN + distance];
        values[last + distance] = values[last - distance];
    }
}
