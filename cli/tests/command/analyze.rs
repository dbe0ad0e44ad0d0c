//! `unpan analyze` on mixes whose truth is known, and its advice put to use.

use serde_json::Value;

use crate::audio::*;
use crate::sandbox::Sandbox;

const FRAMES: usize = 40_000;
const POSITIONS: [f64; 4] = [-100.0, -45.0, 0.0, 60.0];

fn band() -> Vec<Vec<Frame>> {
    let pitches =
        [[200.0, 1400.0, 3100.0], [450.0, 1750.0, 3700.0], [700.0, 2200.0, 4400.0], [1000.0, 2600.0, 5200.0]];
    pitches.iter().zip(POSITIONS).map(|(hz, position)| tones(hz, position, FRAMES)).collect()
}

fn report(sandbox: &Sandbox) -> Value {
    serde_json::from_str(&sandbox.run("analyze in.wav --json").ok().stdout()).unwrap()
}

fn words(arguments: &Value) -> String {
    arguments.as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_near(value: &Value, expected: f64, tolerance: f64) {
    assert!((value.as_f64().unwrap() - expected).abs() <= tolerance, "{value} is not {expected}");
}

#[test]
fn the_printed_words_isolate_each_source() {
    assert_each_is_isolated(&band());
}

#[test]
fn they_do_so_when_one_channel_is_late() {
    let late =
        |source: &Vec<Frame>| (0..FRAMES).map(|n| [source[n][0], source[n.saturating_sub(7)][1]]).collect();
    assert_each_is_isolated(&band().iter().map(late).collect::<Vec<_>>());
}

fn assert_each_is_isolated(sources: &[Vec<Frame>]) {
    let sandbox = Sandbox::with_input(&sum(sources));
    let (report, text) = (report(&sandbox), sandbox.run("analyze in.wav").ok().stdout());
    let found = report["sources"].as_array().unwrap();
    assert_eq!(found.len(), sources.len(), "{report}");
    for ((found, source), position) in found.iter().zip(sources).zip(POSITIONS) {
        assert_near(&found["position"], position, 1.0);
        let words = words(&found["args"]);
        assert!(text.contains(&words));
        let error = error_db(&sandbox.render("in.wav", &words), source);
        // The mix itself would give +5 dB or so.
        assert!(error < -15.0, "{error} dB with {words}");
    }
}

#[test]
fn the_advice_brings_a_lopsided_late_source_into_center() {
    for (gain_db, late_frames) in [(-4.0f64, 9), (3.0, -22)] {
        let (sound, gain) = (noise(FRAMES + 100), 10f64.powf(gain_db / 20.0) as f32);
        let frame = |n: usize| [sound[n][0], gain * sound[n.strict_sub_signed(late_frames)][0]];
        let input: Vec<Frame> = (50..FRAMES).map(frame).collect();
        let sandbox = Sandbox::with_input(&input);
        let report = report(&sandbox);
        assert_near(&report["imbalance_db"], gain_db, 0.05);
        assert_near(&report["delay_ms"], late_frames as f64 / 44.1, 0.003);

        let center = |advice: &str| {
            error_db(
                &sandbox.render("in.wav", &format!("-s mode=center-cut -s center_solo=on {advice}")),
                &input,
            )
        };
        let (before, after) = (center(""), center(&words(&report["correction_args"])));
        assert!(before > -10.0 && after < -25.0, "{before} dB, then {after} dB, with {report}");
    }
}

#[test]
fn correlation_and_polarity_are_reported() {
    let sound = noise(FRAMES);
    for (right_share, correlation) in
        [([1.0, 0.0], 1.0), ([-1.0, 0.0], -1.0), ([0.6, 0.8], 0.6), ([0.0, 1.0], 0.0)]
    {
        let input: Vec<Frame> =
            sound.iter().map(|&[a, b]| [a, right_share[0] * a + right_share[1] * b]).collect();
        let report = report(&Sandbox::with_input(&input));
        assert_near(&report["correlation"], correlation, 0.02);
        assert_eq!(report["inverted"], correlation < 0.0);
        assert_eq!(report["delay_ms"].is_null(), correlation == 0.0);
    }
}

#[test]
fn the_voice_is_offered_only_where_position_cannot_help() {
    for (position, is_offered) in [(0.0, false), (60.0, true)] {
        let sandbox =
            Sandbox::with_input(&sum(&[tones(&[500.0], position, 30_000), tones(&[2000.0], -80.0, 30_000)]));
        assert_eq!(sandbox.run("analyze in.wav").quietly().stdout().contains("target=voice"), is_offered);
        assert_eq!(report(&sandbox)["advice"].is_string(), is_offered);
    }
    let text = Sandbox::with_input(&tones(&[500.0], 0.0, 30_000)).run("analyze in.wav").ok().stdout();
    assert!(text.contains("both channels are the same") && text.contains("target=voice"), "{text}");
}

#[test]
fn silence_has_no_findings_and_still_has_a_plot() {
    let sandbox = Sandbox::with_input(&[[0.0; 2]; 100]);
    let report = report(&sandbox);
    assert!(report["correlation"].is_null() && report["sources"] == Value::Array(Vec::new()), "{report}");
    assert!(sandbox.run("analyze in.wav --plot a.png").ok().stdout().contains("No source"));
    sandbox.run("analyze in.wav --plot a.png").fails(&["a.png", "--force"]);
    sandbox.run("analyze in.wav --plot in.wav --force").fails(&["input"]);
}

#[test]
fn the_plot_shows_a_sound_on_its_side_and_at_its_height() {
    // Where the picture is brightest below its histogram, as shares of its width and height.
    let brightest = |hz, position| {
        let sandbox = Sandbox::with_input(&tones(&[hz], position, FRAMES));
        sandbox.run("analyze in.wav --plot field.png").ok();
        let blurred = "crop=iw:ih*0.7:0:ih*0.22,scale=50:50:flags=area";
        let pixels =
            sandbox.tool(&format!("ffmpeg -v error -i field.png -vf {blurred} -pix_fmt gray -f rawvideo -"));
        // The first columns hold the labels.
        let place =
            (0..pixels.len()).filter(|place| place % 50 > 3).max_by_key(|&place| pixels[place]).unwrap();
        ((place % 50) as f32 / 50.0, (place / 50) as f32 / 50.0)
    };
    let (bass_left, treble_right) = (brightest(100.0, -70.0), brightest(6000.0, 70.0));
    assert!(bass_left.0 < 0.3 && bass_left.1 > 0.7, "{bass_left:?}");
    assert!(treble_right.0 > 0.7 && treble_right.1 < 0.3, "{treble_right:?}");
}
