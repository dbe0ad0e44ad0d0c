//! What the features remember from frame to frame. Powers are relative to the last frame's level.

use super::directions::Directions;
use super::forecast::Forecast;
use crate::Spectrum;
use crate::row::{BANDS, Row, flushed};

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
    fn turn(&mut self, sin: f32, cos: f32) {
        let [mid, side, re, _] = &mut self.0;
        for band in 0..BANDS {
            [mid[band], side[band], re[band]] = turned([mid[band], side[band], re[band]], sin, cos);
        }
    }

    #[inline(always)]
    pub fn follow(&mut self, now: &Self, pace: Pace) {
        for (row, now) in self.0.iter_mut().zip(&now.0) {
            pace.follow(&mut row[..], &now[..]);
        }
    }
}

/// |M|², |S|² and Re(M·conj S), as seen from an angle further right.
#[inline(always)]
fn turned([mid, side, re]: [f32; 3], sin: f32, cos: f32) -> [f32; 3] {
    let moved = sin * sin * (side - mid) + 2.0 * sin * cos * re;
    [(mid + moved).max(0.0), (side - moved).max(0.0), sin * cos * (side - mid) + (cos * cos - sin * sin) * re]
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
    pub stems: Vec<StemMemory>,
    pub directions: Directions,
    /// The angle that all of it is seen from, in radians.
    middle: f32,
}

/// The estimator's own answers for one stem.
#[derive(Clone)]
pub struct StemMemory {
    /// The image of all else.
    pub rest: Image,
    /// Its power in the last frame, and of late.
    pub last: Row,
    pub recent: Row,
    /// Its |M|², |S|² and Re(M·conj S) over all bands.
    pub image: [f32; 3],
    pub forecast: Forecast,
}

impl StemMemory {
    const NONE: Self = Self {
        rest: Image::SILENT,
        last: Row::ZERO,
        recent: Row::ZERO,
        image: [0.0; 3],
        forecast: Forecast::NONE,
    };

    /// The cosine and sine of twice its angle, shortened as far as it is wide.
    #[inline(always)]
    pub fn direction(&self) -> [f32; 2] {
        let [mid, side, re] = self.image;
        [(mid - side) / (mid + side + FLOOR), 2.0 * re / (mid + side + FLOOR)]
    }
}

#[derive(Clone)]
pub struct BandMemory {
    frames: f32,
    pub frame_seconds: f32,
    level: f32,
    /// What brings the last frame's powers to this frame's level.
    pub carry: f32,
    /// The running mean of the whole frame's power.
    pub loudness: f32,
    pub last: Row,
    /// The input times its last frame's conjugate.
    pub advance: [Row; 2],
    /// Falls at once, and rises slowly.
    pub least: Row,
    pub steadiness: Row,
    pub recent: Image,
    pub lasting: Image,
}

impl BandMemory {
    const NONE: Self = Self {
        frames: 0.0,
        frame_seconds: 0.0,
        level: 0.0,
        carry: 0.0,
        loudness: 0.0,
        last: Row::ZERO,
        advance: [Row::ZERO; 2],
        least: Row::ZERO,
        steadiness: Row::ZERO,
        recent: Image::SILENT,
        lasting: Image::SILENT,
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

    /// Whether nothing before this frame counts.
    pub fn is_fresh(&self) -> bool {
        self.frames == 1.0
    }

    /// For a mean of powers over about `seconds`. Until they have passed, it is the mean of all frames.
    pub fn pace(&self, seconds: f32) -> Pace {
        let present = (self.frame_seconds / (seconds + self.frame_seconds)).max(1.0 / self.frames);
        Pace([(1.0 - present) * self.carry, present])
    }
}

impl Memory {
    pub fn new(max_bins: usize, stems: usize) -> Self {
        let spectrum = || Spectrum::new(max_bins);
        Self {
            spectra: [spectrum(), spectrum()],
            advance: spectrum(),
            bands: BandMemory::NONE,
            stems: vec![StemMemory::NONE; stems],
            directions: Directions::default(),
            middle: 0.0,
        }
    }

    pub fn reset(&mut self, bins: usize, frame_seconds: f32) {
        self.spectra.iter_mut().chain([&mut self.advance]).for_each(|spectrum| spectrum.reset(bins));
        self.bands = BandMemory { frame_seconds, ..BandMemory::NONE };
        self.stems.fill(StemMemory::NONE);
        self.directions.fade(0.0);
    }

    /// Follows the window's middle, so that what is known stays true while the window moves.
    #[inline(always)]
    pub fn turn_to(&mut self, middle: f32) {
        let angle = middle - std::mem::replace(&mut self.middle, middle);
        if angle == 0.0 {
            return;
        }
        let ((sin, cos), [mid, side]) = (angle.sin_cos(), &mut self.spectra);
        for (mid, side) in [(&mut mid.re, &mut side.re), (&mut mid.im, &mut side.im)] {
            for (mid, side) in mid.iter_mut().zip(side) {
                (*mid, *side) = (cos * *mid + sin * *side, cos * *side - sin * *mid);
            }
        }
        self.bands.recent.turn(sin, cos);
        self.bands.lasting.turn(sin, cos);
        for stem in &mut self.stems {
            stem.rest.turn(sin, cos);
            stem.image = turned(stem.image, sin, cos);
        }
        // The histogram's cells are uneven, so it forgets instead: most of it over two cells.
        self.directions.fade((-angle.abs() / 0.03).exp());
    }
}
