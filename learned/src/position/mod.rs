//! Finds the sources inside a window of pan positions: a small network sets a stereo filter in each band.

pub mod aim;
pub mod bands;
mod covariance;
mod directions;
pub mod estimator;
pub mod features;
pub mod filter;
mod harmonics;
mod history;
mod layers;
mod mid_side;
#[cfg(test)]
mod tests;

/// For full and for low latency.
pub static WEIGHTS: [&[u8]; 2] =
    [include_bytes!("../../weights/position-full.f32"), include_bytes!("../../weights/position-low.f32")];
