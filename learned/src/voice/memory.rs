//! What the features remember from frame to frame. Powers are relative to the last frame's level.

use super::grid::Row;
use crate::Spectrum;
use crate::row::flushed;

/// Added to a band's power, 70 dB under the frame's mean.
pub const FLOOR: f32 = 1e-7;
/// No memory stays more than 30 dB above the present frame, so that a burst is soon forgotten.
const HEADROOM: f32 = 1e3;
/// After a fall of 50 dB, the means start afresh.
const FRESH_START: f32 = 1e5;

/// Each band's |M|², |S|², and the two parts of M·conj(S).
#[derive(Clone, Copy)]
pub struct Image(pub [Row; 4]);

impl Image {
    pub const SILENT: Self = Self([Row::ZERO; 4]);

    #[inline(always)]
    pub fn power(&self, band: usize) -> f32 {
        self.0[0][band] + self.0[1][band] + FLOOR
    }

    /// The band as a point in the unit ball: mid against side, left against right, and their phase. A lone
    /// source lies on the surface.
    #[inline(always)]
    pub fn direction(&self) -> [Row; 3] {
        let ([mid, side, re, im], scale) = (&self.0, Row::from_fn(|band| 1.0 / self.power(band)));
        [
            Row::from_fn(|band| (mid[band] - side[band]) * scale[band]),
            Row::from_fn(|band| 2.0 * re[band] * scale[band]),
            Row::from_fn(|band| 2.0 * im[band] * scale[band]),
        ]
    }

    /// From 0 for a lone source to 1 for diffuse sound.
    #[inline(always)]
    pub fn impurity(&self, band: usize) -> f32 {
        let ([mid, side, re, im], scale) = (&self.0, 2.0 / self.power(band));
        let [mid, side, re, im] = [mid[band] * scale, side[band] * scale, re[band] * scale, im[band] * scale];
        mid * side - re * re - im * im
    }

    /// The complex slope of M on S, or of S on M conjugated if `channel` is 0, within ±3.6.
    #[inline(always)]
    pub fn slope(&self, channel: usize) -> [Row; 2] {
        let scale = Row::from_fn(|band| 1.0 / (self.0[channel][band] + 0.02 * self.power(band)));
        [
            Row::from_fn(|band| self.0[2][band] * scale[band]),
            Row::from_fn(|band| self.0[3][band] * scale[band]),
        ]
    }

    /// With the bands on either side.
    #[inline(always)]
    pub fn widened(&self) -> Self {
        let mut wide = Self::SILENT;
        for (wide, row) in wide.0.iter_mut().zip(&self.0) {
            wide.set_smoothed(&row[..], &[0.125, 0.25, 0.25, 0.25, 0.125], 1);
        }
        wide
    }

    #[inline(always)]
    pub fn follow(&mut self, now: &Self, pace: Pace) {
        for (row, now) in self.0.iter_mut().zip(&now.0) {
            pace.follow(&mut row[..], &now[..]);
        }
    }
}

/// The shares of the past and of the present in a running mean.
#[derive(Clone, Copy)]
pub struct Pace([f32; 2]);

impl Pace {
    #[inline(always)]
    pub fn follow(self, means: &mut [f32], now: &[f32]) {
        for (mean, now) in means.iter_mut().zip(now) {
            *mean = flushed(self.0[0] * *mean + self.0[1] * now, 1e-14);
        }
    }
}

#[derive(Clone)]
pub struct Memory {
    /// The last frame's mid and side, and how its phases had moved.
    pub spectra: [Spectrum; 2],
    pub advance: Spectrum,
    pub bands: BandMemory,
}

#[derive(Clone)]
pub struct BandMemory {
    frames: f32,
    frame_seconds: f32,
    level: f32,
    /// What brings the last frame's powers to this frame's level.
    pub carry: f32,
    /// The running mean of the whole frame's power.
    pub loudness: f32,
    pub last: Row,
    /// Falls at once, and rises slowly.
    pub least: Row,
    pub steadiness: Row,
    pub recent: Image,
    pub lasting: Image,
    /// From the estimator's own answers: the image of all but the voice, the voice's power in the last frame
    /// and of late, and its image over all bands.
    pub rest: Image,
    pub last_voice: Row,
    pub voice: Row,
    pub voice_image: [f32; 4],
}

impl BandMemory {
    const NONE: Self = Self {
        frames: 0.0,
        frame_seconds: 0.0,
        level: 0.0,
        carry: 0.0,
        loudness: 0.0,
        last: Row::ZERO,
        least: Row::ZERO,
        steadiness: Row::ZERO,
        recent: Image::SILENT,
        lasting: Image::SILENT,
        rest: Image::SILENT,
        last_voice: Row::ZERO,
        voice: Row::ZERO,
        voice_image: [0.0; 4],
    };

    /// Moves on to a frame of this mean power.
    pub fn begin(&mut self, level: f32) {
        self.carry = flushed((self.level / level).min(HEADROOM / self.loudness), 1e-9);
        if self.loudness * self.level > FRESH_START * level {
            (self.frames, self.carry) = (0.0, 0.0);
        }
        (self.frames, self.level) = (self.frames + 1.0, level);
        let Pace([past, present]) = self.pace(1.5);
        self.loudness = past * self.loudness + present;
    }

    /// For a mean of powers over about `seconds`. Until they have passed, it is the mean of all frames.
    pub fn pace(&self, seconds: f32) -> Pace {
        let present = (self.frame_seconds / (seconds + self.frame_seconds)).max(1.0 / self.frames);
        Pace([(1.0 - present) * self.carry, present])
    }
}

impl Memory {
    pub fn new(max_bins: usize) -> Self {
        let spectrum = || Spectrum::new(max_bins);
        Self { spectra: [spectrum(), spectrum()], advance: spectrum(), bands: BandMemory::NONE }
    }

    pub fn reset(&mut self, bins: usize, frame_seconds: f32) {
        self.spectra.iter_mut().chain([&mut self.advance]).for_each(|spectrum| spectrum.reset(bins));
        self.bands = BandMemory { frame_seconds, ..BandMemory::NONE };
    }
}
