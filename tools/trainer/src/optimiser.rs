//! Moves a network's weights against their gradient.

use std::ops::Range;

use unpan_learned::network::{Network, Op, SMEAR_TAPS};

use crate::soap::Soap;

/// One matrix among the weights.
pub struct Shape {
    pub weights: Range<usize>,
    pub columns: usize,
    /// The rows that are not biases.
    pub inputs: usize,
    /// Its share of the learning rate.
    pub pace: f32,
}

pub fn shapes(network: &Network) -> Vec<Shape> {
    let weighted = network.layers.iter().filter(|layer| !layer.weights.is_empty());
    let shapes = weighted.map(|layer| {
        let (columns, inputs) = match layer.op {
            Op::Smear => (SMEAR_TAPS, layer.input.len()),
            Op::Across => (layer.weights.len().isqrt(), layer.weights.len().isqrt()),
            _ => (layer.output.len(), layer.input.len()),
        };
        Shape { weights: layer.weights.clone(), columns, inputs, pace: 1.0 }
    });
    shapes.collect()
}

pub struct Optimiser {
    matrices: Vec<(Shape, Soap)>,
    decay: f32,
    /// The running mean of the gradient's length.
    usual_length: f32,
}

impl Optimiser {
    /// `refresh` is the steps between updates of each matrix's bases.
    pub fn new(shapes: Vec<Shape>, decay: f32, refresh: i32) -> Self {
        let matrices = shapes.into_iter().map(|shape| {
            let soap = Soap::new(shape.weights.len() / shape.columns, shape.columns, refresh);
            (shape, soap)
        });
        Self { matrices: matrices.collect(), decay, usual_length: f32::INFINITY }
    }

    pub fn step(&mut self, weights: &mut [f32], gradient: &mut [f32], rate: f32) {
        // A rare freak scene must not undo the rest.
        let length = gradient.iter().map(|x| x * x).sum::<f32>().sqrt();
        assert!(length.is_finite(), "training diverged");
        let allowed = length.min(2.0 * self.usual_length);
        gradient.iter_mut().for_each(|x| *x *= allowed / (length + 1e-20));
        self.usual_length =
            if self.usual_length.is_finite() { 0.98 * self.usual_length + 0.02 * allowed } else { length };
        for (shape, soap) in &mut self.matrices {
            let range = shape.weights.clone();
            soap.step(&mut weights[range.clone()], &gradient[range], rate * shape.pace, self.decay);
        }
    }
}

/// Compares each matrix's gradient with the slope of `loss` along it.
#[cfg(test)]
pub fn assert_slopes(
    shapes: &[Shape],
    weights: &[f32],
    gradient: &[f32],
    tolerance: f32,
    mut loss: impl FnMut(&[f32]) -> f64,
) {
    const STEP: f32 = 0.003;
    for (index, shape) in shapes.iter().enumerate() {
        let length = gradient[shape.weights.clone()].iter().map(|x| x * x).sum::<f32>().sqrt();
        let [after, before] = [STEP, -STEP].map(|step| {
            let mut moved = weights.to_vec();
            shape.weights.clone().for_each(|weight| moved[weight] += step * gradient[weight] / length);
            loss(&moved)
        });
        let ratio = (after - before) as f32 / (2.0 * STEP * length);
        assert!((ratio - 1.0).abs() < tolerance, "matrix {index}: the slope is {ratio} times the gradient");
    }
}
