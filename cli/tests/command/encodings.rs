//! What is written, as ffmpeg and SoX read it back.

use crate::audio::*;
use crate::sandbox::Sandbox;

const STEP_16: f32 = 1.0 / 32768.0;

#[test]
fn every_encoding_holds_sixteen_bit_audio_exactly() {
    let source = noise(20_003);
    let sandbox = Sandbox::with_input(&source);
    for (name, options, bits) in [
        ("float.wav", "", "32"),
        ("16.wav", "--bits 16", "16"),
        ("24.wav", "--bits 24", "24"),
        ("32.wav", "--bits 32", "32"),
        ("16.flac", "--bits 16", "16"),
        ("24.flac", "", "24"),
    ] {
        assert_eq!(
            sandbox.run(&format!("render in.wav -o {name} -s mode=chain {options}")).ok().stderr(),
            ""
        );
        assert!(sandbox.decoded_by_ffmpeg(name) == source, "{name}");
        let info = |flag| String::from_utf8(sandbox.tool(&format!("sox --info {flag} {name}"))).unwrap();
        assert_eq!([info("-b").trim(), info("-s").trim()], [bits, "20003"], "{name}");
    }
}

#[test]
fn flac_takes_any_rate_and_length_and_carries_its_checksum() {
    let sandbox = Sandbox::new();
    for (rate, frames) in [(8_000, 1), (11_025, 15), (96_000, 4096), (192_000, 4097), (384_000, 9000)] {
        sandbox.write("in.wav", wav(&format(3, 2, rate, 32), &float_bytes(&noise(frames))));
        sandbox.run("render in.wav -fo out.flac -s mode=chain --bits 16").ok();
        assert!(sandbox.decoded_by_ffmpeg("out.flac") == noise(frames), "{rate}");
        assert!(sandbox.render("out.flac", "-s mode=chain") == noise(frames), "{rate}");
        assert_eq!(sandbox.tool("sox --info -r out.flac").trim_ascii(), rate.to_string().as_bytes());
        let stored: String =
            sandbox.read("out.flac")[26..42].iter().map(|byte| format!("{byte:02x}")).collect();
        assert_eq!(sandbox.tool("ffmpeg -v error -i out.flac -f md5 -")[4..36], *stored.as_bytes());
    }
}

#[test]
fn what_goes_down_a_pipe_can_be_read_whether_or_not_its_length_was_known() {
    let source = noise(5000);
    let sandbox = Sandbox::with_input(&source);
    sandbox.tool("ffmpeg -v error -i in.wav in.flac");
    for (input, format) in [("in.wav", "wav"), ("in.flac", "wav"), ("in.wav", "flac"), ("in.flac", "flac")] {
        let run = sandbox.run(&format!("render {input} -o - --format {format} -s mode=chain")).ok();
        sandbox.write("caught", run.0.stdout);
        assert!(sandbox.decoded_by_ffmpeg("caught") == source, "{input} to {format}");
        assert!(sandbox.render("caught", "-s mode=chain") == source, "{input} to {format}");
    }
}

#[test]
fn dither_keeps_a_signal_under_one_step_and_adds_a_quarter_step_of_noise_power() {
    let source = vec![[0.3 * STEP_16, -0.1 * STEP_16]; 50_000];
    let sandbox = Sandbox::with_input(&source);
    sandbox.run("render in.wav -o dithered.wav -s mode=chain --bits 16").ok();
    let error = scaled(&difference(&sandbox.decoded_by_ffmpeg("dithered.wav"), &source), 1.0 / STEP_16);
    let mean = |of: fn(&Frame) -> f32| error.iter().map(of).sum::<f32>() / error.len() as f32;
    assert!(mean(|[left, _]| *left).abs() < 0.01 && mean(|[_, right]| *right).abs() < 0.01);
    // A sixth of a step squared from the triangle, and a twelfth from the rounding.
    assert!((mean(|[left, _]| left * left) - 0.25).abs() < 0.01);
    assert!(mean(|[left, right]| left * right).abs() < 0.01, "the channels share their dither");

    sandbox.run("render in.wav -o rounded.wav -s mode=chain --bits 16 --no-dither").ok();
    assert_eq!(energy(&sandbox.decoded_by_ffmpeg("rounded.wav")), 0.0);
}

#[test]
fn each_stem_has_dither_of_its_own() {
    let source = scaled(&noise(50_000), 0.77);
    let sandbox = Sandbox::with_input(&source);
    sandbox.run("split in.wav -s mode=center-cut --bits 16").ok();
    let stems = ["left", "center", "right"].map(|stem| sandbox.decoded_by_ffmpeg(&format!("in.{stem}.wav")));
    let power = energy(&scaled(&difference(&sum(&stems), &source), 1.0 / STEP_16)) / 100_000.0;
    // In each channel two stems sound and one is silent. Shared dither would give 0.83.
    assert!((power - 0.5).abs() < 0.02, "{power}");
}

#[test]
fn integer_formats_clip_with_a_warning_and_float_does_not() {
    let source = [[2.0, -1.5], [0.5, -1.0]];
    let sandbox = Sandbox::with_input(&source);
    for name in ["out.wav", "out.flac"] {
        let run = sandbox.run(&format!("render in.wav -o {name} -s mode=chain --bits 16"));
        run.warns(&[name, "2 samples clipped", "6.02 dB"]);
        assert_eq!(sandbox.decoded_by_ffmpeg(name), [[1.0 - STEP_16, -1.0], [0.5, -1.0]]);
    }
    assert_eq!(sandbox.render("in.wav", "-s mode=chain"), source);
}

#[test]
fn an_encoding_that_cannot_be_written_is_refused() {
    let sandbox = Sandbox::with_input(&noise(10));
    sandbox.run("render in.wav -o out.ogg").fails(&[".ogg", ".wav, .flac or .mp3"]);
    sandbox.run("render in.wav -o out.mp3 --format wav").fails(&["--format wav", ".mp3"]);
    sandbox.run("render in.wav -o out.mp3 --bits 16").fails(&["--bitrate"]);
    sandbox.run("render in.wav -o out.wav --bitrate 192").fails(&["--format mp3"]);
    assert_eq!(sandbox.run("render in.wav -o out.mp3 --bitrate 200").0.status.code(), Some(2));
    sandbox.run("render in.wav -o out.flac --bits float").fails(&["16 or 24"]);
    sandbox.run("render in.wav -o out.wav --format flac").fails(&["--format"]);
    assert_eq!(sandbox.names("."), ["in.wav"]);
    sandbox.run("render in.wav -o out.ogg --format flac").warns(&[".ogg", "flac"]);
}
