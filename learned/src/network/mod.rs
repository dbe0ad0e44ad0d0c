//! A small recurrent network that runs along the bands, with the same weights in each.
//!
//! It is a list of layers over one table of rows. Each layer writes rows of its own, so after a frame the
//! table holds all that the trainer needs for the gradient.

pub mod kernels;
#[cfg(test)]
pub(crate) mod plain;

use crate::row::Columns;
use fearless_simd::Simd;
use fearless_simd_macros::simd;
use std::ops::Range;

/// Bands that one column of the coarse layers stands for.
pub const GROUP: usize = 8;
pub const SMEAR_TAPS: usize = 5;

#[derive(Clone, Copy, PartialEq)]
pub enum Op {
    /// Mixes the rows. The weights are inputs × outputs, then a bias for each output.
    Dense {
        rectified: bool,
    },
    /// Convolves each row across bands with its own [`SMEAR_TAPS`] weights.
    Smear,
    /// A minimal gated recurrent unit (Feng and others, 2024): the first half of the input says how far
    /// to move the state, which starts at this row, towards the second half.
    Remember {
        state: usize,
    },
    /// The mean of each [`GROUP`] of bands, and the way back.
    Gather,
    Scatter,
    /// The mean of all columns, in each.
    Average,
    /// Mixes the columns, in each row alike. The weights are columns × columns.
    Across,
}

#[derive(Clone)]
pub struct Layer {
    pub op: Op,
    pub input: Range<usize>,
    pub output: Range<usize>,
    /// Earlier rows that are added to the output.
    pub bypass: Option<Range<usize>>,
    pub weights: Range<usize>,
    /// Whether the output has one column a group, not one a band.
    pub coarse: bool,
}

#[derive(Clone)]
pub struct Network {
    pub layers: Vec<Layer>,
    /// Sizes of the table, the recurrent state and the weights.
    pub rows: usize,
    pub states: usize,
    pub weights: usize,
}

#[derive(Clone)]
pub(crate) struct Signal {
    pub rows: Range<usize>,
    coarse: bool,
}

impl Signal {
    pub fn first(&self, rows: usize) -> Self {
        Self { rows: self.rows.start..self.rows.start + rows, ..*self }
    }
}

impl Network {
    pub(crate) fn empty() -> Self {
        Self { layers: Vec::new(), rows: 0, states: 0, weights: 0 }
    }

    /// Rows that no layer writes.
    pub(crate) fn input(&mut self, rows: usize) -> Signal {
        self.rows += rows;
        Signal { rows: self.rows - rows..self.rows, coarse: false }
    }

    pub(crate) fn across_bands(&mut self, input: &Signal) -> Signal {
        let smeared = self.layer(Op::Smear, input, input.rows.len(), None);
        self.dense(&smeared, input.rows.len(), true, Some(input))
    }

    pub(crate) fn across_time(&mut self, input: &Signal, states: usize) -> Signal {
        let controls = self.dense(input, 2 * states, false, None);
        let memory = self.layer(Op::Remember { state: self.states }, &controls, states, None);
        self.states += states;
        self.dense(&memory, input.rows.len(), false, Some(input))
    }

    pub(crate) fn dense(
        &mut self,
        input: &Signal,
        outputs: usize,
        rectified: bool,
        bypass: Option<&Signal>,
    ) -> Signal {
        self.layer(Op::Dense { rectified }, input, outputs, bypass)
    }

    pub(crate) fn layer(
        &mut self,
        op: Op,
        input: &Signal,
        outputs: usize,
        bypass: Option<&Signal>,
    ) -> Signal {
        let weights = match op {
            Op::Dense { .. } => (input.rows.len() + 1) * outputs,
            Op::Smear => SMEAR_TAPS * outputs,
            _ => 0,
        };
        self.weighted(op, input, outputs, bypass, weights)
    }

    /// Lets every one of `columns` hear of every other.
    pub(crate) fn across_all(&mut self, input: &Signal, columns: usize) -> Signal {
        let mixed = self.weighted(Op::Across, input, input.rows.len(), None, columns * columns);
        self.dense(&mixed, input.rows.len(), true, Some(input))
    }

    fn weighted(
        &mut self,
        op: Op,
        input: &Signal,
        outputs: usize,
        bypass: Option<&Signal>,
        weights: usize,
    ) -> Signal {
        let coarse = op == Op::Gather || (input.coarse && op != Op::Scatter);
        let output = self.rows..self.rows + outputs;
        self.layers.push(Layer {
            op,
            input: input.rows.clone(),
            output: output.clone(),
            bypass: bypass.map(|signal| signal.rows.clone()),
            weights: self.weights..self.weights + weights,
            coarse,
        });
        self.rows += outputs;
        self.weights += weights;
        Signal { rows: output, coarse }
    }
}

/// Takes `rows` through `layers`. `bands` is a multiple of 16, and with coarse layers of 128.
#[simd]
pub fn run<S: Simd, const N: usize>(
    simd: S,
    layers: &[Layer],
    weights: &[f32],
    rows: &mut [Columns<N>],
    states: &mut [Columns<N>],
    bands: usize,
) {
    for layer in layers {
        let (earlier, output) = rows[..layer.output.end].split_at_mut(layer.output.start);
        let input = &earlier[layer.input.clone()];
        let bypass = layer.bypass.clone().map(|rows| &earlier[rows]);
        let weights = &weights[layer.weights.clone()];
        let columns = if layer.coarse { bands / GROUP } else { bands };
        match layer.op {
            Op::Dense { rectified } => {
                kernels::dense(simd, output, input, bypass, weights, rectified, columns)
            }
            Op::Smear => kernels::smear(simd, output, input, weights, columns),
            Op::Remember { state } => kernels::remember(output, input, &mut states[state..], columns),
            Op::Gather => kernels::gather(simd, output, input, columns),
            Op::Scatter => kernels::scatter(simd, output, input, bypass.unwrap_or_default(), columns),
            Op::Across => kernels::project(simd, output, input, weights, columns),
            Op::Average => kernels::average(output, input, columns),
        }
    }
}

/// Reads a weight file: little-endian `f32`s, in the order of the layers.
pub fn weights_from(bytes: &[u8]) -> Vec<f32> {
    bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect()
}
