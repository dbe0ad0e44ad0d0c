//! The gradient of each kind of layer. `by_x` is the gradient by x.

use fearless_simd::{f32x4, f32x16, prelude::*};
use unpan_learned::network::kernels::{BLOCK, LANES, Padded, accumulate, load, multiply};
use unpan_learned::network::{GROUP, SMEAR_TAPS};
use unpan_learned::row::{Columns, flushed, gate, sum};

use super::NEGLIGIBLE;

#[inline(always)]
pub fn rectifier<const N: usize>(
    by_output: &mut [Columns<N>],
    output: &[Columns<N>],
    bypass: Option<&[Columns<N>]>,
    columns: usize,
) {
    for (index, (by_output, output)) in by_output.iter_mut().zip(output).enumerate() {
        let least = bypass.map_or(&Columns::ZERO, |bypass| &bypass[index]);
        for column in 0..columns {
            by_output[column] = if output[column] > least[column] { by_output[column] } else { 0.0 };
        }
    }
}

/// Writes `rows` as columns, with `stride` values a row.
#[inline(always)]
fn transpose<S: Simd, const N: usize>(
    simd: S,
    to: &mut [f32],
    stride: usize,
    rows: &[Columns<N>],
    columns: usize,
) {
    for (block, [a, b, c, d]) in rows.as_chunks().0.iter().enumerate() {
        for (group, to) in to.chunks_exact_mut(4 * stride).take(columns.min(N) / 4).enumerate() {
            let at = 4 * group..4 * group + 4;
            let (a, b) = (f32x4::from_slice(simd, &a[at.clone()]), f32x4::from_slice(simd, &b[at.clone()]));
            let (c, d) = (f32x4::from_slice(simd, &c[at.clone()]), f32x4::from_slice(simd, &d[at]));
            let ((even_low, even_high), (odd_low, odd_high)) = (a.interleave(c), b.interleave(d));
            let ((first, second), (third, fourth)) =
                (even_low.interleave(odd_low), even_high.interleave(odd_high));
            for (index, column) in [first, second, third, fourth].into_iter().enumerate() {
                column.store_slice(&mut to[index * stride + 4 * block..][..4]);
            }
        }
    }
}

#[inline(always)]
pub fn add_to<S: Simd>(simd: S, totals: &mut [f32], values: f32x16<S>) {
    match totals.first_chunk_mut::<LANES>() {
        Some(totals) => (values + load(simd, totals, 0)).store_slice(totals),
        None => totals.iter_mut().zip(values.as_slice()).for_each(|(total, x)| *total += x),
    }
}

#[inline(always)]
pub fn dense_weights<S: Simd, const N: usize>(
    simd: S,
    by_weights: &mut [f32],
    input: &[Columns<N>],
    by_output: &[Columns<N>],
    columns: usize,
    scratch: &mut [f32],
) {
    let (outputs, stride) = (by_output.len(), by_output.len().next_multiple_of(LANES));
    let scratch = &mut scratch[..columns * stride];
    transpose(simd, scratch, stride, by_output, columns);
    for first in (0..stride).step_by(LANES) {
        for ([a, b, c, d], by_weights) in
            input.as_chunks().0.iter().zip(by_weights.chunks_exact_mut(BLOCK * outputs))
        {
            let mut sums = [f32x16::splat(simd, 0.0); BLOCK];
            multiply(simd, &mut sums, [&a[..], &b[..], &c[..], &d[..]], scratch, stride, first);
            for (index, sum) in sums.into_iter().enumerate() {
                add_to(simd, &mut by_weights[index * outputs..][first..outputs], sum);
            }
        }
    }
    for (bias, by_output) in by_weights[input.len() * outputs..].iter_mut().zip(by_output) {
        let mut total = f32x16::splat(simd, 0.0);
        for column in (0..columns.min(N)).step_by(LANES) {
            total += load(simd, &by_output[..], column);
        }
        *bias += total.reduce_sum();
    }
}

/// For a matrix of `from` × `to` weights.
#[inline(always)]
pub fn project<S: Simd, const FROM: usize, const TO: usize>(
    simd: S,
    by_input: &mut [Columns<FROM>],
    by_matrix: &mut [f32],
    by_output: &[Columns<TO>],
    input: &[Columns<FROM>],
    transposed: &[f32],
    [from, to]: [usize; 2],
) {
    for column in (0..from.min(FROM)).step_by(LANES) {
        for (rows, [a, b, c, d]) in
            by_input.as_chunks_mut::<BLOCK>().0.iter_mut().zip(by_output.as_chunks().0)
        {
            let mut sums = [f32x16::splat(simd, 0.0); BLOCK];
            multiply(simd, &mut sums, [&a[..], &b[..], &c[..], &d[..]], transposed, from, column);
            for (row, sum) in rows.iter_mut().zip(sums) {
                add_to(simd, &mut row[column..column + LANES], sum);
            }
        }
    }
    for (block, by_matrix) in by_matrix.chunks_exact_mut(BLOCK * to).take(FROM / BLOCK).enumerate() {
        for column in (0..to.min(TO)).step_by(LANES) {
            let mut sums = [f32x16::splat(simd, 0.0); BLOCK];
            for (input, by_output) in input.iter().zip(by_output) {
                let values = load(simd, &by_output[..], column);
                for (sum, x) in sums.iter_mut().zip(input.as_chunks::<BLOCK>().0[block]) {
                    *sum = values.mul_add(x, *sum);
                }
            }
            for (index, sum) in sums.into_iter().enumerate() {
                add_to(simd, &mut by_matrix[index * to + column..][..LANES], sum);
            }
        }
    }
}

#[inline(always)]
pub fn dense_input<S: Simd, const N: usize>(
    simd: S,
    by_input: &mut [Columns<N>],
    by_output: &[Columns<N>],
    transposed: &[f32],
    columns: usize,
) {
    let (blocks, transposed) = (by_input.len() / BLOCK, transposed.as_chunks::<BLOCK>().0);
    for column in (0..columns.min(N)).step_by(LANES) {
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
pub fn smear<S: Simd, const N: usize>(
    simd: S,
    by_input: &mut [Columns<N>],
    by_weights: &mut [f32],
    by_output: &[Columns<N>],
    input: &[Columns<N>],
    weights: &[f32],
    columns: usize,
) {
    let mut padded = Padded::ZERO;
    for (row, weights) in weights.as_chunks::<SMEAR_TAPS>().0.iter().enumerate() {
        let by_output = padded.around(&by_output[row][..columns]);
        let mut sums = [f32x16::splat(simd, 0.0); SMEAR_TAPS];
        for column in (0..columns.min(N)).step_by(LANES) {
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
pub fn remember<const N: usize>(
    by_input: &mut [Columns<N>],
    by_states: &mut [Columns<N>],
    by_output: &[Columns<N>],
    input: &[Columns<N>],
    output: &[Columns<N>],
    columns: usize,
) {
    let (by_speeds, by_targets) = by_input.split_at_mut(output.len());
    let (speeds, targets) = input.split_at(output.len());
    for (row, output) in output.iter().enumerate() {
        let (speed, target, by_output) = (&speeds[row], &targets[row], &by_output[row]);
        let (by_speed, by_target, by_state) =
            (&mut by_speeds[row], &mut by_targets[row], &mut by_states[row]);
        for column in 0..columns.min(N) {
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
pub fn gather<const N: usize>(by_input: &mut [Columns<N>], by_output: &[Columns<N>], columns: usize) {
    for (by_input, by_output) in by_input.iter_mut().zip(by_output) {
        for (group, x) in by_input.as_chunks_mut::<GROUP>().0.iter_mut().zip(&by_output[..columns]) {
            group.iter_mut().for_each(|sum| *sum += x / GROUP as f32);
        }
    }
}

#[inline(always)]
pub fn scatter<const N: usize>(by_input: &mut [Columns<N>], by_output: &[Columns<N>], columns: usize) {
    for (by_input, by_output) in by_input.iter_mut().zip(by_output) {
        for (total, group) in by_input.iter_mut().zip(by_output[..columns].as_chunks::<GROUP>().0) {
            *total += sum(group);
        }
    }
}

#[inline(always)]
pub fn average<const N: usize>(by_input: &mut [Columns<N>], by_output: &[Columns<N>], columns: usize) {
    for (by_input, by_output) in by_input.iter_mut().zip(by_output) {
        let mean = sum(&by_output[..columns]) / columns as f32;
        by_input[..columns].iter_mut().for_each(|x| *x += mean);
    }
}
