//! The bands that the network sees, which are the same at every FFT size and sample rate.
//!
//! Bins are first brought to slots of the usual spacing, and slots then form bands.

use std::ops::Range;

use fearless_simd::prelude::*;

use crate::Framing;
use crate::row::{Row, sum};

pub use crate::row::BANDS;

/// Hz between two slots, to within half an octave.
const USUAL_SPACING: f32 = 11.2;
pub const SLOTS: usize = 2048;
/// Runs of (bands, slots in each). Single slots reach 1.8 kHz, below which most of a voice's energy lies.
const LAYOUT: [(usize, usize); 5] = [(160, 1), (48, 2), (24, 8), (16, 32), (8, 136)];
/// The most values a bin that are pooled or spread at once.
const MOST_ROWS: usize = 18;

/// The slots of each band in turn.
pub fn bands() -> impl Iterator<Item = Range<usize>> {
    let widths = LAYOUT.into_iter().flat_map(|(bands, width)| std::iter::repeat_n(width, bands));
    widths.scan(0, |end, width| Some(std::mem::replace(end, *end + width)..*end))
}

/// The bands, the slots, and the width, of each run of [`LAYOUT`].
#[inline(always)]
fn runs() -> [(Range<usize>, Range<usize>, usize); LAYOUT.len()] {
    let (mut band, mut slot) = (0, 0);
    LAYOUT.map(|(bands, width)| {
        (band, slot) = (band + bands, slot + bands * width);
        (band - bands..band, slot - bands * width..slot, width)
    })
}

pub struct Grid {
    /// The bins that lie in a band, a multiple of 16. Those over about 23 kHz do not.
    pub bins: usize,
    /// The base-2 logarithm of the bins in a slot.
    pub octaves: i32,
    /// Rows of one value a bin.
    values: Vec<f32>,
    slots: Vec<f32>,
}

impl Grid {
    pub fn new(max_bins: usize) -> Self {
        let values = vec![0.0; MOST_ROWS * (max_bins + 16)];
        Self { bins: 0, octaves: 0, values, slots: vec![0.0; SLOTS] }
    }

    /// What `bins` and `octaves` are for a framing.
    pub fn fit(framing: Framing, sample_rate: f32) -> (usize, i32) {
        let octaves =
            ((USUAL_SPACING * framing.size as f32 / sample_rate).log2().round() as i32).clamp(-3, 2);
        ((framing.size / 2).min(SLOTS << (octaves + 3) >> 3), octaves)
    }

    pub fn lay_out(&mut self, framing: Framing, sample_rate: f32) {
        (self.bins, self.octaves) = Self::fit(framing, sample_rate);
    }

    /// The highest band that has bins.
    pub fn top_band(&self) -> usize {
        let slot = (self.bins << 3 >> (self.octaves + 3)).saturating_sub(1);
        let run = runs().into_iter().find(|(_, slots, _)| slots.contains(&slot));
        run.map_or(BANDS - 1, |(bands, slots, width)| bands.start + (slot - slots.start) / width)
    }

    /// Not a power of two, so that the rows do not compete for the cache.
    #[inline(always)]
    fn stride(&self) -> usize {
        self.bins + 16
    }

    /// The bins of each vector in turn.
    #[inline(always)]
    pub fn vectors<S: Simd>(&self, _: S) -> impl Iterator<Item = Range<usize>> + use<S> {
        (0..self.bins / S::f32s::LEN).map(|vector| vector * S::f32s::LEN..(vector + 1) * S::f32s::LEN)
    }

    /// Keeps a vector of each row, for [`Grid::pool`].
    #[inline(always)]
    pub fn put<S: Simd, const ROWS: usize>(&mut self, _: S, bins: &Range<usize>, values: [S::f32s; ROWS]) {
        let stride = self.stride();
        for (row, value) in values.into_iter().enumerate() {
            value.store_slice(&mut self.values[row * stride + bins.start..][..S::f32s::LEN]);
        }
    }

    /// A vector of a row that [`Grid::spread`] has left.
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S, bins: &Range<usize>, row: usize) -> S::f32s {
        S::f32s::from_slice(simd, &self.values[row * self.stride() + bins.start..][..S::f32s::LEN])
    }

    /// Each band's mean of what was put.
    #[inline(always)]
    pub fn pool(&mut self, rows: &mut [Row]) {
        let stride = self.stride();
        for (row, values) in rows.iter_mut().zip(self.values.chunks_exact(stride)) {
            let mut slots = &values[..self.bins];
            if self.octaves != 0 || self.bins < SLOTS {
                self.slots.fill(0.0);
                resample(&mut self.slots, slots, -self.octaves);
                slots = &self.slots;
            }
            for (bands, range, width) in runs() {
                let (bands, slots) = (&mut row[bands], &slots[range]);
                match width {
                    1 => bands.copy_from_slice(slots),
                    2 => average::<2>(bands, slots),
                    8 => average_long::<8>(bands, slots),
                    32 => average_long::<32>(bands, slots),
                    _ => average_long::<136>(bands, slots),
                }
            }
        }
    }

    /// Gives each bin its band's value in each of `rows`.
    #[inline(always)]
    pub fn spread(&mut self, rows: &[Row]) {
        let stride = self.stride();
        for (row, values) in rows.iter().zip(self.values.chunks_exact_mut(stride)) {
            let is_direct = self.octaves == 0 && self.bins == SLOTS;
            let slots = if is_direct { &mut values[..SLOTS] } else { &mut self.slots[..] };
            for (bands, range, width) in runs() {
                let (bands, slots) = (&row[bands], &mut slots[range]);
                match width {
                    1 => slots.copy_from_slice(bands),
                    2 => repeat::<2>(slots, bands),
                    8 => repeat::<8>(slots, bands),
                    32 => repeat::<32>(slots, bands),
                    _ => repeat::<136>(slots, bands),
                }
            }
            if !is_direct {
                resample(&mut values[..self.bins], &self.slots, self.octaves);
            }
        }
    }
}

/// Makes 2^`octaves` values of each, by repeating or averaging, until either side ends.
#[inline(always)]
fn resample(to: &mut [f32], from: &[f32], octaves: i32) {
    match octaves {
        ..=-3 => average::<8>(to, from),
        -2 => average::<4>(to, from),
        -1 => average::<2>(to, from),
        0 => repeat::<1>(to, from),
        1 => repeat::<2>(to, from),
        2 => repeat::<4>(to, from),
        3.. => repeat::<8>(to, from),
    }
}

#[inline(always)]
fn average<const WIDTH: usize>(bands: &mut [f32], bins: &[f32]) {
    for (band, bins) in bands.iter_mut().zip(bins.as_chunks::<WIDTH>().0) {
        *band = bins.iter().sum::<f32>() / WIDTH as f32;
    }
}

#[inline(always)]
fn average_long<const WIDTH: usize>(bands: &mut [f32], bins: &[f32]) {
    for (band, bins) in bands.iter_mut().zip(bins.as_chunks::<WIDTH>().0) {
        *band = sum(bins) * (1.0 / WIDTH as f32);
    }
}

#[inline(always)]
fn repeat<const WIDTH: usize>(bins: &mut [f32], bands: &[f32]) {
    for (bins, band) in bins.as_chunks_mut::<WIDTH>().0.iter_mut().zip(bands) {
        *bins = [*band; WIDTH];
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn a_band_covers_about_the_same_frequencies_at_every_rate_and_size() {
        assert_eq!((bands().count(), bands().last().unwrap().end), (BANDS, SLOTS));
        let middles: Vec<f32> = bands().map(|slots| 11.2 * (slots.start + slots.end) as f32 / 2.0).collect();
        for rate in [8e3, 22_050.0, 32e3, 44_100.0, 48e3, 96e3, 384e3] {
            let mut grid = Grid::new(Framing::longest(rate).bins());
            for framing in Framing::all(rate) {
                grid.lay_out(framing, rate);
                grid.spread(&[Row::from_fn(|band| middles[band])]);
                dispatch!(Level::new(), simd => for bins in grid.vectors(simd).skip(1) {
                    let ratio = grid.get(simd, &bins, 0)[0] / (bins.start as f32 * rate / framing.size as f32);
                    assert!((0.65..1.5).contains(&ratio), "{framing:?} at {rate} Hz: {ratio}");
                });
            }
        }
    }
}
