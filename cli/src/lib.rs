//! The command's work on one file, for other programs to call: it prints nothing, and can be cancelled.

mod pipeline;
pub mod presets;

pub use pipeline::{Cancelled, Pipeline, Product, Sound, Watcher, drums_in_mix, stereo};
pub use presets::find_preset;
