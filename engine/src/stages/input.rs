//! Makes any input safe for the maths that follows.

/// +100 dBFS. Above the loudest real signal, and low enough that the square of a power fits an `f32`.
const LOUDEST: f32 = 1e5;
/// −300 dBFS. The power of anything quieter would be a denormal, which is slow.
const QUIETEST: f32 = 1e-15;

/// Turns NaN, infinities and vanishing samples into silence, and clips huge ones.
#[inline(always)]
pub fn sanitize(samples: &mut [f32]) {
    for sample in samples {
        let size = sample.abs();
        let clipped = if size < LOUDEST { size } else { LOUDEST }.copysign(*sample);
        *sample = if (QUIETEST..f32::INFINITY).contains(&size) { clipped } else { 0.0 };
    }
}
