//! Floats to integers, with triangular dither and a count of what clips.

use super::clipping::Clipping;
use super::encoding::Bits;

/// Adding this and taking it away rounds to the nearest integer, without a call into the maths library.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

/// Dither stops after this many samples in a row that need no rounding.
const EXACT_SAMPLES: u32 = 32;

pub struct Quantizer {
    /// The number of steps from silence to full scale.
    full_scale: f64,
    /// For each channel, its noise and for how many more samples it gets it. So how a stream is cut does not matter.
    dither: Option<[(fastrand::Rng, u32); 2]>,
    samples: Vec<i32>,
    pub clipping: Clipping,
}

impl Quantizer {
    /// The same seed gives the same file. Files that will be summed need different seeds.
    pub fn new(bits: Bits, dither_seed: Option<u64>) -> Self {
        Self {
            full_scale: f64::from(1u32 << (bits.count() - 1)),
            // Forked, because the streams of neighbouring seeds are correlated.
            dither: dither_seed
                .map(fastrand::Rng::with_seed)
                .map(|mut seeds| [(seeds.fork(), 0), (seeds.fork(), 0)]),
            samples: Vec::new(),
            clipping: Clipping::default(),
        }
    }

    pub fn interleave(&mut self, left: &[f32], right: &[f32]) -> &[i32] {
        let full_scale = self.full_scale;
        let round = |steps: f64| (steps + ROUNDER) - ROUNDER;
        self.samples.resize(2 * left.len(), 0);
        for (offset, channel) in [left, right].into_iter().enumerate() {
            self.clipping.measure(channel);
            // What needs no rounding needs no dither: silence stays silent, and a bypass stays exact.
            let steps = channel.iter().map(|&sample| f64::from(sample) * full_scale);
            let mut dither = self.dither.as_mut().map(|channels| &mut channels[offset]);
            for (frame, steps) in self.samples.as_chunks_mut::<2>().0.iter_mut().zip(steps) {
                let noise = dither.as_mut().map_or(0.0, |(random, remaining)| {
                    *remaining =
                        if round(steps) == steps { remaining.saturating_sub(1) } else { EXACT_SAMPLES };
                    if *remaining > 0 { triangular(random) } else { 0.0 }
                });
                frame[offset] = round(steps + noise).clamp(-full_scale, full_scale - 1.0) as i32;
            }
        }
        &self.samples
    }
}

/// The difference of two uniform numbers: within ±1 step, which makes the error independent of the signal.
fn triangular(random: &mut fastrand::Rng) -> f64 {
    let bits = random.u64(..);
    (f64::from(bits as u32) - f64::from((bits >> 32) as u32)) / 4_294_967_296.0
}
