//! Linear-phase oversampling, by a cascade of half-band filters.

use std::f64::consts::PI;

use crate::dsp::MAX_BLOCK;
use crate::effects::kaiser::kaiser;
use crate::effects::math::vectorized;

/// Pairs of taps in each doubling. The first must fall between 20 and 24 kHz; the later ones have room.
const PAIRS: [usize; 3] = [28, 6, 4];
/// Outputs that are summed side by side. Buffers have this much to spare at their end.
const LANES: usize = 32;

/// The taps of each doubling that it takes to reach about 384 kHz: at least one, at most three.
fn stages(sample_rate: f32) -> &'static [usize] {
    &PAIRS[..(352_800.0 / sample_rate).log2().ceil().clamp(1.0, 3.0) as usize]
}

/// The delay of a doubling and a halving, at the lower rate, around a delay of `inner` at the higher rate.
/// The halving keeps whichever phase makes it a whole number.
fn round_trip(pairs: usize, inner: usize) -> usize {
    2 * pairs - 1 + inner / 2
}

/// In samples at the original rate.
pub fn latency(sample_rate: f32) -> usize {
    stages(sample_rate).iter().rev().fold(0, |inner, &pairs| round_trip(pairs, inner))
}

/// One doubling and its halving. Each buffer at the lower rate starts with its history.
struct Stage {
    /// The first half of a symmetric filter that finds the value half way between two samples.
    taps: Vec<f32>,
    /// Which phase of the higher rate the halving filters.
    phase: usize,
    input: Vec<f32>,
    filtered_phase: Vec<f32>,
    delayed_phase: Vec<f32>,
    halfway: Vec<f32>,
    doubled: Vec<f32>,
}

impl Stage {
    fn new(pairs: usize, inner_latency: usize, max_length: usize) -> Self {
        let tap = |index: usize| {
            let distance = (pairs - index) as f64 - 0.5;
            (PI * distance).sin() / (PI * distance) * kaiser(distance / pairs as f64)
        };
        let total = 2.0 * (0..pairs).map(tap).sum::<f64>();
        let buffer = vec![0.0; 2 * pairs + max_length + LANES];
        Self {
            taps: (0..pairs).map(|index| (tap(index) / total) as f32).collect(),
            phase: inner_latency % 2,
            input: buffer.clone(),
            filtered_phase: buffer.clone(),
            delayed_phase: buffer.clone(),
            halfway: buffer,
            doubled: vec![0.0; 2 * max_length],
        }
    }

    fn history(&self) -> usize {
        2 * self.taps.len() - 1
    }

    fn double(&mut self, samples: &[f32]) {
        let (length, history) = (samples.len(), self.history());
        self.input[history..][..length].copy_from_slice(samples);
        interpolate(&self.taps, &self.input, length, &mut self.halfway);
        let pairs = self.doubled[..2 * length].as_chunks_mut().0;
        for ((pair, halfway), original) in
            pairs.iter_mut().zip(&self.halfway).zip(&self.input[self.taps.len()..])
        {
            *pair = [*halfway, *original];
        }
        self.input.copy_within(length..length + history, 0);
    }

    fn halve(&mut self, samples: &mut [f32]) {
        let (length, history) = (samples.len(), self.history());
        let (filtered, delayed) = (&mut self.filtered_phase[history..], &mut self.delayed_phase[history..]);
        let (evens, odds) = if self.phase == 0 { (filtered, delayed) } else { (delayed, filtered) };
        for ((pair, even), odd) in self.doubled[..2 * length].as_chunks().0.iter().zip(evens).zip(odds) {
            [*even, *odd] = *pair;
        }
        interpolate(&self.taps, &self.filtered_phase, length, &mut self.halfway);
        let middles = &self.delayed_phase[self.taps.len() - 1 + self.phase..];
        for ((sample, halfway), middle) in samples.iter_mut().zip(&self.halfway).zip(middles) {
            *sample = 0.5 * (halfway + middle);
        }
        self.filtered_phase.copy_within(length..length + history, 0);
        self.delayed_phase.copy_within(length..length + history, 0);
    }
}

/// Writes at least `length` outputs of the symmetric filter whose first half is `taps`.
fn interpolate(taps: &[f32], input: &[f32], length: usize, output: &mut [f32]) {
    let last = 2 * taps.len() - 1;
    vectorized(
        #[inline(always)]
        || {
            for (output, start) in
                output.as_chunks_mut::<LANES>().0.iter_mut().zip((0..length).step_by(LANES))
            {
                let window = &input[start..start + last + LANES];
                let mut sums = [0.0; LANES];
                for ((tap, early), late) in
                    taps.iter().zip(window.windows(LANES)).zip(window.windows(LANES).rev())
                {
                    for lane in 0..LANES {
                        sums[lane] += tap * (early[lane] + late[lane]);
                    }
                }
                *output = sums;
            }
        },
    );
}

/// Oversamples one channel.
pub struct Oversampler {
    stages: Vec<Stage>,
}

impl Oversampler {
    pub fn new(sample_rate: f32) -> Self {
        let (mut built, mut inner_latency) = (Vec::new(), 0);
        for (depth, &pairs) in stages(sample_rate).iter().enumerate().rev() {
            built.insert(0, Stage::new(pairs, inner_latency, MAX_BLOCK << depth));
            inner_latency = round_trip(pairs, inner_latency);
        }
        Self { stages: built }
    }

    pub fn factor(&self) -> usize {
        1 << self.stages.len()
    }

    pub fn clear(&mut self) {
        for stage in &mut self.stages {
            let history = stage.history();
            for buffer in [&mut stage.input, &mut stage.filtered_phase, &mut stage.delayed_phase] {
                buffer[..history].fill(0.0);
            }
        }
    }

    /// Lets `work` change `samples` at the high rate.
    pub fn process(&mut self, samples: &mut [f32], work: impl FnOnce(&mut [f32])) {
        descend(&mut self.stages, samples, work);
    }
}

fn descend(stages: &mut [Stage], samples: &mut [f32], work: impl FnOnce(&mut [f32])) {
    let Some((stage, inner)) = stages.split_first_mut() else { return work(samples) };
    stage.double(samples);
    descend(inner, &mut stage.doubled[..2 * samples.len()], work);
    stage.halve(samples);
}
