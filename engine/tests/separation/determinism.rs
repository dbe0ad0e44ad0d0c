//! The output depends on the input and the settings, and on nothing else.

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
        let whole = play(&mut engine(&Settings::default()), &input, &changes);
        let mut rng = fastrand::Rng::with_seed(seed);
        let longest = [1, 7, 300, 5000][seed as usize % 4];
        let split =
            play_in_blocks(&mut engine(&Settings::default()), &input, &changes, || rng.usize(0..=longest));
        assert!(whole == split, "seed {seed}");
    }
}

#[test]
fn reset_gives_the_output_of_a_new_engine() {
    let mut used = engine(&Settings::default());
    for seed in 0..8 {
        play(&mut used, &stereo_noise(100 + seed, 20_011), &random_changes(100 + seed, 20_011, in_range));
        used.reset();
        let (input, changes) = (interrupted_noise(seed), random_changes(seed, LENGTH, in_range));
        assert!(
            play(&mut used, &input, &changes) == play(&mut engine(&Settings::default()), &input, &changes),
            "seed {seed}"
        );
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
