//! Chooses what the main output plays.

use crate::dsp::Stereo;
use crate::{ChannelMode, Listen, Settings};

/// The gains of left and right in the left channel, the same in the right channel, and that of the input.
pub type Matrix = [f32; 5];

pub const OUTPUT: Matrix = [1.0, 0.0, 0.0, 1.0, 0.0];
pub const INPUT: Matrix = [0.0, 0.0, 0.0, 0.0, 1.0];

pub fn matrix(settings: &Settings) -> Matrix {
    match (settings.soloed_channel, settings.listen) {
        (Some(ChannelMode::Left), _) => [1.0, 0.0, 0.0, 0.0, 0.0],
        (Some(ChannelMode::Right), _) => [0.0, 0.0, 0.0, 1.0, 0.0],
        (Some(ChannelMode::Mid), _) | (None, Listen::Mid) => [0.5, 0.5, 0.5, 0.5, 0.0],
        (Some(ChannelMode::Side), _) | (None, Listen::Side) => [0.5, -0.5, 0.5, -0.5, 0.0],
        (None, Listen::Removed) => [-1.0, 0.0, 0.0, -1.0, 1.0],
        (Some(_), _) | (None, Listen::Output) => OUTPUT,
    }
}

#[inline(always)]
pub fn apply([left, right]: &mut Stereo, dry: &Stereo, matrix_at: impl Fn(usize) -> Matrix) {
    for (i, (left, right)) in left.iter_mut().zip(&mut **right).enumerate() {
        let ([a, b, c, d, input], l, r) = (matrix_at(i), *left, *right);
        *left = a * l + b * r + input * dry[0][i];
        *right = c * l + d * r + input * dry[1][i];
    }
}
