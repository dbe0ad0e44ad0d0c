//! Ducking in only the bands in which the sidechain sounds.

use unpan_testkit::*;

use crate::*;

const LENGTH: usize = 3 * SECOND;
/// The tones in the middle of the music.
const TONES: [f32; 3] = [150.0, 1000.0, 7000.0];

fn focused(mode: Mode, focus: f32, change: impl FnOnce(&mut Settings)) -> Settings {
    in_mode(mode, |s| {
        (s.duck.depth_db, s.duck.focus_percent) = (20.0, focus);
        change(s);
    })
}

fn ducked(settings: &Settings, sidechain: &Audio) -> Vec<f32> {
    let [a, b, c] = TONES.map(|hz| tone(hz, 0.2, LENGTH));
    let [left, _] = render_ducked(settings, &dual_mono(&sum(&[&a, &b, &c])), sidechain).main;
    left
}

/// The gain of each tone in dB, over the 40 ms from `start`.
fn gains_db(output: &[f32], start: usize) -> [f64; 3] {
    TONES.map(|hz| db(tone_amplitude(&output[start..][..40 * MS], hz) / 0.2))
}

#[track_caller]
fn assert_gains(
    output: &[f32],
    start: usize,
    expected: [f64; 3],
    tolerance: f64,
    case: impl std::fmt::Debug,
) {
    for (gain, expected) in gains_db(output, start).into_iter().zip(expected) {
        assert_near(gain, expected, tolerance, (&case, start / MS));
    }
}

#[test]
fn the_sidechains_band_gets_the_whole_depth_and_the_rest_what_focus_leaves() {
    let sidechain = dual_mono(&tone(1000.0, 0.1, LENGTH));
    for (mode, focus) in
        [(Mode::CenterCut, 0.0), (Mode::MinBin, 25.0), (Mode::CenterCut, 100.0), (Mode::PanMask, 100.0)]
    {
        let rest = -0.2 * (100.0 - f64::from(focus));
        assert_gains(
            &ducked(&focused(mode, focus, |_| {}), &sidechain),
            2 * SECOND,
            [rest, -20.0, rest],
            0.1,
            (mode, focus),
        );
    }
}

#[test]
fn it_works_at_any_size_and_latency_and_from_either_channel() {
    let framings =
        SIZES.map(|size| (size, Latency::Full)).into_iter().chain([(FftSize::N4096, Latency::Low)]);
    for (framing, position) in framings.zip([-100.0, 100.0, 0.0].into_iter().cycle()) {
        let settings = focused(Mode::CenterCut, 100.0, |s| (s.fft_size, s.latency) = framing);
        let output = ducked(&settings, &panned(&tone(1000.0, 0.1, LENGTH), position));
        assert_gains(&output, 2 * SECOND, [0.0, -20.0, 0.0], 0.3, framing);
    }
}

#[test]
fn the_band_is_down_for_the_first_sound_stays_through_the_hold_and_comes_back() {
    for start in [SECOND / 2, SECOND / 2 + 333, SECOND / 2 + 777] {
        let sidechain = dual_mono(&bursts(&tone(1000.0, 0.1, LENGTH), &[(start, SECOND)]));
        let output = ducked(&focused(Mode::CenterCut, 100.0, |_| {}), &sidechain);
        assert_gains(&output, start - 100 * MS, [0.0; 3], 0.01, "before");
        assert_gains(&output, start - 15 * MS, [0.0, -20.0, 0.0], 1.0, "the first sound");
        assert_gains(&output, SECOND + 300 * MS, [0.0, -20.0, 0.0], 1.0, "the hold");
        assert_gains(&output, 2 * SECOND, [0.0; 3], 0.01, "after");
    }
}

#[test]
fn the_dip_follows_the_sidechain_to_another_band() {
    let [low, high] = [(150.0, (0, SECOND)), (7000.0, (SECOND, LENGTH))]
        .map(|(hz, span)| bursts(&tone(hz, 0.1, LENGTH), &[span]));
    let output = ducked(&focused(Mode::CenterCut, 100.0, |_| {}), &dual_mono(&sum(&[&low, &high])));
    assert_gains(&output, 900 * MS, [-20.0, 0.0, 0.0], 0.2, "low");
    assert_gains(&output, 2500 * MS, [0.0, 0.0, -20.0], 0.2, "high");
}

#[test]
fn noise_and_syllables_do_not_make_the_bands_warble() {
    // A one-pole low pass at 54 Hz, which puts the highest tone's band near the edge of counting.
    let mut state = 0.0;
    let mut darken = |sample: &f32| {
        state += 0.007 * (sample - state);
        state
    };
    let dark: Vec<f32> = noise(1, 1.0, LENGTH).iter().map(&mut darken).collect();
    let syllables: Vec<f32> =
        dark.iter().zip(tone(2.0, 1.0, LENGTH)).map(|(x, swell)| x * swell * swell).collect();
    for (case, sidechain) in [("noise", dark), ("syllables", syllables)] {
        let output = ducked(&focused(Mode::CenterCut, 100.0, |_| {}), &dual_mono(&sidechain));
        let course: Vec<_> =
            (SECOND..5 * SECOND / 2).step_by(20 * MS).map(|at| gains_db(&output, at)).collect();
        for tone in 0..TONES.len() {
            let gains = || course.iter().map(|gains| gains[tone]);
            // A warble goes both ways. Settling in one direction is none.
            let travel =
                |sign: f64| gains().zip(gains().skip(1)).map(|(a, b)| (sign * (b - a)).max(0.0)).sum::<f64>();
            assert!(
                travel(1.0).min(travel(-1.0)) < 0.5,
                "{case}, {} Hz: {:.1?}",
                TONES[tone],
                gains().collect::<Vec<_>>()
            );
        }
        assert!((-19.5..-1.0).contains(&course[0][2]), "{case} is not at the edge: {} dB", course[0][2]);
        assert_near(course[0][1], -20.0, 0.5, case);
    }
}

#[test]
fn the_sides_stay_in_the_sidechains_band_too() {
    let input = panned(&tone(1000.0, 0.3, SECOND), -100.0);
    let out = render_ducked(&focused(Mode::CenterCut, 100.0, |_| {}), &input, &dual_mono(&input[0])).main;
    assert!(stereo_error_db(&out, &input) < -100.0);
}
