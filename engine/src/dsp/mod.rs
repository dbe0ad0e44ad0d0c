//! Small building blocks that the separation and the effects share.

pub mod delay;
pub mod delayed_gains;
pub mod fade;
pub mod history;
pub mod ramp;
pub mod schedule;
pub mod standby;

pub use unpan_learned::row::smoothstep;

/// The longest piece of audio that any stage sees at once, in samples. Scratch buffers have this size.
pub const MAX_BLOCK: usize = 256;

/// A piece of a two-channel signal. Both slices have the same length.
pub type Stereo<'a> = [&'a mut [f32]; 2];

/// Linear gain of a level in dB. Negative infinity and NaN are silence.
pub fn gain_from_db(db: f32) -> f32 {
    if db.is_nan() { 0.0 } else { 10f32.powf(db / 20.0) }
}

/// Linear gain of a fader, which goes up to +24 dB.
pub fn fader_gain(db: f32) -> f32 {
    // Most faders rest at 0 dB, and every move of any control asks for them all.
    if db == 0.0 { 1.0 } else { gain_from_db(bounded(db, f32::NEG_INFINITY, 24.0)) }
}

/// `value` within `min..=max`. Unlike `f32::clamp`, NaN does not get through: it becomes `min`.
pub fn bounded(value: f32, min: f32, max: f32) -> f32 {
    value.max(min).min(max)
}

/// A setting within `min..=max`. NaN becomes `neutral`.
pub fn setting(value: f32, min: f32, max: f32, neutral: f32) -> f32 {
    if value.is_nan() { neutral } else { value.clamp(min, max) }
}

/// A percentage as a share in 0…1.
pub fn share(percent: f32) -> f32 {
    bounded(percent / 100.0, 0.0, 1.0)
}

/// Adds in eight lanes, so that it vectorises and gives the same bits on any processor.
#[inline(always)]
pub fn sum_of_squares(values: &[f32]) -> f32 {
    let (vectors, rest) = values.as_chunks::<8>();
    let mut lanes = [0.0; 8];
    for vector in vectors {
        lanes.iter_mut().zip(vector).for_each(|(lane, value)| *lane += value * value);
    }
    lanes.into_iter().chain(rest.iter().map(|value| value * value)).sum()
}
