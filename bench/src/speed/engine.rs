//! The engine's throughput, beside that of the bare FFTs that it cannot do without.

use std::hint::black_box;

use anyhow::Result;
use unpan_fft::Planner;
use unpan_testkit::{Audio, RATE, engine};

use super::{FULL_RACK, IN_USE, SPECTRAL_MODES, cpu_seconds, music};
use crate::settings;
use crate::table::Table;

const BLOCK: usize = 1024;
const LENGTH: usize = 128 * BLOCK;
const SIZES: [&str; 6] = ["512", "1024", "2048", "4096", "8192", "16384"];

pub fn report() -> Result<()> {
    let music = music(LENGTH);
    let times_real_time = |seconds: f64| format!("{:.0}", LENGTH as f64 / f64::from(RATE) / seconds);

    let title =
        "Times real time at 48 kHz in blocks of 1024, by FFT size; in brackets, the cost in bare FFTs";
    let table = Table::new(title, &SIZES.map(|size| format!("{size:>11}")).each_ref().map(String::as_str));
    let floor = |size: &str, inverses| Ok::<_, anyhow::Error>(bare_ffts(size.parse()?, inverses));
    for inverses in [1, 2, 4] {
        let cells: Result<Vec<_>> =
            SIZES.iter().map(|size| Ok(times_real_time(floor(size, inverses)?))).collect();
        table.row(&format!("{} bare FFTs a hop", 2 + inverses), &cells?);
    }
    // A mono Center takes one inverse FFT, a stereo one two, and stereo Left and Right two more.
    for (mode, inverses) in SPECTRAL_MODES.into_iter().zip([1, 1, 4, 2]) {
        let cell = |size: &&str| {
            let seconds = play(&format!("mode={mode} fft_size={size}"), &music, &music)?;
            Ok(format!("{} ({:.1})", times_real_time(seconds), seconds / floor(size, inverses)?))
        };
        table.row(mode, &SIZES.iter().map(cell).collect::<Result<Vec<_>>>()?);
    }

    let silence = [vec![0.0; LENGTH], vec![0.0; LENGTH]];
    // From full scale down through the denormals.
    let fading = music
        .each_ref()
        .map(|c| c.iter().zip(0..).map(|(x, i)| x * (-110.0 * i as f32 / LENGTH as f32).exp()).collect());
    let table = Table::new(
        "Times real time at the default size, by input",
        &["music", "fading away", "silence after music"],
    );
    let rows =
        ["mode=matrix", "mode=chain", "mode=min-bin", "mode=center-cut", "mode=pan-mask", "mode=adaptive"]
            .into_iter()
            .chain(["mode=center-cut latency=low", "latency=low", "keep_drums=60 auto_align=on", FULL_RACK]);
    for words in rows {
        let cells = [&music, &fading, &silence].map(|input| play(words, &music, input).map(times_real_time));
        table.row(
            if words == FULL_RACK { "a full rack" } else { words },
            &cells.into_iter().collect::<Result<Vec<_>>>()?,
        );
    }
    Ok(())
}

/// CPU seconds for `input`, played after `before`. Copying each block in is part of it.
fn play(words: &str, before: &Audio, input: &Audio) -> Result<f64> {
    let mut engine = engine(&settings(&format!("{IN_USE} {words}"))?);
    let mut play_through = |audio: &Audio| {
        let [mut left, mut right] = [[0.0; BLOCK]; 2];
        for (left_input, right_input) in audio[0].chunks_exact(BLOCK).zip(audio[1].chunks_exact(BLOCK)) {
            left.copy_from_slice(left_input);
            right.copy_from_slice(right_input);
            engine.process(&mut left, &mut right);
            black_box((&left, &right));
        }
    };
    play_through(before);
    Ok(cpu_seconds(|| play_through(input)))
}

/// CPU seconds for two forward and some inverse transforms a hop, over `LENGTH` samples.
fn bare_ffts(size: usize, inverses: usize) -> f64 {
    let mut planner = Planner::default();
    let (forward, inverse) = (planner.forward(size), planner.inverse(size));
    let (mut samples, mut bins) = (forward.make_input_vec(), forward.make_output_vec());
    let mut scratch = vec![Default::default(); forward.get_scratch_len().max(inverse.get_scratch_len())];
    // The transforms overwrite their input, and zeros stay zeros; these FFTs take the same time for any numbers.
    cpu_seconds(|| {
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
    })
}
