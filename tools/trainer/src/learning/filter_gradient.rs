//! From the gradient by the stems' spectra back to the network's outputs. `by_x` is the gradient by x.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use unpan_learned::Spectrum;
use unpan_learned::estimator::Workings;
use unpan_learned::filter::{self, MAX_DRIVE, MAX_GATE, OUTPUTS, Output, Route, StemFilter, TAPS, Taps};
use unpan_learned::grid::{BANDS, Grid, bands};
use unpan_learned::row::{Row, flushed};

use super::network_gradient::NEGLIGIBLE;

pub struct FilterGradient {
    filters: Vec<StemFilter>,
    /// The last stem is what the others leave, so its own stay zero.
    by_taps: Vec<Taps>,
    by_shares: Vec<Row>,
    /// Slots in each band.
    widths: Row,
}

impl FilterGradient {
    pub fn new(stems: usize) -> Self {
        let mut widths = Row::ZERO;
        widths.iter_mut().zip(bands()).for_each(|(width, slots)| *width = slots.len() as f32);
        Self {
            filters: vec![StemFilter::ZERO; stems],
            by_taps: vec![[Row::ZERO; TAPS]; stems],
            by_shares: vec![Row::ZERO; stems],
            widths,
        }
    }

    /// Takes in the gradient by the left and right of one `stem`, which is not the last.
    #[simd]
    pub fn stem<S: Simd>(
        &mut self,
        simd: S,
        stem: usize,
        work: &Workings,
        grid: &mut Grid,
        by_stem: &[Spectrum; 2],
    ) {
        // The adjoint of the way from mid and side to left and right is twice the way back.
        let [from_left, from_right] =
            [work.request.aim.mid_side(2.0, 0.0), work.request.aim.mid_side(0.0, 2.0)];
        for bins in grid.vectors(simd) {
            let (mid, side) = (work.input.at(simd, 0, &bins), work.input.at(simd, 1, &bins));
            let (left, right) = (by_stem[0].load(simd, &bins), by_stem[1].load(simd, &bins));
            let by_mid = left.scaled(S::f32s::splat(simd, from_left[0]))
                + right.scaled(S::f32s::splat(simd, from_right[0]));
            let by_side = left.scaled(S::f32s::splat(simd, from_left[1]))
                + right.scaled(S::f32s::splat(simd, from_right[1]));
            let whole = by_mid.over(mid.whole) + by_side.over(side.whole);
            let short = by_mid.over(mid.short()) + by_side.over(side.short());
            let tilted = by_mid.over(mid.tilted()) + by_side.over(side.tilted());
            let (into_mid, own, crossed) =
                (by_mid.over(side.whole), by_side.dot(side.whole), by_side.dot(mid.whole));
            #[rustfmt::skip]
            grid.put(simd, &bins, [
                whole.re, whole.im, short.re, short.im, tilted.re, tilted.im, into_mid.re, into_mid.im, own, crossed,
            ]);
        }
        grid.pool(&mut self.by_taps[stem]);
        let scale = (grid.octaves as f32).exp2() * work.input.level.sqrt();
        for by_tap in &mut self.by_taps[stem] {
            for band in 0..BANDS {
                by_tap[band] = flushed(by_tap[band] * self.widths[band] * scale, NEGLIGIBLE);
            }
        }
    }

    /// Once every stem but the last is in, adds to `by_outputs`.
    #[simd]
    pub fn outputs<S: Simd>(
        &mut self,
        _simd: S,
        work: &Workings,
        outputs: &[Output],
        by_outputs: &mut [Output],
    ) {
        filter::design(&mut self.filters, outputs, work.request.bias, &work.steering);
        let (learned, filters, by_taps) = (&work.steering.learned, &self.filters, &self.by_taps);
        // The gradient by what the first stem leaves, and by each share.
        let mut by_rest = [Row::ZERO; TAPS];
        self.by_shares.fill(Row::ZERO);
        for (tap, by_rest) in by_rest.iter_mut().enumerate() {
            for (filter, by_taps) in filters.iter().zip(by_taps).skip(1) {
                for band in 0..BANDS {
                    by_rest[band] += filter.share[band] * by_taps[tap][band];
                }
            }
            let (whole, mut rest) = (f32::from(tap == 0), Row::ZERO);
            for band in 0..BANDS {
                self.by_shares[0][band] +=
                    (by_taps[0][tap][band] - by_rest[band]) * (whole + filters[0].drives[tap][band]);
                rest[band] = whole - filters[0].taps[tap][band];
            }
            for filter in &filters[1..] {
                for band in 0..BANDS {
                    rest[band] -= learned[band] * filter.share[band] * filter.drives[tap][band];
                }
            }
            for ((filter, by_taps), by_share) in filters.iter().zip(by_taps).zip(&mut self.by_shares).skip(1)
            {
                for band in 0..BANDS {
                    let own = learned[band] * filter.drives[tap][band];
                    by_share[band] +=
                        by_taps[tap][band] * rest[band] + (by_taps[tap][band] - by_rest[band]) * own;
                }
            }
        }
        let mut mean = Row::ZERO;
        for (filter, by_share) in filters.iter().zip(&self.by_shares).skip(1) {
            for band in 0..BANDS {
                mean[band] += filter.open[band] * by_share[band];
            }
        }

        let own_outputs =
            outputs.as_chunks::<OUTPUTS>().0.iter().zip(by_outputs.as_chunks_mut::<OUTPUTS>().0);
        for (stem, (filter, (outputs, by_outputs))) in filters.iter().zip(own_outputs).enumerate() {
            let (by_share, bias) = (&self.by_shares[stem], if stem == 0 { work.request.bias } else { 0.0 });
            for band in 0..BANDS {
                let (x, open) = (outputs[0][band] + bias, filter.open[band]);
                let by_log_odds = open
                    * if stem == 0 { (1.0 - open) * by_share[band] } else { by_share[band] - mean[band] };
                let gradient = learned[band] * by_log_odds * 2.0 / (1.0 + x * x).sqrt();
                by_outputs[0][band] = within(MAX_GATE, x, gradient);
            }
            let share = if stem == 0 { &filter.open } else { &filter.share };
            for Route { output, tap, scale, factors: [a, b] } in work.steering.routes(stem) {
                let (by_output, output, by_tap) =
                    (&mut by_outputs[output], &outputs[output], &by_taps[stem][tap]);
                for band in 0..BANDS {
                    let by_drive = learned[band] * share[band] * (by_tap[band] - by_rest[tap][band]);
                    by_output[band] += within(MAX_DRIVE, output[band], by_drive * scale * a[band] * b[band]);
                }
            }
        }
    }
}

/// An output past its `limit` may come back, but is not pushed further.
#[inline(always)]
fn within(limit: f32, output: f32, gradient: f32) -> f32 {
    if (output.abs() > limit) & (gradient * output < 0.0) { 0.0 } else { flushed(gradient, NEGLIGIBLE) }
}
