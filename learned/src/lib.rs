//! The learned estimators: a frame's two spectra in, Center's out. See docs/adaptive.md and docs/voice.md.
//!
//! The engine and the trainer run this same code. It is not a public API: `unpan-engine` is.
#![forbid(unsafe_code)]

pub mod framing;
pub mod network;
pub mod position;
pub mod row;
pub mod spectrum;
pub mod voice;

pub use framing::{FftSize, Framing, Latency};
pub use spectrum::Spectrum;
