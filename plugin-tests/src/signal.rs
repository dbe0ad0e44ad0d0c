//! Test signals, and measures of what comes back.

use std::f64::consts::TAU;

use crate::Audio;

/// Stereo white noise within ±0.5: a part in the center, and a part of each channel's own.
pub fn noise(seed: u64, length: usize) -> Audio {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut draw = || 0.5 * (rng.f32() - 0.5);
    let center: Vec<f32> = (0..length).map(|_| draw()).collect();
    (0..2).map(|_| center.iter().map(|center| center + draw()).collect()).collect()
}

/// A sine wave with the given peak in each channel.
pub fn tone(cycles_per_sample: f64, peaks: [f32; 2], length: usize) -> Audio {
    let wave = |peak| (0..length).map(|n| peak * (TAU * cycles_per_sample * n as f64).sin() as f32).collect();
    peaks.map(wave).into()
}

/// The root mean square of all channels, in dBFS. NaN if any sample is.
pub fn level_db(channels: &[impl AsRef<[f32]>]) -> f64 {
    let samples = || channels.iter().flat_map(|channel| channel.as_ref());
    10.0 * (samples().map(|sample| f64::from(*sample).powi(2)).sum::<f64>() / samples().count() as f64).log10()
}

/// How far `output`, moved earlier by `delay` samples, is from `reference`, in dB against `reference`.
pub fn error_db(output: &[Vec<f32>], reference: &[Vec<f32>], delay: usize) -> f64 {
    assert_eq!(output.len(), reference.len(), "the numbers of channels differ");
    let difference = |(output, reference): (&Vec<f32>, &Vec<f32>)| -> Vec<f32> {
        output[delay..].iter().zip(reference).map(|(output, reference)| output - reference).collect()
    };
    level_db(&output.iter().zip(reference).map(difference).collect::<Audio>()) - level_db(reference)
}

/// The samples from `start` on.
pub fn after(channels: &[Vec<f32>], start: usize) -> Audio {
    channels.iter().map(|channel| channel[start..].to_vec()).collect()
}

pub fn is_finite(channels: &[Vec<f32>]) -> bool {
    channels.iter().flatten().all(|sample| sample.is_finite())
}
