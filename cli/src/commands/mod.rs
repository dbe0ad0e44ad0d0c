//! One module a subcommand.

pub mod analyze;
pub mod completions;
pub mod params;
pub mod presets;
pub mod render;
pub mod split;
