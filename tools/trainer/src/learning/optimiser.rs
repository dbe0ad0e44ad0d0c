//! Moves a network's weights against their gradient.

use std::sync::Mutex;

use unpan_learned::network::Network;

use super::soap::Soap;

const WEIGHT_DECAY: f32 = 0.02;
/// The sieves start out knowing harmonics, which a full learning rate would bury in noise.
const SIEVE_PACE: f32 = 0.15;

/// One layer's weights, with any biases as a last row.
struct Matrix {
    length: usize,
    /// Its share of the learning rate.
    pace: f32,
    soap: Soap,
}

pub struct Optimiser {
    matrices: Vec<Matrix>,
}

impl Optimiser {
    pub fn new(network: &Network) -> Self {
        let matrices = network.layers.iter().filter_map(|layer| {
            let own = network.parameters.iter().find(|parameter| layer.weights.contains(&parameter.start))?;
            let is_sieve = own.name.ends_with("sieve.weight") || own.name.ends_with("spread.weight");
            let (length, columns) = (layer.weights.len(), own.shape[1]);
            Some(Matrix {
                length,
                pace: if is_sieve { SIEVE_PACE } else { 1.0 },
                soap: Soap::new(length / columns, columns),
            })
        });
        Self { matrices: matrices.collect() }
    }

    pub fn step(
        &mut self,
        mut weights: &mut [f32],
        mut gradient: &[f32],
        rate: f32,
        threads: usize,
    ) -> Result<(), String> {
        if !gradient.iter().all(|x| x.is_finite()) {
            return Err("training diverged: resume from the last save, at a lower --rate".into());
        }
        let jobs = Mutex::new(self.matrices.iter_mut().map_while(|matrix| {
            Some((weights.split_off_mut(..matrix.length)?, gradient.split_off(..matrix.length)?, matrix))
        }));
        let next = || jobs.lock().ok()?.next();
        let work = || {
            while let Some((weights, gradient, matrix)) = next() {
                matrix.soap.step(weights, gradient, rate * matrix.pace, WEIGHT_DECAY);
            }
        };
        std::thread::scope(|scope| {
            (1..threads).for_each(|_| drop(scope.spawn(work)));
            work();
        });
        Ok(())
    }
}
