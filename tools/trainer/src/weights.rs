//! The network's starting weights, and its weight files.

use crate::random::Random;
use std::error::Error;
use std::path::Path;
use unpan_learned::network::{Network, Op, SMEAR_TAPS, weights_from};

/// Draws the weights of `network`'s layers. `gives_outputs` if its last layer sets the filter.
pub fn draw(weights: &mut [f32], network: &Network, gives_outputs: bool, random: &mut Random) {
    for (index, layer) in network.layers.iter().enumerate() {
        let (inputs, outputs) = (layer.input.len(), layer.output.len());
        let weights = &mut weights[layer.weights.clone()];
        if layer.op == Op::Smear {
            for (tap, weight) in weights.iter_mut().enumerate() {
                *weight = 0.3 * random.normal() + if tap % SMEAR_TAPS == SMEAR_TAPS / 2 { 0.6 } else { 0.0 };
            }
        } else if layer.op == Op::Across {
            let columns = weights.len().isqrt();
            for (index, weight) in weights.iter_mut().enumerate() {
                let distance = (index / columns).abs_diff(index % columns) as f32;
                *weight = 0.5 / (1.0 + distance * distance) + 0.08 * random.normal();
            }
        } else if let Op::Dense { .. } = layer.op {
            let next = network.layers.get(index + 1).map(|next| next.op);
            // Small branches and outputs: training starts from a plain, shallow network.
            let gain = match (next, &layer.bypass) {
                (None, _) if gives_outputs => 0.02,
                (Some(Op::Scatter), _) | (_, Some(_)) => 0.4,
                _ => 1.0,
            };
            let (mixing, biases) = weights.split_at_mut(inputs * outputs);
            mixing.fill_with(|| gain * random.normal() / (inputs as f32).sqrt());
            if index == 0 {
                // The first layer is narrow, so its rectifiers start mostly open.
                biases.fill(0.4);
            } else if let Some(Op::Remember { .. }) = next {
                // A spread of memories, from one frame to some thirty.
                biases[..outputs / 2].fill_with(|| random.between(-2.5, 0.5));
            }
        }
    }
}

pub fn read(path: &Path, count: usize) -> Result<Vec<f32>, Box<dyn Error>> {
    let bytes = std::fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
    if bytes.len() != 4 * count {
        return Err(format!("{} holds the weights of a different network", path.display()).into());
    }
    Ok(weights_from(&bytes))
}

/// A run that is stopped meanwhile leaves the old file whole.
pub fn write(path: &Path, weights: &[f32]) -> Result<(), String> {
    let (bytes, draft): (Vec<u8>, _) =
        (weights.iter().flat_map(|x| x.to_le_bytes()).collect(), path.with_extension("part"));
    let written = std::fs::write(&draft, bytes).and_then(|()| std::fs::rename(&draft, path));
    written.map_err(|error| format!("{}: {error}", path.display()))
}
