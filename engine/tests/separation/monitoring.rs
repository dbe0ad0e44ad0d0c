//! The trims of Mid and Side, and `listen`.

use unpan_engine::{EffectType, Probe};
use unpan_testkit::*;

use crate::*;

const LENGTH: usize = 12_000;

/// Settings whose output differs from the input in Mid and in Side, after `change`.
fn busy(mode: Mode, change: impl FnOnce(&mut Settings)) -> Settings {
    in_mode(mode, |s| {
        (s.center.gain_db, s.left.gain_db) = (-9.0, 2.0);
        (s.slots[0].effect, s.slots[0].saturation.drive_db) = (EffectType::Saturation, 12.0);
        change(s);
    })
}

#[test]
fn the_trims_scale_mid_and_side_after_the_chain_and_before_the_mix() {
    let input = stereo_noise(1, LENGTH);
    for mode in MODES {
        let plain = render(&busy(mode, |_| {}), &input);
        let [mid, side] = mid_side(&plain.main);
        for (trims, [m, s]) in
            [((-20.0, 20.0), [0.1, 10.0]), ((0.0, SILENT), [1.0, 0.0]), ((SILENT, 0.0), [0.0, 1.0])]
        {
            let out = render(
                &busy(mode, |s| ((s.mid_trim_db, s.side_trim_db), s.mix_percent) = (trims, 50.0)),
                &input,
            );
            let trimmed = [s, -s].map(|s| sum(&[&scaled(&mid, m), &scaled(&side, s)]));
            let expected = mixed(&[&trimmed, &input]).map(|channel| scaled(&channel, 0.5));
            assert!(stereo_error_db(&out.main, &expected) < -120.0, "{mode:?}, {trims:?}");
            assert!(out.center == plain.center && out.left == plain.left);
        }
    }
}

#[test]
fn listen_plays_a_part_of_the_finished_output() {
    let input = stereo_noise(2, LENGTH);
    for mode in [Mode::Chain, Mode::CenterCut] {
        let at = |listen| {
            busy(mode, |s| {
                (s.listen, s.output_gain_db, s.side_trim_db, s.gain_match) = (listen, -3.0, 4.0, true)
            })
        };
        let output = render(&at(Listen::Output), &input).main;
        let [mid, side] = mid_side(&output);
        let removed = mixed(&[&input, &output.map(|channel| scaled(&channel, -1.0))]);
        for (listen, expected) in
            [(Listen::Mid, dual_mono(&mid)), (Listen::Side, dual_mono(&side)), (Listen::Removed, removed)]
        {
            assert!(
                stereo_error_db(&render(&at(listen), &input).main, &expected) < -130.0,
                "{mode:?}, {listen:?}"
            );
        }
    }
}

#[test]
fn nothing_is_removed_by_default() {
    let out =
        render(&in_mode(Mode::CenterCut, |s| s.listen = Listen::Removed), &stereo_noise(1, LENGTH)).main;
    assert_eq!(peak(&out.concat()), 0.0);
}

#[test]
fn bypass_overrides_them_all() {
    let input = stereo_noise(3, SECOND);
    for gain_match in [false, true] {
        let at = |bypass| {
            busy(Mode::CenterCut, |s| {
                (s.listen, s.mid_trim_db, s.duck.depth_db) = (Listen::Side, -6.0, 20.0);
                (s.gain_match, s.bypass) = (gain_match, bypass);
            })
        };
        assert!(render_ducked(&at(true), &input, &input).main == input);
        let mut engine = engine(&at(false));
        let out = play(&mut engine, &input, &[(20_000, at(true))]).main;
        assert!(out[0][30_000..] == delayed(&input[0], engine.latency())[30_000..]);
    }
}

#[test]
fn a_probe_sees_the_output_whatever_is_listened_to() {
    struct Recorder(Audio);
    impl Probe for Recorder {
        fn output(&mut self, output: [&[f32]; 2]) {
            self.0.iter_mut().zip(output).for_each(|(all, piece)| all.extend(piece));
        }
    }
    let at = |listen| busy(Mode::Chain, |s| (s.listen, s.side_trim_db) = (listen, -5.0));
    let ([mut left, mut right], mut recorder) = (stereo_noise(4, LENGTH), Recorder(Audio::default()));
    engine(&at(Listen::Mid)).process_with(&mut left, &mut right, None, Some(&mut recorder));
    assert!(recorder.0 == play(&mut engine(&at(Listen::Output)), &stereo_noise(4, LENGTH), &[]).main);
}
