//! Makes the frames of the parts that share a pitch, and adds them up.

use std::f32::consts::PI;

use unpan_fft::{Complex32, Forward, Inverse, Planner};

use crate::resampler::{REACH, Resampler};
use crate::tape::Tape;
use crate::turns::{Turns, Views};
use crate::{OVERLAP, Stereo, stereo};

/// Louder samples would overflow the products of spectra.
const LOUDEST: f32 = 1e4;

struct Transform {
    forward: Forward,
    inverse: Inverse,
    samples: Vec<f32>,
    scratch: Vec<Complex32>,
}

impl Transform {
    fn analyze(&mut self, signal: &Stereo<f32>, start: usize, window: &[f32], bins: &mut Stereo<Complex32>) {
        for (signal, bins) in signal.iter().zip(bins) {
            for ((windowed, sample), weight) in self.samples.iter_mut().zip(&signal[start..]).zip(window) {
                *windowed = sample.clamp(-LOUDEST, LOUDEST) * weight;
            }
            // It fails only for buffers of another length than the planned one.
            _ = self.forward.process_with_scratch(&mut self.samples, bins, &mut self.scratch);
        }
    }

    fn add(&mut self, bins: &mut [Complex32], window: &[f32], sum: &mut [f32]) {
        // Its complaint, that the first and the last bin are not real, stops nothing.
        _ = self.inverse.process_with_scratch(bins, &mut self.samples, &mut self.scratch);
        // The squares of overlapping Hann windows add up to 3/8 of the overlap.
        let scale = 8.0 / (3 * OVERLAP * window.len()) as f32;
        for ((sum, sample), weight) in sum.iter_mut().zip(&self.samples).zip(window) {
            *sum += scale * sample * weight;
        }
    }
}

/// All its parts turn as their sum does, so the outputs add up to the sum's output.
pub struct Vocoder {
    /// Each part's place among all parts, and its spectrum.
    parts: Vec<(usize, Stereo<Complex32>)>,
    resampler: Resampler,
    transform: Transform,
    turns: Turns,
    window: Vec<f32>,
    timed_window: Vec<f32>,
    /// A frame and the hop before it: of one part, and of the sum.
    excerpt: Stereo<f32>,
    mix: Stereo<f32>,
    /// The sum's [`Views`].
    spectra: [Stereo<Complex32>; 4],
}

impl Vocoder {
    pub fn new(length: usize, parts: impl Iterator<Item = usize>, planner: &mut Planner) -> Self {
        let (forward, inverse, bins) = (planner.forward(length), planner.inverse(length), length / 2 + 1);
        let scratch = vec![Complex32::ZERO; forward.get_scratch_len().max(inverse.get_scratch_len())];
        let times = (0..length).map(|i| 2.0 * i as f32 / length as f32 - 1.0);
        let hann = |time: f32| 0.5 + 0.5 * (PI * time).cos();
        Self {
            parts: parts.map(|part| (part, stereo(bins))).collect(),
            resampler: Resampler::new(),
            transform: Transform { forward, inverse, samples: vec![0.0; length], scratch },
            turns: Turns::new(bins),
            window: times.clone().map(hann).collect(),
            timed_window: times.map(|time| time * hann(time)).collect(),
            excerpt: stereo(length + length / OVERLAP),
            mix: stereo(length + length / OVERLAP),
            spectra: std::array::from_fn(|_| stereo(bins)),
        }
    }

    pub fn reset(&mut self) {
        self.turns.reset();
        self.spectra.iter_mut().flatten().for_each(|bins| bins.fill(Complex32::ZERO));
    }

    /// Adds the frame around `center` to the `sums` of its parts.
    pub fn add_frame(&mut self, tape: &Tape, center: i64, pitch: f64, speed: f64, sums: &mut [Stereo<f32>]) {
        if self.parts.is_empty() {
            return;
        }
        self.read(tape, center, pitch);
        if pitch == 1.0 && speed == 1.0 {
            self.turns.reset();
        } else {
            let [now, earlier, timed, last] = &mut self.spectra;
            self.transform.analyze(&self.mix, 0, &self.window, earlier);
            self.transform.analyze(&self.mix, self.window.len() / OVERLAP, &self.timed_window, timed);
            self.turns.advance(&Views { now, earlier, timed, last }, (pitch / speed) as f32);
        }
        for (part, spectrum) in &mut self.parts {
            for (bins, sum) in spectrum.iter_mut().zip(&mut sums[*part]) {
                bins.iter_mut().zip(self.turns.get()).for_each(|(bin, turn)| *bin *= turn);
                self.transform.add(bins, &self.window, sum);
            }
        }
    }

    fn read(&mut self, tape: &Tape, center: i64, pitch: f64) {
        let (length, hop) = (self.window.len(), self.window.len() / OVERLAP);
        let [now, _, _, last] = &mut self.spectra;
        std::mem::swap(now, last);
        now.iter_mut().for_each(|bins| bins.fill(Complex32::ZERO));
        self.mix.iter_mut().for_each(|channel| channel.fill(0.0));
        self.resampler.set_step(pitch);
        let before = (length / 2 + hop) as f64 * pitch;
        let lead = before.ceil() + REACH as f64;
        for (part, spectrum) in &mut self.parts {
            self.resampler.read(tape.since(*part, center - lead as i64), lead - before, &mut self.excerpt);
            self.transform.analyze(&self.excerpt, hop, &self.window, spectrum);
            accumulate(&mut self.mix, &self.excerpt);
            accumulate(now, spectrum);
        }
    }
}

fn accumulate<T: Copy + std::ops::AddAssign>(sum: &mut Stereo<T>, part: &Stereo<T>) {
    for (sum, part) in sum.iter_mut().zip(part) {
        sum.iter_mut().zip(part).for_each(|(sum, value)| *sum += *value);
    }
}
