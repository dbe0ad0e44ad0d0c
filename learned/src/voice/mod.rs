//! Finds the singing voice, wherever it is panned: a network sets a stereo filter in each band.

pub mod estimator;
pub mod features;
pub mod filter;
pub mod grid;
pub mod layers;
mod memory;
#[cfg(test)]
mod tests;
pub mod views;

use std::sync::LazyLock;

use crate::network::weights_from;

/// For full and for low latency. The first use allocates, so it must not come from the audio thread.
pub static WEIGHTS: LazyLock<[Vec<f32>; 2]> = LazyLock::new(|| {
    [
        weights_from(include_bytes!("../../weights/voice-full.f32")),
        weights_from(include_bytes!("../../weights/voice-low.f32")),
    ]
});
