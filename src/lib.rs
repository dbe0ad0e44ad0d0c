//! The VST3 and CLAP plugins "Unpan" and "Unpan Stems": the engine, tied to a host.

mod changes;
pub mod editor;
mod identity;
mod params;
mod plugin;
mod remote_controls;
mod restart;
mod routing;
mod state;

use nice_plug::prelude::{nice_export_clap, nice_export_vst3};

pub use identity::{Insert, Variant, WithStems};
pub use params::UnpanParams;
pub use plugin::Unpan;

// Hosts that load one plugin from a bundle take the first.
nice_export_clap!(Unpan<Insert>, Unpan<WithStems>);
nice_export_vst3!(Unpan<Insert>, Unpan<WithStems>);
