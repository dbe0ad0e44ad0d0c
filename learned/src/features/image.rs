//! The features of the stereo image, and the slopes that steer the filter.

use super::Channels;
use super::directions::cell;
use super::memory::{Image, Memory};
use crate::aim::Aim;
use crate::filter::Steering;
use crate::row::{Row, limited, smoothstep};

/// Seconds that the histogram of directions remembers.
const VOTES_LAST: f32 = 1.5;

/// `near` is `now` with the bands on either side, and `direction` is `now`'s.
#[inline(always)]
pub fn describe(
    rows: &mut Channels,
    steering: &mut Steering,
    [now, near]: [&Image; 2],
    direction: &[Row; 3],
    memory: &mut Memory,
) {
    let (first, memory) = (&memory.stems[0], &mut memory.bands);
    memory.recent.follow(now, memory.pace(0.1));
    memory.lasting.follow(now, memory.pace(1.5));
    let (recent, lasting) = (memory.recent.widened(), &memory.lasting);

    let (own, of_rest) = (first.direction(), first.rest.direction());
    for direction in [direction, &recent.direction(), &of_rest] {
        rows.add(|band| 1.5 * (1.0 - direction[0][band]));
        rows.add(|band| 2.0 * direction[1][band]);
        rows.add(|band| 2.0 * direction[2][band]);
    }
    for image in [now, near, lasting] {
        rows.add_ratio(|band| 16.0 * image.0[1][band] / image.power(band) + 0.004);
    }
    rows.add_ratio(|band| 8.0 * recent.impurity(band) + 0.004);
    rows.add(|_| 2.0 * (1.0 - own[0]));
    rows.add(|_| 2.0 * own[1]);
    // How far the band lies from the first stem's direction, and from that of the rest.
    let [along, across, turned] = direction;
    rows.add_ratio(|band| 4.0 * (1.002 - along[band] * own[0] - across[band] * own[1]));
    rows.add_ratio(|band| {
        let alike = along[band] * of_rest[0][band] + across[band] * of_rest[1][band];
        4.0 * (1.002 - alike - turned[band] * of_rest[2][band])
    });

    steering.mixed.set(|band| smoothstep(1e3 * recent.impurity(band) - 0.05));
    steering.mid_on_side = [near.slope(1), memory.recent.slope(1), lasting.slope(1)];
    steering.side_on_mid = near.slope(0)[0];
}

/// Where the band lies among the sources heard so far. Returns its cell now, of late and in the long run.
#[inline(always)]
pub fn describe_directions(
    rows: &mut Channels,
    steering: &mut Steering,
    near: &Image,
    direction: &[Row; 3],
    memory: &mut Memory,
    aim: Option<&Aim>,
) -> [Row; 3] {
    let (here, recent, lasting) =
        (near.direction(), memory.bands.recent.direction(), memory.bands.lasting.direction());
    let mut cells = [Row::ZERO; 4];
    for (cells, [along, across, _]) in cells.iter_mut().zip([direction, &recent, &lasting, &here]) {
        cells.set(|band| cell(along[band], across[band]));
    }
    let votes = Row::from_fn(|band| {
        let doubt = 1.0 + 100.0 * (1.0 - here[0][band] * here[0][band] - here[1][band] * here[1][band]).abs();
        near.power(band).sqrt().sqrt() / (doubt * doubt)
    });
    let histogram = &mut memory.directions;
    histogram
        .fade(f32::from(!memory.bands.is_fresh()) * VOTES_LAST / (VOTES_LAST + memory.bands.frame_seconds));
    histogram.vote(&cells[3][..], &votes[..], aim.map_or(0.1, |aim| aim.half_width));

    let [now, recent, lasting, _] = cells;
    for cells in [&now, &recent] {
        let density = Row::from_fn(|band| histogram.density(cells[band]));
        rows.add_ratio(|band| 64.0 * density[band] + 0.03);
        rows.add(|band| 2.0 * cells[band] / (cells[band].abs() + 8.0));
    }
    for (ratio, nearest) in steering.source.iter_mut().enumerate() {
        nearest.set(|band| histogram.nearest(ratio, recent[band]));
    }
    [now, recent, lasting]
}

#[inline(always)]
pub fn describe_aim(rows: &mut Channels, cells: &[Row; 3], aim: &Aim) {
    let (sin, cos) = (2.0 * aim.half_width).sin_cos();
    let edge = cell(cos, sin);
    for cells in cells {
        rows.add(|band| limited((cells[band].abs() - edge - 2.0) / 6.0, 2.0));
    }
    rows.add_ratio(|_| (aim.half_width / 0.1).powi(2));
    rows.add(|_| 2.0 * aim.middle);
    rows.add(|_| 2.0 * aim.source_width - 1.0);
}
