//! What each stem would be if its partials went on as they were: a bass under a kick, or a chord under a word.
//!
//! A steady partial turns by the same angle from frame to frame. So the last answer, turned by the angle of late,
//! foretells the next. Divided by the input it is a complex gain, which makes the filter one across frames.

use super::Channels;
use super::memory::{FLOOR, Memory, Pace};
use crate::filter::Steering;
use crate::row::{BANDS, Row};

/// Seconds over which the angle is averaged.
pub const TURN_LASTS: f32 = 0.06;
/// Keeps the gain under 1.6 where the input cancels.
const DAMPING: f32 = 0.1;

/// One stem's. Complex values are a real and an imaginary row.
#[derive(Clone)]
pub struct Forecast {
    /// The stem's part of the last frame's input.
    gain: [Row; 2],
    /// The running mean of the stem times its last frame's conjugate, and of that product's size.
    turn: [Row; 2],
    size: Row,
}

#[inline(always)]
fn at([re, im]: [&Row; 2], band: usize) -> [f32; 2] {
    [re[band], im[band]]
}

#[inline(always)]
fn times([a, b]: [f32; 2], [c, d]: [f32; 2]) -> [f32; 2] {
    [a * c - b * d, a * d + b * c]
}

/// The first times the second's conjugate.
#[inline(always)]
fn over(first: [f32; 2], [re, im]: [f32; 2]) -> [f32; 2] {
    times(first, [re, -im])
}

impl Forecast {
    pub const NONE: Self = Self { gain: [Row::ZERO; 2], turn: [Row::ZERO; 2], size: Row::ZERO };

    /// `along` is the stem times the input's conjugate, and `advance` the input times its last frame's conjugate.
    #[inline(always)]
    pub fn learn(&mut self, along: [&Row; 2], power: &Row, advance: [&Row; 2], pace: Pace) {
        let ([mut re, mut im, mut size], [gain_re, gain_im]) = ([Row::ZERO; 3], &mut self.gain);
        for band in 0..BANDS {
            let gain = [along[0][band] / power[band], along[1][band] / power[band]];
            [re[band], im[band]] = times(over(gain, [gain_re[band], gain_im[band]]), at(advance, band));
            size[band] = (re[band] * re[band] + im[band] * im[band]).sqrt();
            [gain_re[band], gain_im[band]] = gain;
        }
        pace.follow(&mut self.turn[0][..], &re[..]);
        pace.follow(&mut self.turn[1][..], &im[..]);
        pace.follow(&mut self.size[..], &size[..]);
    }
}

/// Gives the network each stem's forecast, and lets the filter follow it.
#[inline(always)]
pub fn describe(rows: &mut Channels, steering: &mut Steering, power: &Row, memory: &Memory) {
    let (carry, last, advance) = (memory.bands.carry, &memory.bands.last, memory.bands.advance.each_ref());
    for (steering, stem) in steering.stems.iter_mut().zip(&memory.stems) {
        let (Forecast { gain, turn, size }, [re, im]) = (&stem.forecast, &mut steering.forecast);
        for band in 0..BANDS {
            let gain = at(gain.each_ref(), band);
            let foretold = carry * last[band] * (gain[0] * gain[0] + gain[1] * gain[1]);
            let scale = carry.sqrt() / (size[band] + FLOOR) / (power[band] + DAMPING * foretold);
            let ratio = over(times(gain, at(turn.each_ref(), band)), at(advance, band));
            [re[band], im[band]] = [scale * ratio[0], scale * ratio[1]];
        }
        rows.add(|band| 1.5 * re[band]);
        rows.add(|band| 1.5 * im[band]);
    }
}

/// The same from the other side: the `next` frame, turned back by each stem's angle. `advance` is that frame times
/// the conjugate of this one.
#[inline(always)]
pub fn describe_hindcast(
    rows: &mut Channels,
    steering: &mut Steering,
    (rise, power): (f32, &Row),
    next: &Row,
    advance: [&Row; 2],
    memory: &Memory,
) {
    for (steering, stem) in steering.stems.iter_mut().zip(&memory.stems) {
        let (Forecast { turn, size, .. }, [re, im]) = (&stem.forecast, &mut steering.hindcast);
        for band in 0..BANDS {
            let scale = rise.sqrt() / (size[band] + FLOOR) / (power[band] + DAMPING * rise * next[band]);
            let ratio = over(at(advance, band), at(turn.each_ref(), band));
            [re[band], im[band]] = [scale * ratio[0], scale * ratio[1]];
        }
        rows.add(|band| 1.5 * re[band]);
        rows.add(|band| 1.5 * im[band]);
    }
}
