//! What the estimator remembers of earlier frames, and of its own answers to them.

use super::bands::Bands;
use super::covariance::{Covariance, Moments};
use crate::Spectrum;
use crate::row::{BANDS, Row, flushed, limited, log2};

// Time constants in seconds.
const RECENT: f32 = 0.07;
const REST: f32 = 0.1;
const TRAIL: f32 = 0.4;
const GAPS: f32 = 1.0;
const USUAL: f32 = 1.5;

/// No memory is louder than this times the present frame, so that a burst is soon forgotten.
const MAX_EXCESS: f32 = 1e3;

/// The share of a one-pole average that is left after `hop` seconds.
pub fn retention(time_constant: f32, hop: f32) -> f32 {
    (-hop / time_constant).exp()
}

#[derive(Clone)]
pub struct History {
    /// The input, up to and including this frame.
    pub recent: Covariance,
    /// What was not taken as Center.
    pub rest: Covariance,
    /// The input, free of level, and weighted to the moments at which Center was quiet.
    pub gaps: Covariance,
    /// Center's power in the last frame, and over about the time that a room rings.
    pub center: Row,
    pub center_trail: Row,
    /// Geometric means of the mid and side powers.
    usual: [Row; 2],
    /// Frames of sound so far, so that the means start as plain averages.
    frames: f32,
    /// Mean band power, fading as the slowest of the powers above does.
    level: f32,
    /// What brings those powers down to `MAX_EXCESS` in this frame.
    relief: f32,
    /// The product of the reliefs since the sound began to fall: a burst takes several frames to leave.
    fall: f32,
}

impl History {
    pub const EMPTY: Self = Self {
        recent: Covariance::ZERO,
        rest: Covariance::ZERO,
        gaps: Covariance::ZERO,
        center: Row::ZERO,
        center_trail: Row::ZERO,
        usual: [Row::ZERO; 2],
        frames: 0.0,
        level: 0.0,
        relief: 1.0,
        fall: 1.0,
    };

    /// Takes in a frame whose mean band power is `level`.
    #[inline(always)]
    pub fn hear(&mut self, frame: &Covariance, level: f32, floor: f32, hop: f32) {
        let keep = retention(TRAIL, hop);
        let relief = flushed(MAX_EXCESS * level / self.level.max(MAX_EXCESS * level), 1e-6);
        self.level = keep * relief * self.level + (1.0 - keep) * level;
        self.fall = if relief < 1.0 { flushed(self.fall * relief, 1e-6) } else { 1.0 };
        self.relief = relief;
        if self.is_fresh_start() {
            *self = Self { level: self.level, fall: self.fall, ..Self::EMPTY };
        }
        let keep = retention(RECENT, hop);
        self.recent.blend(keep * self.relief, frame, 1.0 - keep, 1e-3 * floor);
    }

    /// Whether what went before was over 60 dB louder, and so says nothing about this frame.
    pub fn is_fresh_start(&self) -> bool {
        self.fall * MAX_EXCESS < 1.0
    }

    /// Writes how many octaves of power mid and side are above their usual levels, and updates those.
    #[inline(always)]
    pub fn surprise(&mut self, out: &mut [Row; 2], frame: &Covariance, floor: f32, hop: f32, silent: bool) {
        let fresh = self.frames == 0.0;
        let take = if silent { 0.0 } else { (1.0 - retention(USUAL, hop)).max(1.0 / (self.frames + 2.0)) };
        self.frames += f32::from(!silent);
        for ((out, usual), power) in out.iter_mut().zip(&mut self.usual).zip([&frame.mid, &frame.side]) {
            if fresh {
                usual.set(|band| power[band] + floor);
            }
            for band in 0..BANDS {
                out[band] = limited(log2((power[band] + floor) / usual[band]), 20.0);
                // 2^step, nearly. Working on ratios alone keeps it exactly free of level.
                let half_step = limited(0.35 * take * out[band], 0.9);
                usual[band] = (usual[band] * (1.0 + half_step) / (1.0 - half_step)).max(1e-6 * floor);
            }
        }
    }

    /// Takes in the answer to `frame`: the `center` that was found in its mid channel.
    #[inline(always)]
    pub fn learn(
        &mut self,
        frame: &Covariance,
        center: &Spectrum,
        rest: [&Spectrum; 2],
        bands: &mut Bands,
        floor: f32,
        hop: f32,
    ) {
        let least = 1e-3 * floor;
        bands.correlate(&mut self.center, center, center, false);
        let keep = retention(TRAIL, hop);
        for band in 0..BANDS {
            let trail = keep * self.relief * self.center_trail[band] + (1.0 - keep) * self.center[band];
            self.center_trail[band] = flushed(trail, least);
        }

        let mut new = Covariance::ZERO;
        new.measure(bands, rest[0], rest[1]);
        let keep = retention(REST, hop);
        self.rest.blend(keep * self.relief, &new, 1.0 - keep, least);

        // Weighted least squares: Center is the noise in the regression of mid on side.
        for band in 0..BANDS {
            let Moments { mid, side, re, im } = frame.at(band);
            let weight = 1.0 / (self.center[band] + 0.03 * (mid + side) + floor);
            new.put(
                band,
                Moments { mid: mid * weight, side: side * weight, re: re * weight, im: im * weight },
            );
        }
        let keep = retention(GAPS, hop);
        self.gaps.blend(keep, &new, 1.0 - keep, 1e-12);
    }
}

/// Follows how evenly each band's phase advances. A held note's does; a voice's and noise's do not.
#[derive(Clone)]
pub struct PhaseTrack {
    /// Unit phasors, as real and imaginary parts.
    phase: [Row; 2],
    advance: [Row; 2],
}

impl PhaseTrack {
    pub const EMPTY: Self = Self { phase: [Row::ZERO; 2], advance: [Row::ZERO; 2] };

    /// Writes 1 − cos of the change in each band's advance.
    #[inline(always)]
    pub fn unevenness(&mut self, out: &mut Row, spectrum: &Spectrum, bands: &Bands, floor: f32) {
        let (mut re, mut im) = (Row::ZERO, Row::ZERO);
        for ((re, im), &bin) in re.iter_mut().zip(im.iter_mut()).zip(&bands.first_bin) {
            (*re, *im) = (spectrum.re[bin], spectrum.im[bin]);
        }
        let ([phase_re, phase_im], [advance_re, advance_im]) = (&mut self.phase, &mut self.advance);
        for band in 0..BANDS {
            let scale = 1.0 / (re[band] * re[band] + im[band] * im[band] + floor).sqrt();
            let (re, im) = (flushed(re[band] * scale, 1e-6), flushed(im[band] * scale, 1e-6));
            let advance =
                (re * phase_re[band] + im * phase_im[band], im * phase_re[band] - re * phase_im[band]);
            out[band] = (1.0 - advance.0 * advance_re[band] - advance.1 * advance_im[band]).abs();
            (phase_re[band], phase_im[band]) = (re, im);
            (advance_re[band], advance_im[band]) = advance;
        }
    }
}
