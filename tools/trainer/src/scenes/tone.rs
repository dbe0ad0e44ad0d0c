//! A smooth equaliser, which a scene applies to its stems' spectra.

use unpan_learned::row::log2;

use crate::random::Random;
use crate::studio::sound::RATE;

#[derive(Clone, Copy)]
pub struct Tone {
    /// In dB, at each octave from 30 Hz up.
    pub levels: [f32; 11],
    /// Hz, over which nothing passes.
    pub cutoff: f32,
}

/// As codecs and low sample rates have.
pub fn any_cutoff(random: &mut Random) -> f32 {
    random.pick(&[(RATE, 6.0), (16_000.0, 3.0), (11_000.0, 0.4), (5500.0, 0.3), (2750.0, 0.1)])
}

impl Tone {
    /// `tilts` is a range in dB an octave, about 240 Hz.
    pub fn random(tilts: [f32; 2], cutoff: f32, random: &mut Random) -> Self {
        let (tilt, ripple) = (random.between(tilts[0], tilts[1]), random.between(0.0, 3.0));
        let level = |octave: usize| tilt * (octave as f32 - 3.0).clamp(-1.0, 5.0) + ripple * random.normal();
        Self { levels: std::array::from_fn(level), cutoff }
    }

    /// The gain of each bin of a frame of `size`.
    pub fn gains(&self, size: usize) -> Vec<f32> {
        let knots = self.levels.map(|db| 10f32.powf(db / 20.0));
        let gain = |bin: usize| {
            let hertz = bin as f32 * RATE / size as f32;
            let octave = log2(hertz / 30.0 + 1e-3).clamp(0.0, 9.99);
            let (below, above) = (knots[octave as usize], knots[octave as usize + 1]);
            if hertz < self.cutoff { below + octave.fract() * (above - below) } else { 0.0 }
        };
        (0..=size / 2).map(gain).collect()
    }
}
