//! The gradient of the engine's filter and network, written out layer by layer.

mod filter;
mod kernels;
#[cfg(test)]
mod tests;

use fearless_simd::Simd;
use fearless_simd_macros::simd;
use unpan_learned::network::{GROUP, Network, Op};
use unpan_learned::row::{BANDS, Row};

/// Smaller gradients are dropped before they turn denormal.
const NEGLIGIBLE: f32 = 1e-16;

pub struct Backward {
    /// The gradient by the weights, summed over all frames since it was last cleared.
    pub weights: Vec<f32>,
    /// The gradients by this frame's rows, and by the state that it handed on.
    rows: Vec<Row>,
    states: Vec<Row>,
    /// Each dense layer's weights as outputs × inputs.
    transposed: Vec<f32>,
}

impl Backward {
    pub fn new(network: &Network) -> Self {
        Self {
            weights: vec![0.0; network.weights],
            rows: vec![Row::ZERO; network.rows],
            states: vec![Row::ZERO; network.states],
            transposed: vec![0.0; network.weights],
        }
    }

    /// Starts a new sum, for these weights.
    pub fn begin(&mut self, network: &Network, weights: &[f32]) {
        self.weights.fill(0.0);
        for layer in network.layers.iter().filter(|layer| matches!(layer.op, Op::Dense { .. })) {
            let (start, inputs, outputs) = (layer.weights.start, layer.input.len(), layer.output.len());
            for index in 0..inputs * outputs {
                self.transposed[start + index % outputs * inputs + index / outputs] = weights[start + index];
            }
        }
    }

    /// Call before the last frame of a run: no gradient comes from later ones.
    pub fn cut(&mut self) {
        self.states.fill(Row::ZERO);
    }

    /// Carries the gradient by the outputs back through the network. Frames go newest first.
    #[simd]
    pub fn network<S: Simd>(
        &mut self,
        simd: S,
        network: &Network,
        weights: &[f32],
        rows: &[Row],
        bands: usize,
    ) {
        let columns = |coarse| if coarse { bands / GROUP } else { bands }.min(BANDS);
        for layer in &network.layers[..network.layers.len() - 1] {
            self.rows[layer.output.clone()].iter_mut().for_each(|row| row[..columns(layer.coarse)].fill(0.0));
        }
        for layer in network.layers.iter().rev() {
            let columns = columns(layer.coarse);
            let (earlier, by_output) = self.rows[..layer.output.end].split_at_mut(layer.output.start);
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
                    kernels::dense_weights(simd, by_own, input, by_output, columns);
                    // The features need no gradient.
                    if layer.input.start > 0 {
                        let transposed = &self.transposed[layer.weights.clone()];
                        kernels::dense_input(simd, by_input, by_output, transposed, columns);
                    }
                }
                Op::Smear => kernels::smear(simd, by_input, by_own, by_output, input, own, columns),
                Op::Remember { state } => {
                    kernels::remember(by_input, &mut self.states[state..], by_output, input, output, columns)
                }
                Op::Gather => kernels::gather(by_input, by_output, columns),
                Op::Scatter => kernels::scatter(by_input, by_output, columns),
                Op::Average => kernels::average(by_input, by_output, columns),
            }
        }
    }
}
