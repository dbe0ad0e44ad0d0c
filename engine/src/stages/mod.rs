//! The time-domain steps of the signal path, in the order in which a piece of audio meets them.

pub mod faders;
pub mod input;
pub mod output;
pub mod parts;
pub mod separator;

use crate::dsp::{bounded, gain_from_db};

const MAX_GAIN_DB: f32 = 24.0;

/// Linear gain of a fader.
fn fader_gain(db: f32) -> f32 {
    gain_from_db(bounded(db, f32::NEG_INFINITY, MAX_GAIN_DB))
}
