//! Turns the network's outputs into stems that add up to the input.
//!
//! For each stem, mid and side go through one complex filter over three neighbouring bins. Further terms
//! cross between them: they cancel a source that shares the band, and reach a wide source's own side. Those are
//! off where a band holds a lone source, so mono stays mono and one-sided input stays on its side.
//!
//! The first stem's filter is its own. The others share what that leaves, and trade corrections that cancel.

use std::ops::Range;

use fearless_simd::prelude::*;

use crate::Spectrum;
use crate::aim::Aim;
use crate::config::Config;
use crate::features::memory::Image;
use crate::grid::{BANDS, Grid};
use crate::network::product::LANES;
use crate::row::{Row, flushed, gate, limited, smoothstep};
use crate::spectrum::Bins;
use crate::views::Views;

/// The network's outputs for each stem. The first is its gate, and each other drives some of [`Steering::routes`].
pub const OUTPUTS: usize = 20;
/// The furthest that an output drives a route, and a sharing stem's gate.
pub const MAX_DRIVE: f32 = 3.0;
pub const MAX_GATE: f32 = 30.0;

/// The real and imaginary gains of the whole, short and tilted views, and of side into mid. Then the real
/// gains of side and of mid into side.
pub const TAPS: usize = 10;
pub type Taps = [Row; TAPS];
/// One of the network's outputs, as it lies among the activations.
pub type Output = [f32; BANDS + LANES];

/// Impurities between which a band passes from exact to learned: anything else in it is 60 to 50 dB down.
const PURE: f32 = 4e-6;
const MIXED: f32 = 4e-5;

/// What an output is multiplied by on its way to a tap.
#[derive(Clone, Copy)]
pub struct Route<'a> {
    pub output: usize,
    pub tap: usize,
    pub scale: f32,
    pub factors: [&'a Row; 2],
}

/// Measurements of the stereo image, which the network need only trust or distrust.
#[derive(Clone)]
pub struct Steering {
    /// 0 where the band holds a lone source, and else 1.
    pub(crate) mixed: Row,
    /// Complex slopes: in this frame, of late, and in the long run.
    pub(crate) mid_on_side: [[Row; 2]; 3],
    pub(crate) side_on_mid: Row,
    /// M / S and S / M of the nearest known source outside the window.
    pub(crate) source: [Row; 2],
    pub(crate) stems: Vec<StemSteering>,
    is_aimed: bool,
    /// Whether the next frame is known.
    pub(crate) hears_ahead: bool,
    /// How much of each band is left to the network.
    pub learned: Row,
}

#[derive(Clone)]
pub(crate) struct StemSteering {
    /// Slopes of all but this stem.
    pub mid_on_side: [Row; 2],
    pub side_on_mid: Row,
    /// About twice its S / M.
    pub pan: f32,
    /// The complex gain that would give it, if it went on as it was, and the one that would give the next frame
    /// turned back.
    pub forecast: [Row; 2],
    pub hindcast: [Row; 2],
    /// Its gain or share where that is not learned.
    certain: Row,
}

impl Steering {
    pub(crate) fn new(config: &Config) -> Self {
        let zero = Row::ZERO;
        let stem = StemSteering {
            mid_on_side: [zero; 2],
            side_on_mid: zero,
            pan: 0.0,
            forecast: [zero; 2],
            hindcast: [zero; 2],
            certain: zero,
        };
        Self {
            mixed: zero,
            mid_on_side: [[zero; 2]; 3],
            side_on_mid: zero,
            source: [zero; 2],
            stems: vec![stem; config.stems.len()],
            is_aimed: config.is_aimed(),
            hears_ahead: false,
            learned: Row::ONE,
        }
    }

    /// Settles the bands that need no estimate. One that holds a single panned source goes where the window
    /// puts its position: so dual mono is all Center, and a lone hard-panned signal all Left or Right.
    #[inline(always)]
    pub(crate) fn settle(&mut self, near: &Image, aim: &Aim) {
        let ([mid, side, re, im], [center, left, right]) = (&near.0, &mut self.stems[..]) else { return };
        for band in 0..BANDS {
            let scale = 2.0 / (mid[band] + side[band] + 1e-30);
            let [mid, side, re, im] =
                [mid[band] * scale, side[band] * scale, re[band] * scale, im[band] * scale];
            let purity = smoothstep((MIXED - (mid * side - re * re - im * im)) / (MIXED - PURE));
            let [inside, to_right] = if mid > side { aim.shares(mid, re) } else { aim.shares(re, side) };
            let learned = (1.0 - purity) * (1.0 - aim.everything);
            self.learned[band] = learned;
            center.certain[band] = aim.everything + (1.0 - aim.everything) * purity * inside;
            left.certain[band] = (1.0 - learned) * (1.0 - to_right);
            right.certain[band] = (1.0 - learned) * to_right;
        }
    }

    #[inline(always)]
    pub fn routes(&self, stem: usize) -> [Route<'_>; 25] {
        let plain = |tap: usize| Route { output: 1 + tap, tap, scale: 0.5, factors: [&Row::ONE; 2] };
        let stereo =
            |output, tap, scale, factor| Route { output, tap, scale, factors: [&self.mixed, factor] };
        let ([now, recent, lasting], own) = (&self.mid_on_side, &self.stems[stem]);
        let foretold =
            |tap: usize| Route { output: 18, tap, scale: 0.5, factors: [&Row::ONE, &own.forecast[tap]] };
        let scale = if self.hears_ahead { 0.5 } else { 0.0 };
        let recalled =
            |tap: usize| Route { output: 19, tap, scale, factors: [&Row::ONE, &own.hindcast[tap]] };
        [
            plain(0),
            plain(1),
            plain(2),
            plain(3),
            plain(4),
            plain(5),
            stereo(7, 6, 0.5, &now[0]),
            stereo(7, 7, 0.5, &now[1]),
            stereo(8, 6, 0.5, &recent[0]),
            stereo(8, 7, 0.5, &recent[1]),
            stereo(9, 6, 0.5, &lasting[0]),
            stereo(9, 7, 0.5, &lasting[1]),
            stereo(10, 6, 0.5, &own.mid_on_side[0]),
            stereo(10, 7, 0.5, &own.mid_on_side[1]),
            stereo(11, 6, own.pan, &Row::ONE),
            stereo(12, 8, 1.0, &Row::ONE),
            stereo(13, 9, own.pan, &Row::ONE),
            stereo(14, 9, 0.5, &self.side_on_mid),
            stereo(15, 9, 0.5, &own.side_on_mid),
            stereo(16, 6, 1.0, &Row::ONE),
            stereo(17, 9, 0.5, &Row::ONE),
            // Where no window tells the sources apart, their past does.
            if self.is_aimed { stereo(18, 6, 0.5, &self.source[0]) } else { foretold(0) },
            foretold(1),
            if self.hears_ahead { recalled(0) } else { stereo(19, 9, 0.5, &self.source[1]) },
            recalled(1),
        ]
    }
}

/// One stem's filter, and what it was made from.
#[derive(Clone)]
pub struct StemFilter {
    /// The routes' sums.
    pub drives: Taps,
    /// The network's gate for the first stem, and its share of the rest for each other.
    pub open: Row,
    /// The same with what is certain.
    pub share: Row,
    pub taps: Taps,
}

impl StemFilter {
    pub const ZERO: Self =
        Self { drives: [Row::ZERO; TAPS], open: Row::ZERO, share: Row::ZERO, taps: [Row::ZERO; TAPS] };
}

/// Sets each stem's filter. `bias` is added to the first one's gate.
#[inline(always)]
pub fn design(filters: &mut [StemFilter], outputs: &[Output], bias: f32, steering: &Steering) {
    let (learned, mut total) = (&steering.learned, Row::ZERO);
    for (stem, (filter, outputs)) in filters.iter_mut().zip(outputs.as_chunks::<OUTPUTS>().0).enumerate() {
        filter.drives.fill(Row::ZERO);
        for Route { output, tap, scale, factors: [a, b] } in steering.routes(stem) {
            let (drive, output) = (&mut filter.drives[tap], &outputs[output]);
            for band in 0..BANDS {
                drive[band] += scale * limited(output[band], MAX_DRIVE) * a[band] * b[band];
            }
        }
        if stem == 0 {
            filter.open.set(|band| gate(outputs[0][band] + bias));
        } else {
            // The odds of a gate, so that the shares are a softmax with the gate's own long tails.
            filter.open.set(|band| limited(outputs[0][band], MAX_GATE));
            filter.open.iter_mut().for_each(|x| *x = (*x + (1.0 + *x * *x).sqrt()).powi(2));
            total.iter_mut().zip(filter.open.iter()).for_each(|(total, odds)| *total += odds);
        }
    }
    let [first, others @ ..] = filters else { return };
    for (filter, stem) in others.iter_mut().zip(&steering.stems[1..]) {
        for band in 0..BANDS {
            filter.open[band] /= total[band];
            filter.share[band] = learned[band] * filter.open[band] + stem.certain[band];
        }
    }
    first.share.set(|band| learned[band] * first.open[band] + steering.stems[0].certain[band]);
    for tap in 0..TAPS {
        let (whole, drive) = (f32::from(tap == 0), &first.drives[tap]);
        first.taps[tap].set(|band| {
            flushed(whole * first.share[band] + learned[band] * first.open[band] * drive[band], 1e-7)
        });
        let mut rest = Row::from_fn(|band| whole - first.taps[tap][band]);
        for filter in &*others {
            for band in 0..BANDS {
                rest[band] -= learned[band] * filter.share[band] * filter.drives[tap][band];
            }
        }
        for StemFilter { drives, share, taps, .. } in &mut *others {
            taps[tap]
                .set(|band| flushed(share[band] * (rest[band] + learned[band] * drives[tap][band]), 1e-7));
        }
    }
}

/// Writes each stem's mid and side, at the level of `input`.
#[inline(always)]
pub fn apply<S: Simd>(
    simd: S,
    stems: &mut [[Spectrum; 2]],
    filters: &[StemFilter],
    input: &Views,
    grid: &mut Grid,
) {
    let [stems @ .., last] = stems else { return };
    for (channel, last) in last.iter_mut().enumerate() {
        for bins in grid.vectors(simd) {
            last.store(&bins, input.at(simd, channel, &bins).whole);
        }
    }
    for (stem, filter) in stems.iter_mut().zip(filters) {
        grid.spread(&filter.taps);
        for bins in grid.vectors(simd) {
            let (mid, side) = (input.at(simd, 0, &bins), input.at(simd, 1, &bins));
            let [whole, short, tilted, into_mid] = [
                complex(simd, grid, &bins, 0),
                complex(simd, grid, &bins, 2),
                complex(simd, grid, &bins, 4),
                complex(simd, grid, &bins, 6),
            ];
            let crossed = [
                side.whole.times(into_mid),
                side.whole.scaled(grid.get(simd, &bins, 8)) + mid.whole.scaled(grid.get(simd, &bins, 9)),
            ];
            for (channel, view) in [mid, side].into_iter().enumerate() {
                let own = view.whole.times(whole)
                    + view.short().times(short)
                    + view.tilted().times(tilted)
                    + crossed[channel];
                stem[channel].store(&bins, own);
                last[channel].store(&bins, last[channel].load(simd, &bins) - own);
            }
        }
    }
}

#[inline(always)]
fn complex<S: Simd>(simd: S, grid: &Grid, bins: &Range<usize>, tap: usize) -> Bins<S> {
    Bins { re: grid.get(simd, bins, tap), im: grid.get(simd, bins, tap + 1) }
}
