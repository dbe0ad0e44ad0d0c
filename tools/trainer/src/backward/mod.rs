//! The gradient of a network, written out layer by layer.

pub mod kernels;

use fearless_simd::Simd;
use fearless_simd_macros::simd;
use unpan_learned::network::{GROUP, Layer, Op};
use unpan_learned::row::{BANDS, Columns};

use crate::optimiser::Shape;

/// Smaller gradients are dropped before they turn denormal.
pub const NEGLIGIBLE: f32 = 1e-16;
const MOST_OUTPUTS: usize = 256;

#[inline(always)]
pub fn gate_slope(x: f32) -> f32 {
    0.5 / ((1.0 + x * x) * (1.0 + x * x).sqrt())
}

/// The gradients by one table's rows in the present frame, and by the state that it handed on.
pub struct ByTable<'a, const N: usize> {
    pub rows: &'a mut [Columns<N>],
    pub states: &'a mut [Columns<N>],
}

pub struct Gradient {
    /// By the weights, summed over all frames since [`Gradient::begin`].
    pub weights: Vec<f32>,
    /// Each matrix of weights as outputs × inputs.
    pub transposed: Vec<f32>,
    scratch: Vec<f32>,
}

impl Gradient {
    pub fn new(weights: usize) -> Self {
        Self {
            weights: vec![0.0; weights],
            transposed: vec![0.0; weights],
            scratch: vec![0.0; BANDS * MOST_OUTPUTS],
        }
    }

    /// Starts a new sum, for these weights.
    pub fn begin(&mut self, shapes: &[Shape], weights: &[f32]) {
        self.weights.fill(0.0);
        for shape in shapes {
            let rows = weights[shape.weights.clone()].chunks_exact(shape.columns).take(shape.inputs);
            for (input, row) in rows.enumerate() {
                for (output, weight) in row.iter().enumerate() {
                    self.transposed[shape.weights.start + output * shape.inputs + input] = *weight;
                }
            }
        }
    }

    /// Carries the gradient back through `layers`. Frames go newest first. `features` is how many leading
    /// rows need none.
    #[simd]
    pub fn layers<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        layers: &[Layer],
        weights: &[f32],
        rows: &[Columns<N>],
        by: ByTable<N>,
        [features, bands]: [usize; 2],
    ) {
        for layer in layers.iter().rev() {
            let columns = if layer.coarse { bands / GROUP } else { bands }.min(N);
            let (earlier, by_output) = by.rows[..layer.output.end].split_at_mut(layer.output.start);
            let (input, output) = (&rows[layer.input.clone()], &rows[layer.output.clone()]);
            if let Some(bypass) = layer.bypass.clone() {
                for (by_bypass, by_output) in earlier[bypass].iter_mut().zip(&*by_output) {
                    by_bypass[..columns].iter_mut().zip(by_output.iter()).for_each(|(sum, x)| *sum += x);
                }
            }
            let by_input = &mut earlier[layer.input.clone()];
            let (own, by_own) = (&weights[layer.weights.clone()], &mut self.weights[layer.weights.clone()]);
            match layer.op {
                Op::Dense { rectified } => {
                    if rectified {
                        let bypass = layer.bypass.clone().map(|bypass| &rows[bypass]);
                        kernels::rectifier(by_output, output, bypass, columns);
                    }
                    kernels::dense_weights(simd, by_own, input, by_output, columns, &mut self.scratch);
                    if layer.input.start >= features {
                        let transposed = &self.transposed[layer.weights.clone()];
                        kernels::dense_input(simd, by_input, by_output, transposed, columns);
                    }
                }
                Op::Smear => kernels::smear(simd, by_input, by_own, by_output, input, own, columns),
                Op::Remember { state } => {
                    kernels::remember(by_input, &mut by.states[state..], by_output, input, output, columns)
                }
                Op::Gather => kernels::gather(by_input, by_output, columns),
                Op::Scatter => kernels::scatter(by_input, by_output, columns),
                Op::Across => {
                    let transposed = &self.transposed[layer.weights.clone()];
                    kernels::project(simd, by_input, by_own, by_output, input, transposed, [columns; 2])
                }
                Op::Average => kernels::average(by_input, by_output, columns),
            }
        }
    }
}
