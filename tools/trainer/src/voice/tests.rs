//! The gradient against the slope of the loss, and the singer against the pitch that it is asked for.

use std::f32::consts::TAU;
use std::rc::Rc;

use unpan_fft::Planner;
use unpan_learned::voice::layers::Model;
use unpan_learned::{FftSize, Framing, Latency};

use super::backward::{Backward, shapes};
use super::pulses;
use super::scene::{Scene, Track, survey};
use super::singer::{Key, Line, Tune};
use super::take::{Player, Take};
use super::train::starting_weights;
use crate::optimiser::assert_slopes;
use crate::random::Random;
use crate::sound::{LENGTH, Mono, RATE, noise};

#[test]
fn the_gradient_is_that_of_the_loss() {
    let (model, mut random, mut planner) = (Model::default(), Random::new(2), Planner::default());
    let weights: Vec<f32> =
        starting_weights(&model, &mut random).iter().map(|x| x + 0.02 * random.normal()).collect();
    let tracks = [(); 2].map(|()| Rc::new(Track::new(noise(&mut random), &survey())));
    for (size, latency) in
        [(FftSize::N4096, Latency::Full), (FftSize::N1024, Latency::Low), (FftSize::N8192, Latency::Full)]
    {
        let framing = Framing::new(size, latency, RATE);
        let mut take = || Take::new(Scene::plain(tracks.clone(), 0.5, framing), framing, &mut planner);
        let (mut first, mut backward) = (take(), Backward::new(&model));
        // One frame, as no gradient is taken through the features of later ones.
        let mut player = Player::new(&first.estimator, 1, &mut Planner::default());
        backward.gradient.begin(&shapes(&model), &weights);
        player.play(&mut first, &weights);
        player.learn(&mut first, &weights, &mut backward);
        let loss = |weights: &[f32]| player.play(&mut take(), weights).loss;
        // The loudness terms have corners, which a finite step goes over.
        assert_slopes(&shapes(&model), &weights, &backward.gradient.weights, 0.1, loss);
    }
}

#[test]
fn a_corrected_voice_sings_in_the_key() {
    let hertz = 151.0;
    let pulse =
        |n: usize| (1..12).map(|h| (TAU * (h as f32 * hertz * n as f32 / RATE).fract()).cos()).sum::<f32>();
    let recording: Mono = (0..LENGTH).map(|n| 0.4 * pulse(n)).collect();
    assert!(pulses::find(&recording).iter().all(|pulse| (RATE / pulse.period - hertz).abs() < 0.5));

    let (key, mut random) = (Key { tonic: 12.0 * 440f32.log2() }, Random::new(5));
    for _ in 0..4 {
        let take =
            Line::new(recording.clone(), key, Tune::Corrected, 2.0, &mut random).sing(0, 0.0, &mut random);
        let pulses = pulses::find(&take);
        let semitones =
            pulses.iter().map(|pulse| pulse.pitch() - key.tonic).sum::<f32>() / pulses.len() as f32;
        let in_a_major = [0.0, 2.0, 4.0, 5.0, 7.0, 9.0, 11.0, 12.0]
            .map(|note| (semitones.rem_euclid(12.0) - note).abs() < 0.2);
        assert!(in_a_major.contains(&true), "{semitones} semitones from A");
    }
}
