//! The position estimator's network.

use super::features::FEATURES;
use super::filter::OUTPUTS;
use crate::network::{Layer, Network, Op};

impl Default for Network {
    fn default() -> Self {
        let mut net = Self::empty();
        let features = net.input(FEATURES);
        let fine = net.dense(&features, 32, true, None);
        let fine = net.across_bands(&fine);

        // The context: what goes on in the octaves around, over the last second, and in the whole frame.
        let coarse = net.layer(Op::Gather, &fine, 32, None);
        let coarse = net.dense(&coarse, 48, true, None);
        let coarse = net.across_bands(&coarse);
        let coarse = net.across_time(&coarse, 32);
        let whole = net.layer(Op::Average, &coarse, 48, None);
        let coarse = net.dense(&whole, 48, false, Some(&coarse));
        let coarse = net.across_bands(&coarse);
        let coarse = net.dense(&coarse, 32, false, None);

        let fine = net.layer(Op::Scatter, &coarse, 32, Some(&fine));
        let fine = net.across_time(&fine, 16);
        let fine = net.across_bands(&fine);
        let fine = net.dense(&fine, 32, true, Some(&fine));
        net.dense(&fine, OUTPUTS, false, None);
        net
    }
}

impl Network {
    /// The layers, in two runs of about the same cost.
    pub fn halves(&self) -> [&[Layer]; 2] {
        let first_memory = self.layers.iter().position(|layer| layer.op == Op::Remember { state: 0 });
        self.layers.split_at(first_memory.unwrap_or(0)).into()
    }
}
