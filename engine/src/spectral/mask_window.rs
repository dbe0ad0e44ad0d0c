//! The range of pan positions that goes to Center.

use crate::Settings;
use crate::dsp::{bounded, gain_from_db};

/// Positions are (|R| − |L|) / (|R| + |L|): −1 is hard left, 1 hard right.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct MaskWindow {
    pub left: f32,
    /// At least `left`.
    pub right: f32,
    /// How far beyond an end Center has faded to nothing.
    pub skirt: f32,
    /// The magnitude that a bin's louder channel must exceed.
    pub floor: f32,
}

impl MaskWindow {
    pub fn new(settings: &Settings) -> Self {
        let [a, b] = [settings.mask_left, settings.mask_right].map(|end| bounded(end / 100.0, -1.0, 1.0));
        Self {
            left: a.min(b),
            right: a.max(b),
            skirt: settings.mask_skirt() / 100.0,
            floor: gain_from_db(settings.mask_floor_db).min(1.0),
        }
    }
}
