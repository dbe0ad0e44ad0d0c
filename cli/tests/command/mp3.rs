//! MP3 output, as ffmpeg reads it back.

use crate::audio::*;
use crate::formats::music;
use crate::sandbox::Sandbox;

fn probe(sandbox: &Sandbox, name: &str, entry: &str) -> u32 {
    let answer = sandbox.tool(&format!("ffprobe -v error -show_entries stream={entry} -of csv=p=0 {name}"));
    String::from_utf8(answer).unwrap().trim().trim_end_matches(',').parse().unwrap()
}

#[test]
fn it_lines_up_with_the_source_at_the_bit_rate_that_was_asked_for() {
    let sandbox = Sandbox::with_input(&music());
    for (options, kbps) in [("", 256), ("--bitrate 128k", 128), ("--bitrate 320", 320)] {
        sandbox.run(&format!("render in.wav -fo out.mp3 -s mode=chain {options}")).quietly();
        assert_eq!(probe(&sandbox, "out.mp3", "bit_rate"), kbps * 1000);
        for decoded in [sandbox.decoded_by_ffmpeg("out.mp3"), sandbox.render("out.mp3", "-s mode=chain")] {
            // One sample early or late would give −12 dB.
            assert!(error_db(&decoded, &music()) < -30.0, "{kbps}");
        }
    }
}

#[test]
fn there_is_no_seam_where_the_encoder_lets_go_of_its_frames() {
    // That is after 128 frames, in the middle of this fade.
    let tone = tones(&[440.0, 2000.0], 30.0, 8 * 1152);
    let source = [vec![[0.0; 2]; 123 * 1152], tone].concat();
    let sandbox = Sandbox::with_input(&source);
    sandbox.run("render in.wav -o out.mp3 -s mode=chain").quietly();
    assert!(error_db(&sandbox.decoded_by_ffmpeg("out.mp3"), &source) < -30.0);
}

#[test]
fn any_length_is_kept() {
    let sandbox = Sandbox::new();
    for (rate, frames) in [(RATE, 1), (RATE, 1152), (RATE, 1152 + 95), (22_050, 10), (8000, 5000)] {
        sandbox.write("in.wav", wav(&format(3, 2, rate, 32), &float_bytes(&noise(frames))));
        sandbox.run("render in.wav -fo out.mp3 -s mode=chain --bitrate 64").quietly();
        assert_eq!(sandbox.decoded_by_ffmpeg("out.mp3").len(), frames, "{rate}");
    }
}

#[test]
fn a_rate_that_mp3_lacks_is_resampled_in_time() {
    // Two sines under a window that is 0.2 s long.
    let sampled = |rate: u32| -> Vec<Frame> {
        let sine = |hz: f64, n: u32| (std::f64::consts::TAU * hz * f64::from(n) / f64::from(rate)).sin();
        (0..rate / 5).map(|n| [3000.0, 7001.0].map(|hz| (0.3 * sine(2.5, n) * sine(hz, n)) as f32)).collect()
    };
    let sandbox = Sandbox::new();
    for (rate, nearest) in [(96_000, 48_000), (88_200, 44_100), (37_800, 44_100)] {
        sandbox.write("in.wav", wav(&format(3, 2, rate, 32), &float_bytes(&sampled(rate))));
        sandbox
            .run("render in.wav -fo out.mp3 -s mode=chain")
            .notes(&[&format!("{rate} Hz"), &format!("resampled to {nearest}")]);
        assert!(error_db(&sandbox.decoded_by_ffmpeg("out.mp3"), &sampled(nearest)) < -30.0, "{rate}");
    }
}

#[test]
fn a_pipe_gets_the_same_frames() {
    let sandbox = Sandbox::with_input(&music());
    sandbox.run("render in.wav -o out.mp3 -s mode=chain").quietly();
    sandbox
        .write("caught.mp3", sandbox.run("render in.wav -o - --format mp3 -s mode=chain").quietly().0.stdout);
    let whole = sandbox.render("out.mp3", "-s mode=chain");
    assert!(sandbox.render("caught.mp3", "-s mode=chain")[..whole.len()] == whole);
}

#[test]
fn frames_are_padded_to_the_bit_rate() {
    let sandbox = Sandbox::with_input(&noise(60_000));
    for kbps in [128, 320] {
        sandbox.run(&format!("render in.wav -fo out.mp3 -s mode=chain --bitrate {kbps}")).quietly();
        let sizes = sandbox.tool("ffprobe -v error -show_entries packet=size -of default=nw=1:nk=1 out.mp3");
        let sizes: Vec<f64> =
            String::from_utf8(sizes).unwrap().lines().map(|size| size.parse().unwrap()).collect();
        let due = sizes.len() as f64 * 1152.0 / f64::from(RATE) * f64::from(kbps) * 125.0;
        assert!((sizes.iter().sum::<f64>() - due).abs() < 1.0, "{kbps}");
    }
}
