//! `--transpose` and `--speed`, and what follows a song to its output.

use crate::audio::*;
use crate::sandbox::Sandbox;
use crate::tags::{assert_has, probe};

/// Of a lone tone in one channel, from where it crosses zero in the middle half.
fn hertz(frames: &[Frame], side: usize) -> f64 {
    let pairs =
        frames[frames.len() / 4..frames.len() * 3 / 4].windows(2).map(|pair| [pair[0][side], pair[1][side]]);
    let rising = pairs.enumerate().filter(|(_, [a, b])| *a < 0.0 && *b >= 0.0);
    let times: Vec<_> = rising.map(|(n, [a, b])| n as f64 + f64::from(a / (a - b))).collect();
    (times.len() - 1) as f64 * f64::from(RATE) / (times[times.len() - 1] - times[0])
}

#[test]
fn the_key_and_the_speed_change_each_without_the_other() {
    let source = sum(&[tones(&[440.0], -100.0, 24_000), tones(&[1000.0], 100.0, 24_000)]);
    let sandbox = Sandbox::with_input(&source);
    for (options, semitones, frames) in [
        ("--transpose -2", -2.0, 24_000),
        ("--speed 80%", 0.0, 30_000),
        ("--transpose +7 --speed 150", 7.0, 16_000),
    ] {
        let output = sandbox.render("in.wav", &format!("-s mode=chain {options}"));
        assert_eq!(output.len(), frames);
        for (side, hz) in [(0, 440.0), (1, 1000.0)] {
            let cents = 1200.0 * (hertz(&output, side) / hz).log2() - 100.0 * semitones;
            assert!(cents.abs() < 1.0, "{options}: {cents}");
        }
    }
    assert!(
        sandbox.render("in.wav", "-s mode=chain --transpose 0 --speed 100")
            == sandbox.render("in.wav", "-s mode=chain")
    );
    assert_eq!(sandbox.run("render in.wav -o - --speed 151").0.status.code(), Some(2));
}

#[test]
fn every_set_of_stems_adds_up_to_the_mix_in_any_key() {
    let source = sum(&[tones(&[220.0, 440.0, 660.0], 10.0, 12_000), scaled(&noise(12_000), 0.2)]);
    let sandbox = Sandbox::with_input(&source);
    for change in ["", "--transpose 3 --speed 90"] {
        let mix = sandbox.render("in.wav", &format!("-s target=voice {change}"));
        for (flag, stems) in [
            ("--four-stems", &["vocals", "drums", "bass", "other"][..]),
            ("--two-stems", &["vocals", "instrumental"]),
            ("-s target=voice", &["left", "center", "right"]),
        ] {
            let run = sandbox.run(&format!("split in.wav -f {flag} {change}")).quietly();
            assert_eq!(run.stdout().lines().count(), stems.len());
            let parts: Vec<_> = stems.iter().map(|stem| sandbox.audio(format!("in.{stem}.wav"))).collect();
            let error = error_db(&sum(&parts), &mix);
            assert!(error < if change.is_empty() { -110.0 } else { -40.0 }, "{flag} {change}: {error}");
        }
    }
    sandbox.run("split in.wav -f --four-stems -s mode=matrix").fails(&["--four-stems", "mode=adaptive"]);
    sandbox.run("split in.wav -f --four-stems -p no-drums").warns(&["silence the drums"]);
}

#[test]
fn lyrics_and_graphics_follow_a_song_and_its_speed() {
    let sandbox = Sandbox::new();
    sandbox.write("cd/a.wav", float_wav(&noise(100)));
    sandbox.write("cd/a.lrc", b"[ti:3:45]\n[offset:+100]\n[00:01.50][01:00.00]caf\xe9 <00:02.00>[x]\n");
    let (drawn, empty) = ([9; 24], [0; 24]);
    sandbox.write("cd/a.CDG", [empty, drawn, empty].concat());
    sandbox.run("render cd -o out -s mode=chain").ok();
    assert_eq!(
        [sandbox.read("out/a.lrc"), sandbox.read("out/a.cdg")],
        [sandbox.read("cd/a.lrc"), sandbox.read("cd/a.CDG")]
    );

    sandbox.run("render cd/a.wav -o slow.wav -s mode=chain --speed 50").quietly();
    assert_eq!(
        sandbox.read("slow.lrc"),
        b"[ti:3:45]\n[offset:+200]\n[00:03.00][02:00.00]caf\xe9 <00:04.00>[x]\n"
    );
    assert_eq!(sandbox.read("slow.cdg"), [empty, empty, drawn, empty, empty, empty].concat());

    sandbox.write("own.lrc", "precious");
    sandbox.run("render cd/a.wav -o own.wav -s mode=chain").warns(&["a.lrc", "own.lrc", "--force"]);
    assert_eq!(sandbox.read("own.lrc"), b"precious");
}

#[test]
fn tags_stay_true_of_a_stem_in_another_key_and_at_another_speed() {
    let sandbox = Sandbox::with_input(&noise(3000));
    sandbox.encode_all(&[(
        "a.flac",
        "-metadata title=Song -metadata BPM=120 -metadata INITIALKEY=Am -metadata LYRICS=[00:10.00]la",
    )]);
    sandbox.run("split a.flac --format flac -s mode=matrix --speed 50 --transpose 1").quietly();
    let (tags, _) = probe(&sandbox, "a.center.flac");
    assert_has(&tags, &["title=Song (Center)", "bpm=60", "lyrics=[00:20.00]la"]);
    assert!(!tags.concat().contains("Am"), "{tags:?}");
}

#[test]
fn a_tempo_that_nothing_follows_is_named() {
    let sandbox = Sandbox::with_input(&noise(100));
    sandbox.run("render in.wav -o - -s mode=chain --tempo 90").warns(&["--tempo", "--speed"]);
    sandbox
        .run("render in.wav -o - -s mode=chain --tempo 90 -s fx1_type=delay -s fx1_delay_sync=1/4")
        .quietly();
}

#[test]
fn a_preset_is_suggested_by_what_its_name_means() {
    let sandbox = Sandbox::new();
    for (asked, meant) in [
        ("acapella", "isolate-vocal"),
        ("vocals", "isolate-vocal"),
        ("no-vocals", "karaoke"),
        ("instrumental", "karaoke"),
        ("drumless", "no-drums"),
        ("kareoke", "karaoke"),
        ("zither", "`unpan presets` lists them"),
    ] {
        assert!(
            sandbox.run(&format!("presets {asked}")).fails(&[asked]).stderr().trim_end().ends_with(meant),
            "{asked}"
        );
    }
}
