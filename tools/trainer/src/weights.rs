//! The network's starting weights, and its weight files.

use crate::random::Random;
use std::error::Error;
use std::path::Path;
use unpan_learned::network::{Network, Op, SMEAR_TAPS, weights_from};

pub fn random(network: &Network, random: &mut Random) -> Vec<f32> {
    let mut weights = vec![0.0; network.weights];
    for (index, layer) in network.layers.iter().enumerate() {
        let (inputs, outputs) = (layer.input.len(), layer.output.len());
        let weights = &mut weights[layer.weights.clone()];
        if layer.op == Op::Smear {
            for (tap, weight) in weights.iter_mut().enumerate() {
                *weight = 0.3 * random.normal() + if tap % SMEAR_TAPS == SMEAR_TAPS / 2 { 0.6 } else { 0.0 };
            }
        } else if let Op::Dense { .. } = layer.op {
            let next = network.layers.get(index + 1).map(|next| next.op);
            // Small branches and outputs: training starts from a plain, shallow network.
            let gain = match (next, &layer.bypass) {
                (None, _) => 0.02,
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
    weights
}

pub fn read(path: &Path, network: &Network) -> Result<Vec<f32>, Box<dyn Error>> {
    let bytes = std::fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
    if bytes.len() != 4 * network.weights {
        return Err(format!("{} holds the weights of a different network", path.display()).into());
    }
    Ok(weights_from(&bytes))
}

pub fn write(path: &Path, weights: &[f32]) -> std::io::Result<()> {
    std::fs::write(path, weights.iter().flat_map(|weight| weight.to_le_bytes()).collect::<Vec<u8>>())
}
