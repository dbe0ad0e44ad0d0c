//! The loss that hears what energy hides: left-over consonants and reverb, and holes in the treble.

use std::f32::consts::PI;
use std::ops::Range;

use unpan_fft::{Complex32, Forward, Inverse, Planner};

use crate::studio::sound::{RATE, Stereo};

const SIZE: usize = 2048;
/// Loudness grows with this power of a band's energy.
const EXPONENT: f32 = 0.3;
/// What is added to a bin's power: noise 65 dB under a band at a power of 1.
const FLOOR: f32 = 3e-7 * SIZE as f32 * 0.375;

pub struct Loudness {
    forward: Forward,
    inverse: Inverse,
    window: Vec<f32>,
    /// The bins of each equivalent rectangular bandwidth from 50 Hz to 16 kHz.
    bands: Vec<Range<usize>>,
    samples: Vec<f32>,
    /// Both channels of the karaoke, and of the accompaniment.
    spectra: [Vec<Complex32>; 4],
    scratch: Vec<Complex32>,
}

/// Sums over bands and frames: the accompaniment's loudness, and how far the karaoke is over and under it.
#[derive(Clone, Copy, Default)]
pub struct Comparison {
    pub clean: f32,
    pub over: f32,
    pub under: f32,
}

impl Loudness {
    pub fn new(planner: &mut Planner) -> Self {
        let (forward, inverse) = (planner.forward(SIZE), planner.inverse(SIZE));
        let band = |bin: &usize| (21.4 * (1.0 + 0.00437 * *bin as f32 * RATE / SIZE as f32).log10()) as u32;
        let bins: Vec<usize> = (3..SIZE * 16_000 / RATE as usize).collect();
        Self {
            window: (0..SIZE).map(|i| (PI * i as f32 / SIZE as f32).sin().powi(2)).collect(),
            bands: bins
                .chunk_by(|a, b| band(a) == band(b))
                .map(|bins| bins[0]..bins[0] + bins.len())
                .collect(),
            samples: forward.make_input_vec(),
            spectra: [(); 4].map(|()| forward.make_output_vec()),
            scratch: vec![Complex32::ZERO; forward.get_scratch_len().max(inverse.get_scratch_len())],
            forward,
            inverse,
        }
    }

    /// Adds to `by_karaoke` the gradient of `weights` × [over, under].
    pub fn compare(
        &mut self,
        karaoke: &Stereo,
        clean: &Stereo,
        weights: [f32; 2],
        by_karaoke: &mut Stereo,
    ) -> Comparison {
        let mut total = Comparison::default();
        for start in (0..=clean[0].len() - SIZE).step_by(SIZE / 2) {
            for (sound, spectrum) in karaoke.iter().chain(clean).zip(&mut self.spectra) {
                for (sample, (x, weight)) in
                    self.samples.iter_mut().zip(sound[start..].iter().zip(&self.window))
                {
                    *sample = x * weight;
                }
                self.forward
                    .process_with_scratch(&mut self.samples, spectrum, &mut self.scratch)
                    .expect("planned sizes");
            }
            let (got, wanted) = self.spectra.split_at_mut(2);
            for bins in &self.bands {
                let [power, clean] = [&*got, &*wanted].map(|pair| {
                    let powers = pair[0][bins.clone()].iter().zip(&pair[1][bins.clone()]);
                    powers.map(|(left, right)| left.norm_sqr() + right.norm_sqr() + FLOOR).sum::<f32>()
                });
                let (loudness, clean) = (power.powf(EXPONENT), clean.powf(EXPONENT));
                total.clean += clean;
                total.over += (loudness - clean).max(0.0);
                total.under += (clean - loudness).max(0.0);
                // The inverse transform adds each bin's mirror image, which is the 2 of the square's slope.
                let slope =
                    if loudness > clean { weights[0] } else { -weights[1] } * EXPONENT * loudness / power;
                got.iter_mut()
                    .for_each(|spectrum| spectrum[bins.clone()].iter_mut().for_each(|bin| *bin *= slope));
            }
            for (spectrum, by_karaoke) in got.iter_mut().zip(&mut *by_karaoke) {
                spectrum[..self.bands[0].start].fill(Complex32::ZERO);
                spectrum[self.bands[self.bands.len() - 1].end..].fill(Complex32::ZERO);
                self.inverse
                    .process_with_scratch(spectrum, &mut self.samples, &mut self.scratch)
                    .expect("real ends");
                for (sum, (x, weight)) in
                    by_karaoke[start..].iter_mut().zip(self.samples.iter().zip(&self.window))
                {
                    *sum += x * weight;
                }
            }
        }
        total
    }
}
