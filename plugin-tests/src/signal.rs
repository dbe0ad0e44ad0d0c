//! The test kit's signals and measures, for any number of channels.

use unpan_testkit as kit;

use crate::Audio;

/// Stereo noise: a part in the center, and a part of each channel's own.
pub fn noise(seed: u64, length: usize) -> Audio {
    kit::stereo_noise(seed, length).into()
}

/// A sine wave at 48 kHz, with the given peak in each channel.
pub fn tone(hertz: f32, peaks: [f32; 2], length: usize) -> Audio {
    peaks.map(|peak| kit::tone(hertz, peak, length)).into()
}

/// The level of all channels together, in dBFS. NaN if any sample is.
pub fn level_db(channels: &[Vec<f32>]) -> f64 {
    kit::level_db(&channels.concat())
}

/// How far `output`, moved earlier by `delay` samples, is from `reference`, in dB against `reference`.
pub fn error_db(output: &[Vec<f32>], reference: &[Vec<f32>], delay: usize) -> f64 {
    let heard: Vec<_> = reference.iter().map(|channel| &channel[..channel.len() - delay]).collect();
    kit::error_db(&after(output, delay).concat(), &heard.concat())
}

/// The samples from `start` on.
pub fn after(channels: &[Vec<f32>], start: usize) -> Audio {
    channels.iter().map(|channel| channel[start..].to_vec()).collect()
}

pub fn is_finite(channels: &[Vec<f32>]) -> bool {
    channels.iter().flatten().all(|sample| sample.is_finite())
}
