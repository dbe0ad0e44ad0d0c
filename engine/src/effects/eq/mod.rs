//! Six bands, made of trapezoidal state-variable filters (after Andrew Simper). The curves are those of
//! Robert Bristow-Johnson's cookbook, but this form cannot gain energy from a sweep, however fast.

mod design;

use super::{Effect, samples};
use crate::dsp::Stereo;
use crate::dsp::ramp::Ramp;
use crate::{EQ_BANDS, EqBand, SlotSettings};
pub use design::tail;
use design::{Prototype, SECTIONS};

/// Slower than other controls, since a corner can cross ten octaves in one move.
const GLIDE_SECONDS: f32 = 0.05;
/// Samples between two designs of a moving band. The coefficients slide in a straight line between them.
const STRIDE: usize = 16;
/// Longer than any silence between two swings of the lowest resonance.
const MEMORY_MS: f32 = 100.0;

/// Three coefficients of the filter, then the output's shares of the input, the band pass and the low pass.
type Coefficients = [f64; 6];

fn coefficients(coordinates: [f32; 5]) -> Coefficients {
    let [log_g, log_k, high, band, low] = coordinates.map(f64::from);
    let (g, k) = (log_g.exp(), log_k.exp());
    let a = 1.0 / (1.0 + g * (g + k));
    [a, g * a, g * g * a, high, (band - high) * k, low - high]
}

/// One second-order section of a band.
struct Section {
    settings: EqBand,
    /// Its place in the band.
    index: usize,
    /// The settings have changed since the last design.
    is_stale: bool,
    is_moving: bool,
    /// False for a flat section at rest, which costs nothing.
    is_active: bool,
    /// These step once a stride.
    coordinates: [Ramp; 5],
    coefficients: Coefficients,
    slopes: Coefficients,
    /// The two integrators, for each channel.
    state: [[f64; 2]; 2],
}

impl Section {
    fn jump_to(&mut self, settings: EqBand, sample_rate: f32) {
        (self.settings, self.is_stale, self.is_moving) = (settings, false, false);
        (self.is_active, self.state) = (!settings.is_flat(self.index), [[0.0; 2]; 2]);
        if !self.is_spare() {
            self.start_from(Prototype::new(&settings, self.index, sample_rate));
        }
    }

    fn start_from(&mut self, prototype: Prototype) {
        let coordinates = prototype.coordinates();
        self.coordinates.iter_mut().zip(coordinates).for_each(|(ramp, to)| ramp.jump_to(to));
        (self.coefficients, self.slopes) = (coefficients(coordinates), [0.0; 6]);
    }

    /// Whether it waits for a steeper slope. It then has no design, and does not follow the band's moves.
    fn is_spare(&self) -> bool {
        self.index > 0 && !self.is_active
    }

    /// Plans the next stride.
    fn steer(&mut self, sample_rate: f32) {
        if std::mem::take(&mut self.is_stale) && !(self.is_spare() && self.settings.is_flat(self.index)) {
            let target = Prototype::new(&self.settings, self.index, sample_rate);
            if self.is_spare() {
                self.start_from(target.flat());
            }
            self.coordinates.iter_mut().zip(target.coordinates()).for_each(|(ramp, to)| ramp.glide_to(to));
            (self.is_moving, self.is_active) = (true, true);
        }
        if !self.is_moving {
            return;
        }
        self.is_moving = self.coordinates.iter().any(|ramp| ramp.steady().is_none());
        let next = coefficients(self.coordinates.each_mut().map(Ramp::step));
        if self.is_moving {
            self.slopes = std::array::from_fn(|i| (next[i] - self.coefficients[i]) / STRIDE as f64);
        } else if self.settings.is_flat(self.index) {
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
    /// Every band's first section, then every band's second, and so on.
    sections: [Section; SECTIONS * EQ_BANDS],
    /// Samples left in the stride. Strides run only while a band moves.
    stride_left: usize,
}

impl Eq {
    pub fn new(settings: [EqBand; EQ_BANDS], sample_rate: f32) -> Self {
        let section = |place: usize| Section {
            settings: settings[place % EQ_BANDS],
            index: place / EQ_BANDS,
            is_stale: false,
            is_moving: false,
            is_active: false,
            coordinates: [Ramp::new(0.0, GLIDE_SECONDS, sample_rate / STRIDE as f32); 5],
            coefficients: [0.0; 6],
            slopes: [0.0; 6],
            state: [[0.0; 2]; 2],
        };
        Self { sample_rate, sections: std::array::from_fn(section), stride_left: 0 }
    }

    fn filter<const SLIDING: bool>(&mut self, first: &mut [f32], second: &mut [f32]) {
        let (usual, steep) = self.sections.split_at_mut(EQ_BANDS);
        filter::<SLIDING>(usual, first, second);
        for row in steep.chunks_mut(EQ_BANDS).filter(|row| row.iter().any(|section| section.is_active)) {
            filter::<SLIDING>(row, first, second);
        }
    }
}

/// Takes each sample through all the sections, so that the processor can overlap their recursions.
#[inline(always)]
fn filter<const SLIDING: bool>(sections: &mut [Section], first: &mut [f32], second: &mut [f32]) {
    for (first, second) in first.iter_mut().zip(second) {
        let mut frame = [f64::from(*first), f64::from(*second)];
        for section in sections.iter_mut().filter(|section| section.is_active) {
            if SLIDING && section.is_moving {
                section
                    .coefficients
                    .iter_mut()
                    .zip(section.slopes)
                    .for_each(|(value, slope)| *value += slope);
            }
            frame = section.filter(frame);
        }
        [*first, *second] = frame.map(|sample| sample as f32);
    }
}

impl Effect for Eq {
    fn reset(&mut self, settings: &SlotSettings, _channels: usize) {
        for (section, band) in self.sections.iter_mut().zip(settings.eq.iter().cycle()) {
            section.jump_to(*band, self.sample_rate);
        }
        self.stride_left = 0;
    }

    fn set(&mut self, settings: &SlotSettings) {
        for (section, band) in self.sections.iter_mut().zip(settings.eq.iter().cycle()) {
            section.is_stale |= section.settings != *band;
            section.settings = *band;
        }
    }

    fn process(&mut self, [mut first, mut second]: Stereo) {
        while !first.is_empty() {
            if self.stride_left == 0 {
                self.sections.iter_mut().for_each(|section| section.steer(self.sample_rate));
                if !self.sections.iter().any(|section| section.is_moving) {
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
        for section in self.sections.iter_mut().filter(|section| section.is_active) {
            section.state = section.state.map(|pair| pair.map(|it| if it.abs() < 1e-60 { 0.0 } else { it }));
        }
    }

    fn memory(&self) -> usize {
        samples(MEMORY_MS, self.sample_rate)
    }
}
