//! A band's transfer function, as a row of second-order sections.

use std::f64::consts::{PI, SQRT_2};

use crate::effects::math::fast_gain;
use crate::effects::{TAIL_NEPERS, setting};
use crate::{EqBand, EqShape};

/// The steepest slope takes this many.
pub const SECTIONS: usize = 4;
/// The highest corner, as a share of the sample rate.
const HIGHEST_CORNER: f64 = 0.49;

/// H(s) = (high·s² + band·k·s + low) / (s² + k·s + 1), with s = 1 at the corner.
#[derive(Clone, Copy)]
pub struct Prototype {
    /// tan(π × corner / sample rate).
    g: f64,
    k: f64,
    /// High, band and low.
    gains: [f64; 3],
}

impl Prototype {
    pub fn new(band: &EqBand, section: usize, sample_rate: f32) -> Self {
        let corner = f64::from(setting(band.freq_hz, 20.0, 20_000.0, 1000.0) / sample_rate);
        let g = (PI * corner.min(HIGHEST_CORNER)).tan();
        let k = f64::from(setting(band.q, 0.1, 18.0, 0.707)).recip();
        let a = f64::from(fast_gain(setting(band.gain_db, -24.0, 24.0, 0.0) / 2.0));
        let (g, k, gains) = match band.shape {
            _ if band.is_band_pass => (g, k, [0.0, 1.0, 0.0]),
            EqShape::Bell => (g, k / a, [1.0, a * a, 1.0]),
            EqShape::LowShelf => (g / a.sqrt(), k, [1.0, a, a * a]),
            EqShape::HighShelf => (g * a.sqrt(), k, [a * a, a, 1.0]),
            EqShape::HighPass | EqShape::LowPass => {
                let (k, middle) = butterworth(band.order(), section, k);
                (g, k, if band.shape == EqShape::HighPass { [1.0, middle, 0.0] } else { [0.0, middle, 1.0] })
            }
            EqShape::Notch => (g, k, [1.0, 0.0, 1.0]),
        };
        let prototype = Self { g, k, gains };
        if section < band.sections() { prototype } else { prototype.flat() }
    }

    /// The same poles, with zeros that cancel them.
    pub fn flat(self) -> Self {
        Self { gains: [1.0; 3], ..self }
    }

    /// The numbers that glide. Every point between two sets of them is a sound filter, even between shapes.
    pub fn coordinates(self) -> [f32; 5] {
        let [high, band, low] = self.gains;
        [self.g.ln(), self.k.ln(), high, band, low].map(|value| value as f32)
    }
}

/// The damping and the band gain of one section of a high or low pass. `k` is 1/Q, and scales the most
/// resonant section, so that the gain at the corner is Q at any order but the first.
fn butterworth(order: usize, section: usize, k: f64) -> (f64, f64) {
    let damping = 2.0 * (PI * (2 * section + 1) as f64 / (2 * order) as f64).sin();
    match section {
        // A single pole is a double pole with a zero on it.
        _ if 2 * section + 1 >= order => (2.0, 0.5),
        0 if order == 2 => (k, 0.0),
        0 => (damping * k / SQRT_2, 0.0),
        _ => (damping, 0.0),
    }
}

impl EqBand {
    /// The band's gain at `freq_hz`, in dB, and no less than −200. The whole equalizer's is the sum of its bands'.
    pub fn response_db(&self, freq_hz: f32, sample_rate: f32) -> f32 {
        let warped = (PI * f64::from(freq_hz / sample_rate).clamp(0.0, 0.5)).tan();
        let gain = |Prototype { g, k, gains: [high, band, low] }| {
            let w = warped / g;
            (low - high * w * w).hypot(band * k * w) / (1.0 - w * w).hypot(k * w)
        };
        (20.0 * self.prototypes(sample_rate).map(gain).product::<f64>().log10()).max(-200.0) as f32
    }

    /// Whether `section` leaves the sound as it is.
    pub(super) fn is_flat(&self, section: usize) -> bool {
        let has_gain = matches!(self.shape, EqShape::Bell | EqShape::LowShelf | EqShape::HighShelf);
        section >= self.sections() || (has_gain && !self.is_band_pass && self.gain_db == 0.0)
    }

    /// The number of poles.
    fn order(&self) -> usize {
        match self.shape {
            _ if self.is_band_pass => 4,
            EqShape::HighPass | EqShape::LowPass => self.slope as usize / 6,
            _ => 2,
        }
    }

    fn sections(&self) -> usize {
        if self.on { self.order().div_ceil(2) } else { 0 }
    }

    fn prototypes(&self, sample_rate: f32) -> impl Iterator<Item = Prototype> {
        (0..self.sections()).map(move |section| Prototype::new(self, section, sample_rate))
    }
}

pub fn tail(bands: &[EqBand], sample_rate: f32) -> usize {
    let ringing = |Prototype { g, k, gains }| {
        // The slowest pole's time constant, in samples. Poles near the Nyquist frequency are slow too.
        let time_constant = k.max(2.0 / k) * (1.0 + g * g) / (2.0 * g);
        let boost = gains.into_iter().fold(1.0, f64::max);
        (time_constant * (f64::from(TAIL_NEPERS) + boost.ln())) as usize
    };
    bands
        .iter()
        .filter(|band| !band.is_flat(0))
        .flat_map(|band| band.prototypes(sample_rate))
        .map(ringing)
        .sum()
}
