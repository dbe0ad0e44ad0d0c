//! The stems add up to the input, at the latency that the engine reports.

use unpan_engine::Engine;
use unpan_testkit::*;

use crate::*;

fn assert_stems_sum_to_input(rate: f32, settings: &Settings) {
    let input = stereo_noise(1, 6000);
    let out = render_at(rate, settings, &input);
    let error = stereo_error_db(&mixed(&[&out.left, &out.center, &out.right]), &input);
    assert!(
        error < -120.0,
        "{error} dB at {rate} Hz: {:?}",
        (settings.mode, settings.fft_size, settings.latency)
    );
    assert_eq!(out.main, input);
}

#[test]
fn stems_sum_to_the_input_in_every_mode_and_size() {
    for (mode, size, latency) in
        MODES.into_iter().flat_map(|m| SIZES.map(|s| LATENCIES.map(|l| (m, s, l)))).flatten()
    {
        assert_stems_sum_to_input(RATE, &in_mode(mode, |s| (s.fft_size, s.latency) = (size, latency)));
    }
}

#[test]
fn stems_sum_to_the_input_whatever_shapes_center() {
    for mode in SPECTRAL_MODES {
        let shaped = in_mode(mode, |s| {
            (s.mask_left, s.band_low_hz, s.band_high_hz, s.keep_drums_percent) = (-60.0, 200.0, 5000.0, 70.0);
            (s.balance_db, s.align_ms, s.auto_align) = (3.0, -1.3, true);
        });
        assert_stems_sum_to_input(RATE, &shaped);
    }
}

/// The sum is exact by construction, so only this shows that the frames themselves add up.
#[test]
fn a_window_over_the_whole_field_passes_everything_through_the_transforms() {
    let input = stereo_noise(2, 20_000);
    for (size, latency) in SIZES.into_iter().flat_map(|size| LATENCIES.map(|latency| (size, latency))) {
        let whole = in_mode(Mode::PanMask, |s| {
            (s.mask_left, s.mask_right, s.fft_size, s.latency) = (-100.0, 100.0, size, latency)
        });
        let error = stereo_error_db(&render(&whole, &input).center, &input);
        assert!(error < -120.0, "{size:?} {latency:?}: {error} dB");
    }
}

#[test]
fn frames_keep_their_duration_at_every_rate() {
    let rates = [
        (8e3, 512),
        (22_050.0, 2048),
        (44_100.0, 4096),
        (48e3, 4096),
        (96e3, 8192),
        (192e3, 16_384),
        (384e3, 32_768),
    ];
    for (rate, frame) in rates {
        assert_eq!(Engine::new(rate, &Settings::default()).unwrap().latency(), frame);
        assert_eq!(Engine::new(rate, &settings(|s| s.latency = Latency::Low)).unwrap().latency(), frame / 8);
        for mode in SPECTRAL_MODES {
            assert_stems_sum_to_input(rate, &in_mode(mode, |_| {}));
        }
    }
}

#[test]
fn only_hold_latency_delays_matrix_and_chain() {
    for mode in [Mode::Matrix, Mode::Chain] {
        assert_eq!(engine(&in_mode(mode, |_| {})).latency(), 0);
        let held = in_mode(mode, |s| s.hold_latency = true);
        assert_eq!(engine(&held).latency(), 4096);
        assert_stems_sum_to_input(RATE, &held);
    }
}

#[test]
fn a_size_change_during_playback_ends_at_the_new_latency_with_center_intact() {
    let input = dual_mono(&noise(3, 0.5, 30_000));
    for size in SIZES {
        let mut engine = engine(&in_mode(Mode::MinBin, |s| s.fft_size = FftSize::N2048));
        let out = play(&mut engine, &input, &[(20_000, in_mode(Mode::MinBin, |s| s.fft_size = size))]);
        assert_eq!(engine.latency(), size as usize);
        // 30 ms after the change.
        let expected = &delayed(&input[0], size as usize)[21_440..];
        assert_eq!(&out.main[0][21_440..], expected);
        assert!(error_db(&out.center[0][21_440..], expected) < -120.0);
    }
}

#[test]
fn a_size_change_in_silence_needs_no_fade() {
    let mut engine = engine(&in_mode(Mode::Matrix, |_| {}));
    let out = play(
        &mut engine,
        &dual_mono(&impulse(100, 1000)),
        &[(100, settings(|s| s.fft_size = FftSize::N512))],
    );
    assert_eq!(out.main[0], impulse(612, 1000));
}

#[test]
fn nothing_sounds_after_the_tail() {
    for (mode, latency) in MODES.into_iter().flat_map(|mode| LATENCIES.map(|latency| (mode, latency))) {
        let mut engine =
            engine(&in_mode(mode, |s| (s.latency, s.center.gain_db, s.align_ms) = (latency, 6.0, 2.0)));
        let input = stereo_noise(4, 3000).map(|channel| [channel, vec![0.0; 12_000]].concat());
        let out = play(&mut engine, &input, &[]);
        assert_eq!(energy(&excerpt(&out.main, 3000 + engine.tail()..).concat()), 0.0, "{mode:?} {latency:?}");
    }
}
