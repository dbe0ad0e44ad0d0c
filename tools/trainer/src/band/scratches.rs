//! The noise of a pick on the strings.

use crate::random::Random;
use crate::studio::production::{filter, ripple};
use crate::studio::sound::{Mono, RATE, add, silence};

/// At each stroke's time and gain. The pick takes `sweep` samples to cross the strings.
pub fn add_scratches(track: &mut Mono, strokes: &[(f32, f32)], sweep: f32, random: &mut Random) {
    let (mut scratches, fade) = (silence(), RATE * random.scale(0.002, 0.015));
    for &(start, gain) in strokes.iter().filter(|stroke| stroke.0 >= 0.0) {
        for string in 0..4 {
            let (first, mut size) =
                ((start + sweep * string as f32 / 4.0) as usize, gain * random.between(0.3, 1.5));
            for x in scratches.iter_mut().skip(first).take((5.0 * fade) as usize) {
                *x += size * random.normal();
                size *= 1.0 - 1.0 / fade;
            }
        }
    }
    filter(&mut scratches, random.scale(500.0, 6000.0), [3.0, -0.3]);
    ripple(&mut scratches, [100.0, 3000.0], 2, random);
    add(track, &scratches, 1.0);
}
