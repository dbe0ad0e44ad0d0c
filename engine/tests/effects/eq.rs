use std::f64::consts::TAU;

use unpan_engine::{EffectType, EqBand};
use unpan_testkit::*;

use crate::*;

/// The gain of the biquad in Robert Bristow-Johnson's cookbook.
fn cookbook_db(band: &EqBand, hz: f32, rate: f32) -> f64 {
    let (sin, cos) = (TAU * f64::from(band.freq_hz / rate)).sin_cos();
    let (a, alpha) = (10f64.powf(f64::from(band.gain_db) / 40.0), sin / (2.0 * f64::from(band.q)));
    let plain = [1.0 + alpha, -2.0 * cos, 1.0 - alpha];
    // A high shelf is a low shelf mirrored about a quarter of the rate.
    let shelf = |mirror: f64| {
        let (cos, root) = (mirror * cos, 2.0 * a.sqrt() * alpha);
        let (top, bottom) = (a + 1.0 - (a - 1.0) * cos, a + 1.0 + (a - 1.0) * cos);
        (
            [top + root, 2.0 * mirror * (a - 1.0 - (a + 1.0) * cos), top - root].map(|b| a * b),
            [bottom + root, -2.0 * mirror * (a - 1.0 + (a + 1.0) * cos), bottom - root],
        )
    };
    let (zeros, poles) = match band.shape {
        EqShape::Bell => {
            ([1.0 + alpha * a, -2.0 * cos, 1.0 - alpha * a], [1.0 + alpha / a, -2.0 * cos, 1.0 - alpha / a])
        }
        EqShape::LowShelf => shelf(1.0),
        EqShape::HighShelf => shelf(-1.0),
        EqShape::HighPass => ([0.5, -1.0, 0.5].map(|b| b * (1.0 + cos)), plain),
        EqShape::LowPass => ([0.5, 1.0, 0.5].map(|b| b * (1.0 - cos)), plain),
        _ => ([1.0, -2.0 * cos, 1.0], plain),
    };
    let (sin, cos) = (TAU * f64::from(hz / rate)).sin_cos();
    let size = |[c0, c1, c2]: [f64; 3]| f64::hypot((c0 + c2) * cos + c1, (c0 - c2) * sin);
    db(size(zeros) / size(poles))
}

#[test]
fn every_shape_follows_the_cookbook_and_so_does_the_drawn_curve() {
    let bands = [(40.0, 9.0, 0.707), (1000.0, -24.0, 6.0), (3000.0, 24.0, 0.1), (15_000.0, 5.0, 2.0)];
    for (rate, shape) in [8e3, 44_100.0, 384e3].into_iter().flat_map(|rate| EQ_SHAPES.map(|it| (rate, it))) {
        for (freq_hz, gain_db, q) in bands.into_iter().filter(|band| band.0 < 0.49 * rate) {
            let eq = slot(EffectType::Eq, |s| {
                (s.eq[2].shape, s.eq[2].freq_hz, s.eq[2].gain_db, s.eq[2].q) = (shape, freq_hz, gain_db, q);
            });
            let [response, _] = impulse_response(rate, eq, 0, rate as usize / 5);
            for hz in [0.3, 0.7, 0.95, 1.0, 1.1, 1.3].map(|ratio| ratio * freq_hz) {
                let (expected, case) = (cookbook_db(&eq.eq[2], hz, rate), (rate, eq.eq[2], hz));
                let measured = response_db_at(rate, &response, hz);
                if expected < -80.0 {
                    assert!(measured < -80.0, "{case:?}: {measured} dB");
                } else {
                    assert_near(measured, expected, 0.01, case);
                    assert_near(eq.eq[2].response_db(hz, rate).into(), expected, 0.01, case);
                }
            }
        }
    }
}

#[test]
fn six_bands_add_up_and_one_that_is_off_does_not_count() {
    let eq = slot(EffectType::Eq, |s| {
        s.eq.iter_mut().zip([5.0, -7.0, 3.0, 12.0, -4.0, 6.0]).for_each(|(band, gain)| band.gain_db = gain);
        s.eq[3].on = false;
    });
    let [_, response] = impulse_response(RATE, eq, 0, SECOND / 4);
    for hz in [30.0, 100.0, 300.0, 1000.0, 2000.0, 5000.0, 18_000.0] {
        let expected = eq.eq.iter().filter(|band| band.on).map(|band| cookbook_db(band, hz, RATE)).sum();
        assert_near(response_db_at(RATE, &response, hz), expected, 0.01, hz);
    }
}

#[test]
fn it_is_flat_to_the_bit_by_default_and_after_a_move_back() {
    let (input, flat) = (stereo_noise(1, SECOND), chain(&[slot(EffectType::Eq, |_| {})]));
    let moves = [(1000, chain(&[audible(EffectType::Eq, ChannelMode::Stereo)])), (9000, flat)];
    let output = play(&mut engine(&flat), &input, &moves).main;
    assert!(excerpt(&output, ..1000) == excerpt(&input, ..1000));
    assert!(excerpt(&output, 1000..9000) != excerpt(&input, 1000..9000));
    assert!(excerpt(&output, 24_000..) == excerpt(&input, 24_000..));
}

#[test]
fn the_fastest_sweeps_add_no_more_than_the_resonance() {
    let input = dual_mono(&noise(1, 0.1, SECOND));
    for (shape, stride) in EQ_SHAPES.into_iter().flat_map(|shape| [1, 40, 700].map(|it| (shape, it))) {
        let at = |step: usize| {
            chain(&[slot(EffectType::Eq, |s| {
                (s.eq[0].shape, s.eq[0].gain_db, s.eq[0].q) = (shape, 6.0, 18.0);
                s.eq[0].freq_hz = [20.0, 20_000.0][step % 2];
            })])
        };
        let sweep: Vec<_> = (0..(SECOND / stride).min(4000)).map(|step| (step * stride, at(step))).collect();
        let output = play(&mut engine(&at(0)), &input, &sweep).main;
        assert!(peak(&output[0]) < 0.1 * 18.0, "{shape:?} every {stride}: {}", peak(&output[0]));
    }
}
