//! `balance`, `align` and `auto_align`.

use unpan_testkit::*;

use crate::*;

const SECOND: usize = RATE as usize;

/// A centered source, and the mix of it with three others.
fn scene(length: usize) -> (Audio, Audio) {
    let [center, a, b, c] =
        [(1, 0.0), (2, -85.0), (3, 40.0), (4, 100.0)].map(|(seed, at)| panned(&melody(seed, length), at));
    let mix = mixed(&[&center, &a, &b, &c]);
    (center, mix)
}

#[test]
fn the_controls_bring_a_skewed_source_back_into_center() {
    let source = dual_mono(&melody(1, SECOND / 2));
    for mode in SPECTRAL_MODES {
        for (gain_db, late_ms, limit_db) in [(-2.0, 0.2, -60.0), (9.0, -0.513, -55.0), (0.0, 5.0, -35.0)] {
            let input = misaligned(&source, RATE, gain_db, late_ms);
            let left_over = |settings: Settings| relative_db(&render(&settings, &input).main, &input);
            let corrected = left_over(in_mode(mode, |s| {
                (s.center.mute, s.balance_db, s.align_ms) = (true, -gain_db, -late_ms)
            }));
            assert!(corrected < limit_db, "{mode:?}, {gain_db} dB, {late_ms} ms: {corrected} dB");
            // The pan mask looks at levels alone, so a delay does not trouble it.
            assert!(
                mode == Mode::PanMask
                    || left_over(in_mode(mode, |s| s.center.mute = true)) > corrected + 20.0
            );
        }
    }
}

#[test]
fn auto_align_finds_level_and_delay_within_two_seconds() {
    let (_, mix) = scene(2 * SECOND);
    for latency in LATENCIES {
        for (gain_db, late_ms) in [(0.0, 0.0), (-2.0, 0.2), (1.3, -0.047), (-3.5, -2.7)] {
            let mut engine = engine(&in_mode(Mode::MinBin, |s| (s.auto_align, s.latency) = (true, latency)));
            play(&mut engine, &misaligned(&mix, RATE, gain_db, late_ms), &[]);
            let (balance_db, align_ms) = engine.alignment();
            assert!((balance_db + gain_db).abs() < 0.2, "{latency:?}: {balance_db} dB for {gain_db}");
            assert!((align_ms + late_ms).abs() < 0.003, "{latency:?}: {align_ms} ms for {late_ms}");
        }
    }
}

#[test]
fn auto_align_restores_the_separation_and_costs_a_clean_mix_nothing() {
    let (center, mix) = scene(4 * SECOND);
    for mode in SPECTRAL_MODES {
        let sdr = |auto_align, gain_db, late_ms| {
            let out = render(
                &in_mode(mode, |s| s.auto_align = auto_align),
                &misaligned(&mix, RATE, gain_db, late_ms),
            );
            let truth = misaligned(&center, RATE, gain_db, late_ms);
            -stereo_error_db(&excerpt(&out.center, 2 * SECOND..), &excerpt(&truth, 2 * SECOND..))
        };
        let clean = sdr(false, 0.0, 0.0);
        assert!(sdr(true, 0.0, 0.0) > clean - 0.3, "{mode:?}");
        assert!(sdr(true, -2.0, 0.2) > clean - 1.5, "{mode:?}");
    }
}

#[test]
fn a_loud_panned_solo_does_not_drag_auto_align() {
    let (_, mix) = scene(3 * SECOND);
    let solo = scaled(&noise(5, 1.0, 12 * SECOND), 2.0);
    // The last one was recorded with spaced microphones.
    for (position, late_ms) in [(15.0, 0.0), (-24.0, 0.0), (100.0, 0.0), (-50.0, 0.6)] {
        let mut engine = engine(&in_mode(Mode::MinBin, |s| s.auto_align = true));
        play(&mut engine, &mix, &[]);
        play(&mut engine, &misaligned(&panned(&solo, position), RATE, 0.0, late_ms), &[]);
        let (balance_db, align_ms) = engine.alignment();
        assert!(
            balance_db.abs() < 0.2 && align_ms.abs() < 0.003,
            "{position}: {balance_db} dB, {align_ms} ms"
        );
    }
}

#[test]
fn auto_align_starts_from_the_controls() {
    let mut engine = engine(&in_mode(Mode::MinBin, |s| (s.auto_align, s.balance_db) = (true, 8.0)));
    assert_eq!(engine.alignment(), (8.0, 0.0));
    play(&mut engine, &misaligned(&scene(2 * SECOND).1, RATE, -9.5, 0.0), &[]);
    assert!((engine.alignment().0 - 9.5).abs() < 0.2);
}

#[test]
fn anti_phase_hiss_does_not_mislead_auto_align() {
    let hiss = noise(1, 0.02, 2 * SECOND);
    let record = mixed(&[&dual_mono(&melody(1, 2 * SECOND)), &[scaled(&hiss, -1.0), hiss]]);
    for late_ms in [0.0, 0.2] {
        let mut engine = engine(&in_mode(Mode::MinBin, |s| s.auto_align = true));
        play(&mut engine, &misaligned(&record, RATE, 0.0, late_ms), &[]);
        assert!((engine.alignment().1 + late_ms).abs() < 0.003, "{:?} for {late_ms} ms", engine.alignment());
    }
}
