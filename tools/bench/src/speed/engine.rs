//! The engine's throughput, beside that of the bare FFTs that it cannot do without.

use std::hint::black_box;

use anyhow::Result;
use unpan_fft::Planner;
use unpan_testkit::{Audio, RATE, engine};

use super::{FULL_RACK, IN_USE, NETWORKS, SPECTRAL_MODES, classic_modes, cpu_seconds, music};
use crate::settings;
use crate::table::Table;

const BLOCK: usize = 1024;
const LENGTH: usize = 128 * BLOCK;
const SIZES: [usize; 6] = [512, 1024, 2048, 4096, 8192, 16384];

fn times_real_time(seconds: f64) -> String {
    format!("{:.0}", LENGTH as f64 / f64::from(RATE) / seconds)
}

pub fn report_sizes() -> Result<()> {
    let music = music(LENGTH);
    let title =
        "Times real time at 48 kHz in blocks of 1024, by FFT size; in brackets, the cost in bare FFTs";
    let table = Table::new(title, &SIZES.map(|size| format!("{size:>11}")).each_ref().map(String::as_str));
    for inverses in [1, 2, 4] {
        let cells = SIZES.map(|size| {
            let mut ffts = bare_ffts(size, inverses);
            times_real_time(cpu_seconds::<1>(|_| ffts())[0])
        });
        table.row(&format!("{} bare FFTs a hop", 2 + inverses), &cells);
    }
    // A mono Center takes one inverse FFT, and three stereo stems take four.
    for (mode, inverses) in SPECTRAL_MODES.into_iter().zip([1, 1, 4, 4]) {
        let cell = |size: &usize| {
            let mut play = player(&format!("mode={mode} fft_size={size}"))?;
            let mut ffts = bare_ffts(*size, inverses);
            let [seconds, floor] = cpu_seconds(|case| if case == 0 { play(&music) } else { ffts() });
            Ok(format!("{} ({:.1})", times_real_time(seconds), seconds / floor))
        };
        table.row(mode, &SIZES.iter().map(cell).collect::<Result<Vec<_>>>()?);
    }
    Ok(())
}

pub fn report_inputs() -> Result<()> {
    let music = music(LENGTH);
    let silence = [vec![0.0; LENGTH], vec![0.0; LENGTH]];
    // From full scale down through the denormals.
    let fading = music
        .each_ref()
        .map(|c| c.iter().zip(0..).map(|(x, i)| x * (-110.0 * i as f32 / LENGTH as f32).exp()).collect());
    let table = Table::new(
        "Times real time at the default size, by input",
        &["fading away", "music", "silence after music"],
    );
    let others = [
        ("chain", "mode=chain"),
        ("center-cut, low latency", "mode=center-cut latency=low"),
        ("keep_drums, auto_align", "keep_drums=60 auto_align=on"),
        ("a full rack", FULL_RACK),
    ];
    for (label, words) in classic_modes().chain(NETWORKS).chain(others) {
        let mut play = player(words)?;
        let seconds: [f64; 3] = cpu_seconds(|case| play([&fading, &music, &silence][case]));
        table.row(label, &seconds.map(times_real_time));
    }
    Ok(())
}

/// What ducking and gain match add. The sidechain is the music itself, so the dip never ends.
pub fn report_extras() -> Result<()> {
    const EXTRAS: [&str; 5] =
        ["", "duck_depth=12", "duck_depth=12 duck_focus=50", "duck_depth=12 duck_focus=100", "gain_match=on"];
    let table = Table::new(
        "Times real time with a sidechain that never stops; in brackets, the cost against the first column",
        &["ducking off", "    ducking", "focus at 50", "focus at 100", " gain match"],
    );
    let music = music(LENGTH);
    for words in ["mode=matrix", "mode=center-cut", "mode=center-cut latency=low", "mode=adaptive"] {
        let players = EXTRAS.iter().map(|extra| player(&format!("{words} {extra}")));
        let mut players = players.collect::<Result<Vec<_>>>()?;
        let seconds: [f64; EXTRAS.len()] = cpu_seconds(|case| players[case](&music));
        table.row(words, &seconds.map(|it| format!("{} ({:.1})", times_real_time(it), it / seconds[0])));
    }
    Ok(())
}

/// Plays audio through one engine, and into its sidechain. Copying each block in is part of the work.
fn player(words: &str) -> Result<impl FnMut(&Audio) + use<>> {
    let mut engine = engine(&settings(&format!("{IN_USE} {words}"))?);
    Ok(move |audio: &Audio| {
        let [mut left, mut right] = [[0.0; BLOCK]; 2];
        for (left_input, right_input) in audio[0].chunks_exact(BLOCK).zip(audio[1].chunks_exact(BLOCK)) {
            left.copy_from_slice(left_input);
            right.copy_from_slice(right_input);
            engine.process_with_sidechain(&mut left, &mut right, Some([left_input, right_input]), None, None);
            black_box((&left, &right));
        }
    })
}

/// Runs two forward and some inverse transforms a hop, over `LENGTH` samples.
fn bare_ffts(size: usize, inverses: usize) -> impl FnMut() {
    let mut planner = Planner::default();
    let (forward, inverse) = (planner.forward(size), planner.inverse(size));
    let (mut samples, mut bins) = (forward.make_input_vec(), forward.make_output_vec());
    let mut scratch = vec![Default::default(); forward.get_scratch_len().max(inverse.get_scratch_len())];
    // The transforms overwrite their input, and zeros stay zeros; these FFTs take the same time for any numbers.
    move || {
        for _ in 0..LENGTH / (size / 4) {
            for _ in 0..2 {
                forward
                    .process_with_scratch(black_box(&mut samples), &mut bins, &mut scratch)
                    .expect("own lengths");
            }
            for _ in 0..inverses {
                inverse
                    .process_with_scratch(black_box(&mut bins), &mut samples, &mut scratch)
                    .expect("own lengths");
            }
        }
    }
}
