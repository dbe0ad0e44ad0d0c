//! The estimator's own answers, remembered and told back to it.

use fearless_simd::prelude::*;

use super::Channels;
use super::forecast::TURN_LASTS;
use super::memory::{FLOOR, Image, Memory};
use crate::Spectrum;
use crate::filter::Steering;
use crate::grid::Grid;
use crate::row::{Row, limited, sum};
use crate::views::Views;

/// Describes each stem after the first, whose features lie among the common ones, and steers them all.
#[inline(always)]
pub fn describe(
    rows: &mut Channels,
    steering: &mut Steering,
    power: &Row,
    [along, across, _]: &[Row; 3],
    memory: &Memory,
) {
    let (carry, last) = (memory.bands.carry, &memory.bands.last);
    for stem in &memory.stems[1..] {
        let own = stem.direction();
        rows.add(|band| 2.0 * limited(stem.last[band] / (last[band] + FLOOR), 1.0).sqrt());
        rows.add_ratio(|band| power[band] / (carry * stem.recent[band] + 1e-3 * power[band]));
        rows.add_ratio(|band| 4.0 * (1.002 - along[band] * own[0] - across[band] * own[1]));
        rows.add(|_| 2.0 * own[1]);
    }
    for (steering, stem) in steering.stems.iter_mut().zip(&memory.stems) {
        steering.mid_on_side = stem.rest.slope(1);
        steering.side_on_mid = stem.rest.slope(0)[0];
        steering.pan = stem.direction()[1];
    }
}

/// Remembers the `stems`, as mid and side at the level of `input`.
#[inline(always)]
pub fn learn<S: Simd>(simd: S, stems: &[[Spectrum; 2]], input: &Views, memory: &mut Memory, grid: &mut Grid) {
    let (bands, mut measures) = (&memory.bands, [Row::ZERO; 9]);
    let [quickest, quick, slow] = [TURN_LASTS, 0.4, 1.5].map(|seconds| bands.pace(seconds));
    for (stem, memory) in stems.iter().zip(&mut memory.stems) {
        for bins in grid.vectors(simd) {
            let (mid, side) = (stem[0].load(simd, &bins), stem[1].load(simd, &bins));
            let (all_mid, all_side) = (input.at(simd, 0, &bins).whole, input.at(simd, 1, &bins).whole);
            let (rest_mid, rest_side) = (all_mid - mid, all_side - side);
            let (rest, along) = (rest_mid.over(rest_side), mid.over(all_mid) + side.over(all_side));
            let powers = [
                rest_mid.power(),
                rest_side.power(),
                rest.re,
                rest.im,
                mid.power(),
                side.power(),
                mid.dot(side),
                along.re,
                along.im,
            ];
            grid.put(simd, &bins, powers);
        }
        grid.pool(&mut measures);
        let [rest @ .., mid, side, re, along_re, along_im] = &measures;
        memory.forecast.learn([along_re, along_im], &bands.last, bands.advance.each_ref(), quickest);
        memory.rest.follow(&Image(*rest), quick);
        memory.last.set(|band| mid[band] + side[band]);
        quick.follow(&mut memory.recent[..], &memory.last[..]);
        slow.follow(&mut memory.image, &[sum(&mid[..]), sum(&side[..]), sum(&re[..])]);
    }
}
