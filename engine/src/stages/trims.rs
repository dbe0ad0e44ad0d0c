//! The levels of Mid and Side after the chain.

use crate::Settings;
use crate::dsp::{Stereo, fader_gain};

pub const UNCHANGED: [f32; 2] = [1.0, 0.0];

/// Each channel's gain in itself, and in the other.
pub fn gains(settings: &Settings) -> [f32; 2] {
    let [mid, side] = [settings.mid_trim_db, settings.side_trim_db].map(fader_gain);
    [0.5 * (mid + side), 0.5 * (mid - side)]
}

#[inline(always)]
pub fn apply([left, right]: &mut Stereo, gains_at: impl Fn(usize) -> [f32; 2]) {
    for (i, (left, right)) in left.iter_mut().zip(&mut **right).enumerate() {
        let ([own, other], l, r) = (gains_at(i), *left, *right);
        (*left, *right) = (own * l + other * r, own * r + other * l);
    }
}
