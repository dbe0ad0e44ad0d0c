//! Gains, mute, solo, mix and bypass at rest.

use unpan_testkit::*;

use crate::*;

/// The gains that sources on the left, in the center and on the right come out with.
fn assert_gains(change: impl FnOnce(&mut Settings), expected: [f64; 3]) {
    let sources = [(700.0, -70.0), (2500.0, 0.0), (6000.0, 70.0)];
    let [left, center, right] = sources.map(|(hz, position)| panned(&tone(hz, 0.25, 16_000), position));
    let input = mixed(&[&left, &center, &right]);
    let out = render(&in_mode(Mode::PanMask, change), &input).main;
    for ((hz, _), expected) in sources.into_iter().zip(expected) {
        for channel in 0..2 {
            let [heard, sent] = [&out, &input].map(|audio| tone_amplitude(&audio[channel][4096..12_000], hz));
            assert!((heard / sent - expected).abs() < 1e-3, "{hz} Hz: {} for {expected}", heard / sent);
        }
    }
}

#[test]
fn each_stem_has_its_gain_and_the_sides_gain_adds_to_two() {
    assert_gains(
        |s| (s.left.gain_db, s.center.gain_db, s.right.gain_db) = (-20.0, 20.0, SILENT),
        [0.1, 10.0, 0.0],
    );
    assert_gains(|s| (s.left.gain_db, s.sides_gain_db) = (20.0, -40.0), [0.1, 1.0, 0.01]);
}

#[test]
fn solo_silences_the_others_and_mute_wins() {
    assert_gains(|s| s.left.mute = true, [0.0, 1.0, 1.0]);
    assert_gains(|s| s.right.solo = true, [0.0, 0.0, 1.0]);
    assert_gains(|s| (s.left.solo, s.center.solo, s.center.mute) = (true, true, true), [1.0, 0.0, 0.0]);
}

#[test]
fn mix_blends_with_the_input_before_the_output_gain() {
    assert_gains(
        |s| (s.center.mute, s.mix_percent, s.output_gain_db) = (true, 75.0, -20.0),
        [0.1, 0.025, 0.1],
    );
}

#[test]
fn chain_mode_has_no_stem_gains() {
    assert_gains(|s| (s.mode, s.center.mute, s.sides_gain_db) = (Mode::Chain, true, 12.0), [1.0; 3]);
}

#[test]
fn bypass_is_the_input_in_time() {
    let input = stereo_noise(1, 6000);
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..20 {
        let mut bypassed = random_settings(&mut rng, in_range);
        bypassed.bypass = true;
        assert_eq!(render(&bypassed, &input).main, input);
    }
}
