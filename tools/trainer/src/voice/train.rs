//! One step of training: play a batch of songs on, and move the weights. Also the closing check.

use std::f32::consts::TAU;

use unpan_fft::Planner;
use unpan_learned::voice::estimator::Estimator;
use unpan_learned::voice::grid::bands;
use unpan_learned::voice::layers::{Model, PITCHES, RESOLVED, Stage, View};
use unpan_learned::{FftSize, Framing, Latency};

use super::backward::{Backward, shapes};
use super::corpus::Corpus;
use super::scene::{Scene, Studio};
use super::take::{Player, Score, Take};
use crate::optimiser::Optimiser;
use crate::random::Random;
use crate::sound::RATE;
use crate::weights;

/// Songs in progress, and how many of them play at each step.
const TAKES: usize = 64;
const BATCH: usize = 8;
/// Frames that the gradient flows back through.
const RUN: usize = 18;
const SIZES: [(FftSize, f32); 6] = [
    (FftSize::N4096, 90.0),
    (FftSize::N2048, 2.0),
    (FftSize::N8192, 3.5),
    (FftSize::N1024, 1.5),
    (FftSize::N16384, 2.5),
    (FftSize::N512, 2.0),
];
const WEIGHT_DECAY: f32 = 0.03;

/// How well the band whose middle is at `slot` fits the harmonics of a pitch: a comb that fades upwards.
fn comb(slot: f32, pitch: usize) -> f32 {
    // 80 to 900 Hz.
    let fundamental = 7.4 * (3.5 * pitch as f32 / PITCHES as f32).exp2();
    let harmonic = slot / fundamental;
    let tooth = (TAU * harmonic).cos() + 0.4 * (2.0 * TAU * harmonic).cos();
    if harmonic < 0.6 { 0.0 } else { 0.25 * tooth / (fundamental / 8.0).sqrt() / (1.0 + harmonic / 8.0) }
}

pub fn starting_weights(model: &Model, random: &mut Random) -> Vec<f32> {
    let mut weights = vec![0.0; model.weights];
    for (index, network) in model.networks.iter().enumerate() {
        weights::draw(&mut weights, network, index == View::Fine as usize, random);
    }
    for stage in &model.stages {
        if let Stage::Bridge { to, weights: range, .. } = stage
            && !range.is_empty()
        {
            for (band, slots) in bands().take(RESOLVED).enumerate() {
                for pitch in 0..PITCHES {
                    let index =
                        if *to == View::Pitch { band * PITCHES + pitch } else { pitch * RESOLVED + band };
                    weights[range.start + index] = comb((slots.start + slots.end - 1) as f32 / 2.0, pitch);
                }
            }
        }
    }
    weights
}

/// Means over runs, or over songs.
#[derive(Default)]
struct Tally {
    count: f32,
    sums: [f32; 4],
}

impl Tally {
    fn add(&mut self, scores: &[Score]) {
        let sum = |part: fn(&Score) -> f32| scores.iter().map(part).sum::<f32>();
        let removed = 10.0 * ((sum(|s| s.voice_energy) + 1e-9) / (sum(|s| s.error_energy) + 1e-9)).log10();
        let [over, under] = [sum(|s| s.loudness.over), sum(|s| s.loudness.under)]
            .map(|x| 100.0 * x / sum(|s| s.loudness.clean));
        let loss = sum(|s| s.loss as f32) / scores.len() as f32;
        self.sums.iter_mut().zip([loss, removed, over, under]).for_each(|(sum, x)| *sum += x);
        self.count += 1.0;
    }

    fn words(&self) -> String {
        let [loss, removed, over, under] = self.sums.map(|sum| sum / self.count);
        format!("loss {loss:.3}, removed {removed:.2} dB, loudness {over:.2} % over and {under:.2} % under")
    }
}

pub struct Trainer {
    studio: Studio,
    latency: Latency,
    random: Random,
    planner: Planner,
    model: Model,
    takes: Vec<Take>,
    player: Player,
    backward: Backward,
    optimiser: Optimiser,
    tally: Tally,
}

impl Trainer {
    pub fn new(studio: Studio, latency: Latency, random: Random) -> Self {
        let (estimator, mut planner) = (Estimator::new(&[Framing::longest(RATE)], RATE), Planner::default());
        Self {
            player: Player::new(&estimator, RUN, &mut planner),
            backward: Backward::new(&estimator.model),
            optimiser: Optimiser::new(shapes(&estimator.model), WEIGHT_DECAY, 20),
            model: estimator.model,
            takes: Vec::new(),
            tally: Tally::default(),
            studio,
            latency,
            random,
            planner,
        }
    }

    pub fn step(&mut self, weights: &mut [f32], rate: f32) {
        self.backward.gradient.begin(&shapes(&self.model), weights);
        let scores = [(); BATCH].map(|()| {
            let mut take = self.next_take();
            let score = self.player.play(&mut take, weights);
            self.player.learn(&mut take, weights, &mut self.backward);
            self.takes.push(take);
            score
        });
        self.tally.add(&scores);
        self.optimiser.step(weights, &mut self.backward.gradient.weights, rate);
    }

    pub fn report(&mut self) -> String {
        format!(": {}", std::mem::take(&mut self.tally).words())
    }

    /// Takes out a song that has a run left to play, starting a new one if need be.
    fn next_take(&mut self) -> Take {
        let old = (self.takes.len() == TAKES).then(|| self.takes.swap_remove(self.random.below(TAKES)));
        match old {
            Some(take) if take.frames_left() >= RUN => take,
            // The music changes with no reset, as it does in use.
            Some(take) if self.random.chance(0.3) => {
                let scene = self.studio.scene(take.transform.framing, &mut self.random);
                Take { scene, position: self.random.below(900), ..take }
            }
            _ => {
                // A little of the low latency gives its own training a start.
                let latency = if self.random.chance(0.05) { Latency::Low } else { self.latency };
                let framing = Framing::new(self.random.pick(&SIZES), latency, RATE);
                let take =
                    Take::new(self.studio.scene(framing, &mut self.random), framing, &mut self.planner);
                Take { position: self.random.below(900), ..take }
            }
        }
    }
}

/// The mean scores of `count` fixed songs, from singers and music that training never hears.
pub fn check(corpus: Corpus, latency: Latency, weights: &[f32], count: usize) -> String {
    let (mut random, mut planner, mut tally) = (Random::new(0), Planner::default(), Tally::default());
    let (studio, framing) = (Studio::new(corpus, &mut random), Framing::new(FftSize::N4096, latency, RATE));
    let mut player = Player::new(&Estimator::new(&[framing], RATE), 42, &mut planner);
    for _ in 0..count {
        let scene = Scene::plain([0, 1].map(|kind| studio.record(kind, &mut random)), 0.5, framing);
        let mut take = Take::new(scene, framing, &mut planner);
        let scores: Vec<Score> = (0..6).map(|_| player.play(&mut take, weights)).collect();
        // The first second is played but not scored.
        tally.add(&scores[1..]);
    }
    tally.words()
}
