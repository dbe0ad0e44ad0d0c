//! The layers against their plain formulas, one number at a time.

use fearless_simd::dispatch;
use unpan_testkit::every_level;

use super::*;
use crate::model::{INSTRUMENTS, Model, POSITION};

fn plain_run(model: &Model, values: &mut [f64], states: &mut [f64]) {
    for Layer { op, input, output, weights } in &model.network.layers {
        let weight = |index: usize| f64::from(model.weights[weights.start + index]);
        for (row, column) in (0..output.rows).flat_map(|row| (0..output.columns).map(move |c| (row, c))) {
            let x = |row: usize, column: usize| values[input.row(row).start + column];
            values[output.row(row).start + column] = match *op {
                Op::Linear { activation, residual } => {
                    let sum: f64 =
                        (0..input.rows).map(|i| weight(i * output.rows + row) * x(i, column)).sum();
                    let sum = sum + weight(input.rows * output.rows + row);
                    let added = residual.map_or(0.0, |residual| values[residual.row(row).start + column]);
                    added + if activation == Activation::Relu { sum.max(0.0) } else { sum }
                }
                Op::DepthwiseConv => (0..KERNEL)
                    .filter(|tap| (KERNEL / 2..input.columns + KERNEL / 2).contains(&(column + tap)))
                    .map(|tap| weight(row * KERNEL + tap) * x(row, column + tap - KERNEL / 2))
                    .sum(),
                Op::MinGru { state } => {
                    let (state, gate) =
                        (&mut states[state + row * output.columns + column], x(2 * row, column));
                    *state += (0.5 + 0.5 * gate / gate.hypot(1.0)) * (x(2 * row + 1, column) - *state);
                    *state
                }
                Op::ColumnMix { to, .. } if column >= to => 0.0,
                Op::ColumnMix { from, to } => (0..from).map(|i| x(row, i) * weight(i * to + column)).sum(),
                Op::Unshuffle => x(row / GROUP, column * GROUP + row % GROUP),
                Op::Shuffle => x(row * GROUP + column % GROUP, column / GROUP),
                Op::Resize if column >= input.columns => 0.0,
                Op::Resize => x(row, column),
                Op::Embedding => weight(row * output.columns + column),
            };
        }
    }
}

#[test]
fn the_networks_match_their_formulas_on_every_instruction_set() {
    for model in [&POSITION[0], &INSTRUMENTS[0]] {
        let (network, mut rng) = (&model.network, fastrand::Rng::with_seed(1));
        let mut states = vec![0.0; network.states];
        let frames = [(); 2].map(|()| {
            let mut input = vec![0.0; network.activations];
            (0..network.input.rows)
                .for_each(|row| input[network.input.row(row)].fill_with(|| rng.f32() - 0.5));
            let mut expected: Vec<f64> = input.iter().map(|&x| x.into()).collect();
            plain_run(model, &mut expected, &mut states);
            (input, expected)
        });
        for level in every_level() {
            let mut states = vec![0.0; network.states];
            for (input, expected) in &frames {
                let mut found = input.clone();
                dispatch!(level, simd => run(simd, &network.layers, &model.weights, &mut found, &mut states));
                let is_close =
                    |(x, plain): (&f32, &f64)| (f64::from(*x) - plain).abs() < 1e-3 * (1.0 + plain.abs());
                assert_eq!(found.iter().zip(expected).position(|pair| !is_close(pair)), None, "{level:?}");
            }
        }
    }
}
