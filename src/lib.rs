//! The VST3 and CLAP plugins "Unpan" and "Unpan Stems": the engine, tied to a host.

mod changes;
mod hosting;
mod identity;
mod params;
mod plugin;
mod remote_controls;
mod restart;
mod routing;
mod state;
mod window;

pub use identity::{Insert, Variant, WithStems};
pub use params::UnpanParams;
pub use plugin::Unpan;
