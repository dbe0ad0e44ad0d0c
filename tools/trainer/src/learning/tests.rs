//! The gradients against the slope of the loss, in random directions.

use std::sync::Arc;

use fearless_simd::{Level, dispatch};
use unpan_fft::Planner;
use unpan_learned::aim::Aim;
use unpan_learned::model::{INSTRUMENTS, Model, POSITION};
use unpan_learned::network::{self, Buffer};
use unpan_learned::{FftSize, Framing, Latency};

use super::loss::energy;
use super::network_gradient::NetworkGradient;
use super::take::{Player, Take};
use super::teacher::Teacher;
use super::weights::{blend, grown};
use crate::random::Random;
use crate::scenes::{Goal, Part, Scene, Section};
use crate::studio::sound::{RATE, noise};

/// The shipped configuration, with weights at which every layer matters and no output is at its limit.
fn shaken(shipped: &Model, random: &mut Random) -> Model {
    let mut model = shipped.clone();
    for layer in &model.network.layers {
        let size = 0.5 / (layer.weights.len() as f32 / layer.output.rows as f32).sqrt().min(8.0);
        model.weights[layer.weights.clone()].fill_with(|| size * random.normal());
    }
    model
}

/// Moves each group of weights by `step` or more in a direction that owes nothing to the gradient, so that a missing
/// term shows.
fn assert_slopes(
    model: &Model,
    gradient: &[f32],
    groups: Vec<Vec<usize>>,
    step: f32,
    mut loss: impl FnMut(&Model) -> f64,
) {
    let (mut random, mut moved) = (Random::new(5), model.clone());
    for group in groups.iter().filter(|group| !group.is_empty()) {
        let direction: Vec<(usize, f32)> = group.iter().map(|&index| (index, random.sign())).collect();
        // The size that such a slope has on average. Rectifiers have corners, which a finite step goes over.
        let usual = group.iter().map(|&index| gradient[index].powi(2)).sum::<f32>().sqrt();
        // On a gentle slope, rounding would drown a short step.
        let step = (1.5e-3 / usual).clamp(step, 1e-3);
        let mut shift = |step: f32| {
            direction
                .iter()
                .for_each(|&(index, sign)| moved.weights[index] = model.weights[index] + step * sign);
            if step == 0.0 { 0.0 } else { loss(&moved) }
        };
        let ([after, before, _], claimed) = (
            [step, -step, 0.0].map(&mut shift),
            direction.iter().map(|&(index, sign)| sign * gradient[index]).sum::<f32>(),
        );
        let slope = (after - before) as f32 / (2.0 * step);
        assert!(
            (slope - claimed).abs() < 0.1 * usual + 1e-3,
            "from weight {}: {slope} against {claimed}, of usually {usual}",
            group[0]
        );
    }
}

#[test]
fn the_networks_gradient_holds_over_several_frames() {
    let (level, mut random) = (Level::new(), Random::new(1));
    let model = shaken(&INSTRUMENTS[0], &mut random);
    let (input, output) = (model.network.input, model.network.output());
    // Each frame's features, and in its output's place what the loss multiplies that by.
    let frames = [(); 3].map(|()| {
        let mut values = Buffer::zeros(model.network.activations);
        for tensor in [input, output] {
            (0..tensor.rows).for_each(|row| values[tensor.row(row)].fill_with(|| random.normal()));
        }
        values
    });
    let play = |model: &Model| {
        let mut states = vec![0.0; model.network.states];
        frames.clone().map(|mut values| {
            dispatch!(level, simd => network::run(simd, &model.network.layers, &model.weights, &mut values, &mut states));
            values
        })
    };
    let mut gradient = NetworkGradient::new(&model.network);
    gradient.begin(&model);
    for (played, frame) in play(&model).iter().zip(&frames).rev() {
        gradient.by_output(&model.network).copy_from_slice(&frame[output.range()]);
        dispatch!(level, simd => gradient.frame(simd, &model, played));
    }
    let layers = model.network.layers.iter().map(|layer| layer.weights.clone().collect()).collect();
    assert_slopes(&model, &gradient.by_weights, layers, 3e-5, |model| {
        let product = |(a, b): (&Buffer, &Buffer)| {
            output.range().map(|at| f64::from(a[at]) * f64::from(b[at])).sum::<f64>()
        };
        play(model).iter().zip(&frames).map(product).sum()
    });
}

#[test]
fn the_whole_gradient_is_that_of_the_loss() {
    let (mut random, mut planner) = (Random::new(2), Planner::default());
    let sounds = [(); 8].map(|()| noise::<1>(&mut random).map(Arc::new)[0].clone());
    let cases = [
        (&POSITION[0], FftSize::N8192, Latency::Full),
        (&INSTRUMENTS[0], FftSize::N1024, Latency::Low),
        (&INSTRUMENTS[0], FftSize::N4096, Latency::Full),
    ];
    for (shipped, size, latency) in cases {
        let (model, framing) = (shaken(shipped, &mut random), Framing::new(size, latency, RATE));
        let stems = model.config.stems.len();
        let parts = || {
            let part = |(index, sound): (usize, &Arc<Vec<f32>>)| Part {
                sound: sound.clone(),
                stem: index % stems,
                gains: [0.4, 0.1 * index as f32 - 0.3],
            };
            sounds.iter().enumerate().map(part).collect()
        };
        let scene = || Scene {
            style: "",
            sections: vec![Section { start: 0, aim: Aim::new(0.2, 0.5, 0.0, 1.0), parts: parts() }],
            tones: vec![vec![1.0; framing.bins() - 1].into_iter().chain([0.0]).collect(); stems],
            goals: (1..=stems)
                .map(|stem| Goal { weight: stem as f32, treble_weight: 0.5, floor: 0.01 })
                .collect(),
            is_karaoke: !model.config.is_aimed(),
        };
        // One frame, as no gradient is taken through the features of later ones.
        let (mut player, mut gradient) =
            (Player::new(&model, 1, &mut planner), NetworkGradient::new(&model.network));
        let mut take = Take::new(&model, scene(), (framing, model.config.lag(framing)), 0, &mut planner);
        gradient.begin(&model);
        player.play(&mut take, &model, 0.2);
        player.learn(&mut take, &model, &mut gradient);
        // The last layer's weights for each output in turn: every gate, and every route.
        let last = model.network.layers.last().unwrap();
        let outputs = (0..last.output.rows)
            .map(|output| last.weights.clone().skip(output).step_by(last.output.rows).collect());
        assert_slopes(&model, &gradient.by_weights, outputs.collect(), 1e-3, |model| {
            player
                .play(
                    &mut Take::new(model, scene(), (framing, model.config.lag(framing)), 0, &mut planner),
                    model,
                    0.2,
                )
                .loss
        });
    }
}

#[test]
fn a_teacher_takes_away_the_gradient_of_what_cannot_be_told_apart() {
    let ([full, low], mut random, mut planner) = (&*INSTRUMENTS, Random::new(6), Planner::default());
    let (framing, frames) = (Framing::new(FftSize::N4096, Latency::Low, RATE), 6);
    let part =
        |stem| Part { sound: noise::<1>(&mut random).map(Arc::new)[0].clone(), stem, gains: [0.5, 0.0] };
    let scene = Scene {
        style: "",
        sections: vec![Section { start: 0, aim: Aim::default(), parts: (0..4).map(part).collect() }],
        tones: vec![vec![1.0; framing.bins()]; 4],
        goals: vec![Goal { weight: 1.0, treble_weight: 0.0, floor: 0.01 }; 4],
        is_karaoke: false,
    };
    let (mut player, mut teacher) =
        (Player::new(low, frames, &mut planner), Teacher::new(full, &mut planner));
    let mut take = Take::new(low, scene, (framing, 0), 333, &mut planner);
    take.cut_to(2 * frames, &mut random);
    take.lesson = teacher.prepare(&take, &mut planner);
    for _ in 0..2 {
        player.play(&mut take, low, 0.0);
        let before = energy(&player.sounds.by_errors[0]);
        teacher.amend(&mut player.sounds, &mut take, frames);
        // Neither takes noise for a voice, so 0.3 of the gradient stays. A lesson out of step would add to it.
        let left = (energy(&player.sounds.by_errors[0]) / before).sqrt();
        assert!((left - 0.3).abs() < 0.05, "{left}");
    }
}

#[test]
fn a_wider_network_starts_where_the_narrow_one_left_off() {
    let (old, mut random) = (&POSITION[0], Random::new(3));
    let changes = [("fine", old.config.fine + 16), ("coarse", old.config.coarse + 32), ("pitch_states", 48)];
    let new = grown(old, &changes.map(|(key, size)| (key.into(), size.to_string())), &mut random).unwrap();
    let [before, after] = [old, &new].map(|Model { network, weights, .. }| {
        let (mut values, mut states, mut random) = (vec![0.0; network.activations], vec![0.0; network.states], Random::new(4));
        (0..network.input.rows).for_each(|row| values[network.input.row(row)].fill_with(|| random.normal()));
        dispatch!(Level::new(), simd => network::run(simd, &network.layers, weights, &mut values, &mut states));
        values[network.output().range()].to_vec()
    });
    assert!(new.weights.len() > old.weights.len() && before.iter().any(|x| x.abs() > 0.1));
    assert!(before.iter().zip(&after).all(|(a, b)| (a - b).abs() < 1e-4));
    assert!(grown(old, &[("depth".into(), "2".into())], &mut random).err().unwrap().contains("`depth`"));
}

#[test]
fn a_blend_lies_between_its_two_stages() {
    let ([full, low], mut blended) = (&*INSTRUMENTS, INSTRUMENTS[0].clone());
    blend(&mut blended, low, 0.25, &mut Random::new(1)).unwrap();
    let expected = full.weights.iter().zip(&low.weights).map(|(full, low)| 0.75 * full + 0.25 * low);
    assert!(blended.weights.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 1e-5));
}
