//! The parts against their plain formulas. What the voice does to sound is in the engine's
//! tests/separation/voice.rs.

use fearless_simd::dispatch;
use unpan_testkit::every_level;

use super::WEIGHTS;
use super::features::FEATURES;
use super::grid::{BANDS, Grid, Row, SLOTS, bands};
use super::layers::{GROUPS, Model, PITCHES, RESOLVED, Stage, Tables, View};
use crate::Framing;
use crate::network::{GROUP, plain};

#[test]
fn the_weight_files_fit_the_network() {
    for weights in WEIGHTS.iter() {
        assert_eq!(weights.len(), Model::default().weights);
        assert!(weights.iter().all(|weight| weight.abs() < 100.0));
    }
}

/// One frame through the model, one number at a time.
fn plain_run(model: &Model, weights: &[f32], rows: &mut [plain::Table; 3], states: &mut [plain::Table; 3]) {
    for stage in &model.stages {
        match stage.clone() {
            Stage::Layers(view, layers) => {
                let view = view as usize;
                plain::run(&model.networks[view].layers[layers], weights, &mut rows[view], &mut states[view]);
            }
            Stage::Bridge { from, to, input, output, weights: own } => {
                let (input, matrix) = (rows[from as usize][input].to_vec(), &weights[own]);
                let sieve = |row: &[f64], inputs, columns, column| -> f64 {
                    (0..inputs).map(|i| row[i] * f64::from(matrix[i * columns + column])).sum()
                };
                let value = |row: usize, column: usize| match (from, to) {
                    (_, View::Coarse) => input[row / GROUP][column * GROUP + row % GROUP],
                    (View::Coarse, _) => input[row * GROUP + column % GROUP][column / GROUP],
                    (_, View::Pitch) => sieve(&input[row], RESOLVED, PITCHES, column),
                    _ if column < RESOLVED => sieve(&input[row], PITCHES, RESOLVED, column),
                    _ => 0.0,
                };
                let columns = [BANDS, PITCHES, GROUPS][to as usize];
                rows[to as usize].extend(
                    (0..output.len()).map(|row| (0..columns).map(|column| value(row, column)).collect()),
                );
            }
        }
    }
}

#[test]
fn the_network_matches_its_formula_on_every_instruction_set() {
    let (model, mut rng) = (Model::default(), fastrand::Rng::with_seed(1));
    let frames = [(); 2].map(|()| {
        let mut features = vec![Row::ZERO; FEATURES];
        features.iter_mut().for_each(|row| row.fill_with(|| rng.f32() - 0.5));
        features
    });
    let mut states = [0, 1, 2].map(|view| vec![vec![0.0; BANDS]; model.networks[view].states]);
    let expected = frames.each_ref().map(|features| {
        let mut rows = [features.iter().map(|row| row.map(f64::from).to_vec()).collect(), vec![], vec![]];
        plain_run(&model, &WEIGHTS[0], &mut rows, &mut states);
        rows[View::Fine as usize].clone()
    });
    for level in every_level() {
        let (mut rows, mut states) =
            (Tables::new(&model, |net| net.rows), Tables::new(&model, |net| net.states));
        for (features, expected) in frames.iter().zip(&expected) {
            rows.fine[..FEATURES].copy_from_slice(features);
            dispatch!(level, simd => model.run(simd, 0..model.stages.len(), &WEIGHTS[0], &mut rows, &mut states));
            assert_eq!(rows.fine.len(), expected.len());
            for (index, (row, plain)) in rows.fine.iter().zip(expected).enumerate() {
                assert!(plain::is_close(&row[..], plain), "{level:?}, row {index}");
            }
        }
    }
}

#[test]
fn a_band_covers_about_the_same_frequencies_at_every_rate_and_size() {
    assert_eq!((bands().count(), bands().last().unwrap().end), (BANDS, SLOTS));
    let middles: Vec<f32> = bands().map(|slots| 11.2 * (slots.start + slots.end) as f32 / 2.0).collect();
    for rate in [8e3, 22_050.0, 32e3, 44_100.0, 48e3, 96e3, 384e3] {
        let mut grid = Grid::new(Framing::longest(rate).bins());
        for framing in Framing::all(rate) {
            grid.lay_out(framing, rate);
            grid.spread(&[Row::from_fn(|band| middles[band])]);
            dispatch!(fearless_simd::Level::new(), simd => for bins in grid.vectors(simd).skip(1) {
                let ratio = grid.get(simd, &bins, 0)[0] / (bins.start as f32 * rate / framing.size as f32);
                assert!((0.65..1.5).contains(&ratio), "{framing:?} at {rate} Hz: {ratio}");
            });
        }
    }
}
