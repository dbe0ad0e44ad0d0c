//! The gradient against the slope of the loss.

use super::*;
use crate::random::Random;
use crate::scene::{Scene, Style};
use crate::sound::{RATE, noise, silence};
use crate::take::Take;
use crate::transform::Transform;
use fearless_simd::{Level, dispatch};
use unpan_learned::Framing;
use unpan_learned::network;
use unpan_learned::position::estimator::{Estimator, Workings};
use unpan_learned::position::features::FEATURES;
use unpan_learned::position::filter::OUTPUTS;
use unpan_learned::{FftSize, Latency};

/// Compares each layer's gradient with the slope of `loss` along it.
fn assert_slopes(network: &Network, weights: &[f32], gradient: &[f32], mut loss: impl FnMut(&[f32]) -> f64) {
    const STEP: f32 = 0.003;
    for (index, layer) in network.layers.iter().enumerate().filter(|(_, layer)| !layer.weights.is_empty()) {
        let length = gradient[layer.weights.clone()].iter().map(|x| x * x).sum::<f32>().sqrt();
        let [after, before] = [STEP, -STEP].map(|step| {
            let mut moved = weights.to_vec();
            layer.weights.clone().for_each(|weight| moved[weight] += step * gradient[weight] / length);
            loss(&moved)
        });
        let ratio = (after - before) as f32 / (2.0 * STEP * length);
        assert!((ratio - 1.0).abs() < 0.03, "layer {index}: the slope is {ratio} times the gradient");
    }
}

fn rough_weights(network: &Network, random: &mut Random) -> Vec<f32> {
    crate::weights::random(network, random).iter().map(|weight| weight + 0.05 * random.normal()).collect()
}

#[test]
fn the_gradient_flows_back_through_earlier_frames() {
    let (network, mut random, level) = (Network::default(), Random::new(1), Level::new());
    let weights = rough_weights(&network, &mut random);
    let mut tape = vec![vec![Row::ZERO; network.rows]; 4];
    for row in tape.iter_mut().flat_map(|rows| &mut rows[..FEATURES]) {
        row.fill_with(|| random.normal());
    }
    // Only the last frame counts, so the others matter through the recurrent state alone.
    let loss = |weights: &[f32], tape: &mut [Vec<Row>]| {
        let mut states = vec![Row::ZERO; network.states];
        for rows in tape.iter_mut() {
            dispatch!(level, simd => network::run(simd, &network.layers, weights, rows, &mut states, 128));
        }
        let outputs = &tape[3][network.rows - OUTPUTS..];
        outputs.iter().flat_map(|row| &row[..128]).map(|&x| 0.5 * f64::from(x * x)).sum()
    };

    loss(&weights, &mut tape);
    let mut backward = Backward::new(&network);
    backward.begin(&network, &weights);
    backward.rows[network.rows - OUTPUTS..].copy_from_slice(&tape[3][network.rows - OUTPUTS..]);
    for rows in tape.iter().rev() {
        dispatch!(level, simd => backward.network(simd, &network, &weights, rows, 128));
        backward.rows.fill(Row::ZERO);
    }
    assert_slopes(&network, &weights, &backward.weights, |weights| loss(weights, &mut tape));
}

#[test]
fn the_gradient_is_that_of_the_error_in_the_output() {
    for latency in [Latency::Full, Latency::Low] {
        let mut random = Random::new(2);
        let (center, rest, lead) = (noise(&mut random), noise(&mut random), [silence(), silence()]);
        let scene = Scene { style: Style::Room, window: [10.0, 50.0], center, rest, lead };
        let framing = Framing::new(FftSize::N4096, latency, RATE);
        let mut transform = Transform::new(framing, &mut unpan_fft::Planner::default());
        let mut estimator = Estimator::new(framing, RATE);
        let network = estimator.network.clone();
        let weights = rough_weights(&network, &mut random);
        let mut backward = Backward::new(&network);
        backward.begin(&network, &weights);

        // One frame, as no gradient is taken through the features of later ones.
        let mut tape = [Workings::new(&network, framing.bins())];
        let mut loss = |weights: &[f32], backward: Option<&mut Backward>| {
            let mut take = Take::new(&scene, &transform);
            estimator.reset(framing, RATE);
            take.play(&mut tape, &mut estimator, &mut transform, weights);
            if let Some(backward) = backward {
                take.learn(&tape, &mut estimator, &mut transform, weights, [1.0, 0.0], backward);
            }
            take.errors[..2].iter().flatten().map(|&x| f64::from(x).powi(2)).sum()
        };
        loss(&weights, Some(&mut backward));
        assert_slopes(&network, &weights, &backward.weights, |weights| loss(weights, None));
    }
}
