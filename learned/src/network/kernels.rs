//! The arithmetic of each kind of layer. `columns` is always a multiple of [`LANES`].

use super::{GROUP, SMEAR_TAPS};
use crate::row::{BANDS, Columns, gate, sum};
use fearless_simd::{f32x8, f32x16, prelude::*};

pub const LANES: usize = 16;
/// Outputs worked on at once: with AVX2, enough sums in flight to hide the latency of a multiply-add.
pub const BLOCK: usize = 4;

#[inline(always)]
pub fn load<S: Simd>(simd: S, values: &[f32], column: usize) -> f32x16<S> {
    f32x16::from_slice(simd, &values[column..column + LANES])
}

/// Adds the weighted `input` rows to the `sums` of one block of outputs. `weights` starts at that block,
/// and has `stride` values for each input.
#[inline(always)]
pub fn accumulate<S: Simd, const N: usize>(
    simd: S,
    sums: &mut [f32x16<S>; BLOCK],
    input: &[Columns<N>],
    weights: &[[f32; BLOCK]],
    stride: usize,
    column: usize,
) {
    let mut index = 0;
    for row in input {
        let values = load(simd, &row[..], column);
        for (sum, weight) in sums.iter_mut().zip(weights[index]) {
            *sum = values.mul_add(weight, *sum);
        }
        index += stride;
    }
}

#[inline(always)]
pub fn dense<S: Simd, const N: usize>(
    simd: S,
    output: &mut [Columns<N>],
    input: &[Columns<N>],
    bypass: Option<&[Columns<N>]>,
    weights: &[f32],
    rectified: bool,
    columns: usize,
) {
    let blocks = output.len() / BLOCK;
    let weights = weights.as_chunks::<BLOCK>().0;
    let least = if rectified { 0.0 } else { f32::MIN };
    for column in (0..columns.min(N)).step_by(LANES) {
        for (block, output) in output.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
            let mut sums = [f32x16::splat(simd, 0.0); BLOCK];
            for (sum, bias) in sums.iter_mut().zip(weights[input.len() * blocks + block]) {
                *sum = f32x16::splat(simd, bias);
            }
            accumulate(simd, &mut sums, input, &weights[block..], blocks, column);
            for (index, (output, sum)) in output.iter_mut().zip(sums).enumerate() {
                let mut result = sum.max(least);
                if let Some(bypass) = bypass {
                    result += load(simd, &bypass[block * BLOCK + index][..], column);
                }
                result.store_slice(&mut output[column..column + LANES]);
            }
        }
    }
}

/// A row with zeros either side, such that the taps of column `c` start at index `c`.
pub struct Padded([f32; BANDS + LANES]);

impl Padded {
    pub const ZERO: Self = Self([0.0; BANDS + LANES]);

    /// Always give it the same number of `values`.
    #[inline(always)]
    pub fn around(&mut self, values: &[f32]) -> &[f32] {
        self.0[SMEAR_TAPS / 2..][..values.len()].copy_from_slice(values);
        &self.0
    }
}

#[inline(always)]
pub fn smear<S: Simd, const N: usize>(
    simd: S,
    output: &mut [Columns<N>],
    input: &[Columns<N>],
    weights: &[f32],
    columns: usize,
) {
    let mut padded = Padded::ZERO;
    for ((output, input), weights) in output.iter_mut().zip(input).zip(weights.as_chunks::<SMEAR_TAPS>().0) {
        let input = padded.around(&input[..columns]);
        for column in (0..columns.min(N)).step_by(LANES) {
            let mut sum = f32x16::splat(simd, 0.0);
            for (tap, weight) in weights.iter().enumerate() {
                sum = load(simd, input, column + tap).mul_add(*weight, sum);
            }
            sum.store_slice(&mut output[column..column + LANES]);
        }
    }
}

#[inline(always)]
pub fn remember<const N: usize>(
    output: &mut [Columns<N>],
    input: &[Columns<N>],
    states: &mut [Columns<N>],
    columns: usize,
) {
    let (speeds, targets) = input.split_at(output.len());
    for ((output, state), (speed, target)) in output.iter_mut().zip(states).zip(speeds.iter().zip(targets)) {
        for column in 0..columns.min(N) {
            state[column] += gate(speed[column]) * (target[column] - state[column]);
            output[column] = state[column];
        }
    }
}

#[inline(always)]
pub fn gather<S: Simd, const N: usize>(
    simd: S,
    output: &mut [Columns<N>],
    input: &[Columns<N>],
    columns: usize,
) {
    for (output, input) in output.iter_mut().zip(input) {
        for (mean, group) in output[..columns].iter_mut().zip(input.as_chunks::<GROUP>().0) {
            *mean = f32x8::from_slice(simd, group).reduce_sum() / GROUP as f32;
        }
    }
}

#[inline(always)]
pub fn scatter<S: Simd, const N: usize>(
    simd: S,
    output: &mut [Columns<N>],
    input: &[Columns<N>],
    bypass: &[Columns<N>],
    columns: usize,
) {
    for ((output, input), bypass) in output.iter_mut().zip(input).zip(bypass) {
        let groups =
            output[..columns].as_chunks_mut::<GROUP>().0.iter_mut().zip(bypass.as_chunks::<GROUP>().0);
        for ((output, bypass), value) in groups.zip(input.iter()) {
            (f32x8::from_slice(simd, bypass) + *value).store_slice(output);
        }
    }
}

#[inline(always)]
pub fn average<const N: usize>(output: &mut [Columns<N>], input: &[Columns<N>], columns: usize) {
    for (output, input) in output.iter_mut().zip(input) {
        output[..columns].fill(sum(&input[..columns]) / columns as f32);
    }
}

/// Adds to `sums` the products of a block of rows with 16 columns of `matrix`, from `column` on. The
/// matrix has `stride` values a row, a multiple of 16.
#[inline(always)]
pub fn multiply<S: Simd>(
    simd: S,
    sums: &mut [f32x16<S>; BLOCK],
    [a, b, c, d]: [&[f32]; BLOCK],
    matrix: &[f32],
    stride: usize,
    column: usize,
) {
    // Plain indices: a zip of five is not inlined into code for another instruction set.
    let count = a.len().min(matrix.len() / stride);
    let (a, b, c, d) = (&a[..count], &b[..count], &c[..count], &d[..count]);
    let (matrix, mut at) = (matrix.as_chunks::<LANES>().0, column / LANES);
    for index in 0..count {
        let values = load(simd, &matrix[at], 0);
        *sums = [
            values.mul_add(a[index], sums[0]),
            values.mul_add(b[index], sums[1]),
            values.mul_add(c[index], sums[2]),
            values.mul_add(d[index], sums[3]),
        ];
        at += stride / LANES;
    }
}

/// Takes each row through one matrix, of some leading input columns × `columns`.
#[inline(always)]
pub fn project<S: Simd, const FROM: usize, const TO: usize>(
    simd: S,
    output: &mut [Columns<TO>],
    input: &[Columns<FROM>],
    matrix: &[f32],
    columns: usize,
) {
    for column in (0..columns.min(TO)).step_by(LANES) {
        for (output, [a, b, c, d]) in output.as_chunks_mut::<BLOCK>().0.iter_mut().zip(input.as_chunks().0) {
            let mut sums = [f32x16::splat(simd, 0.0); BLOCK];
            multiply(simd, &mut sums, [&a[..], &b[..], &c[..], &d[..]], matrix, columns, column);
            for (output, sum) in output.iter_mut().zip(sums) {
                sum.store_slice(&mut output[column..column + LANES]);
            }
        }
    }
}

/// Deals each row out to [`GROUP`] shorter ones.
#[inline(always)]
pub fn fold<const FROM: usize, const TO: usize>(output: &mut [Columns<TO>], input: &[Columns<FROM>]) {
    for (output, input) in output.as_chunks_mut::<GROUP>().0.iter_mut().zip(input) {
        for (column, group) in input.as_chunks::<GROUP>().0.iter().enumerate() {
            output.iter_mut().zip(group).for_each(|(output, x)| output[column] = *x);
        }
    }
}

/// Undoes [`fold`].
#[inline(always)]
pub fn unfold<const FROM: usize, const TO: usize>(output: &mut [Columns<TO>], input: &[Columns<FROM>]) {
    for (output, input) in output.iter_mut().zip(input.as_chunks::<GROUP>().0) {
        for (column, group) in output.as_chunks_mut::<GROUP>().0.iter_mut().enumerate() {
            group.iter_mut().zip(input).for_each(|(x, input)| *x = input[column]);
        }
    }
}
