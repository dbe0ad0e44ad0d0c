//! The VST3 and CLAP plugins "Unpan", "Unpan Stems" and "Unpan Remix": the engine, tied to a host.

mod changes;
mod hosting;
mod identity;
mod params;
mod plugin;
mod remote_controls;
mod restart;
mod routing;
mod selection;
mod state;
mod window;

use identity::{Insert, Remix, Variant, WithStems};
use params::UnpanParams;
use plugin::Unpan;
