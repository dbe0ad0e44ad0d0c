//! Unpan's signal processing: a stereo stream in; its stems, and their mix, out.
//!
//! ```
//! use unpan_engine::{Engine, Settings};
//!
//! let mut karaoke = Settings::default();
//! karaoke.center.mute = true;
//! let mut engine = Engine::new(48_000.0, &karaoke)?;
//! let (mut left, mut right) = ([0.0; 256], [0.0; 256]);
//! engine.process(&mut left, &mut right);
//! assert_eq!(engine.latency(), 4096);
//! # Ok::<(), unpan_engine::UnsupportedRate>(())
//! ```
#![forbid(unsafe_code)]

mod chain;
mod dsp;
mod ducking;
mod effects;
mod engine;
mod path;
mod probe;
mod settings;
mod spectral;
mod stages;

pub use engine::{Engine, UnsupportedRate};
pub use probe::{Probe, Stems};
pub use settings::*;
