//! What the next frame tells of this one: whether a thump rings on as a note, or a syllable is about to begin.

use super::memory::{FLOOR, Image, Memory};
use super::{Channels, MEASURES, describe_onsets, describe_shapes, forecast};
use crate::filter::Steering;
use crate::row::Row;

/// Its features, besides two for each stem.
pub const AHEAD: usize = 18;

/// `measures` are the next frame's, whose level is `rise` times that of this frame with its `power`.
#[inline(always)]
pub fn describe(
    rows: &mut Channels,
    steering: &mut Steering,
    measures: &[Row; MEASURES],
    (rise, power): (f32, &Row),
    memory: &Memory,
) {
    let [mid, side, re, im, fine @ ..] = measures;
    let [.., advance_re, advance_im, _, _, _, _, _] = fine;
    let image = Image([*mid, *side, *re, *im]);
    let (next, [along, across, _], mut near) =
        (Row::from_fn(|band| image.power(band)), image.direction(), Row::ZERO);
    near.set_smoothed(&next[..], &[1.0 / 7.0; 7], 1);
    describe_shapes(rows, fine, &next);
    rows.add(|_| 1.0);
    rows.add_ratio(|band| rise * next[band] / power[band]);
    rows.add_ratio(|band| next[band] / near[band]);
    rows.add(|band| 0.5 * (rise.min(10.0) * next[band] + FLOOR).sqrt().sqrt());
    rows.add(|band| 1.5 * (1.0 - along[band]));
    rows.add(|band| 2.0 * across[band]);
    describe_onsets(rows, &next, power, 1.0 / rise);
    forecast::describe_hindcast(rows, steering, (rise, power), &next, [advance_re, advance_im], memory);
}
