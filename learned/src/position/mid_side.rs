//! The spectra that Center is mixed from.

use std::f32::consts::TAU;

use fearless_simd::prelude::*;

use super::aim::Aim;
use crate::Spectrum;
use crate::row::flushed;
use crate::spectrum::Bins;

/// Smaller bins (−300 dB) count as silent, so that their squares are not denormal.
const SILENT: f32 = 1e-15;

/// The spectrum of a cos⁶ bell, 0.3 frames wide, from its middle bin outwards.
const BELL: [f32; REACH + 1] = [20.0 / 64.0, 15.0 / 64.0, 6.0 / 64.0, 1.0 / 64.0];
const REACH: usize = 3;

/// [`BELL`], moved to the moment that the synthesis window keeps: real and imaginary parts.
#[derive(Clone, Copy, Default)]
pub struct Focus([[f32; 2]; REACH + 1]);

impl Focus {
    /// `moment` is a share of the frame: 0 is its oldest sample and 1 its newest.
    pub fn at(moment: f32) -> Self {
        Self(std::array::from_fn(|distance| {
            let (sin, cos) = (TAU * moment * distance as f32).sin_cos();
            [cos, sin].map(|x| flushed(x, 1e-5) * BELL[distance])
        }))
    }
}

/// One channel of a frame through three windows.
#[derive(Clone)]
pub struct Channel {
    pub whole: Spectrum,
    /// Resolves time more finely, and frequency less.
    pub short: Spectrum,
    /// What comes after the focus, minus what comes before it.
    pub tilted: Spectrum,
}

impl Channel {
    /// Lays the bell, and its slope, over the frame's own window. A convolution across the bins does that
    /// with no further FFT.
    #[inline(always)]
    fn refocus<S: Simd>(&mut self, simd: S, focus: &Focus, bin_count: usize) {
        let zero = S::f32s::splat(simd, 0.0);
        for first in (REACH..bin_count - REACH).step_by(S::f32s::LEN) {
            let bins = first..first + S::f32s::LEN;
            let mut short = self.whole.load(simd, &bins).scaled(S::f32s::splat(simd, focus.0[0][0]));
            let mut tilted = Bins::<S> { re: zero, im: zero };
            for distance in 1..=REACH {
                let above = self.whole.load(simd, &(bins.start + distance..bins.end + distance));
                let below = self.whole.load(simd, &(bins.start - distance..bins.end - distance));
                let (sum, gap, [cos, sin]) = (above + below, above - below, focus.0[distance]);
                short.re = sum.re.mul_add(cos, gap.im.mul_add(-sin, short.re));
                short.im = sum.im.mul_add(cos, gap.re.mul_add(sin, short.im));
                let (cos, sin) = (cos * distance as f32, sin * distance as f32);
                tilted.re = sum.re.mul_add(-sin, gap.im.mul_add(-cos, tilted.re));
                tilted.im = sum.im.mul_add(-sin, gap.re.mul_add(cos, tilted.im));
            }
            self.short.store(&bins, short);
            self.tilted.store(&bins, tilted);
        }
        for bin in bin_count - REACH..bin_count {
            self.short.silence(bin);
            self.tilted.silence(bin);
        }
    }
}

/// The input, turned so that a source in the middle of the mask window is all `mid`.
#[derive(Clone)]
pub struct MidSide {
    pub mid: Channel,
    pub side: Channel,
}

impl MidSide {
    pub fn new(max_bins: usize) -> Self {
        let spectrum = Spectrum::new(max_bins);
        let channel = Channel { whole: spectrum.clone(), short: spectrum.clone(), tilted: spectrum };
        Self { mid: channel.clone(), side: channel }
    }

    #[inline(always)]
    pub fn load<S: Simd>(
        &mut self,
        simd: S,
        [left, right]: &[Spectrum; 2],
        aim: &Aim,
        focus: &Focus,
        bins: usize,
    ) {
        let (mid, side) = (&mut self.mid.whole, &mut self.side.whole);
        for (mid, side, left, right) in [
            (&mut mid.re, &mut side.re, &left.re, &right.re),
            (&mut mid.im, &mut side.im, &left.im, &right.im),
        ] {
            for ((mid, side), (left, right)) in mid.iter_mut().zip(side).zip(left.iter().zip(right)) {
                let [turned_mid, turned_side] = aim.mid_side(*left, *right);
                (*mid, *side) = (flushed(turned_mid, SILENT), flushed(turned_side, SILENT));
            }
        }
        self.mid.refocus(simd, focus, bins);
        self.side.refocus(simd, focus, bins);
    }
}
