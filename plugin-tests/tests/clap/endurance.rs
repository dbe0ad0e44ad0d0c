use std::process::Command;

use unpan_host::signal::{after, error_db, is_finite, noise, tone};

use crate::{RATE, choices, clap_path, play, start};

#[test]
fn no_input_gives_a_non_finite_output_and_the_sound_recovers() {
    let constant = |sample: f32| vec![vec![sample; 5000]; 2];
    let mut inputs = [0.0, 1e-42, 1e30, f32::MAX, f32::NEG_INFINITY, f32::NAN].map(constant).to_vec();
    inputs.extend([tone(440.0, [1.0, -1.0], 5000), tone(12_000.0, [f32::MAX; 2], 5000)]);
    for mode in choices("mode") {
        // The adaptive mode remembers any sound for many seconds, an ordinary tone as long as these.
        let settled = if *mode == "adaptive" { 24 * RATE } else { 5 * RATE };
        let music = noise(1, settled + RATE);
        let settings = format!("mode={mode} center_gain=-12 fx1_type=eq fx1_eq_band2_gain=6");
        let mut plugin = start("Unpan Stems", &settings);
        for (case, input) in inputs.iter().enumerate() {
            assert!(is_finite(&play(&mut plugin, input)), "{mode}, case {case}");
        }

        let mut unharmed = start("Unpan Stems", &settings);
        play(&mut unharmed, &vec![vec![0.0; 5000 * inputs.len()]; 2]);
        let [output, expected] = [&mut plugin, &mut unharmed].map(|plugin| play(plugin, &music));
        assert!(is_finite(&output), "{mode}");
        let error = error_db(&after(&output, settled), &after(&expected, settled), 0);
        assert!(error < -40.0, "{mode}: still {error:.1} dB off");
    }
}

/// A process of its own, as it weighs the whole heap.
#[test]
fn a_short_soak_passes() {
    let soak = Command::new(env!("CARGO_BIN_EXE_unpan-host")).arg(clap_path()).args(["soak", "30"]).status();
    assert!(soak.unwrap().success());
}

#[cfg(target_os = "linux")]
#[test]
fn the_library_stays_mapped_so_that_a_hosts_threads_can_end() {
    // Copies, so that no other test keeps them loaded. glibc drops the first as it closes the second.
    for name in ["first.clap", "second.clap"] {
        let copy = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
        std::fs::copy(clap_path(), &copy).unwrap();
        let load_and_unload = move || drop(unpan_host::Instance::load(copy.as_ref(), "Unpan").unwrap());
        std::thread::spawn(load_and_unload).join().unwrap();
    }
    assert!(std::fs::read_to_string("/proc/self/maps").unwrap().contains("first.clap"));
}
