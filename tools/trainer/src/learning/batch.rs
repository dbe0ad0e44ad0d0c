//! The sum of some runs' gradients, in which no run outweighs the others.
//!
//! One run in thirty has a gradient four times as long as is usual. Unclipped, those few make half of the noise.

use unpan_learned::network::Network;

use crate::studio::sound::add;

/// How long a run's gradient may be in each layer, against the usual length there.
const LONGEST: f32 = 1.25;
/// Runs over which the usual length is measured.
const MEMORY: f32 = 100.0;

pub struct Batch {
    pub sum: Vec<f32>,
    /// For each layer.
    usual_lengths: Vec<f32>,
    runs: f32,
}

impl Batch {
    pub fn new(network: &Network) -> Self {
        Self { sum: vec![0.0; network.weights], usual_lengths: vec![0.0; network.layers.len()], runs: 0.0 }
    }

    /// Adds a run's `gradient`, and clears that.
    pub fn take(&mut self, network: &Network, gradient: &mut [f32]) {
        self.runs = MEMORY.min(self.runs + 1.0);
        for (layer, usual) in network.layers.iter().zip(&mut self.usual_lengths) {
            let own = &gradient[layer.weights.clone()];
            let length = own.iter().map(|x| x * x).sum::<f32>().sqrt();
            let allowed = if *usual > 0.0 { length.min(LONGEST * *usual) } else { length };
            add(&mut self.sum[layer.weights.clone()], own, allowed / (length + 1e-20));
            *usual += (length.min(4.0 * allowed) - *usual) / self.runs;
        }
        gradient.fill(0.0);
    }
}

#[cfg(test)]
mod tests {
    use unpan_learned::model::POSITION;

    use super::*;

    #[test]
    fn a_freak_run_counts_little_more_than_a_usual_one() {
        let network = &POSITION[0].network;
        let mut batch = Batch::new(network);
        for size in [2.0, 2.0, 2.0, -1000.0] {
            batch.take(network, &mut vec![size; network.weights]);
        }
        assert!(batch.sum.iter().all(|sum| (sum - 3.5).abs() < 1e-2));
    }
}
