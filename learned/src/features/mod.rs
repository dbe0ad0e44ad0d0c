//! Describes each band to the network. Every feature is a ratio, so level makes no difference.

mod ahead;
mod answers;
mod directions;
mod forecast;
mod image;
pub(crate) mod memory;

use std::f32::consts::TAU;

use fearless_simd::prelude::*;

use crate::aim::Aim;
use crate::config::Config;
use crate::filter::Steering;
use crate::grid::{BANDS, Grid, bands};
use crate::network::product::LANES;
use crate::row::{Row, flushed, limited, log2, smoothstep, sum};
use crate::spectrum::{Bins, MAX_LANES};
use crate::views::Views;
use crate::{Framing, Spectrum};
pub(crate) use answers::learn;
use memory::{BandMemory, FLOOR, Image, Memory, StemMemory};

/// Features that every estimator has, those for each stem after the first, those of an aim, and with no aim
/// those of each stem's forecast.
const COMMON: usize = 58;
const EACH_STEM: usize = 4;
const AIMED: usize = 6;
const EACH_FORECAST: usize = 2;
const MEASURES: usize = 18;

/// The network's input rows. A few may stay zero.
pub fn count(config: &Config) -> usize {
    let own = if config.is_aimed() { AIMED } else { EACH_FORECAST * config.stems.len() };
    (COMMON + EACH_STEM * (config.stems.len() - 1) + own + rows_ahead(config)).next_multiple_of(8)
}

/// The rows that describe the next frame.
fn rows_ahead(config: &Config) -> usize {
    if config.hears_ahead() { ahead::AHEAD + EACH_FORECAST * config.stems.len() } else { 0 }
}

/// The input rows that are yet to be written.
struct Channels<'a>(std::slice::IterMut<'a, [f32; BANDS + LANES]>);

impl Channels<'_> {
    #[inline(always)]
    fn add(&mut self, feature: impl Fn(usize) -> f32) {
        if let Some(row) = self.0.next() {
            for (band, value) in row[..BANDS].iter_mut().enumerate() {
                *value = feature(band);
            }
        }
    }

    /// The logarithm of a ratio of powers: 1 for each 12 dB.
    #[inline(always)]
    fn add_ratio(&mut self, ratio: impl Fn(usize) -> f32) {
        self.add(
            #[inline(always)]
            |band| limited(0.25 * log2(ratio(band)), 4.0),
        );
    }
}

pub struct Features {
    /// Undoes the phase by which each bin's own frequency advances since the last frame, and until the next. It repeats.
    unwind: [Spectrum; 2],
    /// Each band's middle, in octaves from about 1 kHz.
    octaves: Row,
    /// The usual slope of music's spectrum.
    usual: Row,
    /// The FFT size in octaves from the usual one, and whether the latency is low.
    framing: [f32; 2],
    /// They stay zero for a frame that has no next.
    rows_ahead: usize,
}

impl Features {
    pub fn new(config: &Config) -> Self {
        let (mut octaves, mut usual) = (Row::ZERO, Row::ZERO);
        for (band, slots) in bands().enumerate() {
            let middle = (slots.start + slots.end) as f32 / 2.0;
            octaves[band] = ((middle + 4.0) / 96.0).log2();
            usual[band] = 16.0 * (1.0 + middle / 40.0).powf(-2.2);
        }
        Self {
            unwind: [(); 2].map(|()| Spectrum::new(MAX_LANES)),
            octaves,
            usual,
            framing: [0.0; 2],
            rows_ahead: rows_ahead(config),
        }
    }

    /// `stride` is the samples between a frame and the one that it remembers as the last.
    pub fn reset(&mut self, framing: Framing, stride: usize, grid: &Grid) {
        for (unwind, gap) in self.unwind.iter_mut().zip([stride, framing.hop]) {
            for bin in 0..MAX_LANES {
                let (sin, cos) = (-TAU * (bin * gap % framing.size) as f32 / framing.size as f32).sin_cos();
                (unwind.re[bin], unwind.im[bin]) = (flushed(cos, 1e-5), flushed(sin, 1e-5));
            }
        }
        self.framing = [0.5 * grid.octaves as f32, f32::from(framing.is_low_latency())];
    }

    /// Writes the network's input `rows`.
    #[inline(always)]
    #[expect(clippy::too_many_arguments, reason = "one call, from the estimator, which owns them apart")]
    pub(crate) fn describe<S: Simd>(
        &self,
        simd: S,
        rows: &mut [f32],
        steering: &mut Steering,
        (input, next): (&Views, Option<&Views>),
        memory: &mut Memory,
        grid: &mut Grid,
        aim: Option<&Aim>,
    ) {
        let mut measures = [Row::ZERO; MEASURES];
        self.measure(simd, input, false, memory, grid);
        grid.pool(&mut measures);
        let [mid, side, re, im, fine @ ..] = &measures;
        let (now, mut rows) = (Image([*mid, *side, *re, *im]), Channels(rows.as_chunks_mut().0.iter_mut()));
        let power = Row::from_fn(|band| now.power(band));

        memory.bands.begin(input.level);
        self.describe_place(&mut rows);
        describe_fine_structure(&mut rows, fine, &power, &mut memory.bands);
        self.describe_level(&mut rows, &power, &mut memory.bands, &memory.stems[0]);
        let (near, direction) = (now.widened(), now.direction());
        image::describe(&mut rows, steering, [&now, &near], &direction, memory);
        let cells = image::describe_directions(&mut rows, steering, &near, &direction, memory, aim);
        describe_onsets(&mut rows, &power, &memory.bands.last, memory.bands.carry);
        answers::describe(&mut rows, steering, &power, &direction, memory);
        if let Some(aim) = aim {
            image::describe_aim(&mut rows, &cells, aim);
            steering.settle(&near, aim);
        } else {
            forecast::describe(&mut rows, steering, &power, memory);
        }
        steering.hears_ahead = next.is_some();
        if let Some(next) = next {
            self.measure(simd, next, true, memory, grid);
            grid.pool(&mut measures);
            let rise = (next.level / input.level).clamp(1e-6, 1e6);
            ahead::describe(&mut rows, steering, &measures, (rise, &power), memory);
        }
        debug_assert!(rows.0.len() < 8 + if next.is_some() { 0 } else { self.rows_ahead });
        rows.0.for_each(|row| row.fill(0.0));
        memory.bands.last = power;
    }

    /// Puts each bin's products with its other channel, its neighbours and its past. A frame that `is_next` is not
    /// remembered yet.
    #[inline(always)]
    fn measure<S: Simd>(&self, simd: S, input: &Views, is_next: bool, memory: &mut Memory, grid: &mut Grid) {
        for bins in grid.vectors(simd) {
            let (mid, side) = (input.at(simd, 0, &bins), input.at(simd, 1, &bins));
            let (mid_power, side_power) = (mid.whole.power(), side.whole.power());
            let image = mid.whole.over(side.whole);
            let above = mid.above.over(mid.whole) + side.above.over(side.whole);
            let below = mid.below.over(mid.whole) + side.below.over(side.whole);
            let apart = mid.above.over(mid.below) + side.above.over(side.below);
            let around = mid.above.power() + mid.below.power() + side.above.power() + side.below.power();

            let [last_mid, last_side] = &mut memory.spectra;
            let advance =
                mid.whole.over(last_mid.load(simd, &bins)) + side.whole.over(last_side.load(simd, &bins));
            let first = bins.start % MAX_LANES;
            let advance =
                advance.times(self.unwind[usize::from(is_next)].load(simd, &(first..first + S::f32s::LEN)));
            let advance_size = advance.magnitude();
            // With the size of an amplitude, so that the product of two is a power.
            let root = advance.scaled(S::f32s::splat(simd, 1.0) / (advance_size + 1e-12).sqrt());
            let bend = root.over(memory.advance.load(simd, &bins));
            if !is_next {
                last_mid.store(&bins, mid.whole);
                last_side.store(&bins, side.whole);
                memory.advance.store(&bins, root);
            }

            let (short, tilted): (Bins<S>, Bins<S>) = (above + below, above - below);
            #[rustfmt::skip]
            grid.put(simd, &bins, [
                mid_power, side_power, image.re, image.im,
                around, short.re, short.im, tilted.re, tilted.im, apart.re, apart.im,
                advance.re, advance.im, advance_size, bend.re, bend.im, bend.magnitude(),
                (mid_power + side_power).sqrt(),
            ]);
        }
    }

    #[inline(always)]
    fn describe_place(&self, rows: &mut Channels) {
        rows.add(|band| 0.5 * self.octaves[band]);
        rows.add(|band| 2.0 * smoothstep(-self.octaves[band] - 1.9));
        rows.add(|band| 2.0 * smoothstep(0.5 * (self.octaves[band] - 0.8)));
        rows.add(|_| self.framing[0]);
        rows.add(|_| self.framing[1]);
    }

    #[inline(always)]
    fn describe_level(&self, rows: &mut Channels, power: &Row, memory: &mut BandMemory, first: &StemMemory) {
        let (carry, mut near, mut far) = (memory.carry, Row::ZERO, Row::ZERO);
        near.set_smoothed(&power[..], &[1.0 / 7.0; 7], 1);
        far.set_smoothed(&near[..], &[1.0 / 5.0; 5], 7);
        rows.add_ratio(|band| power[band] / (self.usual[band] * memory.loudness));
        // An amplitude's root tells which peaks carry the frame, which a logarithm hides.
        rows.add(|band| 0.5 * power[band].sqrt().sqrt());
        rows.add_ratio(|band| power[band] / near[band]);
        rows.add_ratio(|band| power[band] / far[band]);
        rows.add_ratio(|_| 1.0 / memory.loudness);
        for past in [&memory.last, &memory.least, &first.recent] {
            rows.add_ratio(|band| power[band] / (carry * past[band] + 1e-3 * power[band]));
        }
        for past in [&memory.recent, &memory.lasting, &first.rest] {
            rows.add_ratio(|band| power[band] / (carry * past.power(band) + 1e-3 * power[band]));
        }
        rows.add(|band| 2.0 * limited(first.last[band] / (memory.last[band] + FLOOR), 1.0).sqrt());
        memory.pace(0.7).follow(&mut memory.least[..], &power[..]);
        for (least, power) in memory.least.iter_mut().zip(power.iter()) {
            *least = limited(*least, *power);
        }
    }
}

/// Where in the bin and in the frame each partial lies, and how it glides: a voice's never stand still. Returns
/// how steady it is, up to 1.
#[inline(always)]
fn describe_shapes(rows: &mut Channels, fine: &[Row; MEASURES - 4], power: &Row) -> Row {
    let [around, shapes @ .., advance_re, advance_im, advance_size, bend_re, bend_im, bend_size, _] = fine;
    let scale = Row::from_fn(|band| 2.0 / ((around[band] + FLOOR) * power[band]).sqrt());
    for shape in &shapes[..4] {
        rows.add(|band| 0.7 * shape[band] * scale[band]);
    }
    for shape in &shapes[4..] {
        rows.add(|band| 3.0 * shape[band] / (around[band] + FLOOR));
    }
    for part in [advance_re, advance_im] {
        rows.add(|band| 1.5 * part[band] / (advance_size[band] + FLOOR));
    }
    let steady = Row::from_fn(|band| bend_re[band] / (bend_size[band] + FLOOR));
    rows.add(|band| 1.5 * steady[band]);
    rows.add(|band| 1.5 * bend_im[band] / (bend_size[band] + FLOOR));
    steady
}

/// The partials' shapes, and how long they have been steady.
#[inline(always)]
fn describe_fine_structure(
    rows: &mut Channels,
    fine: &[Row; MEASURES - 4],
    power: &Row,
    memory: &mut BandMemory,
) {
    let [around, .., advance_re, advance_im, advance_size, _, _, _, amplitude] = fine;
    memory.advance = [*advance_re, *advance_im];
    let steady = describe_shapes(rows, fine, power);
    rows.add_ratio(|band| 4.0 * (1.003 - steady[band]));
    for (mean, steady) in memory.steadiness.iter_mut().zip(steady.iter()) {
        *mean = flushed(*mean + 0.25 * (steady - *mean), 1e-6);
    }
    rows.add(|band| 2.0 * memory.steadiness[band]);
    rows.add_ratio(|band| (around[band] + FLOOR) / power[band]);
    // In a wide band: whether the spectrum is peaky, and whether its peaks have stayed in place.
    rows.add(|band| 3.0 * (1.0 - (amplitude[band] * amplitude[band] + FLOOR) / power[band]));
    rows.add(|band| {
        4.0 * (1.0 - (advance_size[band] + FLOOR) / (power[band] * (memory.last[band] + FLOOR)).sqrt())
    });
}

/// How much louder than the last frame the band's surroundings are, and all bands. `carry` brings that frame to this
/// one's level.
#[inline(always)]
fn describe_onsets(rows: &mut Channels, power: &Row, last: &Row, carry: f32) {
    let rise = Row::from_fn(|band| {
        limited(0.25 * log2(power[band] / (carry * last[band] + 1e-3 * power[band])), 2.0)
    });
    let mut near = Row::ZERO;
    near.set_smoothed(&rise[..], &[3.0 / 11.0; 11], 2);
    rows.add(|band| near[band]);
    let everywhere = 4.0 * sum(&rise[..]) / BANDS as f32;
    rows.add(|_| everywhere);
}
