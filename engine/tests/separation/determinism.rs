//! The output depends on the input and the settings, and on nothing else.

use unpan_engine::{Engine, Timing};
use unpan_testkit::*;

use crate::*;

const LENGTH: usize = 60_000;

/// Noise with a gap of silence, in which the engine skips work.
fn interrupted_noise(seed: u64) -> Audio {
    stereo_noise(seed, LENGTH).map(|mut channel| {
        channel[25_001..40_003].fill(0.0);
        channel
    })
}

#[test]
fn any_split_into_blocks_gives_the_same_output() {
    for seed in 0..8 {
        let (input, changes) = (interrupted_noise(seed), random_changes(seed, LENGTH, in_range));
        let in_blocks = |block_length: &mut dyn FnMut() -> usize| {
            let mut engine = engine(&Settings::default());
            engine.set_timing([Timing::Input, Timing::Output][seed as usize / 4 % 2]);
            play_with_sidechain(&mut engine, &input, &random_sidechain(seed, LENGTH), &changes, block_length)
        };
        let mut rng = fastrand::Rng::with_seed(seed);
        let longest = [1, 7, 300, 5000][seed as usize % 4];
        let (whole, split) = (in_blocks(&mut || usize::MAX), in_blocks(&mut || rng.usize(0..=longest)));
        assert!(whole == split, "seed {seed}");
    }
}

#[test]
fn reset_gives_the_output_of_a_new_engine() {
    let mut used = engine(&Settings::default());
    for seed in 0..8 {
        let run = |engine: &mut Engine, seed, input: &Audio| {
            let changes = random_changes(seed, input[0].len(), in_range);
            play_with_sidechain(engine, input, &random_sidechain(seed, input[0].len()), &changes, || {
                usize::MAX
            })
        };
        run(&mut used, 100 + seed, &stereo_noise(100 + seed, 20_011));
        used.reset();
        let (input, mut new) = (interrupted_noise(seed), engine(&Settings::default()));
        assert!(run(&mut used, seed, &input) == run(&mut new, seed, &input), "seed {seed}");
    }
}

#[test]
fn blocks_do_not_matter_to_ducking_and_gain_match_that_switch_on_and_off() {
    let length = 4 * SECOND;
    for (seed, mode) in (0..).zip([Mode::Matrix, Mode::CenterCut, Mode::PanMask, Mode::MinBin]) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let change = |step: usize| {
            let settings = in_mode(mode, |s| {
                (s.duck.depth_db, s.gain_match) = (rng.choice([0.0, 20.0]).unwrap(), rng.u8(..4) > 0);
                (s.duck.hold_ms, s.duck.release_ms, s.side_trim_db) = (10.0, 20.0, -9.0);
                s.duck.focus_percent = rng.choice([0.0, 50.0, 100.0]).unwrap();
            });
            (step * 9000 + rng.usize(..9000), settings)
        };
        let changes: Vec<_> = (0..length / 9000).map(change).collect();
        let (input, sidechain) = (stereo_noise(seed, length), random_sidechain(seed, length));
        let [whole, split] = [usize::MAX, 37].map(|block| {
            let mut engine = engine(&changes[0].1);
            engine.set_timing([Timing::Input, Timing::Output][seed as usize % 2]);
            play_with_sidechain(&mut engine, &input, &sidechain, &changes, || block)
        });
        assert!(whole == split, "{mode:?}");
    }
}

#[test]
fn asking_for_stems_leaves_the_main_output_alone() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..12 {
        let (settings, mut audio) = (random_settings(&mut rng, in_range), stereo_noise(1, 20_000));
        let with_stems = play(&mut engine(&settings), &audio, &[]);
        let [left, right] = &mut audio;
        engine(&settings).process(left, right);
        assert!(audio == with_stems.main);
    }
}
