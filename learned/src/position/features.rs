//! What the network is told about each band.
//!
//! Every feature is a ratio, so level does not matter, and is unchanged by swapping left and right. What
//! does change sign goes round the network, in [`Steering`].

use super::aim::Aim;
use super::bands::{Bands, USUAL_SPACING};
use super::covariance::{Covariance, Moments};
use super::directions::{self, Directions};
use super::filter::Steering;
use super::harmonics::Harmonics;
use super::history::{History, PhaseTrack, retention};
use super::mid_side::MidSide;
use crate::Spectrum;
use crate::row::{BANDS, Row, limited, log2, sum};

pub const FEATURES: usize = 72;

/// Powers further than this under the frame's mean (−80 dB) are all alike to the network.
const DEPTH: f32 = 1e-8;
/// The mean band power of a frame that counts as silent (−220 dB).
const SILENCE: f32 = 1e-22;
/// Seconds for which a source's position is remembered.
const DIRECTION_MEMORY: f32 = 3.0;

/// A power ratio on a log scale, within about ±2.
#[inline(always)]
fn scaled(ratio: f32) -> f32 {
    0.2 * limited(log2(ratio), 14.0)
}

/// A share in 0…1 on a log scale that ends at −40 dB.
#[inline(always)]
fn scaled_share(share: f32) -> f32 {
    0.25 * log2(share + 1e-4) + 1.0
}

/// The rows that are still to be written.
struct Rows<'a>(&'a mut [Row]);

impl<'a> Rows<'a> {
    #[inline(always)]
    fn take<const COUNT: usize>(&mut self) -> &'a mut [Row; COUNT] {
        let (taken, rest) =
            std::mem::take(&mut self.0).split_first_chunk_mut().expect("FEATURES counts every row");
        self.0 = rest;
        taken
    }

    #[inline(always)]
    fn push(&mut self, feature: impl Fn(usize) -> f32) {
        self.take::<1>()[0].set(feature);
    }
}

#[derive(Clone)]
pub struct Features {
    hop: f32,
    spacing_hz: f32,
    /// Octaves from 1 kHz, halved.
    pitch: Row,
    /// The present frame: as it is, free of level, through the short window, and with its neighbours.
    own: Covariance,
    shape: Covariance,
    short: Covariance,
    pub near: Covariance,
    /// `shape` over some twenty bands.
    wide: Covariance,
    level: f32,
    pub history: History,
    phases: [PhaseTrack; 2],
    directions: Directions,
    harmonics: Harmonics,
}

impl Default for Features {
    fn default() -> Self {
        let zero = Covariance::ZERO;
        Self {
            hop: 0.0,
            spacing_hz: 0.0,
            pitch: Row::ZERO,
            own: zero,
            shape: zero,
            short: zero,
            near: zero,
            wide: zero,
            level: SILENCE,
            history: History::EMPTY,
            phases: [PhaseTrack::EMPTY; 2],
            directions: Directions::default(),
            harmonics: Harmonics::default(),
        }
    }
}

impl Features {
    /// Forgets everything. `hop` is in seconds.
    pub fn reset(&mut self, bands: &Bands, spacing_hz: f32, hop: f32) {
        (self.hop, self.spacing_hz) = (hop, spacing_hz);
        self.pitch
            .set(|band| 0.5 * ((bands.first_bin[band] as f32 * spacing_hz).clamp(30.0, 2e4) / 1e3).log2());
        self.history = History::EMPTY;
        self.phases = [PhaseTrack::EMPTY; 2];
        self.directions.forget();
    }

    #[inline(always)]
    pub fn describe(
        &mut self,
        rows: &mut [Row],
        steering: &mut Steering,
        input: &MidSide,
        bands: &mut Bands,
        aim: &Aim,
    ) {
        self.measure(input, bands);
        let rows = &mut Rows(rows);
        self.describe_image(rows, steering);
        self.describe_sources(rows, steering, bands, aim);
        self.describe_levels(rows);
        self.describe_texture(rows, input, bands);

        rows.push(|band| self.pitch[band]);
        rows.push(|band| 4.0 * aim.middle * self.shape.re[band]);
        let half_width = (aim.half_width / 0.1).log2();
        rows.push(|band| {
            limited(scaled(self.shape.side[band] / (self.shape.mid[band] * aim.half_width.powi(2))), 0.5)
        });
        let breadth = scaled_share(0.5 * sum(&self.own.side[..]) / (self.level * bands.count as f32));
        for constant in [breadth, 0.5 * half_width, (self.spacing_hz / USUAL_SPACING).log2().clamp(-1.0, 3.0)]
        {
            rows.push(|_| constant);
        }
        debug_assert!(rows.0.is_empty());
    }

    /// Takes in the `center` that was found in the mid channel, and the mid and side that it left.
    #[inline(always)]
    pub fn learn(&mut self, center: &Spectrum, rest: [&Spectrum; 2], bands: &mut Bands) {
        self.history.learn(&self.own, center, rest, bands, DEPTH * self.level, self.hop);
    }

    #[inline(always)]
    fn measure(&mut self, input: &MidSide, bands: &mut Bands) {
        self.own.measure(bands, &input.mid.whole, &input.side.whole);
        self.short.measure(bands, &input.mid.short, &input.side.short);
        self.level = ((sum(&self.own.mid[..]) + sum(&self.own.side[..])) / bands.count as f32).max(SILENCE);
        let floor = DEPTH * self.level;
        self.history.hear(&self.own, self.level, floor, self.hop);
        if self.history.is_fresh_start() {
            self.directions.forget();
        }
        for band in 0..BANDS {
            self.shape.put(band, self.own.at(band).normalised(floor));
        }
        self.near.set_smoothed(&self.own, &[0.15, 0.22, 0.26, 0.22, 0.15], 1);
        self.wide.set_smoothed(&self.shape, &[1.0 / 11.0; 11], 2);
    }

    /// The band's stereo image, and how well it agrees with the image around it in time and frequency.
    #[inline(always)]
    fn describe_image(&self, rows: &mut Rows, steering: &mut Steering) {
        let [balance, in_phase, quadrature] = rows.take();
        for band in 0..BANDS {
            let own = self.shape.at(band);
            balance[band] = scaled(own.side / own.mid);
            in_phase[band] = 4.0 * own.re.abs() - 1.0;
            quadrature[band] = scaled_share(4.0 * own.im * own.im);
            let scale = 1.0 / (own.mid * own.side).sqrt();
            (steering.own[0][band], steering.own[1][band]) = (own.re * scale, own.im * scale);
        }

        let (history, floor) = (&self.history, DEPTH * self.level);
        let views = [
            (&self.short, floor),
            (&self.near, floor),
            (&self.wide, DEPTH),
            (&history.recent, floor),
            (&history.rest, floor),
            (&history.gaps, DEPTH),
        ];
        for ((view, floor), [slope_re, slope_im]) in views.into_iter().zip(&mut steering.slopes) {
            let [balance, in_phase, quadrature, incoherence, unexplained, agreement] = rows.take();
            for band in 0..BANDS {
                let view = view.at(band).normalised(floor);
                let scale = 1.0 / (view.mid * view.side);
                let slope = view.slope();
                balance[band] = scaled(view.side * view.side * scale);
                in_phase[band] = 4.0 * view.re.abs() - 1.0;
                quadrature[band] = scaled_share(4.0 * view.im * view.im);
                incoherence[band] =
                    scaled_share((1.0 - (view.re * view.re + view.im * view.im) * scale).abs());
                unexplained[band] = scaled_share(self.shape.at(band).unexplained(slope));
                agreement[band] = 2.0 * steering.own[0][band] * view.re * scale.sqrt();
                [slope_re[band], slope_im[band]] = slope;
            }
        }
    }

    /// How the band relates to the sources that have been heard alone.
    #[inline(always)]
    fn describe_sources(&mut self, rows: &mut Rows, steering: &mut Steering, bands: &Bands, aim: &Aim) {
        let floor = DEPTH * self.level;
        let (mut near, mut weights, mut own, mut other) = (Row::ZERO, Row::ZERO, Row::ZERO, Row::ZERO);
        let mut certainty = Row::ZERO;
        for band in 0..BANDS {
            let moments = self.near.at(band);
            let shape = moments.normalised(floor);
            near[band] = directions::cell(shape);
            weights[band] = limited((moments.total() / self.level).sqrt(), 1.0)
                / (1.0 + 400.0 * shape.impurity()).powi(2);
            own[band] = directions::cell(self.shape.at(band));
            let [slope, _] = self.history.recent.at(band).normalised(floor).slope();
            other[band] = directions::cell(Moments { mid: slope * slope, side: 1.0, re: slope, im: 0.0 });
            // The histogram's two ends are the same direction: fading there avoids a jump.
            certainty[band] = limited(4.0 * slope.abs(), 1.0);
        }
        let directions = &mut self.directions;
        directions.vote(
            &near[..bands.count],
            &weights[..],
            retention(DIRECTION_MEMORY, self.hop),
            aim.half_width,
        );
        for band in 0..bands.count {
            steering.source[band] = certainty[band] * directions.nearest_slope(other[band]);
            (own[band], other[band]) = (directions.density(own[band]), directions.density(other[band]));
        }
        let (tangent, inside) = (directions.inside_tangent, directions.inside_share);
        steering.inside.fill(tangent);

        rows.push(|band| scaled_share(own[band]) + 0.7);
        rows.push(|band| scaled_share(other[band]) + 0.7);
        rows.push(|band| scaled_share(self.shape.at(band).unexplained([steering.source[band], 0.0])));
        rows.push(|band| {
            let own = self.shape.at(band);
            let off_axis = Moments { mid: own.side, side: own.mid, ..own }.unexplained([tangent, 0.0]);
            scaled((off_axis + 1e-4) / (own.side + 1e-4))
        });
        rows.push(|_| 2.0 * inside - 1.0);
    }

    /// The band's power against its surroundings and its past.
    #[inline(always)]
    fn describe_levels(&mut self, rows: &mut Rows) {
        let floor = DEPTH * self.level;
        let surprise = rows.take();
        self.history.surprise(surprise, &self.own, floor, self.hop, self.level <= SILENCE);
        surprise.iter_mut().for_each(|row| row.iter_mut().for_each(|octaves| *octaves *= 0.2));

        let (own, history) = (&self.own, &self.history);
        rows.push(|band| 0.2 * log2(own.at(band).total() / self.level + 1e-6) + 1.0);
        for (power, other) in [
            (&own.mid, &self.near.mid),
            (&own.side, &self.near.side),
            (&own.mid, &self.short.mid),
            (&own.side, &self.short.side),
            (&own.mid, &history.recent.mid),
            (&own.side, &history.recent.side),
            (&own.mid, &history.rest.mid),
            (&own.mid, &history.center),
            (&own.mid, &history.center_trail),
        ] {
            rows.push(|band| 1.5 * scaled((other[band] + floor) / (power[band] + floor)));
        }
    }

    /// What kind of sound mid and side hold: rising or falling, above or below the band, steady or not, pitched or not.
    #[inline(always)]
    fn describe_texture(&mut self, rows: &mut Rows, input: &MidSide, bands: &mut Bands) {
        let floor = DEPTH * self.level;
        let channels = [(&input.mid, &self.short.mid), (&input.side, &self.short.side)];
        for ((channel, power), phases) in channels.into_iter().zip(&mut self.phases) {
            let [rise, detuning, unevenness] = rows.take();
            bands.correlate(rise, &channel.tilted, &channel.short, false);
            bands.correlate(detuning, &channel.tilted, &channel.short, true);
            phases.unevenness(unevenness, &channel.whole, bands, floor);
            for band in 0..BANDS {
                let scale = 2.0 / (power[band] + floor);
                rise[band] = limited(rise[band] * scale, 2.0);
                detuning[band] = limited(detuning[band] * scale, 2.0);
                unevenness[band] = scaled_share(unevenness[band]);
            }
        }

        // The phase of the moment that is heard, against that of the whole frame.
        for quadrature in [false, true] {
            let [phase] = rows.take();
            bands.correlate(phase, &input.mid.short, &input.mid.whole, quadrature);
            for band in 0..BANDS {
                phase[band] /= (self.short.mid[band] + floor).sqrt() * (self.own.mid[band] + floor).sqrt();
            }
        }

        let [centered, off_center] = rows.take();
        for band in 0..BANDS {
            let (mid, side) =
                ((self.own.mid[band] / self.level).sqrt(), (self.own.side[band] / self.level).sqrt());
            // The offset keeps the root's slope finite, or rounding errors would grow.
            (centered[band], off_center[band]) =
                (((mid - side).max(0.0) + 1e-3).sqrt(), (side + 1e-3).sqrt());
        }
        for levels in [centered, off_center] {
            self.harmonics.comb(levels, bands.narrow);
        }
    }
}
