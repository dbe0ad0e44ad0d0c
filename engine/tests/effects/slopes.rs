//! The equalizer's high and low pass at each slope.

use std::f64::consts::PI;

use unpan_testkit::*;

use crate::*;

const PASSES: [EqShape; 2] = [EqShape::HighPass, EqShape::LowPass];

fn pass(shape: EqShape, slope: EqSlope, freq_hz: f32, q: f32) -> SlotSettings {
    slot(EffectType::Eq, |s| {
        (s.eq[4].shape, s.eq[4].slope, s.eq[4].freq_hz, s.eq[4].q) = (shape, slope, freq_hz, q)
    })
}

fn every_pass() -> impl Iterator<Item = (EqShape, EqSlope)> {
    PASSES.into_iter().flat_map(|shape| EQ_SLOPES.map(|slope| (shape, slope)))
}

#[test]
fn each_slope_is_butterworth_and_so_is_the_drawn_curve() {
    for (shape, slope) in every_pass() {
        for (rate, corner) in [(8e3, 1000.0), (44_100.0, 80.0), (48e3, 9000.0), (192e3, 500.0)] {
            let eq = pass(shape, slope, corner, 0.707);
            let [response, _] = impulse_response(rate, eq, 0, rate as usize / 4);
            for hz in [0.25, 0.5, 0.8, 1.0, 1.25, 2.0, 2.5].map(|ratio| ratio * corner) {
                // |H|² = 1 / (1 + w^2n), on the bilinear transform's frequency axis.
                let w = (PI * f64::from(hz / rate)).tan() / (PI * f64::from(corner / rate)).tan();
                let power = if shape == EqShape::LowPass { 1 } else { -1 } * slope as i32 / 3;
                let (expected, case) = (-10.0 * (1.0 + w.powi(power)).log10(), (shape, slope, rate, hz));
                assert_near(eq.eq[4].response_db(hz, rate).into(), expected, 0.01, case);
                if expected > -90.0 {
                    assert_near(response_db_at(rate, &response, hz), expected, 0.02, case);
                }
            }
        }
    }
}

#[test]
fn q_is_the_gain_at_the_corner_but_for_the_gentlest_slope() {
    for (shape, slope) in every_pass() {
        let [response, _] = impulse_response(RATE, pass(shape, slope, 2000.0, 4.0), 0, SECOND / 4);
        let expected = if slope == EqSlope::Db6 { -3.01 } else { db(4.0) };
        assert_near(response_db_at(RATE, &response, 2000.0), expected, 0.01, (shape, slope));
    }
}

#[test]
fn other_shapes_ignore_the_slope() {
    let input = stereo_noise(1, 2000);
    for shape in EQ_SHAPES.into_iter().filter(|shape| !PASSES.contains(shape)) {
        let [usual, steep] = [EqSlope::Db12, EqSlope::Db48].map(|slope| {
            let mut eq = pass(shape, slope, 900.0, 1.0);
            eq.eq[4].gain_db = 5.0;
            through(eq, &input)
        });
        assert!(usual == steep && usual != input, "{shape:?}");
    }
}

#[test]
fn a_change_between_any_two_slopes_glides_there() {
    let input = dual_mono(&tone(200.0, 0.3, SECOND / 2));
    for ((shape, from), to) in every_pass().flat_map(|it| EQ_SLOPES.map(|to| (it, to))) {
        let [before, after] = [from, to].map(|slope| chain(&[pass(shape, slope, 250.0, 0.707)]));
        let [output, _] = play(&mut engine(&before), &input, &[(6001, after)]).main;
        assert!(
            click_db(&output[5000..]) < -80.0 && peak(&output[5000..]) < 0.33,
            "{shape:?}, {from:?} to {to:?}"
        );
        let expected = after.slots[0].eq[4].response_db(200.0, RATE);
        assert_near(
            db(tone_amplitude(&output[18_000..], 200.0) / 0.3),
            expected.into(),
            0.01,
            (shape, from, to),
        );
    }
}

#[test]
fn no_sweep_of_corner_slope_and_shape_adds_more_than_the_resonance() {
    let input = dual_mono(&noise(1, 0.1, SECOND));
    for (seed, stride) in (0..).zip([1, 16, 40, 700, 3000]) {
        for q in [0.707, 18.0] {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut at = |step: usize| {
                let (shape, slope) = (rng.choice(PASSES).unwrap(), rng.choice(EQ_SLOPES).unwrap());
                chain(&[pass(
                    shape,
                    if seed % 2 == 0 { EqSlope::Db48 } else { slope },
                    [20.0, 20_000.0][step % 2],
                    q,
                )])
            };
            let sweep: Vec<_> =
                (0..(SECOND / stride).min(4000)).map(|step| (step * stride, at(step))).collect();
            let loudest = peak(&play(&mut engine(&sweep[0].1), &input, &sweep).main[0]);
            assert!(loudest < 0.1 * f64::from(q).max(3.0), "every {stride} at Q {q}: {loudest}");
        }
    }
}

#[test]
fn the_tail_covers_the_steepest_resonance() {
    let eq = pass(EqShape::LowPass, EqSlope::Db48, 100.0, 18.0);
    let tail = engine(&chain(&[eq])).tail();
    let [response, _] = impulse_response(RATE, eq, 0, tail + SECOND / 10);
    assert!(db(peak(&response[tail..]) / peak(&response)) < -120.0);
}
