//! The powers of mid and side, and their product, in each band.

use super::bands::Bands;
use crate::Spectrum;
use crate::row::{BANDS, Row, flushed};

/// One band's |M|², |S|² and M · conj(S). Swapping left and right only flips the signs of `re` and `im`.
#[derive(Clone, Copy)]
pub struct Moments {
    pub mid: f32,
    pub side: f32,
    pub re: f32,
    pub im: f32,
}

impl Moments {
    #[inline(always)]
    pub fn total(self) -> f32 {
        self.mid + self.side
    }

    /// Free of level: the powers, each raised by `floor`, add up to 1.
    #[inline(always)]
    pub fn normalised(self, floor: f32) -> Self {
        let scale = 1.0 / (self.total() + 2.0 * floor);
        let least = 1e-3 * floor;
        Self {
            mid: (self.mid + floor) * scale,
            side: (self.side + floor) * scale,
            re: flushed(self.re, least) * scale,
            im: flushed(self.im, least) * scale,
        }
    }

    /// Of normalised moments: the least-squares β in M ≈ βS, held under 9. It is the direction of whatever
    /// is off center, as a centered source is not in S.
    #[inline(always)]
    pub fn slope(self) -> [f32; 2] {
        let scale = 1.0 / (self.side + 0.003 * self.mid);
        [self.re * scale, self.im * scale]
    }

    /// The power of M − βS.
    #[inline(always)]
    pub fn unexplained(self, [re, im]: [f32; 2]) -> f32 {
        (self.mid - 2.0 * (re * self.re + im * self.im) + (re * re + im * im) * self.side).abs()
    }

    /// Of normalised moments: 0 for one source placed by level alone, up to 0.25 for diffuse sound.
    #[inline(always)]
    pub fn impurity(self) -> f32 {
        (self.mid * self.side - self.re * self.re).abs()
    }
}

#[derive(Clone, Copy)]
pub struct Covariance {
    pub mid: Row,
    pub side: Row,
    pub re: Row,
    pub im: Row,
}

impl Covariance {
    pub const ZERO: Self = Self { mid: Row::ZERO, side: Row::ZERO, re: Row::ZERO, im: Row::ZERO };

    #[inline(always)]
    pub fn at(&self, band: usize) -> Moments {
        Moments { mid: self.mid[band], side: self.side[band], re: self.re[band], im: self.im[band] }
    }

    #[inline(always)]
    pub fn put(&mut self, band: usize, moments: Moments) {
        (self.mid[band], self.side[band]) = (moments.mid, moments.side);
        (self.re[band], self.im[band]) = (moments.re, moments.im);
    }

    #[inline(always)]
    pub fn measure(&mut self, bands: &mut Bands, mid: &Spectrum, side: &Spectrum) {
        for (row, a, b, quadrature) in [
            (&mut self.mid, mid, mid, false),
            (&mut self.side, side, side, false),
            (&mut self.re, mid, side, false),
            (&mut self.im, mid, side, true),
        ] {
            bands.correlate(row, a, b, quadrature);
        }
    }

    #[inline(always)]
    pub fn set_smoothed<const TAPS: usize>(&mut self, source: &Self, weights: &[f32; TAPS], step: usize) {
        for (row, source) in self.rows_mut().into_iter().zip(source.rows()) {
            row.set_smoothed(&source[..], weights, step);
        }
    }

    /// Becomes `keep` times itself plus `take` times `new`. Values under `least` become zero.
    #[inline(always)]
    pub fn blend(&mut self, keep: f32, new: &Self, take: f32, least: f32) {
        for (row, new) in self.rows_mut().into_iter().zip(new.rows()) {
            for band in 0..BANDS {
                row[band] = flushed(keep * row[band] + take * new[band], least);
            }
        }
    }

    #[inline(always)]
    fn rows(&self) -> [&Row; 4] {
        [&self.mid, &self.side, &self.re, &self.im]
    }

    #[inline(always)]
    fn rows_mut(&mut self) -> [&mut Row; 4] {
        [&mut self.mid, &mut self.side, &mut self.re, &mut self.im]
    }
}
