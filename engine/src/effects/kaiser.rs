//! Kaiser's window, for the linear-phase filters.

/// Leaves a stop band 86 dB down.
const BETA: f64 = 8.6;

/// The window at `x`, in −1…1. It is 1 in the middle.
pub fn kaiser(x: f64) -> f64 {
    bessel_i0(BETA * (1.0 - x * x).sqrt()) / bessel_i0(BETA)
}

fn bessel_i0(x: f64) -> f64 {
    (1..=24).rev().fold(1.0, |sum, k| 1.0 + sum * (x / f64::from(2 * k)).powi(2))
}
