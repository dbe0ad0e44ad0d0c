//! The gradient of each kind of layer. `by_x` is the gradient by x.

use fearless_simd::{f32x8, f32x16, prelude::*};
use unpan_learned::network::kernels::{BLOCK, LANES, Padded, accumulate, load};
use unpan_learned::network::{GROUP, SMEAR_TAPS};
use unpan_learned::row::{BANDS, Row, flushed, gate, sum};

use super::NEGLIGIBLE;

#[inline(always)]
pub fn rectifier(by_output: &mut [Row], output: &[Row], bypass: Option<&[Row]>, columns: usize) {
    for (index, (by_output, output)) in by_output.iter_mut().zip(output).enumerate() {
        let least = bypass.map_or(&Row::ZERO, |bypass| &bypass[index]);
        for column in 0..columns {
            by_output[column] = if output[column] > least[column] { by_output[column] } else { 0.0 };
        }
    }
}

#[inline(always)]
pub fn dense_weights<S: Simd>(
    simd: S,
    by_weights: &mut [f32],
    input: &[Row],
    by_output: &[Row],
    columns: usize,
) {
    let outputs = by_output.len();
    for (block, by_output) in by_output.as_chunks::<BLOCK>().0.iter().enumerate() {
        for (pair, input) in input.as_chunks::<2>().0.iter().enumerate() {
            let mut sums = [[f32x8::splat(simd, 0.0); BLOCK]; 2];
            for group in 0..columns.min(BANDS) / 8 {
                let first = f32x8::from_slice(simd, &input[0].as_chunks::<8>().0[group]);
                let second = f32x8::from_slice(simd, &input[1].as_chunks::<8>().0[group]);
                for (index, by_output) in by_output.iter().enumerate() {
                    let gradient = f32x8::from_slice(simd, &by_output.as_chunks::<8>().0[group]);
                    sums[0][index] = first.mul_add(gradient, sums[0][index]);
                    sums[1][index] = second.mul_add(gradient, sums[1][index]);
                }
            }
            for (index, sums) in sums.iter().enumerate() {
                for (weight, sum) in
                    by_weights[(2 * pair + index) * outputs + block * BLOCK..][..BLOCK].iter_mut().zip(sums)
                {
                    *weight += sum.reduce_sum();
                }
            }
        }
    }
    for (bias, by_output) in by_weights[input.len() * outputs..].iter_mut().zip(by_output) {
        *bias += sum(&by_output[..columns]);
    }
}

#[inline(always)]
pub fn dense_input<S: Simd>(
    simd: S,
    by_input: &mut [Row],
    by_output: &[Row],
    transposed: &[f32],
    columns: usize,
) {
    let (blocks, transposed) = (by_input.len() / BLOCK, transposed.as_chunks::<BLOCK>().0);
    for column in (0..columns.min(BANDS)).step_by(LANES) {
        for (block, rows) in by_input.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
            let mut sums = [f32x16::splat(simd, 0.0); BLOCK];
            accumulate(simd, &mut sums, by_output, &transposed[block..], blocks, column);
            for (row, sum) in rows.iter_mut().zip(sums) {
                (sum + load(simd, &row[..], column)).store_slice(&mut row[column..column + LANES]);
            }
        }
    }
}

#[inline(always)]
pub fn smear<S: Simd>(
    simd: S,
    by_input: &mut [Row],
    by_weights: &mut [f32],
    by_output: &[Row],
    input: &[Row],
    weights: &[f32],
    columns: usize,
) {
    let mut padded = Padded::ZERO;
    for (row, weights) in weights.as_chunks::<SMEAR_TAPS>().0.iter().enumerate() {
        let by_output = padded.around(&by_output[row][..columns]);
        let mut sums = [f32x16::splat(simd, 0.0); SMEAR_TAPS];
        for column in (0..columns.min(BANDS)).step_by(LANES) {
            let (input, mut gradient) =
                (load(simd, &input[row][..], column), load(simd, &by_input[row][..], column));
            for tap in 0..SMEAR_TAPS {
                let shifted = load(simd, by_output, column + SMEAR_TAPS - 1 - tap);
                sums[tap] = shifted.mul_add(input, sums[tap]);
                gradient = shifted.mul_add(weights[tap], gradient);
            }
            gradient.store_slice(&mut by_input[row][column..column + LANES]);
        }
        for (weight, sum) in by_weights[row * SMEAR_TAPS..].iter_mut().zip(sums) {
            *weight += sum.reduce_sum();
        }
    }
}

#[inline(always)]
pub fn remember(
    by_input: &mut [Row],
    by_states: &mut [Row],
    by_output: &[Row],
    input: &[Row],
    output: &[Row],
    columns: usize,
) {
    let (by_speeds, by_targets) = by_input.split_at_mut(output.len());
    let (speeds, targets) = input.split_at(output.len());
    for (row, output) in output.iter().enumerate() {
        let (speed, target, by_output) = (&speeds[row], &targets[row], &by_output[row]);
        let (by_speed, by_target, by_state) =
            (&mut by_speeds[row], &mut by_targets[row], &mut by_states[row]);
        for column in 0..columns.min(BANDS) {
            let (gradient, x) = (by_output[column] + by_state[column], speed[column]);
            let moved = gate(x);
            by_target[column] = gradient * moved;
            // gate′(x) × (target − old state), put in terms of the new state, which the rows hold.
            by_speed[column] =
                gradient * (target[column] - output[column]) * 2.0 * moved / (1.0 + x * x).sqrt();
            by_state[column] = flushed(gradient * (1.0 - moved), NEGLIGIBLE);
        }
    }
}

#[inline(always)]
pub fn gather(by_input: &mut [Row], by_output: &[Row], columns: usize) {
    for (by_input, by_output) in by_input.iter_mut().zip(by_output) {
        for (group, x) in by_input.as_chunks_mut::<GROUP>().0.iter_mut().zip(&by_output[..columns]) {
            group.iter_mut().for_each(|sum| *sum += x / GROUP as f32);
        }
    }
}

#[inline(always)]
pub fn scatter(by_input: &mut [Row], by_output: &[Row], columns: usize) {
    for (by_input, by_output) in by_input.iter_mut().zip(by_output) {
        for (total, group) in by_input.iter_mut().zip(by_output[..columns].as_chunks::<GROUP>().0) {
            *total += sum(group);
        }
    }
}

#[inline(always)]
pub fn average(by_input: &mut [Row], by_output: &[Row], columns: usize) {
    for (by_input, by_output) in by_input.iter_mut().zip(by_output) {
        let mean = sum(&by_output[..columns]) / columns as f32;
        by_input[..columns].iter_mut().for_each(|x| *x += mean);
    }
}
