//! Describes each band to the network. Every feature is a ratio, so level makes no difference.

use std::f32::consts::TAU;

use fearless_simd::prelude::*;

use super::filter::Steering;
use super::grid::{Grid, Row, bands};
use super::memory::{BandMemory, FLOOR, Image, Memory};
use super::views::Views;
use crate::row::{flushed, limited, log2, smoothstep, sum};
use crate::spectrum::{Bins, MAX_LANES};
use crate::{Framing, Spectrum};

pub const FEATURES: usize = 52;
const MEASURES: usize = 18;

/// The rows that are yet to be written.
struct Sheet<'a>(std::slice::IterMut<'a, Row>);

impl Sheet<'_> {
    #[inline(always)]
    fn add(&mut self, feature: impl Fn(usize) -> f32) {
        if let Some(row) = self.0.next() {
            row.set(feature);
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
    /// Undoes the phase by which each bin's own frequency advances between two frames. It repeats.
    unwind: Spectrum,
    /// Each band's middle, in octaves from about 1 kHz.
    octaves: Row,
    /// The usual slope of music's spectrum.
    usual: Row,
    /// The FFT size in octaves from the usual one, and whether the latency is low.
    framing: [f32; 2],
}

impl Default for Features {
    fn default() -> Self {
        let (mut octaves, mut usual) = (Row::ZERO, Row::ZERO);
        for (band, slots) in bands().enumerate() {
            let middle = (slots.start + slots.end) as f32 / 2.0;
            octaves[band] = ((middle + 4.0) / 96.0).log2();
            usual[band] = 16.0 * (1.0 + middle / 40.0).powf(-2.2);
        }
        Self { unwind: Spectrum::new(MAX_LANES), octaves, usual, framing: [0.0; 2] }
    }
}

impl Features {
    /// `stride` is the samples between a frame and the one that it remembers as the last.
    pub fn reset(&mut self, framing: Framing, stride: usize, grid: &Grid) {
        for bin in 0..MAX_LANES {
            let (sin, cos) = (-TAU * (bin * stride % framing.size) as f32 / framing.size as f32).sin_cos();
            (self.unwind.re[bin], self.unwind.im[bin]) = (flushed(cos, 1e-5), flushed(sin, 1e-5));
        }
        self.framing = [0.5 * grid.octaves as f32, f32::from(framing.is_low_latency())];
    }

    #[inline(always)]
    pub fn describe<S: Simd>(
        &self,
        simd: S,
        rows: &mut [Row],
        steering: &mut Steering,
        input: &Views,
        memory: &mut Memory,
        grid: &mut Grid,
    ) {
        let mut measures = [Row::ZERO; MEASURES];
        self.measure(simd, input, memory, grid);
        grid.pool(&mut measures);
        let [mid, side, re, im, fine @ ..] = &measures;
        let (now, memory, mut sheet) =
            (Image([*mid, *side, *re, *im]), &mut memory.bands, Sheet(rows.iter_mut()));
        let power = Row::from_fn(|band| now.power(band));

        memory.begin(input.level);
        self.describe_place(&mut sheet);
        describe_fine_structure(&mut sheet, fine, &power, memory);
        self.describe_level(&mut sheet, &power, memory);
        describe_image(&mut sheet, steering, &now, memory);
        debug_assert_eq!(sheet.0.len(), 0);
        memory.last = power;
    }

    /// Puts each bin's products with its other channel, its neighbours and its past.
    #[inline(always)]
    fn measure<S: Simd>(&self, simd: S, input: &Views, memory: &mut Memory, grid: &mut Grid) {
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
            let advance = advance.times(self.unwind.load(simd, &(first..first + S::f32s::LEN)));
            let advance_size = advance.magnitude();
            // With the size of an amplitude, so that the product of two is a power.
            let root = advance.scaled(S::f32s::splat(simd, 1.0) / (advance_size + 1e-12).sqrt());
            let bend = root.over(memory.advance.load(simd, &bins));
            last_mid.store(&bins, mid.whole);
            last_side.store(&bins, side.whole);
            memory.advance.store(&bins, root);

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
    fn describe_place(&self, sheet: &mut Sheet) {
        sheet.add(|band| 0.5 * self.octaves[band]);
        sheet.add(|band| 2.0 * smoothstep(-self.octaves[band] - 1.9));
        sheet.add(|band| 2.0 * smoothstep(0.5 * (self.octaves[band] - 0.8)));
        sheet.add(|_| self.framing[0]);
        sheet.add(|_| self.framing[1]);
    }

    #[inline(always)]
    fn describe_level(&self, sheet: &mut Sheet, power: &Row, memory: &mut BandMemory) {
        let (carry, mut near, mut far) = (memory.carry, Row::ZERO, Row::ZERO);
        near.set_smoothed(&power[..], &[1.0 / 7.0; 7], 1);
        far.set_smoothed(&near[..], &[1.0 / 5.0; 5], 7);
        sheet.add_ratio(|band| power[band] / (self.usual[band] * memory.loudness));
        // An amplitude's root tells which peaks carry the frame, which a logarithm hides.
        sheet.add(|band| 0.5 * power[band].sqrt().sqrt());
        sheet.add_ratio(|band| power[band] / near[band]);
        sheet.add_ratio(|band| power[band] / far[band]);
        sheet.add_ratio(|_| 1.0 / memory.loudness);
        for past in [&memory.last, &memory.least, &memory.voice] {
            sheet.add_ratio(|band| power[band] / (carry * past[band] + 1e-3 * power[band]));
        }
        for past in [&memory.recent, &memory.lasting, &memory.rest] {
            sheet.add_ratio(|band| power[band] / (carry * past.power(band) + 1e-3 * power[band]));
        }
        sheet.add(|band| 2.0 * limited(memory.last_voice[band] / (memory.last[band] + FLOOR), 1.0).sqrt());
        memory.pace(0.7).follow(&mut memory.least[..], &power[..]);
        for (least, power) in memory.least.iter_mut().zip(power.iter()) {
            *least = limited(*least, *power);
        }
    }
}

/// Where in the bin and in the frame each partial lies, and how it glides: a voice's never stand still.
#[inline(always)]
fn describe_fine_structure(
    sheet: &mut Sheet,
    fine: &[Row; MEASURES - 4],
    power: &Row,
    memory: &mut BandMemory,
) {
    let [around, shapes @ .., advance_re, advance_im, advance_size, bend_re, bend_im, bend_size, amplitude] =
        fine;
    let scale = Row::from_fn(|band| 2.0 / ((around[band] + FLOOR) * power[band]).sqrt());
    for shape in &shapes[..4] {
        sheet.add(|band| 0.7 * shape[band] * scale[band]);
    }
    for shape in &shapes[4..] {
        sheet.add(|band| 3.0 * shape[band] / (around[band] + FLOOR));
    }
    for part in [advance_re, advance_im] {
        sheet.add(|band| 1.5 * part[band] / (advance_size[band] + FLOOR));
    }
    let steady = Row::from_fn(|band| bend_re[band] / (bend_size[band] + FLOOR));
    sheet.add(|band| 1.5 * steady[band]);
    sheet.add(|band| 1.5 * bend_im[band] / (bend_size[band] + FLOOR));
    sheet.add_ratio(|band| 4.0 * (1.003 - steady[band]));
    for (mean, steady) in memory.steadiness.iter_mut().zip(steady.iter()) {
        *mean = flushed(*mean + 0.25 * (steady - *mean), 1e-6);
    }
    sheet.add(|band| 2.0 * memory.steadiness[band]);
    sheet.add_ratio(|band| (around[band] + FLOOR) / power[band]);
    // In a wide band: whether the spectrum is peaky, and whether its peaks have stayed in place.
    sheet.add(|band| 3.0 * (1.0 - (amplitude[band] * amplitude[band] + FLOOR) / power[band]));
    sheet.add(|band| {
        4.0 * (1.0 - (advance_size[band] + FLOOR) / (power[band] * (memory.last[band] + FLOOR)).sqrt())
    });
}

#[inline(always)]
fn describe_image(sheet: &mut Sheet, steering: &mut Steering, now: &Image, memory: &mut BandMemory) {
    memory.recent.follow(now, memory.pace(0.1));
    memory.lasting.follow(now, memory.pace(1.5));
    let (near, recent, lasting) = (now.widened(), memory.recent.widened(), &memory.lasting);
    let [mid, side, re, _] = memory.voice_image;
    let voice = [mid - side, 2.0 * re].map(|part| part / (mid + side + FLOOR));

    let (direction, of_rest) = (now.direction(), memory.rest.direction());
    for direction in [&direction, &recent.direction(), &of_rest] {
        sheet.add(|band| 1.5 * (1.0 - direction[0][band]));
        sheet.add(|band| 2.0 * direction[1][band]);
        sheet.add(|band| 2.0 * direction[2][band]);
    }
    for image in [now, &near, lasting] {
        sheet.add_ratio(|band| 16.0 * image.0[1][band] / image.power(band) + 0.004);
    }
    sheet.add_ratio(|band| 8.0 * recent.impurity(band) + 0.004);
    sheet.add(|_| 2.0 * (1.0 - voice[0]));
    sheet.add(|_| 2.0 * voice[1]);
    // How far the band lies from the voice's direction, and from that of the rest.
    let [along, across, turned] = &direction;
    sheet.add_ratio(|band| 4.0 * (1.002 - along[band] * voice[0] - across[band] * voice[1]));
    sheet.add_ratio(|band| {
        let alike = along[band] * of_rest[0][band] + across[band] * of_rest[1][band];
        4.0 * (1.002 - alike - turned[band] * of_rest[2][band])
    });

    steering.mixed.set(|band| smoothstep(1e3 * recent.impurity(band) - 0.05));
    steering.mid_on_side = [near.slope(1), memory.recent.slope(1), lasting.slope(1), memory.rest.slope(1)];
    steering.side_on_mid = [near.slope(0)[0], memory.rest.slope(0)[0]];
    steering.voice_pan = voice[1];
}

/// Remembers the answer: the `voice` as mid and side, at the level of `input`.
#[inline(always)]
pub fn learn<S: Simd>(
    simd: S,
    voice: &[Spectrum; 2],
    input: &Views,
    memory: &mut BandMemory,
    grid: &mut Grid,
) {
    for bins in grid.vectors(simd) {
        let (mid, side) = (voice[0].load(simd, &bins), voice[1].load(simd, &bins));
        let (rest_mid, rest_side) =
            (input.at(simd, 0, &bins).whole - mid, input.at(simd, 1, &bins).whole - side);
        let rest = rest_mid.over(rest_side);
        let powers =
            [rest_mid.power(), rest_side.power(), rest.re, rest.im, mid.power(), side.power(), mid.dot(side)];
        grid.put(simd, &bins, powers);
    }
    let mut measures = [Row::ZERO; 7];
    grid.pool(&mut measures);
    let [rest @ .., mid, side, re] = measures;
    memory.rest.follow(&Image(rest), memory.pace(0.4));
    memory.last_voice.set(|band| mid[band] + side[band]);
    memory.pace(0.4).follow(&mut memory.voice[..], &memory.last_voice[..]);
    memory.pace(1.5).follow(&mut memory.voice_image, &[sum(&mid[..]), sum(&side[..]), sum(&re[..]), 0.0]);
}
