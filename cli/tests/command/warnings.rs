//! Each warning is true, and its advice works.

use crate::audio::*;
use crate::formats::music;
use crate::sandbox::Sandbox;

/// The settings that a message advises.
fn advice(message: &str) -> String {
    let words: Vec<_> = message.split_whitespace().collect();
    words.windows(2).filter(|pair| pair[0] == "--set").map(|pair| pair.join(" ") + " ").collect()
}

#[test]
fn channels_that_leave_nothing_to_separate_by_position_are_named() {
    for (position, cause) in [
        (0.0, "both channels are the same"),
        (-100.0, "right channel is silent"),
        (100.0, "left channel is silent"),
    ] {
        let sandbox = Sandbox::with_input(&tones(&[440.0], position, 5000));
        sandbox.run("render in.wav -fo out.wav -p karaoke-center").warns(&["in.wav", cause, "target=voice"]);
        sandbox.run("render in.wav -fo out.wav -p karaoke").quietly();
    }
    Sandbox::with_input(&tones(&[440.0], 2.0, 5000))
        .run("render in.wav -o out.wav -p karaoke-center")
        .quietly();
}

#[test]
fn an_inverted_channel_is_named_and_can_be_put_right() {
    let inverted: Vec<Frame> = music().iter().map(|&[left, right]| [left, -right]).collect();
    let sandbox = Sandbox::with_input(&inverted);
    let warning =
        sandbox.run("render in.wav -o out.wav -s mode=matrix").warns(&["polarity is inverted"]).stderr();
    sandbox.run(&format!("render in.wav -o mended.wav {}", advice(&warning))).quietly();
    assert!(error_db(&sandbox.audio("mended.wav"), &music()) < -120.0);
}

#[test]
fn a_setting_is_called_idle_exactly_when_it_changes_nothing() {
    let input = sum(&[tones(&[330.0, 660.0, 990.0], 15.0, 3000), scaled(&noise(3000), 0.1)]);
    let sandbox = Sandbox::with_input(&input);
    let separation = "mask_left=20 mask_softness=90 mask_floor=-30 band_low=800 keep_drums=100 balance=6 latency=low \
        matrix_io=encode matrix_scale=orthonormal hold_latency=on left_gain=-9 fx1_amp_gain=-6 duck_focus=50";
    let cases =
        ["matrix", "chain", "center-cut", "pan-mask"].map(|mode| (format!("mode={mode}"), separation));
    let others = [
        ("mode=min-bin".to_owned(), "target=voice sensitivity=50"),
        ("mode=adaptive".to_owned(), "sensitivity=50 keep_backing=100 keep_drums=100 mask_left=20"),
        ("target=voice".to_owned(), "keep_drums=100 mask_left=20 mask_softness=90 band_low=800"),
        ("fx1_type=amp".to_owned(), "fx1_amp_gain=-6 fx1_delay_time=5 fx2_wet=0"),
    ];
    for (base, settings) in cases.into_iter().chain(others) {
        sandbox.write(
            "base.toml",
            format!("[settings]\ncenter_gain = -20\nfft_size = 1024\n{}'", base.replace('=', " = '")),
        );
        let plain = sandbox.render("in.wav", "-p base.toml");
        for setting in settings.split_whitespace() {
            let run = sandbox.run(&format!("render in.wav -o - -p base.toml -s {setting}")).ok();
            let is_named =
                run.stderr().contains(&format!("{}: it does nothing", setting.split('=').next().unwrap()));
            assert_eq!(
                is_named,
                error_db(&read_float_wav(&run.0.stdout), &plain) < -120.0,
                "{setting} with {base}"
            );
        }
    }
    sandbox.run("split in.wav -f -s output_gain=-6").warns(&["output_gain", "in stems", "center_gain"]);
    sandbox.run("split in.wav -f -s fx1_type=reverb").warns(&["fx1_type", "center-stem"]);
}

#[test]
fn the_advice_on_clipping_works() {
    let loud = [(300.0, -100.0), (1000.0, 0.0), (3000.0, 100.0)]
        .map(|(hz, at)| scaled(&tones(&[hz], at, 9000), 30.0));
    let sandbox = Sandbox::with_input(&sum(&loud));
    for (job, outputs) in [
        ("split in.wav --format flac -s center_gain=2", 3),
        ("split in.wav --two-stems --bits 16", 2),
        ("render in.wav -o out.mp3 -s output_gain=-3 -s mix=50", 1),
    ] {
        let line = format!("{job} -f -s mode=center-cut");
        let warnings = sandbox.run(&line).ok().stderr();
        assert_eq!(warnings.matches("clipped").count(), outputs, "{warnings}");
        sandbox.run(&format!("{line} {}", advice(&warnings))).quietly();
    }
}
