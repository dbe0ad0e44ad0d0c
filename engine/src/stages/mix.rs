//! M/S encoding, mix, output gain and bypass, as one matrix.

use crate::dsp::{Stereo, fader_gain, share};
use crate::{MatrixIo, Mode, Settings};

/// The gains that leave the processed signal as it is.
pub const UNCHANGED: [f32; 3] = [1.0, 0.0, 0.0];
pub const BYPASSED: [f32; 3] = [0.0, 0.0, 1.0];

/// Linear gains of the processed (L, R), of the processed (L+R, L−R), and of the input.
pub fn gains(settings: &Settings) -> [f32; 3] {
    let (gain, mix) = (fader_gain(settings.output_gain_db), share(settings.mix_percent));
    let (wet, dry) = (gain * mix, gain * (1.0 - mix));
    if settings.mode == Mode::Matrix && settings.matrix_io == MatrixIo::Encode {
        [0.0, wet * settings.matrix_scale.encode_factor(), dry]
    } else {
        [wet, 0.0, dry]
    }
}

#[inline(always)]
pub fn apply(
    [left, right]: &mut Stereo,
    [dry_left, dry_right]: &Stereo,
    gains_at: impl Fn(usize) -> [f32; 3],
) {
    let dry = dry_left.iter().zip(&**dry_right);
    for (i, ((left, right), (dry_left, dry_right))) in left.iter_mut().zip(&mut **right).zip(dry).enumerate()
    {
        let ([direct, encoded, dry], l, r) = (gains_at(i), *left, *right);
        *left = direct * l + encoded * (l + r) + dry * dry_left;
        *right = direct * r + encoded * (l - r) + dry * dry_right;
    }
}
