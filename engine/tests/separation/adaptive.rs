//! The adaptive mode: what holds whatever its weights, and what its weights must achieve.

use std::f32::consts::TAU;

use unpan_testkit::*;

use crate::*;

const SECONDS: f32 = 2.0;
const LENGTH: usize = (SECONDS * RATE) as usize;

/// Notes with partials up to 3.5 kHz, and vibrato: the same sound at any rate.
fn melody_at(rate: f32, notes_hz: &[f32], note_seconds: f32, vibrato: f32) -> Vec<f32> {
    let sample = |index: usize| {
        let time = index as f32 / rate;
        let (hz, age) = (notes_hz[(time / note_seconds) as usize % notes_hz.len()], time % note_seconds);
        let phase = hz * (age + vibrato * (TAU * 5.5 * age).sin() / (TAU * 5.5));
        let envelope = (age.min(note_seconds - age) / 0.03).min(1.0);
        let partials = (1..(3500.0 / hz) as u8).map(f32::from).map(|n| (TAU * (n * phase).fract()).sin() / n);
        0.1 * envelope * partials.sum::<f32>()
    };
    (0..(SECONDS * rate) as usize).map(sample).collect()
}

/// A singer and two players, whose partials often coincide.
fn trio_at(rate: f32) -> [Vec<f32>; 3] {
    [
        melody_at(rate, &[220.0, 247.0, 294.0, 262.0], 0.5, 0.02),
        melody_at(rate, &[147.0, 165.0, 131.0], 0.4, 0.0),
        melody_at(rate, &[330.0, 392.0, 440.0, 349.0], 0.25, 0.0),
    ]
}

/// The trio at three positions, and its mix.
fn placed(trio: &[Vec<f32>; 3], positions: [f32; 3]) -> ([Audio; 3], Audio) {
    let parts = [0, 1, 2].map(|index| panned(&trio[index], positions[index]));
    let mix = mixed(&parts.each_ref());
    (parts, mix)
}

fn usual_mix() -> (Audio, Audio) {
    let ([singer, ..], mix) = placed(&trio_at(RATE), [0.0, -45.0, 70.0]);
    (singer, mix)
}

fn adaptive(change: impl FnOnce(&mut Settings)) -> Settings {
    in_mode(Mode::Adaptive, change)
}

fn window(left: f32, right: f32) -> Settings {
    adaptive(|s| (s.mask_left, s.mask_right) = (left, right))
}

fn center(settings: &Settings, input: &Audio) -> Audio {
    render(settings, input).center
}

#[test]
fn it_beats_every_classic_mode_at_either_latency() {
    let (singer, mix) = usual_mix();
    for (latency, margin_db) in [(Latency::Full, 3.0), (Latency::Low, 1.0)] {
        let error = |mode| stereo_error_db(&center(&in_mode(mode, |s| s.latency = latency), &mix), &singer);
        let classic =
            [Mode::MinBin, Mode::CenterCut, Mode::PanMask].map(error).into_iter().fold(0.0, f64::min);
        let learned = error(Mode::Adaptive);
        assert!(learned < classic - margin_db, "{latency:?}: {learned} dB against {classic} dB");
    }
}

#[test]
fn it_beats_center_cut_at_every_fft_size() {
    let (singer, mix) = usual_mix();
    for size in SIZES {
        let error = |mode| stereo_error_db(&center(&in_mode(mode, |s| s.fft_size = size), &mix), &singer);
        let (learned, classic) = (error(Mode::Adaptive), error(Mode::CenterCut));
        assert!(learned < classic - 0.5, "{size:?}: {learned} dB against {classic} dB");
    }
}

#[test]
fn level_makes_no_difference() {
    let (_, mix) = usual_mix();
    let expected = center(&adaptive(|_| {}), &mix);
    for gain in [1e-4, 0.37, 1e3] {
        let found = center(&adaptive(|_| {}), &mix.each_ref().map(|channel| scaled(channel, gain)));
        let error = stereo_error_db(&found.map(|channel| scaled(&channel, 1.0 / gain)), &expected);
        assert!(error < -70.0, "{gain}: {error} dB");
    }
}

#[test]
fn swapping_the_channels_nearly_swaps_the_output() {
    let (_, [left, right]) = usual_mix();
    for (from, to) in [(-10.0, 10.0), (-70.0, -20.0)] {
        let expected = center(&window(from, to), &[left.clone(), right.clone()]);
        let mut found = center(&window(-to, -from), &[right.clone(), left.clone()]);
        found.reverse();
        let error = stereo_error_db(&found, &expected);
        // The network learns this from mirrored scenes.
        assert!(error < -22.0, "{from}…{to}: {error} dB");
    }
}

#[test]
fn the_sample_rate_makes_little_difference() {
    let error_at = |rate| {
        let ([singer, ..], mix) = placed(&trio_at(rate), [0.0, -45.0, 70.0]);
        stereo_error_db(&render_at(rate, &adaptive(|_| {}), &mix).center, &singer)
    };
    let usual = error_at(RATE);
    for rate in [11_025.0, 44_100.0, 96e3, 192e3] {
        let error = error_at(rate);
        assert!((error - usual).abs() < 1.5, "{rate} Hz: {error} dB against {usual} dB");
    }
}

#[test]
fn a_lone_source_is_taken_whole_inside_the_window_and_left_outside() {
    let source = noise(1, 0.5, 12_000);
    let cases = [
        (-10.0, 10.0, 0.0, 100.0),
        (-10.0, 10.0, 10.0, -30.0),
        (20.0, 60.0, 27.0, 0.0),
        (-100.0, -100.0, -100.0, -80.0),
        (70.0, 100.0, 100.0, -100.0),
    ];
    for (latency, (from, to, inside, outside)) in
        LATENCIES.into_iter().flat_map(|l| cases.map(|case| (l, case)))
    {
        let settings = adaptive(|s| (s.mask_left, s.mask_right, s.latency) = (from, to, latency));
        let (inside, outside) = (panned(&source, inside), panned(&source, outside));
        let error = stereo_error_db(&center(&settings, &inside), &inside);
        let leak = relative_db(&center(&settings, &outside), &outside);
        assert!(error < -90.0 && leak < -90.0, "{latency:?}, {from}…{to}: {error} dB, {leak} dB");
    }
}

#[test]
fn an_off_center_window_lifts_its_source_out_of_a_mix_as_a_stereo_image() {
    let (parts, mix) = placed(&trio_at(RATE), [0.0, -45.0, 100.0]);
    for (from, to, part) in [(-55.0, -35.0, 1), (-70.0, -40.0, 1), (60.0, 100.0, 2), (100.0, 100.0, 2)] {
        let error = stereo_error_db(&center(&window(from, to), &mix), &parts[part]);
        assert!(error < -9.0, "{from}…{to}: {error} dB");
    }
}

#[test]
fn left_and_right_are_the_sources_on_each_side_of_the_window_in_stereo() {
    let ([singer, near, far], mix) = placed(&trio_at(RATE), [0.0, -45.0, 70.0]);
    let out = render(&adaptive(|_| {}), &mix);
    let errors = [stereo_error_db(&out.left, &near), stereo_error_db(&out.right, &far)];
    assert!(errors.iter().all(|error| *error < -12.0), "{errors:?} dB");

    let out = render(&window(-55.0, -35.0), &mix);
    let (error, leak) = (stereo_error_db(&out.right, &mixed(&[&singer, &far])), relative_db(&out.left, &mix));
    assert!(error < -12.0 && leak < -20.0, "{error} dB, {leak} dB");
}

#[test]
fn a_lone_source_outside_the_window_is_all_on_its_side() {
    let source = noise(1, 0.5, 12_000);
    for (from, to, position) in
        [(-10.0, 10.0, -30.0), (-10.0, 10.0, 100.0), (40.0, 60.0, 20.0), (-100.0, -80.0, 100.0)]
    {
        let input = panned(&source, position);
        let out = render(&window(from, to), &input);
        let error = stereo_error_db(if position < from { &out.left } else { &out.right }, &input);
        assert!(error < -90.0, "{position} beside {from}…{to}: {error} dB");
    }
}

#[test]
fn the_stems_follow_a_window_that_moves() {
    let ([singer, near, far], mix) = placed(&trio_at(RATE), [0.0, -45.0, 70.0]);
    // A sweep from the middle onto the left source, over a fifth of a second.
    let sweep: Vec<_> =
        (1..=45).map(|step| (30_000 + 200 * step, window(-10.0 - step as f32, 10.0 - step as f32))).collect();
    let mut engine = engine(&adaptive(|_| {}));
    let (out, late) = (play(&mut engine, &mix, &sweep), engine.latency());
    let error = |found: &Audio, truth: &Audio| {
        stereo_error_db(&excerpt(found, 48_000 + late..), &excerpt(truth, 48_000..LENGTH - late))
    };
    let errors = [error(&out.center, &near), error(&out.right, &mixed(&[&singer, &far]))];
    assert!(errors.iter().all(|error| *error < -9.0), "{errors:?} dB");
}

#[test]
fn source_width_goes_from_a_point_to_a_whole_wide_source() {
    let sung = singer(1, RATE, LENGTH);
    let spread = [331, 877].map(|delay| scaled(&delayed(&sung, delay), 0.45));
    let wide = mixed(&[&dual_mono(&sung), &spread]);
    let left_out = [0.0, 25.0, 100.0].map(|percent| {
        stereo_error_db(&center(&adaptive(|s| s.source_width_percent = percent), &wide), &wide)
    });
    assert!(left_out[0] > -14.0 && left_out[1] < left_out[0] && left_out[2] < -20.0, "{left_out:?} dB");
}

#[test]
fn a_wider_window_takes_more_and_the_full_window_everything() {
    let ([singer, near, _], mix) = placed(&trio_at(RATE), [0.0, -45.0, 100.0]);
    let error = stereo_error_db(&center(&window(-55.0, 55.0), &mix), &mixed(&[&singer, &near]));
    assert!(error < -10.0, "{error} dB");

    let diffuse = [1, 2].map(|seed| noise(seed, 0.3, 24_000));
    let taken =
        [10.0, 40.0, 70.0, 90.0].map(|end| relative_db(&center(&window(-end, end), &diffuse), &diffuse));
    assert!(taken.is_sorted(), "{taken:?}");
    assert!(stereo_error_db(&center(&window(-100.0, 100.0), &diffuse), &diffuse) < -100.0);
}

#[test]
fn softness_takes_in_a_source_beside_the_window() {
    let ([_, beside, _], mix) = placed(&trio_at(RATE), [0.0, -28.0, 80.0]);
    let [hard, soft] = [0.0, 100.0].map(|softness| adaptive(|s| s.mask_softness_percent = softness));
    // Half way down the widest skirt, of 50 positions.
    let lone = panned(&noise(1, 0.5, 12_000), 35.0);
    assert!((relative_db(&center(&soft, &lone), &lone) - db(0.5)).abs() < 0.2);
    assert!(relative_db(&center(&hard, &lone), &lone) < -90.0);

    let share = |settings| {
        let found = center(settings, &mix).concat();
        found.iter().zip(beside.concat()).map(|(a, b)| f64::from(a * b)).sum::<f64>()
            / energy(&beside.concat())
    };
    let (hard, soft) = (share(&hard), share(&soft));
    assert!(hard < 0.2 && soft > 0.5, "{hard}, {soft}");
}

#[test]
fn the_floor_keeps_quiet_sound_out() {
    let input = dual_mono(&sum(&[&tone(500.0, 0.5, 24_000), &tone(3000.0, 0.001, 24_000)]));
    let [found, _] = excerpt(&center(&adaptive(|s| s.mask_floor_db = -50.0), &input), 6000..18_000);
    assert!(db(tone_amplitude(&found, 500.0) / 0.5).abs() < 0.1);
    assert!(db(tone_amplitude(&found, 3000.0) / 0.001) < -40.0);
}

#[test]
fn keep_drums_leaves_centered_hits_out_and_the_singer_in() {
    let [singer, ..] = trio_at(RATE);
    let hit = |(index, hiss): (usize, f32)| {
        let age = (index % 12_000) as f32 / RATE;
        (hiss + 0.3 * (TAU * 70.0 * age).sin()) * (-age / 0.04).exp()
    };
    let drums: Vec<f32> = noise(1, 0.6, LENGTH).into_iter().enumerate().map(hit).collect();
    let (mix, singer) = (dual_mono(&sum(&[&singer, &drums])), dual_mono(&singer));
    let untouched = stereo_error_db(&mix, &singer);
    for latency in LATENCIES {
        let found = center(&adaptive(|s| (s.keep_drums_percent, s.latency) = (100.0, latency)), &mix);
        let error = stereo_error_db(&found, &singer);
        assert!(error < untouched - 8.0, "{latency:?}: {error} dB, from {untouched} dB");
    }
}

#[test]
fn a_huge_burst_is_forgotten_within_a_second() {
    let (singer, mix) = usual_mix();
    let mut spoilt = mix.clone();
    for (seed, channel) in (1..).zip(&mut spoilt) {
        channel[10_000..12_000].copy_from_slice(&noise(seed, 1e5, 2000));
    }
    let [clean, after] = [mix, spoilt].map(|input| {
        stereo_error_db(&excerpt(&center(&adaptive(|_| {}), &input), 60_000..), &excerpt(&singer, 60_000..))
    });
    assert!(after < clean + 1.5, "{after} dB against {clean} dB");
}
