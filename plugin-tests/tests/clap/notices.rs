//! What the plugin learns from a host, and what it tells it.

use std::iter::repeat;

use unpan_host::signal::{error_db, noise, tone};
use unpan_host::vst3::{Call, RunLoop, Vst3};
use unpan_host::{Instance, Setup};
use vst3::Steinberg::Vst::RestartFlags_::kParamValuesChanged;

use crate::{RATE, clap_path, library_path, play, start, start_vst3};

#[test]
fn the_tail_is_right_from_activation_and_a_clap_host_hears_of_each_change() {
    const REVERB: &str = "fx1_type=reverb fx1_reverb_decay=3";
    let (mut clap, vst3) = (start("Unpan", REVERB), start_vst3("Unpan", REVERB));
    let tail = clap.tail().unwrap();
    assert!(tail >= 3 * RATE, "{tail}");
    assert_eq!(vst3.tail(), tail);

    play(&mut clap, &noise(1, 2048));
    assert_eq!((clap.tail().unwrap(), clap.tail_notices()), (tail, 0));
    clap.set("fx1_reverb_decay", "6").unwrap();
    play(&mut clap, &noise(1, 2048));
    assert_eq!(clap.tail_notices(), 1);
    assert!(clap.tail().unwrap() >= 6 * RATE);
}

#[test]
fn a_clap_host_is_asked_to_restart_once_for_a_new_latency_and_never_else() {
    let mut plugin = start("Unpan", "");
    plugin.set("center_gain", "-6").unwrap();
    play(&mut plugin, &noise(2, 2048));
    assert_eq!((plugin.latency(), plugin.restarts()), (4096, 0));
    plugin.set("fft_size", "1024").unwrap();
    play(&mut plugin, &noise(2, 2048));
    assert_eq!((plugin.latency(), plugin.restarts()), (1024, 1));
}

#[test]
fn a_clap_bounce_that_starts_and_ends_in_mid_play_has_no_restart_and_no_gap() {
    let (mut plugin, input) = (start("Unpan", "mode=center-cut"), noise(3, 3 * 8192));
    let mut output = vec![Vec::new(); 2];
    for (part, is_offline) in [false, true, false].into_iter().enumerate() {
        plugin.set_offline(is_offline).unwrap();
        let part: Vec<_> = input.iter().map(|channel| channel[part * 8192..][..8192].to_vec()).collect();
        output.iter_mut().zip(play(&mut plugin, &part)).for_each(|(all, part)| all.extend(part));
    }
    assert_eq!(plugin.restarts(), 0);
    assert!(error_db(&output, &input, 4096) < -120.0);
}

#[test]
fn a_terminated_vst3_holds_nothing_of_the_hosts() {
    for run_loop in [RunLoop::OnlyInTheFrame, RunLoop::InTheFactorysContext, RunLoop::InTheComponentsContext]
    {
        let plugin = Vst3::load_with(&library_path(), "Unpan", "unpan-host", run_loop).unwrap();
        // The framework's own view, on the other systems, keeps its frame until the host takes it away.
        if cfg!(target_os = "linux") {
            (0..100).for_each(|_| drop(plugin.view().unwrap()));
        }
        assert_eq!((plugin.terminate(), plugin.run_loop_handlers()), (0, 0), "{run_loop:?}");
    }
}

#[test]
fn a_vst3_host_is_told_to_read_the_values_of_a_loaded_state_except_ardour_which_would_hang() {
    for (host, is_told) in [("Cubase", true), ("Ardour", false)] {
        let plugin = Vst3::load(&library_path(), "Unpan", host).unwrap();
        plugin.set_all("center_gain=-6").unwrap();
        let heard = plugin.take_calls().iter().any(|heard| heard.call == Call::Restart(kParamValuesChanged));
        assert_eq!(heard, is_told, "{host}");
    }
}

/// Samples from a move that mutes a steady tone to its being half gone, in an output that starts with the move.
fn wait_for_the_dip(output: &[f32]) -> usize {
    output.iter().rposition(|sample| sample.abs() > 0.25).unwrap_or(0)
}

#[test]
fn in_ardour_and_its_relatives_a_move_is_heard_at_once_and_elsewhere_after_the_latency() {
    let input = tone(2400.0, [0.5; 2], RATE / 4);
    for (host, saved, delay) in [
        ("Ardour", "auto", 0),
        ("Mixbus32C", "auto", 0),
        ("LiveTrax", "auto", 0),
        ("REAPER", "auto", 4096),
        ("", "from-a-later-version", 4096),
        ("Ardour", "input", 4096),
        ("REAPER", "output", 0),
    ] {
        let within_30_ms = delay..delay + RATE * 30 / 1000;
        let settings = format!("mode=center-cut automation_timing={saved}");
        let vst3 = Vst3::load(&library_path(), "Unpan", host).unwrap();
        vst3.set_all(&settings).unwrap();
        vst3.start().unwrap();
        vst3.play(&[&input]).unwrap();
        vst3.set_all(&format!("{settings} center_gain=-inf")).unwrap();
        let wait = wait_for_the_dip(&vst3.play(&[&input]).unwrap()[0]);
        assert!(within_30_ms.contains(&wait), "VST3, {host}, {saved}: {wait}");

        if saved == "auto" {
            let mut clap = Instance::load_as(&clap_path(), "Unpan", host).unwrap();
            clap.set("mode", "center-cut").unwrap();
            clap.activate(Setup::default()).unwrap();
            play(&mut clap, &input);
            let mute = clap.move_to(0, "center_gain", "-inf").unwrap();
            let wait = wait_for_the_dip(&clap.play(&input, repeat(512), &[mute]).unwrap()[0]);
            assert!(within_30_ms.contains(&wait), "CLAP, {host}: {wait}");
        }
    }
}
