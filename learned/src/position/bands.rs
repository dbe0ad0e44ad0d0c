//! Gathers bins into bands: one bin each up to about 2.4 kHz, where most of the energy is, then wider.

use crate::Spectrum;
use crate::row::{Row, sum};

/// Hz between the bins of a 4096-point FFT, between 44.1 and 48 kHz.
pub const USUAL_SPACING: f32 = 11.2;

/// Runs of (bands, bins in each), for the usual spacing and for 2, 4 and 8 times it. Each has a multiple
/// of 128 bands, as the network needs.
const LAYOUTS: [&[(usize, usize)]; 4] = [
    &[(224, 1), (64, 2), (48, 4), (32, 16), (16, 64)],
    &[(160, 1), (48, 2), (32, 8), (16, 32)],
    &[(80, 1), (24, 2), (24, 16)],
    &[(64, 1), (32, 2), (32, 4)],
];

/// Neighbouring bands of one width.
#[derive(Clone, Copy)]
struct Run {
    first_band: usize,
    first_bin: usize,
    bands: usize,
    width: usize,
}

#[derive(Clone)]
pub struct Bands {
    pub bins: usize,
    /// Bands in use. At a low sample rate the last of them hold no bins.
    pub count: usize,
    /// The leading bands that are all equally narrow.
    pub narrow: usize,
    pub first_bin: Vec<usize>,
    /// One over the number of bins.
    pub per_bin: Row,
    runs: Vec<Run>,
    scratch: Vec<f32>,
}

impl Bands {
    pub fn new(max_bins: usize) -> Self {
        Self {
            bins: 0,
            count: 0,
            narrow: 0,
            first_bin: vec![0; Row::ZERO.len()],
            per_bin: Row::ZERO,
            runs: Vec::with_capacity(LAYOUTS[0].len() + 1),
            scratch: vec![0.0; max_bins],
        }
    }

    pub fn lay_out(&mut self, bins: usize, spacing_hz: f32) {
        let octaves = (spacing_hz / USUAL_SPACING).log2().round();
        let layout = LAYOUTS[(octaves as usize).min(LAYOUTS.len() - 1)];
        let stretch = 1 << (-octaves as usize).min(4);
        (self.bins, self.count, self.narrow) = (bins, layout.iter().map(|run| run.0).sum(), layout[0].0);

        self.runs.clear();
        let (mut first_band, mut first_bin) = (0, 0);
        for &(wanted, width) in layout {
            let width = width * stretch;
            let bands = wanted.min((bins - 1 - first_bin) / width).min(self.count - 1 - first_band);
            self.runs.push(Run { first_band, first_bin, bands, width });
            first_band += bands;
            first_bin += bands * width;
        }
        // One band takes whatever is left, so that every bin is in a band at any rate.
        self.runs.push(Run { first_band, first_bin, bands: 1, width: bins - first_bin });

        self.first_bin.fill(bins - 1);
        self.per_bin = Row::ZERO;
        for run in &self.runs {
            for band in 0..run.bands {
                self.first_bin[run.first_band + band] = run.first_bin + band * run.width;
                self.per_bin[run.first_band + band] = 1.0 / run.width as f32;
            }
        }
    }

    /// Each band's mean of `a · conj(b)`: its real part, or its imaginary part if `quadrature`.
    #[inline(always)]
    pub fn correlate(&mut self, out: &mut Row, a: &Spectrum, b: &Spectrum, quadrature: bool) {
        let (first, second, sign) = if quadrature { (&a.im, &a.re, -1.0) } else { (&a.re, &a.im, 1.0) };
        let products = first.iter().zip(&b.re).zip(second.iter().zip(&b.im));
        for (slot, ((a, b), (c, d))) in self.scratch[..self.bins].iter_mut().zip(products) {
            *slot = a * b + sign * (c * d);
        }
        let mut filled = 0;
        for run in &self.runs {
            let bins = &self.scratch[run.first_bin..][..run.bands * run.width];
            let bands = &mut out[run.first_band..][..run.bands];
            match run.width {
                1 => bands.copy_from_slice(bins),
                2 => average::<2>(bands, bins),
                4 => average::<4>(bands, bins),
                width => {
                    for (band, bins) in bands.iter_mut().zip(bins.chunks_exact(width)) {
                        *band = sum(bins) * (1.0 / width as f32);
                    }
                }
            }
            filled = run.first_band + run.bands;
        }
        out[filled..].fill(0.0);
    }

    /// Each bin's value of `gains`.
    #[inline(always)]
    pub fn spread(&mut self, gains: &Row) -> &[f32] {
        for run in &self.runs {
            let bins = &mut self.scratch[run.first_bin..][..run.bands * run.width];
            let bands = &gains[run.first_band..][..run.bands];
            match run.width {
                1 => bins.copy_from_slice(bands),
                2 => repeat::<2>(bins, bands),
                4 => repeat::<4>(bins, bands),
                16 => repeat::<16>(bins, bands),
                width => bins.chunks_exact_mut(width).zip(bands).for_each(|(bins, gain)| bins.fill(*gain)),
            }
        }
        &self.scratch[..self.bins]
    }

    /// Adds `source` times `gains` to `out`, or times `i · gains` if `quadrature`.
    #[inline(always)]
    pub fn add_scaled(&mut self, out: &mut Spectrum, source: &Spectrum, gains: &Row, quadrature: bool) {
        let gains = self.spread(gains);
        let (first, second, sign) =
            if quadrature { (&source.im, &source.re, -1.0) } else { (&source.re, &source.im, 1.0) };
        for (out, source, sign) in [(&mut out.re, first, sign), (&mut out.im, second, 1.0)] {
            for (out, (source, gain)) in out.iter_mut().zip(source.iter().zip(gains)) {
                *out += sign * gain * source;
            }
        }
    }
}

#[inline(always)]
pub(crate) fn average<const WIDTH: usize>(bands: &mut [f32], bins: &[f32]) {
    for (band, bins) in bands.iter_mut().zip(bins.as_chunks::<WIDTH>().0) {
        *band = bins.iter().sum::<f32>() / WIDTH as f32;
    }
}

#[inline(always)]
pub(crate) fn repeat<const WIDTH: usize>(bins: &mut [f32], bands: &[f32]) {
    for (bins, band) in bins.as_chunks_mut::<WIDTH>().0.iter_mut().zip(bands) {
        *bins = [*band; WIDTH];
    }
}
