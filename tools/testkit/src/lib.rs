//! Test signals, ways to play them through the engine, and measurements that share no code with it.

mod allocations;
mod measure;
mod play;
mod signals;
mod simd;
mod song;

pub use allocations::{CountingAllocator, allocations_in};
pub use measure::*;
pub use play::*;
pub use signals::*;
pub use simd::every_level;
pub use song::{at_rms, band, singer};

/// A left and a right channel.
pub type Audio = [Vec<f32>; 2];

/// The sample rate of every test that does not name another.
pub const RATE: f32 = 48_000.0;
