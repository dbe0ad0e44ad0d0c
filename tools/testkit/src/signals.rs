//! Signals whose properties are known.

use std::f64::consts::{PI, TAU};

use crate::{Audio, RATE};

/// A sine at [`RATE`].
pub fn tone(hz: f32, amplitude: f32, length: usize) -> Vec<f32> {
    tone_at(RATE, hz, amplitude, length)
}

pub fn tone_at(rate: f32, hz: f32, amplitude: f32, length: usize) -> Vec<f32> {
    let step = TAU * f64::from(hz) / f64::from(rate);
    (0..length).map(|i| amplitude * (step * i as f64).sin() as f32).collect()
}

/// Uniform white noise within ±`peak`.
pub fn noise(seed: u64, peak: f32, length: usize) -> Vec<f32> {
    // The streams of neighbouring seeds are correlated.
    let mut rng = fastrand::Rng::with_seed(seed).fork();
    (0..length).map(|_| peak * (2.0 * rng.f32() - 1.0)).collect()
}

/// A single 1 at sample `at`.
pub fn impulse(at: usize, length: usize) -> Vec<f32> {
    (0..length).map(|i| f32::from(i == at)).collect()
}

/// Noise that is partly common to the channels and partly their own.
pub fn stereo_noise(seed: u64, length: usize) -> Audio {
    let common = noise(3 * seed, 0.25, length);
    [1, 2].map(|own| sum(&[&common, &noise(3 * seed + own, 0.2, length)]))
}

pub fn dual_mono(signal: &[f32]) -> Audio {
    [signal.to_vec(), signal.to_vec()]
}

/// `signal` at a mask position, from −100 to 100, with its louder channel unchanged.
pub fn panned(signal: &[f32], position: f32) -> Audio {
    [100.0 - position, 100.0 + position].map(|share| scaled(signal, share / (100.0 + position.abs())))
}

pub fn scaled(signal: &[f32], gain: f32) -> Vec<f32> {
    signal.iter().map(|sample| sample * gain).collect()
}

/// `signal` later by `samples`, at its own length.
pub fn delayed(signal: &[f32], samples: usize) -> Vec<f32> {
    std::iter::repeat_n(0.0, samples).chain(signal.iter().copied()).take(signal.len()).collect()
}

/// `signal` within `spans` of samples, and silence between them.
pub fn bursts(signal: &[f32], spans: &[(usize, usize)]) -> Vec<f32> {
    let sounds = |i: usize| spans.iter().any(|(start, end)| (*start..*end).contains(&i));
    signal.iter().enumerate().map(|(i, sample)| if sounds(i) { *sample } else { 0.0 }).collect()
}

pub fn sum(signals: &[&[f32]]) -> Vec<f32> {
    (0..signals[0].len()).map(|i| signals.iter().map(|signal| signal[i]).sum()).collect()
}

pub fn mixed(parts: &[&Audio]) -> Audio {
    [0, 1].map(|channel| sum(&parts.iter().map(|part| &part[channel][..]).collect::<Vec<_>>()))
}

/// The samples in `range` of both channels.
pub fn excerpt(audio: &Audio, range: impl std::slice::SliceIndex<[f32], Output = [f32]> + Clone) -> Audio {
    audio.each_ref().map(|channel| channel[range.clone()].to_vec())
}

/// `signal` later, or earlier, by any fraction of a sample, through a windowed sinc.
pub fn shifted(signal: &[f32], samples: f64) -> Vec<f32> {
    const REACH: isize = 48;
    let mut result = vec![0.0; signal.len()];
    for lag in (-REACH..REACH).map(|tap| samples.ceil() as isize + tap) {
        let x = PI * (lag as f64 - samples);
        let sinc = if x == 0.0 { 1.0 } else { x.sin() / x };
        let weight = (sinc * (x / (2 * REACH) as f64).cos().powi(4)) as f32;
        let sources = signal.iter().skip((-lag).max(0) as usize);
        result.iter_mut().skip(lag.max(0) as usize).zip(sources).for_each(|(sum, x)| *sum += weight * x);
    }
    result
}

/// `audio` at `rate`, as a poor transfer leaves it: the right channel changed in level, and late.
pub fn misaligned(audio: &Audio, rate: f32, gain_db: f32, late_ms: f32) -> Audio {
    let late = shifted(&audio[1], f64::from(late_ms * rate) / 1000.0);
    [audio[0].clone(), scaled(&late, 10f32.powf(gain_db / 20.0))]
}

/// Random notes with many harmonics at [`RATE`], each a quarter of a second long, peaking under 1.
pub fn melody(seed: u64, length: usize) -> Vec<f32> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let note_length = RATE as usize / 4;
    let notes = std::iter::repeat_with(|| 150.0 * (1.5 * rng.f64()).exp2() / f64::from(RATE));
    let sample = |cycles_per_sample: f64, i: usize| {
        let envelope = (PI * i as f64 / note_length as f64).sin();
        let harmonics = (1..25).map(f64::from).map(|n| (TAU * n * cycles_per_sample * i as f64).sin() / n);
        (0.25 * envelope * harmonics.sum::<f64>()) as f32
    };
    notes.flat_map(|note| (0..note_length).map(move |i| sample(note, i))).take(length).collect()
}
