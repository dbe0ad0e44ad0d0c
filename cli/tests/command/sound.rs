//! What `split` and `render` do to the audio.

use unpan_engine::{Engine, Mode, Settings};

use crate::audio::*;
use crate::sandbox::Sandbox;

const MODES: [&str; 6] = ["matrix", "chain", "min-bin", "center-cut", "pan-mask", "adaptive"];

#[test]
fn output_lines_up_with_the_input_whatever_the_latency_and_length() {
    let settings =
        ["mode=matrix", "fft_size=512", "fft_size=16384", "latency=low", "fx1_type=fir -s fx1_wet=0"];
    for (frames, setting) in [1, 100, 16_384, 16_385, 40_000].into_iter().zip(settings.iter().rev()) {
        let input = noise(frames);
        let sandbox = Sandbox::with_input(&input);
        for options in [String::new(), format!("-s {setting}")] {
            assert!(error_db(&sandbox.render("in.wav", &options), &input) < -120.0, "{frames} {options}");
        }
    }
}

#[test]
fn the_stems_sum_to_the_input_in_every_mode() {
    let input = noise(20_000);
    let sandbox = Sandbox::with_input(&input);
    for mode in MODES {
        sandbox.run(&format!("split in.wav -o {mode} --set mode={mode}")).ok();
        let stems = ["left", "center", "right"].map(|stem| sandbox.audio(format!("{mode}/in.{stem}.wav")));
        assert!(error_db(&sum(&stems), &input) < -120.0, "{mode}");
    }
}

#[test]
fn each_source_lands_in_the_stem_of_its_name() {
    let sources = [(300.0, -100.0), (1000.0, 0.0), (3000.0, 100.0)].map(|(hz, at)| tones(&[hz], at, 30_000));
    let sandbox = Sandbox::with_input(&sum(&sources));
    let run = sandbox.run("split in.wav --set mode=center-cut").ok();
    assert_eq!((&*run.stdout(), &*run.stderr()), ("in.left.wav\nin.center.wav\nin.right.wav\n", ""));
    for (name, source) in run.stdout().lines().zip(&sources) {
        assert!(error_db(&sandbox.audio(name), source) < -40.0, "{name}");
    }
}

#[test]
fn two_stems_are_center_and_the_rest() {
    let sources = [(300.0, -100.0), (1000.0, 0.0), (3000.0, 100.0)].map(|(hz, at)| tones(&[hz], at, 30_000));
    let sandbox = Sandbox::with_input(&sum(&sources));
    let run = sandbox.run("split in.wav --two-stems --set mode=center-cut").quietly();
    assert_eq!(run.stdout(), "in.vocals.wav\nin.instrumental.wav\n");
    let [left, center, right] = sources;
    assert!(error_db(&sandbox.audio("in.vocals.wav"), &center) < -40.0);
    assert!(error_db(&sandbox.audio("in.instrumental.wav"), &sum(&[left, right])) < -40.0);
}

#[test]
fn two_stems_aim_at_the_voice_unless_told_otherwise() {
    let input = sum(&[tones(&[220.0, 440.0, 660.0], 0.0, 9000), noise(9000)]);
    let sandbox = Sandbox::with_input(&input);
    sandbox.write("mine.toml", "[settings]\nband_low = 100");
    for (told, meant) in
        [("", "-s target=voice"), ("-s target=position", ""), ("-p mine.toml", "-p mine.toml")]
    {
        sandbox.run(&format!("split in.wav -f --two-stems {told}")).quietly();
        sandbox.run(&format!("split in.wav -f {meant}")).quietly();
        let stems = ["in.vocals.wav", "in.instrumental.wav"].map(|name| sandbox.audio(name));
        assert!(stems[0] == sandbox.audio("in.center.wav"), "{told}");
        assert!(error_db(&sum(&stems), &input) < -120.0, "{told}");
    }
    sandbox.run("split in.wav -f --two-stems -s keep_drums=50").warns(&["keep_drums", "with target=voice"]);
    sandbox.run("split in.wav -f --two-stems -p karaoke-center").warns(&["silence the vocals"]);
}

#[test]
fn render_gives_what_the_engine_gives() {
    let input = noise(40_000);
    let mut settings = Settings::default();
    (settings.mode, settings.center.gain_db, settings.band_low_hz) = (Mode::MinBin, -6.5, 1200.0);
    let mut engine = Engine::new(RATE as f32, &settings).unwrap();
    let latency = engine.latency();
    let padded = |side: usize| input.iter().map(|frame| frame[side]).chain(vec![0.0; latency]).collect();
    let (mut left, mut right): (Vec<f32>, Vec<f32>) = (padded(0), padded(1));
    engine.process(&mut left, &mut right);
    let expected: Vec<Frame> = left.into_iter().zip(right).skip(latency).map(Frame::from).collect();

    let options = "--set MODE=Min-Bin --set center-gain=-6,5dB --set band_low=1.2k";
    assert_eq!(Sandbox::with_input(&input).render("in.wav", options), expected);
}

#[test]
fn set_wins_over_the_preset_in_either_order() {
    let input = noise(1000);
    let sandbox = Sandbox::with_input(&input);
    sandbox.write("quiet.toml", "[settings]\nmode = 'matrix'\noutput_gain = -40\n");
    for (options, gain) in [("-p quiet.toml", 0.01), ("-s output_gain=-20 -p quiet.toml", 0.1)] {
        assert!(error_db(&sandbox.render("in.wav", options), &scaled(&input, gain)) < -100.0, "{options}");
    }
}

#[test]
fn a_synced_echo_follows_the_tempo_and_rings_out_only_with_tail() {
    let sandbox = Sandbox::with_input(&[[0.5, 0.5], [0.0, 0.0]]);
    let delay = "-s mode=chain -s fx1_type=delay -s fx1_delay_sync=1/8 -s fx1_delay_feedback=0";
    assert_eq!(sandbox.render("in.wav", delay).len(), 2);
    for (tempo, seconds) in [("", 0.25), ("--tempo 60", 0.5)] {
        let output = sandbox.render("in.wav", &format!("{delay} --tail {tempo}"));
        let echo = (10..output.len()).max_by(|&a, &b| output[a][0].total_cmp(&output[b][0])).unwrap();
        assert_eq!(echo as f32, seconds * RATE as f32);
    }
}

#[test]
fn mono_is_all_center_with_a_warning() {
    let both = tones(&[1000.0], 0.0, 20_000);
    let samples: Vec<u8> = both.iter().flat_map(|frame| frame[0].to_le_bytes()).collect();
    let sandbox = Sandbox::new();
    sandbox.write("old.wav", wav(&format(3, 1, RATE, 32), &samples));
    sandbox.run("split old.wav").warns(&["old.wav", "mono", "nothing to separate", "target=voice"]);
    assert!(error_db(&sandbox.audio("old.center.wav"), &both) < -40.0);
}

#[test]
fn the_rate_is_kept() {
    let sandbox = Sandbox::new();
    for rate in [8_000, 48_000, 384_000] {
        sandbox.write("in.wav", wav(&format(3, 2, rate, 32), &float_bytes(&noise(500))));
        let output = sandbox.run("render in.wav -o -").ok().0.stdout;
        assert_eq!(u32_at(&output, after(&output, b"fmt ") + 8), rate);
        assert!(error_db(&read_float_wav(&output), &noise(500)) < -120.0);
    }
}

#[test]
fn samples_that_are_not_numbers_become_silence_with_a_warning() {
    let sandbox = Sandbox::with_input(&[[0.5, f32::NAN], [f32::INFINITY, 0.25]]);
    sandbox.run("render in.wav -o out.wav -s mode=chain").warns(&["in.wav", "NaN", "2"]);
    assert_eq!(sandbox.audio("out.wav"), [[0.5, 0.0], [0.0, 0.25]]);
}

#[test]
fn a_wrong_setting_is_explained_and_nothing_is_written() {
    let sandbox = Sandbox::with_input(&noise(10));
    sandbox.write("bad.toml", "[settings]\n\nmix = 'lots'\n");
    sandbox.write("empty.toml", "");
    for (options, parts) in [
        ("--set centre_gain=-6", ["centre_gain", "center_gain"]),
        ("--set center_gain=30", ["out of range", "-inf dB to 24 dB"]),
        ("--set mode=magic", ["magic", "center-cut"]),
        ("--set center_gain", ["ID=VALUE", "center_gain"]),
        ("--preset karoake", ["karoake", "nearest preset is karaoke"]),
        ("--preset gone.toml", ["no preset or file", "gone.toml"]),
        ("--preset empty.toml", ["empty.toml", "is empty"]),
        ("--preset bad.toml", ["bad.toml: line 3", "lots"]),
    ] {
        sandbox.run(&format!("split in.wav {options}")).fails(&parts);
    }
    assert_eq!(sandbox.run("split in.wav --tempo 0").0.status.code(), Some(2));
    assert_eq!(sandbox.names("."), ["bad.toml", "empty.toml", "in.wav"]);
}
