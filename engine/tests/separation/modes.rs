//! What each mode puts in which stem.

use std::f64::consts::FRAC_1_SQRT_2;

use unpan_testkit::*;

use crate::*;

const LENGTH: usize = 24_000;

/// The part that no frame over the signal's abrupt ends reaches.
fn steady(audio: &Audio) -> Audio {
    excerpt(audio, 8192..LENGTH - 4096)
}

fn center_share_db(settings: &Settings, input: &Audio) -> f64 {
    relative_db(&steady(&render(settings, input).center), &steady(input))
}

#[test]
fn center_removal_drops_dual_mono_tones_by_90_db() {
    for mode in MODES.into_iter().filter(|mode| *mode != Mode::Chain) {
        for hz in [500.0, 997.0, 3163.0, 8000.0, 15_000.0] {
            let input = dual_mono(&tone(hz, 0.5, LENGTH));
            let out = render(&in_mode(mode, |s| s.center.gain_db = SILENT), &input);
            let left_over = relative_db(&steady(&out.main), &steady(&input));
            assert!(left_over < -90.0, "{mode:?} at {hz} Hz: {left_over} dB");
        }
    }
}

#[test]
fn a_hard_panned_signal_stays_in_its_own_stem() {
    for (mode, position) in SPECTRAL_MODES.into_iter().flat_map(|mode| [(mode, -100.0), (mode, 100.0)]) {
        let input = panned(&noise(1, 0.5, LENGTH), position);
        let out = render(&in_mode(mode, |_| {}), &input);
        assert!(relative_db(&out.center, &input) < -90.0, "{mode:?}");
        assert!(
            stereo_error_db(if position < 0.0 { &out.left } else { &out.right }, &input) < -90.0,
            "{mode:?}"
        );
    }
}

#[test]
fn min_bin_and_center_cut_take_the_part_that_the_channels_share() {
    // A gain of 1 on the left and 0.25 on the right.
    let input = panned(&tone(1000.0, 0.8, LENGTH), -60.0);
    for mode in [Mode::MinBin, Mode::CenterCut] {
        let out = render(&in_mode(mode, |_| {}), &input);
        assert!(
            stereo_error_db(&steady(&out.center), &steady(&dual_mono(&tone(1000.0, 0.2, LENGTH)))) < -90.0
        );
    }
}

#[test]
fn pan_mask_finds_a_source_at_any_position() {
    let source = noise(2, 0.5, LENGTH);
    for position in [-100.0, -99.0, -73.3, -25.0, 0.0, 10.0, 41.4, 100.0] {
        let on_it = in_mode(Mode::PanMask, |s| {
            (s.mask_left, s.mask_right, s.mask_softness_percent) = (position, position, 0.0)
        });
        let input = panned(&source, position);
        let error = stereo_error_db(&render(&on_it, &input).center, &input);
        assert!(error < -90.0, "{position}: {error} dB");
        let beside = panned(&source, if position > 0.0 { position - 1.0 } else { position + 1.0 });
        assert!(center_share_db(&on_it, &beside) < -90.0, "{position}");
    }
}

#[test]
fn pan_mask_splits_three_sources_whole_even_with_crossed_ends() {
    let [left, center, right] =
        [(700.0, -55.0), (2500.0, 30.0), (6000.0, 80.0)].map(|(hz, at)| panned(&tone(hz, 0.3, LENGTH), at));
    let out = render(
        &in_mode(Mode::PanMask, |s| (s.mask_left, s.mask_right) = (40.0, 20.0)),
        &mixed(&[&left, &center, &right]),
    );
    for (found, source) in [(out.left, left), (out.center, center), (out.right, right)] {
        assert!(stereo_error_db(&steady(&found), &steady(&source)) < -90.0);
    }
}

#[test]
fn softness_fades_center_out_beyond_the_window() {
    let soft = in_mode(Mode::PanMask, |s| s.mask_softness_percent = 100.0);
    let share_at = |position| center_share_db(&soft, &panned(&tone(1000.0, 0.5, LENGTH), position));
    assert!(share_at(10.0).abs() < 0.01);
    assert!((share_at(-35.0) + 6.02).abs() < 0.05);
    assert!(share_at(61.0) < -90.0);
}

#[test]
fn the_floor_is_in_dbfs() {
    // On a bin, with its two neighbours 6 dB lower.
    let input = dual_mono(&tone(1500.0, 0.1, LENGTH));
    let share_with =
        |floor_db| center_share_db(&in_mode(Mode::PanMask, |s| s.mask_floor_db = floor_db), &input);
    assert!(share_with(-19.9) < -90.0);
    assert!(share_with(-20.1) > -6.0);
    assert!(share_with(-26.2).abs() < 0.01);
}

#[test]
fn nothing_outside_the_band_enters_center() {
    for mode in SPECTRAL_MODES {
        let band = in_mode(mode, |s| (s.band_low_hz, s.band_high_hz) = (300.0, 4000.0));
        let share_at = |hz| center_share_db(&band, &dual_mono(&tone(hz, 0.5, LENGTH)));
        assert!(share_at(100.0) < -80.0 && share_at(5000.0) < -80.0, "{mode:?}");
        assert!(share_at(400.0).abs() < 0.01 && share_at(3400.0).abs() < 0.01, "{mode:?}");
        assert!((share_at(300.0) + 6.02).abs() < 0.1 && (share_at(4000.0) + 6.02).abs() < 0.1, "{mode:?}");
    }
}

fn combination(input: &Audio, left: f64, right: f64) -> Vec<f32> {
    sum(&[&scaled(&input[0], left as f32), &scaled(&input[1], right as f32)])
}

#[test]
fn matrix_stems_are_mid_and_side_at_either_scale() {
    let input = stereo_noise(3, 2000);
    let (mid, side, silence) =
        (combination(&input, 0.5, 0.5), combination(&input, 0.5, -0.5), vec![0.0; 2000]);
    for scale in [MatrixScale::Half, MatrixScale::Orthonormal] {
        let out = render(&in_mode(Mode::Matrix, |s| s.matrix_scale = scale), &input);
        assert!(stereo_error_db(&out.center, &dual_mono(&mid)) < -120.0);
        assert!(stereo_error_db(&out.left, &[side.clone(), silence.clone()]) < -120.0);
        assert!(stereo_error_db(&out.right, &[silence.clone(), scaled(&side, -1.0)]) < -120.0);
    }
}

#[test]
fn decode_undoes_encode() {
    let input = stereo_noise(4, 2000);
    for (scale, factor) in [(MatrixScale::Half, 0.5), (MatrixScale::Orthonormal, FRAC_1_SQRT_2)] {
        let through = |io, audio: &Audio| {
            render(&in_mode(Mode::Matrix, |s| (s.matrix_io, s.matrix_scale) = (io, scale)), audio).main
        };
        let encoded = through(MatrixIo::Encode, &input);
        assert!(
            stereo_error_db(
                &encoded,
                &[combination(&input, factor, factor), combination(&input, factor, -factor)]
            ) < -120.0
        );
        assert!(stereo_error_db(&through(MatrixIo::Decode, &encoded), &input) < -120.0);
    }
}

#[test]
fn the_frames_hand_over_without_a_buzz() {
    // Tones that beat within a bin make each frame's answer differ from the last.
    let [a, b, c] =
        [(220.0, 0.0), (227.0, -80.0), (236.0, 60.0)].map(|(hz, at)| panned(&tone(hz, 0.3, LENGTH), at));
    let input = mixed(&[&a, &b, &c]);
    for (mode, latency) in
        SPECTRAL_MODES.into_iter().flat_map(|mode| LATENCIES.map(|latency| (mode, latency)))
    {
        let center = steady(&render(&in_mode(mode, |s| s.latency = latency), &input).center);
        let buzz = click_db(&center[0]);
        assert!(buzz < -80.0, "{mode:?}, {latency:?}: {buzz} dB");
    }
}
