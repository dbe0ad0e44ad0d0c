//! The command's work on one file, for other programs to call: it prints nothing, and can be cancelled.

mod pipeline;

pub use pipeline::{Cancelled, Pipeline, Product, Sound, Watcher, stereo};
