//! Turns the network's outputs into the voice.
//!
//! Mid and side go through one complex filter over three neighbouring bins. Further terms cross between
//! them: they cancel an instrument that shares the band, and reach a voice's own side. Those are off where a
//! band holds a lone source, so mono stays mono and one-sided input stays on its side.

use fearless_simd::prelude::*;

use super::grid::{BANDS, Grid, Row};
use super::views::Views;
use crate::Spectrum;
use crate::row::{flushed, gate, limited};
use crate::spectrum::Bins;

/// The output that scales the whole filter. Each of the others drives some of [`Steering::routes`].
pub const GATE: usize = 0;
pub const OUTPUTS: usize = 16;
/// The furthest that an output drives a route.
pub const MAX_DRIVE: f32 = 3.0;

/// The real and imaginary gains of the whole, short and tilted views, and of side into mid. Then the real
/// gains of side and of mid into side.
pub const TAPS: usize = 10;

/// What an output is multiplied by on its way to a tap.
#[derive(Clone, Copy)]
pub struct Route<'a> {
    pub output: usize,
    pub tap: usize,
    pub scale: f32,
    pub factors: [&'a Row; 2],
}

/// Measurements of the stereo image, which the network need only trust or distrust.
#[derive(Clone)]
pub struct Steering {
    /// 0 where the band holds a lone source, and else 1.
    pub mixed: Row,
    /// Complex slopes: in this frame, of late, in the long run, and of all but the voice.
    pub mid_on_side: [[Row; 2]; 4],
    /// Real slopes: in this frame, and of all but the voice.
    pub side_on_mid: [Row; 2],
    /// About twice the voice's S / M.
    pub voice_pan: f32,
    one: Row,
}

impl Default for Steering {
    fn default() -> Self {
        let (zero, one) = (Row::ZERO, Row::from_fn(|_| 1.0));
        Self { mixed: zero, mid_on_side: [[zero; 2]; 4], side_on_mid: [zero; 2], voice_pan: 0.0, one }
    }
}

impl Steering {
    #[inline(always)]
    pub fn routes(&self) -> [Route<'_>; 19] {
        let plain = |tap: usize| Route { output: 1 + tap, tap, scale: 0.5, factors: [&self.one; 2] };
        let stereo =
            |output, tap, scale, factor| Route { output, tap, scale, factors: [&self.mixed, factor] };
        let [now, recent, lasting, rest] = &self.mid_on_side;
        [
            plain(0),
            plain(1),
            plain(2),
            plain(3),
            plain(4),
            plain(5),
            stereo(7, 6, 0.5, &now[0]),
            stereo(7, 7, 0.5, &now[1]),
            stereo(8, 6, 0.5, &recent[0]),
            stereo(8, 7, 0.5, &recent[1]),
            stereo(9, 6, 0.5, &lasting[0]),
            stereo(9, 7, 0.5, &lasting[1]),
            stereo(10, 6, 0.5, &rest[0]),
            stereo(10, 7, 0.5, &rest[1]),
            stereo(11, 6, self.voice_pan, &self.one),
            stereo(12, 8, 1.0, &self.one),
            stereo(13, 9, self.voice_pan, &self.one),
            stereo(14, 9, 0.5, &self.side_on_mid[0]),
            stereo(15, 9, 0.5, &self.side_on_mid[1]),
        ]
    }

    /// The taps as the network set them, before its gate.
    #[inline(always)]
    pub fn ungated(&self, outputs: &[Row]) -> [Row; TAPS] {
        let mut taps = [Row::ZERO; TAPS];
        taps[0] = self.one;
        for Route { output, tap, scale, factors: [a, b] } in self.routes() {
            let (tap, output) = (&mut taps[tap], &outputs[output]);
            for band in 0..BANDS {
                tap[band] += scale * limited(output[band], MAX_DRIVE) * a[band] * b[band];
            }
        }
        taps
    }
}

/// Writes the voice's mid and side, at the level of `input`. `bias` is added to the gate's output.
#[inline(always)]
pub fn apply<S: Simd>(
    simd: S,
    voice: &mut [Spectrum; 2],
    outputs: &[Row],
    bias: f32,
    steering: &Steering,
    input: &Views,
    grid: &mut Grid,
) {
    let (mut taps, open) = (steering.ungated(outputs), Row::from_fn(|band| gate(outputs[GATE][band] + bias)));
    for tap in &mut taps {
        tap.iter_mut().zip(open.iter()).for_each(|(tap, open)| *tap = flushed(*tap * open, 1e-7));
    }
    grid.spread(&taps);
    for bins in grid.vectors(simd) {
        let (mid, side) = (input.at(simd, 0, &bins), input.at(simd, 1, &bins));
        let [whole, short, tilted, into_mid] = [
            complex(simd, grid, &bins, 0),
            complex(simd, grid, &bins, 2),
            complex(simd, grid, &bins, 4),
            complex(simd, grid, &bins, 6),
        ];
        let crossed = [
            side.whole.times(into_mid),
            side.whole.scaled(grid.get(simd, &bins, 8)) + mid.whole.scaled(grid.get(simd, &bins, 9)),
        ];
        for ((voice, view), crossed) in voice.iter_mut().zip([mid, side]).zip(crossed) {
            voice.store(
                &bins,
                view.whole.times(whole) + view.short().times(short) + view.tilted().times(tilted) + crossed,
            );
        }
    }
    // DC is real, and no part of a voice.
    voice.iter_mut().for_each(|channel| channel.silence(0));
}

#[inline(always)]
fn complex<S: Simd>(simd: S, grid: &Grid, bins: &std::ops::Range<usize>, tap: usize) -> Bins<S> {
    Bins { re: grid.get(simd, bins, tap), im: grid.get(simd, bins, tap + 1) }
}
