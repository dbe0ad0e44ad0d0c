//! The layers worked out one number at a time, for the tests to hold the kernels to.

use super::{GROUP, Layer, Op, SMEAR_TAPS};

pub type Table = Vec<Vec<f64>>;

/// Appends the rows that `layers` write.
pub fn run(layers: &[Layer], weights: &[f32], rows: &mut Table, states: &mut [Vec<f64>]) {
    let bands = rows[0].len();
    for layer in layers {
        let (input, outputs) = (rows[layer.input.clone()].to_vec(), layer.output.len());
        let weight = |index: usize| f64::from(weights[layer.weights.start + index]);
        for row in 0..outputs {
            let columns = 0..if layer.coarse { bands / GROUP } else { bands };
            let values = columns.map(|column| {
                let value = match layer.op {
                    Op::Dense { rectified } => {
                        let mixed: f64 =
                            (0..input.len()).map(|i| weight(i * outputs + row) * input[i][column]).sum();
                        let value = mixed + weight(input.len() * outputs + row);
                        if rectified { value.max(0.0) } else { value }
                    }
                    Op::Smear => (0..SMEAR_TAPS)
                        .filter_map(|tap| {
                            Some(
                                weight(row * SMEAR_TAPS + tap)
                                    * input[row].get((column + tap).checked_sub(SMEAR_TAPS / 2)?)?,
                            )
                        })
                        .sum(),
                    Op::Remember { state } => {
                        let speed = 0.5 + 0.5 * input[row][column].atan().sin();
                        let state = &mut states[state + row][column];
                        *state = (1.0 - speed) * *state + speed * input[outputs + row][column];
                        *state
                    }
                    Op::Gather => input[row][column * GROUP..][..GROUP].iter().sum::<f64>() / GROUP as f64,
                    Op::Scatter => input[row][column / GROUP],
                    Op::Across => (0..bands).map(|i| weight(i * bands + column) * input[row][i]).sum(),
                    Op::Average => input[row].iter().sum::<f64>() / input[row].len() as f64,
                };
                value + layer.bypass.as_ref().map_or(0.0, |bypass| rows[bypass.start + row][column])
            });
            let values = values.collect();
            rows.push(values);
        }
    }
}

pub fn is_close(row: &[f32], plain: &[f64]) -> bool {
    row.iter().zip(plain).all(|(x, plain)| (f64::from(*x) - plain).abs() < 1e-3 * (1.0 + plain.abs()))
}
