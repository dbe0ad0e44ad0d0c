//! Controls that move while sound plays.

use unpan_testkit::*;

use crate::*;

const CHANGE_AT: usize = 12_345;
/// A hard switch of the test's tones reads about −10.
const CLICK_DB: f64 = -75.0;

type Change = fn(&mut Settings);

#[test]
fn a_move_lands_smoothly_on_the_input_sample_that_it_came_with() {
    let moves: [Change; 6] = [
        |s| s.center.gain_db = SILENT,
        |s| s.center.mute = true,
        |s| s.left.solo = true,
        |s| s.output_gain_db = SILENT,
        |s| s.mid_trim_db = SILENT,
        |s| s.listen = Listen::Side,
    ];
    let from_silence: [Change; 2] = [|s| s.mix_percent = 0.0, |s| s.bypass = true];
    let input = dual_mono(&[1.0; 20_000]);
    for (mode, latency) in [(Mode::Matrix, 0), (Mode::MinBin, 4096)] {
        let (open, muted) = (in_mode(mode, |_| {}), in_mode(mode, |s| s.center.mute = true));
        let cases = moves
            .map(|change| (open, change, 1.0))
            .into_iter()
            .chain(from_silence.map(|change| (muted, change, 0.0)));
        for (before, change, start) in cases {
            let mut after = before;
            change(&mut after);
            let out = play(&mut engine(&before), &input, &[(CHANGE_AT, after)]).main;
            let progress: Vec<f32> =
                out[0][CHANGE_AT + latency - 100..].iter().map(|x| (x - start).abs()).collect();
            assert_eq!(progress.iter().position(|p| *p > 2e-5), Some(100), "{mode:?}");
            assert!(
                progress.windows(2).all(|pair| (-1e-5..0.005).contains(&(pair[1] - pair[0]))),
                "{mode:?}"
            );
            assert!(progress[100 + 960] > 0.999, "{mode:?}: still moving after 20 ms");
        }
    }
}

fn assert_no_click(start: &Settings, changes: &[(usize, Settings)], label: &str) {
    let length = 36_000;
    let input = mixed(&[&panned(&tone(220.0, 0.3, length), 0.0), &panned(&tone(331.0, 0.3, length), -50.0)]);
    let onset = tone(3.0, 1.0, 4000);
    let gentle = input.map(|channel| {
        channel.iter().zip(0..).map(|(x, i)| x * onset.get(i).unwrap_or(&1.0).powi(4)).collect()
    });
    let out = play(&mut engine(start), &gentle, changes);
    for channel in out.all().into_iter().flatten() {
        let click = click_db(channel);
        assert!(click < CLICK_DB, "{label}: {click} dB");
    }
}

#[test]
fn switching_between_any_two_modes_makes_no_click() {
    for (from, to) in MODES.into_iter().flat_map(|from| MODES.map(|to| (from, to))) {
        for hold in [false, true] {
            let [before, after] =
                [from, to].map(|mode| in_mode(mode, |s| (s.center.gain_db, s.hold_latency) = (-20.0, hold)));
            assert_no_click(&before, &[(CHANGE_AT, after)], &format!("{from:?} to {to:?}, hold {hold}"));
        }
    }
}

#[test]
fn no_switch_clicks() {
    let switches: [Change; 15] = [
        |s| s.bypass = true,
        |s| s.left.mute = true,
        |s| s.right.solo = true,
        |s| s.matrix_io = MatrixIo::Encode,
        |s| (s.matrix_io, s.matrix_scale) = (MatrixIo::Decode, MatrixScale::Orthonormal),
        |s| s.fft_size = FftSize::N16384,
        |s| s.fft_size = FftSize::N1024,
        |s| s.hold_latency = true,
        |s| s.auto_align = true,
        |s| s.listen = Listen::Side,
        |s| s.listen = Listen::Removed,
        |s| (s.mid_trim_db, s.side_trim_db) = (SILENT, 6.0),
        |s| s.gain_match = true,
        |s| (s.gain_match, s.bypass) = (true, true),
        |s| (s.bypass, s.latency) = (true, Latency::Low),
    ];
    for (mode, (index, switch)) in [Mode::Matrix, Mode::CenterCut]
        .into_iter()
        .flat_map(|m| switches.iter().enumerate().map(move |s| (m, s)))
    {
        let before = in_mode(mode, |s| s.center.gain_db = -20.0);
        let mut after = before;
        switch(&mut after);
        let there_and_back = [(CHANGE_AT, after), (20_000, before), (20_300, after), (21_000, before)];
        assert_no_click(&before, &there_and_back, &format!("{mode:?}, switch {index}"));
    }
}

#[test]
fn no_sweep_clicks() {
    let sweeps: [fn(&mut Settings, f32); 13] = [
        |s, x| s.center.gain_db = -60.0 + 66.0 * x,
        |s, x| s.sides_gain_db = -60.0 + 66.0 * x,
        |s, x| s.output_gain_db = -60.0 * x,
        |s, x| s.mix_percent = 100.0 * x,
        |s, x| s.mask_left = 200.0 * x - 100.0,
        |s, x| s.mask_right = 200.0 * x - 100.0,
        |s, x| s.mask_softness_percent = 100.0 * x,
        |s, x| s.mask_floor_db = -80.0 * x,
        |s, x| s.band_low_hz = 600.0 * x,
        |s, x| s.band_high_hz = 20.0 + 600.0 * x,
        |s, x| s.keep_drums_percent = 100.0 * x,
        |s, x| s.balance_db = 12.0 * x - 6.0,
        |s, x| s.align_ms = 10.0 * x - 5.0,
    ];
    for (mode, (index, sweep)) in
        SPECTRAL_MODES.into_iter().flat_map(|m| sweeps.iter().enumerate().map(move |s| (m, s)))
    {
        let at = |x| {
            in_mode(mode, |s| {
                s.center.gain_db = -20.0;
                sweep(s, x)
            })
        };
        let steps: Vec<_> = (0..=32)
            .map(|step| (8000 + 512 * step, at(step as f32 / 32.0)))
            .chain([(28_000, at(0.0))])
            .collect();
        assert_no_click(&at(0.0), &steps, &format!("{mode:?}, sweep {index}"));
    }
}
