//! The gradient of a network, written out layer by layer. `by_x` is the gradient by x.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use unpan_learned::model::Model;
use unpan_learned::network::kernels::{gate, riffle, shuffle, unshuffle};
use unpan_learned::network::product::{LANES, Matrix, load, product, store};
use unpan_learned::network::{Activation, Buffer, KERNEL, Layer, Network, Op, Prefetch, Tensor};

use super::places::Places;

/// Smaller gradients are dropped before they turn denormal.
pub const NEGLIGIBLE: f32 = 1e-16;

pub struct NetworkGradient {
    /// Summed over all frames since [`NetworkGradient::begin`].
    pub by_weights: Buffer,
    /// Each matrix of weights, transposed.
    transposed: Buffer,
    /// Zero between frames.
    by_activations: Buffer,
    places: Places,
    by_states: Buffer,
    /// The present layer's `by_output`, after [`LANES`] zeros, and room for as much again.
    taken: Buffer,
    scratch: Buffer,
}

impl NetworkGradient {
    pub fn new(network: &Network) -> Self {
        let places = Places::new(network);
        let largest = network.layers.iter().map(|layer| layer.output.range().len()).max().unwrap_or(0);
        Self {
            by_weights: Buffer::zeros(network.weights),
            transposed: Buffer::zeros(network.weights),
            by_activations: Buffer::zeros(places.room),
            places,
            by_states: Buffer::zeros(network.states),
            taken: Buffer::zeros(LANES + largest),
            scratch: Buffer::zeros(largest),
        }
    }

    /// Starts a new sum, for the weights of `model`.
    pub fn begin(&mut self, model: &Model) {
        self.by_weights.fill(0.0);
        for Layer { op, input, output, weights } in &model.network.layers {
            let [rows, columns] = match *op {
                Op::Linear { .. } => [input.rows, output.rows],
                Op::ColumnMix { from, to } => [from, to],
                _ => continue,
            };
            let (own, transposed) = (&model.weights[weights.clone()], &mut self.transposed[weights.clone()]);
            for (column, transposed) in transposed.chunks_exact_mut(rows).take(columns).enumerate() {
                transposed.iter_mut().zip(own.chunks_exact(columns)).for_each(|(x, row)| *x = row[column]);
            }
        }
    }

    /// Call before the last frame of a run: no gradient comes from later ones.
    pub fn cut(&mut self) {
        self.by_states.fill(0.0);
    }

    /// To be filled before each [`NetworkGradient::frame`].
    pub fn by_output(&mut self, network: &Network) -> &mut [f32] {
        &mut self.by_activations[..network.output().range().len()]
    }

    /// Frames go newest first.
    #[simd]
    pub fn frame<S: Simd>(&mut self, simd: S, model: &Model, activations: &[f32]) {
        let (taken, scratch) = (&mut self.taken[..], &mut self.scratch[..]);
        let layers = &model.network.layers;
        for (index, (layer, &(input_place, output_place))) in
            layers.iter().zip(&self.places.layers).enumerate().rev()
        {
            let (input, output) = (layer.input, layer.output);
            take(simd, &mut taken[LANES..], &mut self.by_activations[output_place..], layer, activations);
            let by_input = input_place
                .map_or(&mut [][..], |place| &mut self.by_activations[place..][..input.range().len()]);
            let (by_earlier, by_weights) =
                self.by_weights[..layer.weights.end].split_at_mut(layer.weights.start);
            let (weights, transposed) =
                (&model.weights[layer.weights.clone()], &self.transposed[layer.weights.clone()]);
            let by_output =
                Matrix { values: &taken[LANES..][..output.range().len()], stride: output.stride() };
            let values = Matrix { values: &activations[input.range()], stride: input.stride() };

            // The product before this one comes next, and reads what the one before that left.
            let mut products = layers[..index].iter().rev().filter(|layer| layer.is_product());
            let next = products.next().unwrap_or(layer);
            let first_read = products.next().map_or(0, |layer| layer.output.start);
            let next_weights = next.weights.start..layer.weights.start;
            let ahead = [
                Prefetch::new([&activations[first_read..next.output.start], &[]]),
                Prefetch::new([&by_earlier[next_weights.clone()], &self.transposed[next_weights]]),
            ];
            match layer.op {
                Op::Linear { .. } => {
                    transpose(simd, scratch, by_output, [output.rows, output.columns]);
                    let turned = Matrix { values: scratch, stride: output.rows };
                    let sizes = [input.rows, output.rows, output.columns];
                    add_product::<S, false>(simd, by_weights, output.rows, values, turned, sizes, ahead[0]);
                    for (row, by_bias) in by_weights[input.rows * output.rows..].iter_mut().enumerate() {
                        let mut total = f32x16::splat(simd, 0.0);
                        for column in (0..output.columns).step_by(LANES) {
                            total += load(simd, by_output.values, row * by_output.stride + column);
                        }
                        *by_bias += total.reduce_sum();
                    }
                    if input_place.is_some() {
                        let matrix = Matrix { values: transposed, stride: input.rows };
                        let sizes = [input.rows, input.columns, output.rows];
                        add_product::<S, true>(
                            simd,
                            by_input,
                            input.stride(),
                            matrix,
                            by_output,
                            sizes,
                            ahead[1],
                        );
                    }
                }
                Op::ColumnMix { from, to } => {
                    let (matrix, sizes) =
                        (Matrix { values: transposed, stride: from }, [input.rows, from, to]);
                    add_product::<S, false>(
                        simd,
                        by_input,
                        input.stride(),
                        by_output,
                        matrix,
                        sizes,
                        ahead[0],
                    );
                    add_product::<S, true>(
                        simd,
                        by_weights,
                        to,
                        values,
                        by_output,
                        [from, to, input.rows],
                        ahead[1],
                    );
                }
                Op::DepthwiseConv => {
                    depthwise_conv(simd, input, by_input, by_weights, taken, values.values, weights)
                }
                Op::MinGru { state } => min_gru(
                    simd,
                    layer,
                    by_input,
                    &mut self.by_states[state..],
                    by_output.values,
                    activations,
                ),
                Op::Unshuffle => {
                    scratch[..by_input.len()].fill(0.0);
                    shuffle(simd, &mut scratch[..by_input.len()], by_output.values, input.columns);
                    by_input.iter_mut().zip(&*scratch).for_each(|(sum, x)| *sum += x);
                }
                // Nothing else reads its input.
                Op::Shuffle => unshuffle(simd, by_input, by_output.values, output.columns),
                Op::Resize => {
                    for (sums, row) in by_input
                        .chunks_exact_mut(input.stride())
                        .zip(by_output.values.chunks(output.stride()))
                    {
                        sums[..input.columns]
                            .iter_mut()
                            .zip(&row[..output.columns])
                            .for_each(|(sum, x)| *sum += x);
                    }
                }
                Op::Embedding => {
                    for (sums, row) in by_weights
                        .chunks_exact_mut(output.columns)
                        .zip(by_output.values.chunks(output.stride()))
                    {
                        sums.iter_mut().zip(row).for_each(|(sum, x)| *sum += x);
                    }
                }
            }
        }
    }
}

/// Takes `by_output` back through the layer's rectifier, if it has one. Only a residual has further use for it.
#[inline(always)]
fn take<S: Simd>(simd: S, taken: &mut [f32], by_output: &mut [f32], layer: &Layer, activations: &[f32]) {
    let (is_rectified, residual) = match layer.op {
        Op::Linear { activation, residual } => (activation == Activation::Relu, residual),
        _ => (false, None),
    };
    let zero = f32x16::splat(simd, 0.0);
    for at in (0..layer.output.range().len()).step_by(LANES) {
        let mut gradient = load(simd, by_output, at);
        if is_rectified {
            let least = match residual {
                Some(residual) => load(simd, activations, residual.start + at),
                None => zero,
            };
            gradient = load(simd, activations, layer.output.start + at).simd_gt(least).select(gradient, zero);
        }
        store(taken, at, gradient);
        if residual.is_none() {
            store(by_output, at, zero);
        }
    }
}

#[inline(always)]
pub fn add_product<S: Simd, const TRANSPOSED: bool>(
    simd: S,
    sums: &mut [f32],
    stride: usize,
    a: Matrix,
    b: Matrix,
    sizes: [usize; 3],
    next: Prefetch,
) {
    product::<S, TRANSPOSED>(
        simd,
        a,
        b,
        sizes,
        next,
        #[inline(always)]
        |row, column, sum| store(sums, row * stride + column, sum + load(simd, sums, row * stride + column)),
    );
}

/// Both sizes are multiples of [`LANES`].
#[inline(always)]
pub fn transpose<S: Simd>(simd: S, to: &mut [f32], from: Matrix, [rows, columns]: [usize; 2]) {
    for row in (0..rows).step_by(LANES) {
        for column in (0..columns).step_by(LANES) {
            let mut block = [f32x16::splat(simd, 0.0); LANES];
            for (index, vector) in block.iter_mut().enumerate() {
                *vector = load(simd, from.values, (row + index) * from.stride + column);
            }
            for (index, vector) in riffle(riffle(riffle(riffle(block)))).iter().enumerate() {
                store(to, (column + index) * rows + row, *vector);
            }
        }
    }
}

/// `by_output` starts after [`LANES`] zeros.
#[inline(always)]
fn depthwise_conv<S: Simd>(
    simd: S,
    shape: Tensor,
    by_input: &mut [f32],
    by_weights: &mut [f32],
    by_output: &[f32],
    input: &[f32],
    weights: &[f32],
) {
    for (row, weights) in weights.as_chunks::<KERNEL>().0.iter().enumerate() {
        let mut sums = [f32x16::splat(simd, 0.0); KERNEL];
        for at in (row * shape.stride()..).step_by(LANES).take(shape.columns / LANES) {
            let (input, mut gradient) = (load(simd, input, at), load(simd, by_input, at));
            let around = &by_output[LANES + at - KERNEL / 2..][..LANES + KERNEL - 1];
            for tap in 0..KERNEL {
                let shifted = load(simd, around, KERNEL - 1 - tap);
                sums[tap] = shifted.mul_add(input, sums[tap]);
                gradient = shifted.mul_add(weights[tap], gradient);
            }
            store(by_input, at, gradient);
        }
        for tap in 0..KERNEL {
            by_weights[row * KERNEL + tap] += sums[tap].reduce_sum();
        }
    }
}

#[inline(always)]
fn min_gru<S: Simd>(
    simd: S,
    layer: &Layer,
    by_input: &mut [f32],
    by_states: &mut [f32],
    by_output: &[f32],
    activations: &[f32],
) {
    let (Tensor { rows, columns, start }, stride) = (layer.output, layer.output.stride());
    for row in 0..rows {
        for column in (0..columns).step_by(LANES) {
            let (own, of_gate, state) =
                (row * stride + column, 2 * row * stride + column, row * columns + column);
            let gradient = load(simd, by_output, own) + load(simd, by_states, state);
            let [open, scale] = gate(simd, load(simd, activations, layer.input.start + of_gate));
            let gap = load(simd, activations, layer.input.start + of_gate + stride)
                - load(simd, activations, start + own);
            // gate′ × (candidate − old state), put in terms of the new state, which the activations hold.
            store(by_input, of_gate, gradient * gap * open * scale * 2.0);
            store(by_input, of_gate + stride, gradient * open);
            let kept = gradient - gradient * open;
            store(by_states, state, kept.abs().simd_lt(NEGLIGIBLE).select(f32x16::splat(simd, 0.0), kept));
        }
    }
}
