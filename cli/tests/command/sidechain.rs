//! Ducking from a second file.

use crate::audio::*;
use crate::sandbox::Sandbox;

const DUCK: &str = "-s mode=matrix -s duck_depth=20 -s duck_attack=1 -s duck_hold=0 -s duck_release=10";

/// A mono tone that starts after 0.3 s.
fn voice(rate: u32, seconds: f32) -> Vec<u8> {
    let sample = |n: u32| {
        let time = n as f32 / rate as f32;
        if time < 0.3 { 0.0 } else { 0.3 * (std::f32::consts::TAU * 1000.0 * time).sin() }
    };
    wav(
        &format(3, 1, rate, 32),
        &(0..(seconds * rate as f32) as u32).flat_map(|n| sample(n).to_le_bytes()).collect::<Vec<_>>(),
    )
}

#[test]
fn center_ducks_while_it_sounds_whatever_its_rate_and_length() {
    // Mid is 0.3 and Side 0.1.
    let sandbox = Sandbox::with_input(&vec![[0.4, 0.2]; RATE as usize]);
    for (rate, seconds, last_mid) in [(RATE, 0.6, 0.3), (8000, 0.6, 0.3), (96_000, 1.5, 0.03)] {
        sandbox.write("voice.wav", voice(rate, seconds));
        sandbox.run(&format!("render in.wav --sidechain voice.wav -fo out.wav {DUCK}")).quietly();
        let output = sandbox.audio("out.wav");
        assert_eq!(output.len(), RATE as usize);
        for (time, mid) in [(0.29, 0.3), (0.32, 0.03), (0.59, 0.03), (0.99, last_mid)] {
            let [left, right] = output[(time * RATE as f32) as usize];
            assert!(
                (left - mid - 0.1).abs() < 0.003 && (right - mid + 0.1).abs() < 0.003,
                "{rate} at {time}: {left} {right}"
            );
        }
    }
}

#[test]
fn half_of_a_ducking_is_pointed_out() {
    let sandbox = Sandbox::with_input(&noise(100));
    sandbox.write("voice.wav", voice(RATE, 0.1));
    sandbox.run("render in.wav -fo out.wav --sidechain voice.wav").warns(&["--sidechain", "duck_depth"]);
    sandbox.run("render in.wav -fo out.wav -p duck-center").warns(&["duck_depth", "--sidechain"]);
}

#[test]
fn a_sidechain_is_an_input() {
    let sandbox = Sandbox::with_input(&noise(100));
    sandbox.write("voice.wav", voice(RATE, 0.1));
    sandbox
        .run(&format!("render in.wav -fo voice.wav --sidechain voice.wav {DUCK}"))
        .fails(&["never replaced"]);
    sandbox.run(&format!("render in.wav -o out.wav --sidechain gone.wav {DUCK}")).fails(&["gone.wav"]);
    sandbox.run(&format!("render in.wav voice.wav -o out --sidechain gone.wav {DUCK}")).fails(&["gone.wav"]);
    sandbox.run(&format!("render - -o out.wav --sidechain - {DUCK}")).fails(&["both be standard input"]);
    assert_eq!(sandbox.names("."), ["in.wav", "voice.wav"]);
}
