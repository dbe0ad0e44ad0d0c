//! Stem gains, mute and solo.

use super::fader_gain;
use crate::{Mode, Settings};

/// Linear gains of Left, Center and Right.
pub fn stem_gains(settings: &Settings) -> [f32; 3] {
    if settings.mode == Mode::Chain {
        return [1.0; 3];
    }
    let sides = fader_gain(settings.sides_gain_db);
    let strips = [(settings.left, sides), (settings.center, 1.0), (settings.right, sides)];
    let any_solo = strips.iter().any(|(strip, _)| strip.solo);
    strips.map(|(strip, group_gain)| {
        let heard = !strip.mute && (strip.solo || !any_solo);
        if heard { fader_gain(strip.gain_db) * group_gain } else { 0.0 }
    })
}
