//! The learned estimators: a frame's two spectra in, its stems' out. See docs/network.md.
//!
//! The engine and the trainer run this same code. It is not a public API: `unpan-engine` is.
#![forbid(unsafe_code)]

pub mod aim;
pub mod architecture;
pub mod config;
pub mod estimator;
pub mod features;
pub mod filter;
pub mod framing;
pub mod grid;
pub mod model;
pub mod network;
pub mod row;
pub mod spectrum;
pub mod views;

pub use framing::{FftSize, Framing, Latency};
pub use spectrum::Spectrum;
