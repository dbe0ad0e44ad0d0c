//! A frame's mid and side as seen from the window's middle, at a standard level,
//! and what other windows would have made of them.

use std::f32::consts::TAU;
use std::ops::Range;

use fearless_simd::prelude::*;

use crate::aim::Aim;
use crate::grid::{Grid, SLOTS};
use crate::row::flushed;
use crate::spectrum::{Bins, MAX_LANES};
use crate::{Framing, Spectrum};

/// Bins this far under the frame's mean (−160 dB) count as silent, so that no product of four is denormal.
const SILENT: f32 = 1e-8;

#[derive(Clone)]
pub struct Views {
    /// Mid and side, after [`MAX_LANES`] silent bins and before as many, so that every bin has neighbours.
    spectra: [Spectrum; 2],
    /// The frame's mean power in a bin, which the spectra are divided by.
    pub level: f32,
    /// A whole turn over the frame, as far as the moment that is heard.
    turn: [f32; 2],
}

/// One channel's bins, and their neighbours above and below, in phase with them at the moment that is heard.
#[derive(Clone, Copy)]
pub struct View<S: Simd> {
    pub whole: Bins<S>,
    pub above: Bins<S>,
    pub below: Bins<S>,
}

impl<S: Simd> View<S> {
    /// The frame through a window that is twice the cosine around that moment.
    #[inline(always)]
    pub fn short(&self) -> Bins<S> {
        self.above + self.below
    }

    /// The same with the sine, in quadrature.
    #[inline(always)]
    pub fn tilted(&self) -> Bins<S> {
        self.above - self.below
    }
}

impl Views {
    pub fn new(max_bins: usize) -> Self {
        Self {
            spectra: [(); 2].map(|()| Spectrum::new(max_bins + 2 * MAX_LANES)),
            level: 1.0,
            turn: [1.0, 0.0],
        }
    }

    #[inline(always)]
    pub fn load<S: Simd>(
        &mut self,
        simd: S,
        [left, right]: &[Spectrum; 2],
        framing: Framing,
        grid: &Grid,
        aim: &Aim,
    ) {
        let moment = 1.0 - 0.5 * framing.synthesis_length as f32 / framing.size as f32;
        let (sin, cos) = (TAU * moment).sin_cos();
        self.turn = [cos, flushed(sin, 1e-5)];

        let mut total = S::f32s::splat(simd, 0.0);
        for bins in grid.vectors(simd) {
            total += left.load(simd, &bins).power() + right.load(simd, &bins).power();
        }
        let all_bins = SLOTS as f32 * (grid.octaves as f32).exp2();
        self.level = 0.5 * total.as_slice().iter().sum::<f32>() / all_bins + 1e-30;

        let (scale, [mid, side]) = (1.0 / self.level.sqrt(), &mut self.spectra);
        for (mid, side, left, right) in [
            (&mut mid.re, &mut side.re, &left.re, &right.re),
            (&mut mid.im, &mut side.im, &left.im, &right.im),
        ] {
            let (mid, side) = (&mut mid[MAX_LANES..], &mut side[MAX_LANES..]);
            for ((mid, side), (left, right)) in
                mid.iter_mut().zip(&mut *side).zip(left[..grid.bins].iter().zip(right))
            {
                let turned = aim.mid_side(*left, *right);
                (*mid, *side) = (flushed(scale * turned[0], SILENT), flushed(scale * turned[1], SILENT));
            }
            (mid[grid.bins], side[grid.bins]) = (0.0, 0.0);
        }
    }

    /// `channel` is 0 for mid and 1 for side.
    #[inline(always)]
    pub fn at<S: Simd>(&self, simd: S, channel: usize, bins: &Range<usize>) -> View<S> {
        let (spectrum, first) = (&self.spectra[channel], bins.start + MAX_LANES);
        let (re, im) = (S::f32s::splat(simd, self.turn[0]), S::f32s::splat(simd, self.turn[1]));
        View {
            whole: spectrum.load(simd, &(first..first + S::f32s::LEN)),
            above: spectrum.load(simd, &(first + 1..first + 1 + S::f32s::LEN)).times(Bins { re, im }),
            below: spectrum.load(simd, &(first - 1..first - 1 + S::f32s::LEN)).times(Bins { re, im: -im }),
        }
    }
}
