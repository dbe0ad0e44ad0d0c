//! The effect chain.

use crate::dsp::Stereo;
use crate::{Probe, Settings};

/// Samples by which each half of the chain delays all that goes through it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ChainLatency {
    /// The slots on the stems.
    pub stems: usize,
    /// The slots on the sum.
    pub bus: usize,
}

pub struct Chain;

impl Chain {
    pub fn new(_sample_rate: f32) -> Self {
        Self
    }

    /// The most that `stems + bus` can be.
    pub fn max_latency(&self) -> usize {
        0
    }

    pub fn latency_for(&self, _settings: &Settings) -> ChainLatency {
        ChainLatency::default()
    }

    /// Samples that the chain can ring on for after its latency.
    pub fn tail_for(&self, _settings: &Settings) -> usize {
        0
    }

    /// Whether `settings` move a delay, so that `set` cannot glide to them. The engine then fades out,
    /// calls `reset`, and fades the chain's input back in.
    pub fn needs_restart(&self, _settings: &Settings) -> bool {
        false
    }

    /// Clears all state and takes `settings` at once.
    pub fn reset(&mut self, _settings: &Settings) {}

    /// Glides to `settings`, for which `needs_restart` is false.
    pub fn set(&mut self, _settings: &Settings) {}

    pub fn set_tempo(&mut self, _beats_per_minute: f32) {}

    /// Whether `process_stems` has anything to do. It turns true only in `set` and `reset`.
    pub fn acts_on_stems(&self) -> bool {
        false
    }

    pub fn process_stems(&mut self, _center: Stereo, _sides: Stereo, _probe: Option<&mut (dyn Probe + '_)>) {}

    pub fn process_bus(&mut self, _bus: Stereo, _probe: Option<&mut (dyn Probe + '_)>) {}
}
