//! Each instruction set's code against the plain formula, in double precision.

use std::f64::consts::PI;

use fearless_simd::{Level, dispatch};
use unpan_fft::Complex64;

use super::*;
use crate::spectral::test_support::{bin, every_level};

const BINS: usize = 2049;

/// Random bins over 160 dB; every fourth pair is nearly equal, where rounding hurts most.
fn separated(level: Level, mode: Mode) -> Frame {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut frame = Frame::new(BINS);
    for i in 0..BINS {
        let scale = 10f32.powf(3.0 - 8.0 * rng.f32());
        let mut random = || scale * (rng.f32() - 0.5);
        let [left, right] = &mut frame.input;
        (left.re[i], left.im[i], right.re[i], right.im[i]) = (random(), random(), random(), random());
        if i % 4 == 0 {
            (right.re[i], right.im[i]) = (left.re[i] + 1e-4 * random(), left.im[i] + 1e-4 * random());
        }
    }
    let mut modes = Modes::new(48_000.0);
    modes.set(&Settings { mode, mask_left: -30.0, mask_softness_percent: 0.0, ..Settings::default() });
    dispatch!(level, simd => modes.separate(simd, 0, &mut frame));
    frame
}

fn assert_center(mode: Mode, tolerance: f64, formula: impl Fn(Complex64, Complex64) -> Complex64) {
    for level in every_level() {
        let frame = separated(level, mode);
        for i in 1..BINS - 1 {
            let (l, r) = (bin(&frame.input[0], i), bin(&frame.input[1], i));
            let error = (bin(&frame.center[0], i) - formula(l, r)).norm() / l.norm().max(r.norm());
            assert!(error < tolerance, "{level:?}, bin {i}: off by {error:e}");
        }
    }
}

#[test]
fn min_bin_follows_its_formula() {
    assert_center(Mode::MinBin, 3e-5, |l, r| {
        let u = (l * r.conj()).arg().abs() / PI;
        (if l.norm() > r.norm() { r } else { l }) * (1.0 - u.powi(3)).powi(24)
    });
}

#[test]
fn center_cut_solves_its_quadratic() {
    let dot = |a: Complex64, b: Complex64| (a * b.conj()).re;
    assert_center(Mode::CenterCut, 1e-4, |l, r| {
        let d = l / l.norm() + r / r.norm();
        let (a, b, c) = (dot(d, d), dot(d, l + r), dot(l, r));
        d * (b - (b * b - 4.0 * a * c).sqrt()) / (2.0 * a)
    });
}

#[test]
fn pan_mask_takes_the_bins_in_its_window() {
    assert_center(Mode::PanMask, 1e-7, |l, r| {
        let position = 1.0 - 2.0 * l.norm() / (l.norm() + r.norm());
        l * f64::from((-0.3002..=0.1002).contains(&position))
    });
}
