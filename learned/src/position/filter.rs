//! Turns the network's outputs into Center.
//!
//! In each band, Center's mid is g·M + h·S, plus a little of each through the shorter windows. The network
//! does not give h itself, but how far to trust each of several measured slopes of M on S.

use super::aim::Aim;
use super::bands::Bands;
use super::covariance::Covariance;
use super::mid_side::MidSide;
use crate::Spectrum;
use crate::row::{BANDS, Row, flushed, gate, limited, smoothstep};

/// The output that scales the whole filter, and the one that tells the lead from the drums and backing.
pub const GATE: usize = 0;
pub const LEAD: usize = 1;
/// The outputs from here on each drive one of [`Steering::routes`].
pub const FIRST_ROUTE: usize = 2;
pub const ROUTES: usize = 22;
pub const OUTPUTS: usize = FIRST_ROUTE + ROUTES;
/// The furthest that an output drives its route.
pub const MAX_DRIVE: f32 = 3.0;

/// Each tap scales one spectrum, band by band, and adds it to Center's mid or side.
pub const TAPS: usize = 11;
pub const MID_TAP: usize = 0;
const SIDE_TAP: usize = 7;

pub struct Tap<'a> {
    pub source: &'a Spectrum,
    pub quadrature: bool,
    /// 0 for mid, 1 for side.
    pub channel: usize,
}

#[inline(always)]
pub fn taps(MidSide { mid, side }: &MidSide) -> [Tap<'_>; TAPS] {
    let tap = |source, quadrature, channel| Tap { source, quadrature, channel };
    [
        tap(&mid.whole, false, 0),
        tap(&side.whole, false, 0),
        tap(&side.whole, true, 0),
        tap(&mid.short, false, 0),
        tap(&side.short, false, 0),
        tap(&mid.tilted, false, 0),
        tap(&side.tilted, false, 0),
        tap(&side.whole, false, 1),
        tap(&mid.whole, false, 1),
        tap(&mid.whole, true, 0),
        tap(&mid.short, true, 0),
    ]
}

/// The measurements that change sign when left and right are swapped. Every tap that crosses between mid
/// and side is a multiple of one of them, so the filter treats left and right alike whatever its weights.
#[derive(Clone)]
pub struct Steering {
    /// The phase of M against S, as a unit phasor.
    pub own: [Row; 2],
    /// Complex slopes of M on S: short window, near bands, wide bands, recent frames, rest, gaps.
    pub slopes: [[Row; 2]; 6],
    /// M / S of the nearest known source outside the window, and S / M of those inside.
    pub source: Row,
    pub inside: Row,
    one: Row,
}

impl Steering {
    /// For each driving output, the tap that it adds to, and what it is multiplied by.
    #[inline(always)]
    pub fn routes(&self) -> [(usize, &Row); ROUTES] {
        let [short, near, wide, recent, rest, gaps] = &self.slopes;
        [
            (MID_TAP, &self.one),
            (1, &self.own[0]),
            (1, &self.source),
            (1, &near[0]),
            (1, &wide[0]),
            (1, &recent[0]),
            (1, &rest[0]),
            (1, &gaps[0]),
            (2, &self.own[1]),
            (2, &recent[0]),
            (2, &recent[1]),
            (2, &rest[1]),
            (2, &gaps[1]),
            (3, &self.one),
            (4, &recent[0]),
            (4, &short[0]),
            (5, &self.one),
            (6, &recent[0]),
            (SIDE_TAP, &self.one),
            (8, &self.inside),
            (9, &self.one),
            (10, &self.one),
        ]
    }
}

#[derive(Clone)]
pub struct Filter {
    pub steering: Steering,
    /// The taps as the network set them, before its gate.
    pub ungated: [Row; TAPS],
    /// How much of each band is left to the network.
    pub learned: Row,
    /// The gain that the rest of the band has, for certain.
    certain: Row,
}

impl Default for Filter {
    fn default() -> Self {
        let (zero, mut one) = (Row::ZERO, Row::ZERO);
        one.fill(1.0);
        let steering = Steering { own: [zero; 2], slopes: [[zero; 2]; 6], source: zero, inside: zero, one };
        Self { steering, ungated: [zero; TAPS], learned: zero, certain: zero }
    }
}

/// Impurities between which a band passes from exact to learned: anything else in it is 60 to 50 dB down.
const PURE: f32 = 1e-6;
const MIXED: f32 = 1e-5;

impl Filter {
    /// Settles the bands that need no estimate. One that holds a single panned source gets the mask
    /// window's share of its position: so dual mono is all Center, and a lone hard-panned signal none.
    #[inline(always)]
    pub fn settle(&mut self, near: &Covariance, aim: &Aim) {
        let mut purity = Row::ZERO;
        purity.set(|band| {
            let moments = near.at(band);
            let impurity = moments.normalised(1e-10 * moments.total() + 1e-34).impurity();
            smoothstep((MIXED - impurity) / (MIXED - PURE))
        });
        self.learned.set(|band| (1.0 - purity[band]) * (1.0 - aim.everything));
        for band in 0..BANDS {
            let moments = near.at(band);
            let (mid, side) = if moments.mid > moments.side {
                (moments.mid, moments.re)
            } else {
                (moments.re, moments.side)
            };
            self.certain[band] =
                aim.everything + (1.0 - aim.everything) * purity[band] * aim.share(mid, side);
        }
    }

    /// Writes Center's mid and side.
    #[inline(always)]
    pub fn apply(&mut self, center: &mut [Spectrum; 2], outputs: &[Row], input: &MidSide, bands: &mut Bands) {
        for (tap, ungated) in self.ungated.iter_mut().enumerate() {
            ungated.fill(f32::from(tap == MID_TAP));
        }
        for ((tap, factor), output) in self.steering.routes().into_iter().zip(&outputs[FIRST_ROUTE..]) {
            for band in 0..BANDS {
                self.ungated[tap][band] += limited(output[band], MAX_DRIVE) * factor[band];
            }
        }

        let (mut open, mut gains) = (Row::ZERO, Row::ZERO);
        open.set(|band| self.learned[band] * gate(outputs[GATE][band]));
        center.iter_mut().for_each(|channel| channel.reset(bands.bins));
        for (index, tap) in taps(input).into_iter().enumerate() {
            let direct = f32::from(index == MID_TAP || index == SIDE_TAP);
            gains.set(|band| {
                flushed(open[band] * self.ungated[index][band] + direct * self.certain[band], 1e-7)
            });
            bands.add_scaled(&mut center[tap.channel], tap.source, &gains, tap.quadrature);
        }
        // DC and Nyquist are real.
        (center[0].im[0], center[0].im[bands.bins - 1]) = (0.0, 0.0);
    }
}
