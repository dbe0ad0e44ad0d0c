//! `--no-clip`

use crate::audio::*;
use crate::sandbox::Sandbox;

#[test]
fn all_stems_go_down_alike_and_just_enough() {
    let loud = [(300.0, -100.0, 30.0), (1000.0, 0.0, 8.0)]
        .map(|(hz, at, gain)| scaled(&tones(&[hz], at, 9000), gain));
    let sandbox = Sandbox::with_input(&sum(&loud));
    let stems =
        |folder: &str| ["left", "center"].map(|stem| sandbox.audio(format!("{folder}/in.{stem}.wav")));
    sandbox.run("split in.wav -o as-is -s mode=center-cut").quietly();
    sandbox.run("split in.wav -o down -s mode=center-cut --no-clip").notes(&["in.wav", "turned down by 9.5"]);
    let ([left, center], [lower_left, lower_center]) = (stems("as-is"), stems("down"));
    assert!((0.999..=1.0).contains(&peak(&lower_left)));
    assert!(error_db(&lower_center, &scaled(&center, peak(&lower_left) / peak(&left))) < -100.0);

    let quiet = "-s mode=chain -s output_gain=-12";
    assert!(sandbox.render("in.wav", &format!("{quiet} --no-clip")) == sandbox.render("in.wav", quiet));
}

#[test]
fn the_peaks_that_mp3_adds_count_too() {
    let squashed: Vec<Frame> =
        noise(12_000).iter().map(|frame| frame.map(|sample| (8.0 * sample).clamp(-0.98, 0.98))).collect();
    let sandbox = Sandbox::with_input(&squashed);
    sandbox.run("render in.wav -o plain.mp3 -s mode=chain").quietly();
    assert!(peak(&sandbox.decoded_by_ffmpeg("plain.mp3")) > 1.1);
    sandbox.run("render in.wav -o out.mp3 -s mode=chain --no-clip").notes(&["turned down"]);
    let peak = peak(&sandbox.decoded_by_ffmpeg("out.mp3"));
    assert!((0.9..=1.0).contains(&peak), "{peak}");
    assert_eq!(sandbox.names("."), ["in.wav", "out.mp3", "plain.mp3"]);
}
