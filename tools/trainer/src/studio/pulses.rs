//! Finds the glottal pulses of a dry voice, so that it can be sung again at another pitch and pace.

use std::f32::consts::TAU;

use unpan_fft::Complex32;
use unpan_learned::row::{smoothstep, sum};

use crate::studio::sound::RATE;

/// The pitch is found at a quarter of the rate. These are in samples of that.
const THINNING: usize = 4;
const HOP: usize = 128;
const WINDOW: usize = 256;
/// 920 to 69 Hz.
const LAGS: std::ops::Range<usize> = 12..160;
/// Samples between the pulses that stand in where there is no pitch.
const UNVOICED_PERIOD: f32 = 220.0;

#[derive(Clone, Copy)]
pub struct Pulse {
    /// In samples.
    pub time: f32,
    pub period: f32,
    pub voiced: bool,
}

impl Pulse {
    /// Semitones above 1 Hz.
    pub fn pitch(&self) -> f32 {
        12.0 * (RATE / self.period).log2()
    }
}

fn dot(a: &[f32], b: &[f32]) -> f32 {
    let mut lanes = [0.0; 32];
    for (a, b) in a.as_chunks::<32>().0.iter().zip(b.as_chunks::<32>().0) {
        lanes.iter_mut().zip(a.iter().zip(b)).for_each(|(lane, (a, b))| *lane += a * b);
    }
    sum(&lanes)
}

/// The period in full-rate samples at the start of `thinned`, by normalised cross-correlation; 0 if none.
fn period(thinned: &[f32]) -> f32 {
    let first = &thinned[..WINDOW];
    let (energy, mut matches) = (dot(first, first), [0.0; LAGS.end + 1]);
    if energy < 3e-4 * WINDOW as f32 {
        return 0.0;
    }
    let mut later_energy = energy;
    for lag in 1..=LAGS.end {
        later_energy += thinned[WINDOW + lag - 1].powi(2) - thinned[lag - 1].powi(2);
        matches[lag] = dot(first, &thinned[lag..][..WINDOW]) / (energy * later_energy.max(1e-6)).sqrt();
    }
    let peaks = LAGS.filter(|&lag| matches[lag] > matches[lag - 1] && matches[lag] >= matches[lag + 1]);
    let best = peaks.clone().map(|lag| matches[lag]).fold(0.0, f32::max);
    peaks.into_iter().find(|&lag| matches[lag] >= (0.92 * best).max(0.55)).map_or(0.0, |lag| {
        let [before, peak, after] = [matches[lag - 1], matches[lag], matches[lag + 1]];
        THINNING as f32 * (lag as f32 + 0.5 * (after - before) / (2.0 * peak - before - after))
    })
}

/// How far after `time` the energy of the period around it is centered.
fn offset(voice: &[f32], time: f32, period: f32) -> f32 {
    let first = (time - period) as usize + 1;
    let (mut phase, turn) =
        (Complex32::cis(TAU * (first as f32 - time) / period), Complex32::cis(2.0 * TAU / period));
    let mut total = Complex32::ZERO;
    for index in (first..(time + period) as usize).step_by(2) {
        total += phase * voice[index].powi(2) * smoothstep(1.0 - (index as f32 - time).abs() / period);
        phase *= turn;
    }
    total.arg() / TAU * period
}

/// The pulses of a `voice` at a power of 1.
pub fn find(voice: &[f32]) -> Vec<Pulse> {
    let thinned: Vec<f32> =
        voice.windows(2 * THINNING).step_by(THINNING).map(|x| sum(x) / x.len() as f32).collect();
    let periods: Vec<f32> = thinned.windows(WINDOW + LAGS.end).step_by(HOP).map(period).collect();
    let medians = periods.windows(5).map(|five| {
        let mut five = five.to_vec();
        five.sort_by(f32::total_cmp);
        five[2]
    });
    let periods: Vec<f32> = medians.collect();

    // The first period is that of the third window's middle.
    let (start, mut pulses) = ((THINNING * (2 * HOP + WINDOW / 2)) as f32, Vec::<Pulse>::new());
    let mut time = start;
    while let Some(&period) = periods.get((time - start) as usize / (THINNING * HOP)) {
        let voiced = period > 0.0;
        if voiced {
            let pull = if pulses.last().is_some_and(|last| last.voiced) { 0.2 } else { 0.8 };
            time += pull * offset(voice, time, period);
        }
        let period = if voiced { period } else { UNVOICED_PERIOD };
        pulses.push(Pulse { time, period, voiced });
        time += period;
    }
    pulses
}
