use std::iter::repeat;

use unpan_host::signal::{after, error_db, level_db, noise};
use unpan_host::{Instance, Setup};

use crate::{RATE, SPECTRAL_MODES, choices, load, play, start, sum_of_stems};

/// Noise cancels only at the one true delay, so a null at the reported latency measures it.
#[track_caller]
fn assert_is_a_delay_of(latency: usize, plugin: &mut Instance, case: &str) {
    let input = noise(1, 3 * latency + RATE / 2);
    let output = play(plugin, &input);
    assert_eq!(plugin.latency(), latency, "{case}");
    let settled = latency + RATE / 4;
    let (input, output) = (after(&input, settled), after(&output, settled));
    for (what, signal) in [("main output", &output[..2]), ("sum of the stems", &sum_of_stems(&output))] {
        let error = error_db(signal, &input, latency);
        assert!(error < -120.0, "{case}: the {what} is {error:.1} dB from the delayed input");
    }
}

#[test]
fn in_every_mode_and_size_the_stems_sum_to_the_input_delayed_as_reported() {
    for size in choices("fft_size") {
        for mode in choices("mode") {
            let latency = if SPECTRAL_MODES.contains(mode) { size.parse().unwrap() } else { 0 };
            let case = format!("mode={mode} fft_size={size}");
            assert_is_a_delay_of(latency, &mut start("Unpan Stems", &case), &case);
        }
    }
}

#[test]
fn low_and_held_latency_are_as_reported() {
    for (case, latency) in [("latency=low", 512), ("mode=matrix hold_latency=on fft_size=2048", 2048)] {
        assert_is_a_delay_of(latency, &mut start("Unpan Stems", case), case);
    }
}

#[test]
fn latency_follows_the_sample_rate() {
    let mut plugin = load("Unpan Stems", "");
    for (sample_rate, latency) in [(44_100.0, 4096), (96_000.0, 8192), (22_050.0, 2048), (384_000.0, 32_768)]
    {
        plugin.activate(Setup { sample_rate, ..Setup::default() }).unwrap();
        assert_is_a_delay_of(latency, &mut plugin, &format!("{sample_rate} Hz"));
    }
}

#[test]
fn a_loaded_state_sets_the_latency_whether_or_not_the_plugin_is_active() {
    let state = load("Unpan Stems", "fft_size=1024").save_state().unwrap();

    let mut inactive = load("Unpan Stems", "");
    inactive.load_state(&state).unwrap();
    inactive.activate(Setup::default()).unwrap();
    assert_eq!(inactive.latency(), 1024);
    assert_is_a_delay_of(1024, &mut inactive, "inactive");

    let mut playing = start("Unpan Stems", "");
    play(&mut playing, &noise(2, RATE / 4));
    playing.load_state(&state).unwrap();
    assert_is_a_delay_of(1024, &mut playing, "playing");
}

#[test]
fn a_change_during_playback_reaches_the_host() {
    let mut plugin = start("Unpan Stems", "");
    for (id, value, latency) in [("fft_size", "512", 512), ("fft_size", "8192", 8192), ("mode", "matrix", 0)]
    {
        let notices = plugin.latency_notices();
        let change = plugin.move_to(5000, id, value).unwrap();
        plugin.play(&noise(3, 6000), repeat(256), &[change]).unwrap();
        assert_eq!(plugin.latency_notices(), notices + 1, "{id}={value}");
        assert_is_a_delay_of(latency, &mut plugin, value);
    }
}

#[test]
fn the_latency_stands_until_the_host_restarts_the_plugin() {
    let mut plugin = start("Unpan", "");
    plugin.set("fft_size", "512").unwrap();
    plugin.process(&noise(4, 64), &mut noise(4, 64), 0..64, &Default::default()).unwrap();
    assert_eq!(plugin.latency(), 4096);
    plugin.serve_requests().unwrap();
    assert_eq!(plugin.latency(), 512);
}

#[test]
fn with_held_latency_the_mode_never_moves_it() {
    let mut plugin = start("Unpan", "hold_latency=on");
    let notices = plugin.latency_notices();
    for mode in choices("mode") {
        plugin.set("mode", mode).unwrap();
        play(&mut plugin, &noise(5, 2048));
        assert_eq!((plugin.latency(), plugin.latency_notices()), (4096, notices), "{mode}");
    }
}

#[test]
fn the_sound_has_died_away_by_the_end_of_the_reported_tail() {
    let mut plugin = start("Unpan", "center_gain=-inf");
    let mut shorter = 0;
    for settings in ["", "fx1_type=delay fx1_delay_time=100 fx1_delay_feedback=30", "fx2_type=reverb"] {
        plugin.set_all(settings).unwrap();
        let playing = level_db(&play(&mut plugin, &noise(6, RATE / 2)));
        let tail = plugin.tail().unwrap();
        assert!(tail >= plugin.latency() && tail > shorter && tail < 20 * RATE, "{settings}: {tail}");
        let rest = level_db(&after(&play(&mut plugin, &vec![vec![0.0; tail + RATE / 4]; 2]), tail));
        assert!(rest < playing - 60.0, "{settings}: {rest:.1} dB after the tail");
        shorter = tail;
    }
}
