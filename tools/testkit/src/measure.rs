//! Measurements, in double precision.

use std::f64::consts::{PI, TAU};

use unpan_fft::{Complex64, Planner};

use crate::{Audio, RATE};

pub fn energy(signal: &[f32]) -> f64 {
    signal.iter().map(|sample| f64::from(*sample).powi(2)).sum()
}

/// An amplitude ratio in dB.
pub fn db(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}

/// RMS level in dB: a full-scale sine is −3.
pub fn level_db(signal: &[f32]) -> f64 {
    db((energy(signal) / signal.len() as f64).sqrt())
}

/// The level of `audio` against that of `reference`, in dB.
pub fn relative_db(audio: &Audio, reference: &Audio) -> f64 {
    level_db(&audio.concat()) - level_db(&reference.concat())
}

/// The level of the difference, against that of `expected`, in dB.
pub fn error_db(actual: &[f32], expected: &[f32]) -> f64 {
    assert_eq!(actual.len(), expected.len());
    let difference: Vec<f32> = actual.iter().zip(expected).map(|(a, e)| a - e).collect();
    level_db(&difference) - level_db(expected)
}

/// [`error_db`] over both channels.
pub fn stereo_error_db(actual: &Audio, expected: &Audio) -> f64 {
    error_db(&actual.concat(), &expected.concat())
}

/// The peak amplitude of the sine at `hz` in a signal at [`RATE`].
pub fn tone_amplitude(signal: &[f32], hz: f32) -> f64 {
    tone_amplitude_at(RATE, signal, hz)
}

pub fn tone_amplitude_at(rate: f32, signal: &[f32], hz: f32) -> f64 {
    let step = TAU * f64::from(hz) / f64::from(rate);
    let (mut re, mut im, mut total) = (0.0, 0.0, 0.0);
    for (i, sample) in signal.iter().enumerate() {
        let weight = (PI * (i as f64 + 0.5) / signal.len() as f64).sin().powi(4);
        let (sin, cos) = (step * i as f64).sin_cos();
        re += weight * f64::from(*sample) * cos;
        im += weight * f64::from(*sample) * sin;
        total += weight;
    }
    2.0 * f64::hypot(re, im) / total
}

/// The gain at `hz` of the filter with this impulse response, in dB.
pub fn response_db_at(rate: f32, response: &[f32], hz: f32) -> f64 {
    let turn = Complex64::cis(TAU * f64::from(hz) / f64::from(rate));
    db(response.iter().fold(Complex64::ZERO, |sum, sample| sum * turn + f64::from(*sample)).norm())
}

/// The squared size of each bin of the whole signal's transform, with no window.
pub fn power_spectrum(signal: &[f32]) -> Vec<f64> {
    let transform = Planner::default().forward(signal.len());
    let mut bins = transform.make_output_vec();
    transform.process(&mut signal.to_vec(), &mut bins).expect("buffers of the planned size");
    bins.iter().map(|bin| f64::from(bin.norm_sqr())).collect()
}

/// The size of the largest sample.
pub fn peak(signal: &[f32]) -> f64 {
    signal[peak_index(signal)].abs().into()
}

/// (L+R)/2 and (L−R)/2.
pub fn mid_side([left, right]: &Audio) -> Audio {
    [1.0, -1.0].map(|sign| left.iter().zip(right).map(|(l, r)| 0.5 * (l + sign * r)).collect())
}

/// The index of the largest sample.
pub fn peak_index(signal: &[f32]) -> usize {
    (0..signal.len()).max_by(|a, b| signal[*a].abs().total_cmp(&signal[*b].abs())).expect("a signal")
}

/// The size of the worst jump in a signal made of low tones, in dBFS. A step of height h reads as h.
///
/// It is the peak of the fourth difference, which leaves −100 dB of a 500 Hz tone at [`RATE`].
pub fn click_db(signal: &[f32]) -> f64 {
    let fourth =
        |w: &[f32]| w.iter().zip([1.0, -4.0, 6.0, -4.0, 1.0]).map(|(x, c)| f64::from(*x) * c).sum::<f64>();
    db(signal.windows(5).map(|window| fourth(window).abs() / 3.0).max_by(f64::total_cmp).expect("a signal"))
}
