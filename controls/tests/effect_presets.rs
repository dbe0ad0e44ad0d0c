//! Each preset of the effect chain does what its description says.

use std::ops::Range;

use unpan_controls::factory_preset;
use unpan_engine::Settings;
use unpan_testkit::*;

const LENGTH: usize = 48_000;

/// The middle of the input and of the preset's output, in time with each other.
fn before_and_after(preset: &str, input: &Audio) -> [Audio; 2] {
    let settings = factory_preset(preset).expect("a factory preset").values.settings();
    [input, &render(&settings, input).main].map(|audio| excerpt(audio, 24_000..38_400))
}

/// The gains, in dB, of Mid and Side for a tone at `position`.
fn mid_and_side_gains(preset: &str, hz: f32, position: f32) -> [f64; 2] {
    let [before, after] =
        before_and_after(preset, &panned(&tone(hz, 0.3, LENGTH), position)).map(|it| mid_side(&it));
    [0, 1].map(|part| level_db(&after[part]) - level_db(&before[part]))
}

#[test]
fn center_hi_hat_moves_the_highs_inward_at_about_their_level_and_leaves_the_rest() {
    let mix =
        mixed(&[&panned(&tone(10_000.0, 0.2, LENGTH), 60.0), &panned(&tone(400.0, 0.2, LENGTH), -60.0)]);
    let [before, after] = before_and_after("center-hi-hat", &mix);
    let amplitudes = |audio: &Audio, hz| audio.each_ref().map(|channel| tone_amplitude(channel, hz));
    let position = |[left, right]: [f64; 2]| 100.0 * (right - left) / (right + left);
    let level = |[left, right]: [f64; 2]| db(left.hypot(right));
    assert!((0.0..20.0).contains(&position(amplitudes(&after, 10_000.0))));
    assert!((level(amplitudes(&after, 10_000.0)) - level(amplitudes(&before, 10_000.0))).abs() < 1.5);
    assert!((position(amplitudes(&after, 400.0)) + 60.0).abs() < 1.0);
}

#[test]
fn warm_mid_adds_even_and_odd_harmonics_to_mid_alone() {
    let [before, after] =
        before_and_after("warm-mid", &panned(&tone(200.0, 0.4, LENGTH), 30.0)).map(|it| mid_side(&it));
    for harmonic in [400.0, 600.0] {
        let level = db(tone_amplitude(&after[0], harmonic) / tone_amplitude(&after[0], 200.0));
        assert!((-45.0..-25.0).contains(&level), "{harmonic} Hz at {level} dB");
    }
    assert!((level_db(&after[0]) - level_db(&before[0])).abs() < 0.5);
    assert!(error_db(&after[1], &before[1]) < -120.0);
}

#[test]
fn mono_bass_empties_side_under_120_hz_and_moves_nothing_above() {
    for hz in [30.0, 60.0, 120.0] {
        let [mid, side] = mid_and_side_gains("mono-bass", hz, -100.0);
        assert!(mid.abs() < 0.01 && side < -50.0, "{hz} Hz: {mid} and {side} dB");
    }
    for hz in [200.0, 1000.0] {
        let [before, after] = before_and_after("mono-bass", &panned(&tone(hz, 0.3, LENGTH), -100.0));
        assert!(stereo_error_db(&after, &before) < -70.0, "{hz} Hz");
    }
}

#[test]
fn widen_lifts_side_above_the_bass_and_keeps_the_mono_sum() {
    for (hz, lift) in [(50.0, 0.0), (500.0, 4.0), (8000.0, 4.0)] {
        let [_, side] = mid_and_side_gains("widen", hz, 40.0);
        assert!((side - lift).abs() < 0.1, "{hz} Hz: {side} dB");
    }
    let [before, after] = before_and_after("widen", &stereo_noise(1, LENGTH)).map(|it| mid_side(&it));
    assert!(error_db(&after[0], &before[0]) < -120.0);
}

#[test]
fn inside_out_exchanges_mid_and_side() {
    let [[mid, side], after] =
        before_and_after("inside-out", &stereo_noise(1, LENGTH)).map(|it| mid_side(&it));
    assert!(stereo_error_db(&after, &[side, mid]) < -120.0);
}

#[test]
fn dialogue_boost_lifts_a_quiet_voice_and_its_presence_most_and_lowers_the_rest() {
    let settings = factory_preset("dialogue-boost").expect("a factory preset").values.settings();
    let mut plain = settings;
    (plain.slots, plain.sides_gain_db) = (Settings::default().slots, 0.0);
    let at_level = |gain: f32| {
        let mix = mixed(&[&dual_mono(&singer(1, RATE, LENGTH)), &band(RATE, LENGTH)]);
        let mix = mix.map(|channel| scaled(&channel, gain));
        [&plain, &settings].map(|settings| render(settings, &mix))
    };
    let ([before, after], [loud_before, loud_after]) = (at_level(0.1), at_level(3.0));
    let (quiet, loud) =
        (relative_db(&after.center, &before.center), relative_db(&loud_after.center, &loud_before.center));
    assert!(quiet > 7.0 && (1.0..quiet - 3.0).contains(&loud), "{quiet} and {loud} dB");
    assert!((relative_db(&after.left, &before.left) + 5.0).abs() < 0.01);

    // The signals are a second long, so a bin is 1 Hz wide.
    let lift_db = |hz: Range<usize>| {
        let [before, after] = [&before, &after].map(|it| {
            // Tapered, or the loud lows leak from the signal's cut ends into the presence band.
            let taper =
                |(index, x): (usize, &f32)| x * (std::f32::consts::PI * index as f32 / LENGTH as f32).sin();
            let tapered: Vec<f32> = it.center[0].iter().enumerate().map(taper).collect();
            power_spectrum(&tapered)[hz.clone()].iter().sum::<f64>()
        });
        10.0 * (after / before).log10()
    };
    let [presence, body] = [lift_db(2300..2700), lift_db(300..600)];
    assert!(presence > body + 2.5, "{presence} against {body} dB");
}
