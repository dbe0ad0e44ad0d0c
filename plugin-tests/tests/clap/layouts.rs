use std::iter::repeat;

use unpan_host::signal::{after, error_db, level_db, noise};
use unpan_host::{Layout, Setup};

use crate::{RATE, SPECTRAL_MODES, load, play, start};

#[test]
fn only_the_second_plugin_has_stem_outputs() {
    let outputs = |name| load(name, "").ports(false).into_iter().map(|(_, name, channels)| (name, channels));
    let port = |name: &str| (name.to_owned(), 2);
    assert!(outputs("Unpan").eq([port("Output")]));
    assert!(outputs("Unpan Stems").eq(["Output", "Left", "Center", "Right"].map(port)));
}

#[test]
fn a_mono_input_is_all_center() {
    let mono = &noise(1, RATE / 2)[..1];
    for mode in SPECTRAL_MODES.into_iter().chain(["matrix"]) {
        for layout in [Layout::Mono, Layout::MonoToStereo] {
            let mut plugin = load("Unpan Stems", &format!("mode={mode}"));
            plugin.activate(Setup { layout, max_block: 64, ..Setup::default() }).unwrap();
            let output = plugin.play(mono, repeat(3000), &[]).unwrap();
            let ports: Vec<_> = output.chunks(layout.channels().1 as usize).collect();
            let expected = vec![mono[0].clone(); ports[0].len()];
            let latency = plugin.latency();
            assert!(error_db(ports[0], &expected, latency) < -120.0, "{mode} {layout:?}");
            // `center-cut` leaves 0 Hz and the top bin to the sides.
            let limit = if mode == "center-cut" { -25.0 } else { -90.0 };
            let error = error_db(ports[2], &expected, latency);
            assert!(error < limit, "{mode} {layout:?}: Center is {error:.1} dB from the input");
            assert!(level_db(ports[1]).max(level_db(ports[3])) < level_db(mono) + limit, "{mode} {layout:?}");
        }
    }
}

#[test]
fn a_mono_output_is_the_mean_of_the_two_channels() {
    let mono = &noise(2, 4096)[..1];
    let mut plugin = load("Unpan", "mode=chain fx1_type=amp fx1_channel=right fx1_amp_gain=-inf");
    plugin.activate(Setup { layout: Layout::Mono, ..Setup::default() }).unwrap();
    let half = [mono[0].iter().map(|sample| sample / 2.0).collect()];
    assert!(error_db(&play(&mut plugin, mono), &half, 0) < -120.0);
}

#[test]
fn changes_of_layout_and_rate_keep_the_settings() {
    let input = noise(3, RATE / 2);
    let mut plugin =
        start("Unpan", "mode=min-bin center_gain=-12 fft_size=1024 fx3_type=eq fx3_eq_band2_gain=5");
    let (state, expected) = (plugin.save_state().unwrap(), play(&mut plugin, &input));

    plugin.activate(Setup { layout: Layout::Mono, sample_rate: 96_000.0, ..Setup::default() }).unwrap();
    let gain = level_db(&after(&play(&mut plugin, &input[..1]), 4096)) - level_db(&input[..1]);
    assert!((gain + 12.0).abs() < 0.5, "{gain:.2} dB in mono");

    plugin.activate(Setup::default()).unwrap();
    assert!(play(&mut plugin, &input) == expected);
    assert!(plugin.save_state().unwrap() == state);
}

#[test]
fn an_absurd_rate_is_refused_and_the_plugin_lives_on() {
    let mut plugin = load("Unpan", "");
    for sample_rate in [0.0, -1.0, f64::NAN, 1e12] {
        assert!(plugin.activate(Setup { sample_rate, ..Setup::default() }).is_err(), "{sample_rate}");
    }
    plugin.activate(Setup::default()).unwrap();
    let input = noise(4, RATE / 4);
    assert!(error_db(&play(&mut plugin, &input), &input, 4096) < -120.0);
}
