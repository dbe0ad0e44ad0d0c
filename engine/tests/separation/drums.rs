//! `keep_drums`.

use unpan_testkit::*;

use crate::*;

const LENGTH: usize = 48_000;

/// Four bursts of noise a second, each fading by 1/e in 20 ms.
fn snare() -> Audio {
    let hits: Vec<f32> = noise(1, 0.5, LENGTH)
        .iter()
        .zip(0..)
        .map(|(x, i)| x * (-(i % 12_000) as f32 / 960.0).exp())
        .collect();
    dual_mono(&hits)
}

#[test]
fn more_keep_drums_leaves_less_of_a_centered_snare_in_center() {
    for mode in SPECTRAL_MODES {
        let in_center = |amount| {
            relative_db(&render(&in_mode(mode, |s| s.keep_drums_percent = amount), &snare()).center, &snare())
        };
        let [none, half, full] = [0.0, 50.0, 100.0].map(in_center);
        assert!(none > -0.1 && half < -5.0 && full < half - 5.0, "{mode:?}: {none}, {half}, {full} dB");
    }
}

#[test]
fn notes_still_go_to_center() {
    let notes = dual_mono(&melody(1, LENGTH));
    for (mode, latency) in
        SPECTRAL_MODES.into_iter().flat_map(|mode| LATENCIES.map(|latency| (mode, latency)))
    {
        let out = render(&in_mode(mode, |s| (s.keep_drums_percent, s.latency) = (100.0, latency)), &notes);
        let error = stereo_error_db(&out.center, &notes);
        assert!(
            error < if latency == Latency::Full { -25.0 } else { -15.0 },
            "{mode:?} {latency:?}: {error} dB"
        );
    }
}
