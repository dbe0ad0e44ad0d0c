//! The arithmetic of each kind of layer. `earlier` is the activations before the layer's `output`.

use fearless_simd::{f32x16, prelude::*};

use super::product::{LANES, Matrix, load, product, store};
use super::{Activation, GROUP, KERNEL, Layer, Prefetch, Tensor};

#[inline(always)]
pub fn linear<S: Simd>(
    simd: S,
    layer: &Layer,
    output: &mut [f32],
    earlier: &[f32],
    weights: &[f32],
    (activation, residual): (Activation, Option<Tensor>),
    next: Prefetch,
) {
    let (Tensor { rows, columns, .. }, stride) = (layer.output, layer.output.stride());
    let (weights, biases) = weights.split_at(layer.input.rows * rows);
    let least = f32x16::splat(simd, if activation == Activation::Relu { 0.0 } else { f32::MIN });
    product::<S, true>(
        simd,
        Matrix { values: weights, stride: rows },
        Matrix { values: &earlier[layer.input.range()], stride },
        [rows, columns, layer.input.rows],
        next,
        #[inline(always)]
        |row, column, sum| {
            let (at, mut result) = (row * stride + column, (sum + biases[row]).max(least));
            if let Some(residual) = residual {
                result += load(simd, earlier, residual.start + at);
            }
            store(output, at, result);
        },
    );
}

#[inline(always)]
pub fn column_mix<S: Simd>(
    simd: S,
    layer: &Layer,
    output: &mut [f32],
    earlier: &[f32],
    weights: &[f32],
    [from, to]: [usize; 2],
    next: Prefetch,
) {
    let stride = layer.output.stride();
    product::<S, false>(
        simd,
        Matrix { values: &earlier[layer.input.range()], stride: layer.input.stride() },
        Matrix { values: weights, stride: to },
        [layer.input.rows, to, from],
        next,
        #[inline(always)]
        |row, column, sum| store(output, row * stride + column, sum),
    );
}

#[inline(always)]
pub fn depthwise_conv<S: Simd>(simd: S, input: Tensor, output: &mut [f32], earlier: &[f32], weights: &[f32]) {
    for (row, weights) in weights.as_chunks::<KERNEL>().0.iter().enumerate() {
        for at in (row * input.stride()..).step_by(LANES).take(input.columns / LANES) {
            let around = &earlier[input.start + at - KERNEL / 2..][..LANES + KERNEL - 1];
            let mut sum = f32x16::splat(simd, 0.0);
            for (tap, weight) in weights.iter().enumerate() {
                sum = load(simd, around, tap).mul_add(*weight, sum);
            }
            store(output, at, sum);
        }
    }
}

/// [`gate`](crate::row::gate), and the 1 / √(1 + x²) in it.
#[inline(always)]
pub fn gate<S: Simd>(simd: S, x: f32x16<S>) -> [f32x16<S>; 2] {
    let scale = f32x16::splat(simd, 1.0) / x.mul_add(x, 1.0).sqrt();
    [(x * scale).mul_add(0.5, 0.5), scale]
}

#[inline(always)]
pub fn min_gru<S: Simd>(simd: S, input: Tensor, output: &mut [f32], earlier: &[f32], states: &mut [f32]) {
    for row in 0..input.rows / 2 {
        let (gates, candidates) = (&earlier[input.row(2 * row)], &earlier[input.row(2 * row + 1)]);
        for column in (0..input.columns).step_by(LANES) {
            let ([open, _], old) =
                (gate(simd, load(simd, gates, column)), load(simd, states, row * input.columns + column));
            let new = open.mul_add(load(simd, candidates, column) - old, old);
            store(states, row * input.columns + column, new);
            store(output, row * input.stride() + column, new);
        }
    }
}

/// Column c of each `long` row, of `columns`, goes to column c / [`GROUP`] of its short row c % [`GROUP`].
#[inline(always)]
pub fn unshuffle<S: Simd>(simd: S, short: &mut [f32], long: &[f32], columns: usize) {
    let stride = columns / GROUP + LANES;
    for (short, long) in short.chunks_exact_mut(GROUP * stride).zip(long.chunks_exact(columns + LANES)) {
        for column in (0..columns / GROUP).step_by(LANES) {
            let mut vectors = [f32x16::splat(simd, 0.0); GROUP];
            for (index, vector) in vectors.iter_mut().enumerate() {
                *vector = load(simd, long, column * GROUP + index * LANES);
            }
            for (index, vector) in riffle(riffle(riffle(riffle(vectors)))).into_iter().enumerate() {
                store(short, index * stride + column, vector);
            }
        }
    }
}

/// Undoes [`unshuffle`].
#[inline(always)]
pub fn shuffle<S: Simd>(simd: S, long: &mut [f32], short: &[f32], columns: usize) {
    let stride = columns / GROUP + LANES;
    for (long, short) in long.chunks_exact_mut(columns + LANES).zip(short.chunks_exact(GROUP * stride)) {
        for column in (0..columns / GROUP).step_by(LANES) {
            let mut vectors = [f32x16::splat(simd, 0.0); GROUP];
            for (index, vector) in vectors.iter_mut().enumerate() {
                *vector = load(simd, short, index * stride + column);
            }
            for (index, vector) in riffle(riffle(riffle(vectors))).into_iter().enumerate() {
                store(long, column * GROUP + index * LANES, vector);
            }
        }
    }
}

/// Interleaves the two halves, which rotates the bits of each value's index by one. So k riffles transpose
/// a matrix of 2ᵏ rows.
#[inline(always)]
pub fn riffle<S: Simd, const N: usize>(vectors: [f32x16<S>; N]) -> [f32x16<S>; N] {
    let mut riffled = vectors;
    for index in 0..N / 2 {
        (riffled[2 * index], riffled[2 * index + 1]) = vectors[index].interleave(vectors[index + N / 2]);
    }
    riffled
}
