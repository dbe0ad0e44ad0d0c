//! Finds where the sound of a stereo mix lies between left and right.
//!
//! [`Analyzer`] sums up a whole recording. A live display puts the same parts together itself, and
//! fades them as time passes.
//!
//! ```
//! let tone: Vec<f32> = (0..48_000).map(|n| (n as f32 * 0.1).sin()).collect();
//! let quieter: Vec<f32> = tone.iter().map(|sample| sample / 3.0).collect();
//! let mut analyzer = unpan_analysis::Analyzer::new(48_000.0);
//! analyzer.push(&tone, &quieter);
//! assert_eq!(analyzer.histogram().sources()[0].position.round(), -50.0);
//! ```
#![forbid(unsafe_code)]

mod analyzer;
mod bin;
mod correlation;
mod field;
mod histogram;
mod lag;
mod sources;
mod stft;

pub use analyzer::Analyzer;
pub use bin::Bin;
pub use correlation::Correlation;
pub use field::Field;
pub use histogram::Histogram;
pub use lag::Lag;
pub use sources::Source;
pub use stft::Stft;
pub use unpan_fft::Complex32;

/// 120 dB over full scale. Squares and sums of samples up to here stay finite.
const LOUDEST_SAMPLE: f32 = 1e6;

/// `sample`, or silence in place of what cannot be sound.
fn usable(sample: f32) -> f32 {
    if sample.abs() <= LOUDEST_SAMPLE { sample } else { 0.0 }
}

/// Scales `values` by `factor`, and clears what would otherwise sink into slow denormal numbers.
fn fade(values: &mut [f32], factor: f32) {
    for value in values {
        *value = if *value > 1e-20 { *value * factor } else { 0.0 };
    }
}
