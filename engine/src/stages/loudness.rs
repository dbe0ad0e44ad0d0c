//! The K-weighted energy of ITU-R BS.1770, for two stereo signals at once.

use std::f64::consts::PI;

use crate::dsp::Stereo;

/// Keeps the filters' states out of the denormals. The high pass takes it out again.
const OFFSET: f64 = 1e-20;

struct Biquad {
    zeros: [f64; 3],
    poles: [f64; 2],
    /// For each of the four channels.
    state: [[f64; 4]; 2],
}

impl Biquad {
    /// (high·s² + band·s/q + low) / (s² + s/q + 1), with s = 1 at `hz`.
    fn new(hz: f64, q: f64, [high, band, low]: [f64; 3], sample_rate: f32) -> Self {
        let g = (PI * (hz / f64::from(sample_rate)).min(0.49)).tan();
        let bilinear = |high: f64, band: f64, low: f64| {
            let (band, low) = (band * g / q, low * g * g);
            [high + band + low, 2.0 * (low - high), high - band + low]
        };
        let [scale, a1, a2] = bilinear(1.0, 1.0, 1.0);
        let zeros = bilinear(high, band, low).map(|b| b / scale);
        Self { zeros, poles: [a1 / scale, a2 / scale], state: [[0.0; 4]; 2] }
    }

    #[inline(always)]
    fn filter(&mut self, input: [f64; 4]) -> [f64; 4] {
        let ([b0, b1, b2], [a1, a2], [first, second]) = (self.zeros, self.poles, &mut self.state);
        std::array::from_fn(|channel| {
            let output = b0 * input[channel] + first[channel];
            first[channel] = b1 * input[channel] + second[channel] - a1 * output;
            second[channel] = b2 * input[channel] - a2 * output;
            output
        })
    }
}

pub struct Loudness {
    shelf: Biquad,
    high_pass: Biquad,
    energies: [f64; 4],
}

impl Loudness {
    /// The standard gives its filters at 48 kHz only. These are the analogue filters that lead to them.
    pub fn new(sample_rate: f32) -> Self {
        let lift = 10f64.powf(3.9998 / 20.0);
        Self {
            shelf: Biquad::new(1681.97, 0.70718, [lift, lift.sqrt(), 1.0], sample_rate),
            high_pass: Biquad::new(38.135, 0.50033, [1.0, 0.0, 0.0], sample_rate),
            energies: [0.0; 4],
        }
    }

    pub fn clear(&mut self) {
        (self.shelf.state, self.high_pass.state, self.energies) = Default::default();
    }

    #[inline(always)]
    pub fn hear(&mut self, first: &Stereo, second: &Stereo) {
        let count = first[0].len();
        let channels = [&first[0][..count], &first[1][..count], &second[0][..count], &second[1][..count]];
        for i in 0..count {
            let frame = channels.map(|channel| f64::from(channel[i]) + OFFSET);
            let weighted = self.high_pass.filter(self.shelf.filter(frame));
            self.energies.iter_mut().zip(weighted).for_each(|(energy, sample)| *energy += sample * sample);
        }
    }

    /// The energy of each signal since the last call.
    pub fn take(&mut self) -> [f64; 2] {
        let [a, b, c, d] = std::mem::take(&mut self.energies);
        [a + b, c + d]
    }
}
