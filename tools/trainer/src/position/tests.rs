//! The gradient against the slope of the loss.

use super::backward::Backward;
use crate::optimiser::{assert_slopes, shapes};
use crate::position::scene::{Scene, Style};
use crate::position::take::Take;
use crate::random::Random;
use crate::sound::{RATE, noise, silence};
use crate::transform::Transform;
use fearless_simd::{Level, dispatch};
use unpan_learned::Framing;
use unpan_learned::network;
use unpan_learned::network::Network;
use unpan_learned::position::estimator::{Estimator, Workings};
use unpan_learned::position::features::FEATURES;
use unpan_learned::position::filter::OUTPUTS;
use unpan_learned::row::Row;
use unpan_learned::{FftSize, Latency};

fn rough_weights(network: &Network, random: &mut Random) -> Vec<f32> {
    super::starting_weights(network, random).iter().map(|weight| weight + 0.05 * random.normal()).collect()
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
    assert_slopes(&shapes(&network), &weights, &backward.gradient.weights, 0.03, |weights| {
        loss(weights, &mut tape)
    });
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
        assert_slopes(&shapes(&network), &weights, &backward.gradient.weights, 0.03, |weights| {
            loss(weights, None)
        });
    }
}
