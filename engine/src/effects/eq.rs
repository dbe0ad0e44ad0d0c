//! Six bands, each a trapezoidal state-variable filter (after Andrew Simper). The curves are those of
//! Robert Bristow-Johnson's cookbook, but this form cannot gain energy from a sweep, however fast.

use std::f64::consts::PI;

use super::math::fast_gain;
use super::{Effect, TAIL_NEPERS, samples, setting};
use crate::dsp::Stereo;
use crate::dsp::ramp::Ramp;
use crate::{EQ_BANDS, EqBand, EqShape, SlotSettings};

/// Slower than other controls, since a corner can cross ten octaves in one move.
const GLIDE_SECONDS: f32 = 0.05;
/// Samples between two designs of a moving band. The coefficients slide in a straight line between them.
const STRIDE: usize = 16;
/// The highest corner, as a share of the sample rate.
const HIGHEST_CORNER: f64 = 0.49;
/// Longer than any silence between two swings of the lowest resonance.
const MEMORY_MS: f32 = 100.0;

/// H(s) = (high·s² + band·k·s + low) / (s² + k·s + 1), with s = 1 at the corner.
#[derive(Clone, Copy)]
struct Prototype {
    /// tan(π × corner / sample rate).
    g: f64,
    k: f64,
    /// High, band and low.
    gains: [f64; 3],
}

impl Prototype {
    fn new(band: &EqBand, sample_rate: f32) -> Self {
        let corner = f64::from(setting(band.freq_hz, 20.0, 20_000.0, 1000.0) / sample_rate);
        let g = (PI * corner.min(HIGHEST_CORNER)).tan();
        let k = f64::from(setting(band.q, 0.1, 18.0, 0.707)).recip();
        let a = f64::from(fast_gain(setting(band.gain_db, -24.0, 24.0, 0.0) / 2.0));
        let (g, k, gains) = match band.shape {
            EqShape::Bell => (g, k / a, [1.0, a * a, 1.0]),
            EqShape::LowShelf => (g / a.sqrt(), k, [1.0, a, a * a]),
            EqShape::HighShelf => (g * a.sqrt(), k, [a * a, a, 1.0]),
            EqShape::HighPass => (g, k, [1.0, 0.0, 0.0]),
            EqShape::LowPass => (g, k, [0.0, 0.0, 1.0]),
            EqShape::Notch => (g, k, [1.0, 0.0, 1.0]),
        };
        Self { g, k, gains: if band.on { gains } else { [1.0; 3] } }
    }

    /// The numbers that glide. Every point between two sets of them is a sound filter, even between shapes.
    fn coordinates(self) -> [f32; 5] {
        let [high, band, low] = self.gains;
        [self.g.ln(), self.k.ln(), high, band, low].map(|value| value as f32)
    }
}

impl EqBand {
    /// The band's gain at `freq_hz`, in dB, and no less than −200. The whole equalizer's is the sum of its bands'.
    pub fn response_db(&self, freq_hz: f32, sample_rate: f32) -> f32 {
        let Prototype { g, k, gains: [high, band, low] } = Prototype::new(self, sample_rate);
        let w = (PI * f64::from(freq_hz / sample_rate).clamp(0.0, 0.5)).tan() / g;
        let gain = (low - high * w * w).hypot(band * k * w) / (1.0 - w * w).hypot(k * w);
        (20.0 * gain.log10()).max(-200.0) as f32
    }

    fn is_flat(&self) -> bool {
        let has_gain = matches!(self.shape, EqShape::Bell | EqShape::LowShelf | EqShape::HighShelf);
        !self.on || (has_gain && self.gain_db == 0.0)
    }
}

pub fn tail(bands: &[EqBand], sample_rate: f32) -> usize {
    let ringing = |band: &EqBand| {
        let Prototype { g, k, gains } = Prototype::new(band, sample_rate);
        // The slowest pole's time constant, in samples. Poles near the Nyquist frequency are slow too.
        let time_constant = k.max(2.0 / k) * (1.0 + g * g) / (2.0 * g);
        let boost = gains.into_iter().fold(1.0, f64::max);
        (time_constant * (f64::from(TAIL_NEPERS) + boost.ln())) as usize
    };
    bands.iter().filter(|band| !band.is_flat()).map(ringing).sum()
}

/// Three coefficients of the filter, then the output's shares of the input, the band pass and the low pass.
type Coefficients = [f64; 6];

fn coefficients(coordinates: [f32; 5]) -> Coefficients {
    let [log_g, log_k, high, band, low] = coordinates.map(f64::from);
    let (g, k) = (log_g.exp(), log_k.exp());
    let a = 1.0 / (1.0 + g * (g + k));
    [a, g * a, g * g * a, high, (band - high) * k, low - high]
}

struct Band {
    settings: EqBand,
    /// The settings have changed since the last design.
    is_stale: bool,
    is_moving: bool,
    /// False for a flat band at rest, which costs nothing.
    is_active: bool,
    /// These step once a stride.
    coordinates: [Ramp; 5],
    coefficients: Coefficients,
    slopes: Coefficients,
    /// The two integrators, for each channel.
    state: [[f64; 2]; 2],
}

impl Band {
    fn jump_to(&mut self, settings: EqBand, sample_rate: f32) {
        let targets = Prototype::new(&settings, sample_rate).coordinates();
        self.coordinates.iter_mut().zip(targets).for_each(|(ramp, to)| ramp.jump_to(to));
        (self.settings, self.is_stale, self.is_moving) = (settings, false, false);
        (self.coefficients, self.slopes) = (coefficients(targets), [0.0; 6]);
        (self.is_active, self.state) = (!settings.is_flat(), [[0.0; 2]; 2]);
    }

    /// Plans the next stride.
    fn steer(&mut self, sample_rate: f32) {
        if std::mem::take(&mut self.is_stale) {
            let targets = Prototype::new(&self.settings, sample_rate).coordinates();
            self.coordinates.iter_mut().zip(targets).for_each(|(ramp, to)| ramp.glide_to(to));
            (self.is_moving, self.is_active) = (true, true);
        }
        if !self.is_moving {
            return;
        }
        self.is_moving = self.coordinates.iter().any(|ramp| ramp.steady().is_none());
        let next = coefficients(self.coordinates.each_mut().map(Ramp::step));
        if self.is_moving {
            self.slopes = std::array::from_fn(|i| (next[i] - self.coefficients[i]) / STRIDE as f64);
        } else if self.settings.is_flat() {
            self.jump_to(self.settings, sample_rate);
        } else {
            (self.coefficients, self.slopes) = (next, [0.0; 6]);
        }
    }

    #[inline(always)]
    fn filter(&mut self, input: [f64; 2]) -> [f64; 2] {
        let [a1, a2, a3, direct, band_share, low_share] = self.coefficients;
        let [first, second] = &mut self.state;
        std::array::from_fn(|channel| {
            let drive = input[channel] - second[channel];
            let band = a1 * first[channel] + a2 * drive;
            let low = (second[channel] + a2 * first[channel]) + a3 * drive;
            first[channel] = 2.0 * band - first[channel];
            second[channel] = 2.0 * low - second[channel];
            direct * input[channel] + band_share * band + low_share * low
        })
    }
}

pub struct Eq {
    sample_rate: f32,
    bands: [Band; EQ_BANDS],
    /// Samples left in the stride. Strides run only while a band moves.
    stride_left: usize,
}

impl Eq {
    pub fn new(settings: [EqBand; EQ_BANDS], sample_rate: f32) -> Self {
        let band = |settings| Band {
            settings,
            is_stale: false,
            is_moving: false,
            is_active: false,
            coordinates: [Ramp::new(0.0, GLIDE_SECONDS, sample_rate / STRIDE as f32); 5],
            coefficients: [0.0; 6],
            slopes: [0.0; 6],
            state: [[0.0; 2]; 2],
        };
        Self { sample_rate, bands: settings.map(band), stride_left: 0 }
    }

    /// Takes each sample through all the bands, so that the processor can overlap their recursions.
    fn filter<const SLIDING: bool>(&mut self, first: &mut [f32], second: &mut [f32]) {
        for (first, second) in first.iter_mut().zip(second) {
            let mut frame = [f64::from(*first), f64::from(*second)];
            for band in self.bands.iter_mut().filter(|band| band.is_active) {
                if SLIDING && band.is_moving {
                    band.coefficients.iter_mut().zip(band.slopes).for_each(|(value, slope)| *value += slope);
                }
                frame = band.filter(frame);
            }
            [*first, *second] = frame.map(|sample| sample as f32);
        }
    }
}

impl Effect for Eq {
    fn reset(&mut self, settings: &SlotSettings, _channels: usize) {
        self.bands.iter_mut().zip(settings.eq).for_each(|(band, to)| band.jump_to(to, self.sample_rate));
        self.stride_left = 0;
    }

    fn set(&mut self, settings: &SlotSettings) {
        for (band, settings) in self.bands.iter_mut().zip(settings.eq) {
            band.is_stale |= band.settings != settings;
            band.settings = settings;
        }
    }

    fn process(&mut self, [mut first, mut second]: Stereo) {
        while !first.is_empty() {
            if self.stride_left == 0 {
                self.bands.iter_mut().for_each(|band| band.steer(self.sample_rate));
                if !self.bands.iter().any(|band| band.is_moving) {
                    self.filter::<false>(first, second);
                    break;
                }
                self.stride_left = STRIDE;
            }
            let count = first.len().min(self.stride_left);
            self.filter::<true>(&mut first[..count], &mut second[..count]);
            self.stride_left -= count;
            (first, second) = (&mut first[count..], &mut second[count..]);
        }
        // Far under anything that an `f32` output can show, and far over the denormals.
        for band in self.bands.iter_mut().filter(|band| band.is_active) {
            band.state = band.state.map(|pair| pair.map(|it| if it.abs() < 1e-60 { 0.0 } else { it }));
        }
    }

    fn memory(&self) -> usize {
        samples(MEMORY_MS, self.sample_rate)
    }
}
