//! The controls that turn Center down while a sidechain sounds.

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DuckSettings {
    /// How far Center goes down, up to 60. 0 is off.
    pub depth_db: f32,
    /// In dBFS, where a full-scale sine is 0.
    pub threshold_db: f32,
    /// The whole way down.
    pub attack_ms: f32,
    /// How long Center stays down after the sidechain has fallen silent.
    pub hold_ms: f32,
    /// The whole way back.
    pub release_ms: f32,
    /// The share of the depth that only the bands in which the sidechain sounds get. Spectral modes only.
    pub focus_percent: f32,
    /// The share of the depth, in dB, that all but Center gets too, in all bands.
    pub sides_percent: f32,
}

impl Default for DuckSettings {
    fn default() -> Self {
        Self {
            depth_db: 0.0,
            threshold_db: -40.0,
            attack_ms: 40.0,
            hold_ms: 350.0,
            release_ms: 500.0,
            focus_percent: 0.0,
            sides_percent: 0.0,
        }
    }
}
