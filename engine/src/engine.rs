use crate::{Probe, Settings, Stems};
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct UnsupportedRate(pub f32);
impl std::fmt::Display for UnsupportedRate {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}", self.0)
    }
}
impl std::error::Error for UnsupportedRate {}
pub struct Engine;
impl Engine {
    pub fn new(_sample_rate: f32, _settings: &Settings) -> Result<Self, UnsupportedRate> {
        Ok(Self)
    }
    pub fn set(&mut self, _settings: &Settings) {}
    pub fn set_tempo(&mut self, _beats_per_minute: f32) {}
    pub fn reset(&mut self) {}
    pub fn latency(&self) -> usize {
        0
    }
    pub fn latency_for(&self, _settings: &Settings) -> usize {
        0
    }
    pub fn tail(&self) -> usize {
        0
    }
    pub fn alignment(&self) -> (f32, f32) {
        (0.0, 0.0)
    }
    pub fn process(&mut self, _left: &mut [f32], _right: &mut [f32]) {}
    pub fn process_with(
        &mut self,
        _left: &mut [f32],
        _right: &mut [f32],
        _stems: Option<Stems<&mut [f32]>>,
        _probe: Option<&mut dyn Probe>,
    ) {
    }
}
