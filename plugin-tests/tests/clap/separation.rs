use unpan_host::Audio;
use unpan_host::signal::{after, error_db, level_db, tone};
use unpan_testkit::{noise, panned};

use crate::{RATE, SPECTRAL_MODES, play, start};

/// One source, at a position from −100 to 100.
fn panned_noise(position: f32) -> Audio {
    panned(&noise(1, 0.5, RATE / 2), position).into()
}

#[test]
fn muting_center_drops_dual_mono_tones_by_90_db() {
    for mode in SPECTRAL_MODES.into_iter().chain(["matrix"]) {
        let mut plugin = start("Unpan", &format!("mode={mode} center_gain=-inf"));
        for hertz in [500.0, 997.0, 4000.0, 15_000.0] {
            plugin.reset();
            let input = tone(hertz, [0.5; 2], RATE / 2);
            let drop = level_db(&input) - level_db(&after(&play(&mut plugin, &input), RATE / 4));
            assert!(drop >= 90.0, "{mode}: {hertz} Hz drops by {drop:.1} dB");
        }
    }
}

#[test]
fn a_hard_panned_source_comes_out_of_its_own_port_and_not_center() {
    for mode in SPECTRAL_MODES {
        for (position, port) in [(-100.0, 2..4), (100.0, 6..8)] {
            let mut plugin = start("Unpan Stems", &format!("mode={mode}"));
            let input = panned_noise(position);
            let output = play(&mut plugin, &input);
            let leak = level_db(&output[4..6]) - level_db(&input);
            assert!(leak < -90.0, "{mode}: {leak:.1} dB of a source at {position} is in Center");
            assert!(error_db(&output[port], &input, plugin.latency()) < -90.0, "{mode} at {position}");
        }
    }
}

#[test]
fn pan_mask_finds_a_source_at_any_position() {
    for position in [-100.0, -63.0, 0.0, 28.0, 100.0] {
        let window = format!("mask_left={} mask_right={}", position - 2.0, position + 2.0);
        let mut plugin = start("Unpan Stems", &format!("mode=pan-mask mask_softness=0 {window}"));
        let input = panned_noise(position);
        let error = error_db(&play(&mut plugin, &input)[4..6], &input, plugin.latency());
        assert!(error < -90.0, "Center is {error:.1} dB from a source at {position}");
    }
}
