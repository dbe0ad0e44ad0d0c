//! A small CLAP host for the built plugins. The tests, the demo, the soak and the benchmarks share it.
//!
//! ```no_run
//! use unpan_host::{Instance, Setup, signal};
//!
//! let mut plugin = Instance::load("target/bundled/Unpan.clap".as_ref(), "Unpan")?;
//! plugin.set("center_gain", "-inf")?;
//! plugin.activate(Setup::default())?;
//! let input = signal::noise(1, 48_000);
//! let output = plugin.play(&input, std::iter::repeat(64), &[])?;
//! # anyhow::Ok(())
//! ```

mod callbacks;
mod editor;
mod instance;
mod params;
mod process;
pub mod signal;
pub mod vst3;
mod wire;

pub use instance::{Instance, Layout, Setup};
pub use params::{HostParam, Move};
pub use wire::Wire;

/// The main output and four stems.
pub const MAX_OUTPUTS: usize = 5;

/// Samples, one `Vec` a channel.
pub type Audio = Vec<Vec<f32>>;
