//! A list of layers, each from one tensor of channels × columns to another.
//!
//! Each layer writes a tensor of its own, so after a frame the activations hold all that the trainer needs
//! for the gradient.

mod buffer;
pub mod kernels;
mod prefetch;
pub mod product;
#[cfg(test)]
mod tests;

use std::ops::Range;

use fearless_simd::Simd;
use fearless_simd_macros::simd;

pub use buffer::Buffer;
pub use prefetch::Prefetch;
use product::LANES;

/// Columns that [`Op::Unshuffle`] makes one.
pub const GROUP: usize = 8;
pub const KERNEL: usize = 5;

/// A place among the activations. Zeros lie before and after each row: they pad the convolution, and keep
/// the rows from competing for the cache.
#[derive(Clone, Copy)]
pub struct Tensor {
    pub start: usize,
    /// A multiple of 8.
    pub rows: usize,
    /// A multiple of [`LANES`].
    pub columns: usize,
}

impl Tensor {
    #[inline(always)]
    pub fn stride(self) -> usize {
        self.columns + LANES
    }

    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.start..self.start + self.rows * self.stride()
    }

    #[inline(always)]
    pub fn row(self, row: usize) -> Range<usize> {
        self.start + row * self.stride()..self.start + row * self.stride() + self.columns
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Activation {
    Identity,
    Relu,
}

#[derive(Clone, Copy)]
pub enum Op {
    /// Mixes the channels, in each column alike. The weights are inputs × outputs, then the biases. The
    /// residual is added after the activation.
    Linear {
        activation: Activation,
        residual: Option<Tensor>,
    },
    /// Convolves each channel along the columns with its own [`KERNEL`] weights.
    DepthwiseConv,
    /// A minimal gated recurrent unit (Feng and others, 2024). Each pair of input rows is a gate and a
    /// candidate. Its state starts at this index.
    MinGru {
        state: usize,
    },
    /// Mixes the first `from` columns into the first `to`, in each channel alike.
    ColumnMix {
        from: usize,
        to: usize,
    },
    /// Deals each channel out to [`GROUP`] shorter ones, and the way back.
    Unshuffle,
    Shuffle,
    /// Keeps the first columns, or adds columns of zeros.
    Resize,
    /// Gives its weights, so that a column can know which it is.
    Embedding,
}

#[derive(Clone)]
pub struct Layer {
    pub op: Op,
    pub input: Tensor,
    pub output: Tensor,
    pub weights: Range<usize>,
}

impl Layer {
    pub fn is_product(&self) -> bool {
        matches!(self.op, Op::Linear { .. } | Op::ColumnMix { .. })
    }

    /// About its multiplications.
    pub fn cost(&self) -> usize {
        match self.op {
            Op::Linear { .. } => self.weights.len() * self.output.columns,
            Op::ColumnMix { .. } => self.weights.len() * self.output.rows,
            _ => 16 * self.output.rows * self.output.columns,
        }
    }
}

/// A named matrix among the weights.
#[derive(Clone)]
pub struct Parameter {
    pub name: String,
    pub shape: [usize; 2],
    pub start: usize,
}

impl Parameter {
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.shape[0] * self.shape[1]
    }
}

#[derive(Clone)]
pub struct Network {
    pub input: Tensor,
    pub layers: Vec<Layer>,
    pub parameters: Vec<Parameter>,
    /// How many values there are of each.
    pub activations: usize,
    pub states: usize,
    pub weights: usize,
}

impl Network {
    pub(crate) fn new(rows: usize, columns: usize) -> Self {
        let input = Tensor { start: LANES, rows, columns };
        let activations = input.range().end;
        Self { input, layers: Vec::new(), parameters: Vec::new(), activations, states: 0, weights: 0 }
    }

    #[inline(always)]
    pub fn output(&self) -> Tensor {
        self.layers.last().map_or(self.input, |layer| layer.output)
    }

    pub(crate) fn linear(
        &mut self,
        name: &str,
        input: Tensor,
        rows: usize,
        activation: Activation,
        residual: Option<Tensor>,
    ) -> Tensor {
        let parameters = [(name, "weight", [input.rows, rows]), (name, "bias", [1, rows])];
        self.push(Op::Linear { activation, residual }, input, [rows, input.columns], &parameters)
    }

    pub(crate) fn depthwise_conv(&mut self, name: &str, input: Tensor) -> Tensor {
        self.push(
            Op::DepthwiseConv,
            input,
            [input.rows, input.columns],
            &[(name, "weight", [input.rows, KERNEL])],
        )
    }

    pub(crate) fn min_gru(&mut self, input: Tensor) -> Tensor {
        let (state, rows) = (self.states, input.rows / 2);
        self.states += rows * input.columns;
        self.push(Op::MinGru { state }, input, [rows, input.columns], &[])
    }

    pub(crate) fn column_mix(
        &mut self,
        name: &str,
        input: Tensor,
        [from, to]: [usize; 2],
        columns: usize,
    ) -> Tensor {
        self.push(Op::ColumnMix { from, to }, input, [input.rows, columns], &[(name, "weight", [from, to])])
    }

    pub(crate) fn unshuffle(&mut self, input: Tensor) -> Tensor {
        self.push(Op::Unshuffle, input, [input.rows * GROUP, input.columns / GROUP], &[])
    }

    pub(crate) fn shuffle(&mut self, input: Tensor) -> Tensor {
        self.push(Op::Shuffle, input, [input.rows / GROUP, input.columns * GROUP], &[])
    }

    pub(crate) fn resize(&mut self, input: Tensor, columns: usize) -> Tensor {
        self.push(Op::Resize, input, [input.rows, columns], &[])
    }

    pub(crate) fn embedding(&mut self, name: &str, rows: usize, columns: usize) -> Tensor {
        self.push(Op::Embedding, self.input, [rows, columns], &[(name, "weight", [rows, columns])])
    }

    fn push(
        &mut self,
        op: Op,
        input: Tensor,
        [rows, columns]: [usize; 2],
        parameters: &[(&str, &str, [usize; 2])],
    ) -> Tensor {
        let (output, first) = (Tensor { start: self.activations, rows, columns }, self.weights);
        for &(layer, part, shape) in parameters {
            self.parameters.push(Parameter { name: format!("{layer}.{part}"), shape, start: self.weights });
            self.weights += shape[0] * shape[1];
        }
        self.layers.push(Layer { op, input, output, weights: first..self.weights });
        self.activations = output.range().end;
        output
    }
}

/// Takes one frame's `activations` through some `layers` of a network.
#[simd]
pub fn run<S: Simd>(simd: S, layers: &[Layer], weights: &[f32], activations: &mut [f32], states: &mut [f32]) {
    for (index, layer) in layers.iter().enumerate() {
        let (earlier, rest) = activations.split_at_mut(layer.output.start);
        let (output, later) = rest.split_at_mut(layer.output.range().len());
        // All up to the end of the next product.
        let until = layers[index + 1..].iter().find(|layer| layer.is_product()).unwrap_or(layer);
        let next = Prefetch::new([
            &later[..until.output.range().end - layer.output.range().end],
            &weights[layer.weights.end..until.weights.end],
        ]);
        let (earlier, weights) = (&*earlier, &weights[layer.weights.clone()]);
        match layer.op {
            Op::Linear { activation, residual } => {
                kernels::linear(simd, layer, output, earlier, weights, (activation, residual), next)
            }
            Op::DepthwiseConv => kernels::depthwise_conv(simd, layer.input, output, earlier, weights),
            Op::MinGru { state } => {
                kernels::min_gru(simd, layer.input, output, earlier, &mut states[state..])
            }
            Op::ColumnMix { from, to } => {
                kernels::column_mix(simd, layer, output, earlier, weights, [from, to], next)
            }
            Op::Unshuffle => {
                kernels::unshuffle(simd, output, &earlier[layer.input.range()], layer.input.columns)
            }
            Op::Shuffle => {
                kernels::shuffle(simd, output, &earlier[layer.input.range()], layer.output.columns)
            }
            Op::Resize => {
                let columns = layer.input.columns.min(layer.output.columns);
                for (row, output) in output.chunks_exact_mut(layer.output.stride()).enumerate() {
                    output[..columns].copy_from_slice(&earlier[layer.input.row(row)][..columns]);
                }
            }
            Op::Embedding => {
                let rows = output.chunks_exact_mut(layer.output.stride());
                for (row, weights) in rows.zip(weights.chunks_exact(layer.output.columns)) {
                    row[..weights.len()].copy_from_slice(weights);
                }
            }
        }
    }
}
