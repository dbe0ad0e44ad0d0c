//! One step of training: play a batch of scenes on, and move the weights.

use crate::optimiser::{Optimiser, shapes};
use crate::position::backward::Backward;
use crate::position::scene::{STYLES, Studio};
use crate::position::take::Take;
use crate::random::Random;
use crate::sound::RATE;
use crate::transform::Transform;
use unpan_fft::Planner;
use unpan_learned::Framing;
use unpan_learned::network::Network;
use unpan_learned::position::estimator::{Estimator, Workings};
use unpan_learned::{FftSize, Latency};

/// Scenes in progress, and how many of them play at each step.
const TRACKS: usize = 48;
const BATCH: usize = 6;
/// Frames that the gradient flows back through.
const RUN: usize = 16;
/// The most frames of one scene, so that short hops do not dwell on it.
const MAX_FRAMES: usize = 512;
const SIZES: [(FftSize, f32); 6] = [
    (FftSize::N4096, 88.0),
    (FftSize::N2048, 3.0),
    (FftSize::N8192, 4.0),
    (FftSize::N1024, 2.0),
    (FftSize::N16384, 2.0),
    (FftSize::N512, 1.0),
];
const RATES: [(f32, f32); 4] = [(RATE, 60.0), (48_000.0, 35.0), (33_000.0, 2.0), (64_000.0, 3.0)];
const WEIGHT_DECAY: f32 = 0.02;

struct Track {
    take: Take,
    transform: Transform,
    estimator: Estimator,
}

pub struct Trainer<'a> {
    studio: &'a Studio,
    latency: Latency,
    random: Random,
    planner: Planner,
    network: Network,
    tracks: Vec<Track>,
    tape: Vec<Workings>,
    backward: Backward,
    optimiser: Optimiser,
}

impl<'a> Trainer<'a> {
    pub fn new(studio: &'a Studio, latency: Latency, random: Random) -> Self {
        let network = Network::default();
        Self {
            studio,
            latency,
            random,
            planner: Planner::default(),
            tracks: Vec::new(),
            tape: vec![Workings::new(&network, Framing::longest(RATE).bins()); RUN],
            backward: Backward::new(&network),
            optimiser: Optimiser::new(shapes(&network), WEIGHT_DECAY, 10),
            network,
        }
    }

    pub fn step(&mut self, weights: &mut [f32], rate: f32) {
        self.backward.begin(&self.network, weights);
        for _ in 0..BATCH {
            let mut track = self.next_track();
            let Track { take, transform, estimator } = &mut track;
            take.play(&mut self.tape, estimator, transform, weights);
            take.learn(&self.tape, estimator, transform, weights, take.loss_weights(), &mut self.backward);
            self.tracks.push(track);
        }
        self.optimiser.step(weights, &mut self.backward.gradient.weights, rate);
    }

    /// Takes out a track that has a run left to play, starting a new scene if need be.
    fn next_track(&mut self) -> Track {
        let old = (self.tracks.len() == TRACKS).then(|| self.tracks.swap_remove(self.random.below(TRACKS)));
        let old = match old {
            Some(track)
                if track.take.frames_left(&track.transform) >= RUN
                    && track.take.frames_played(&track.transform) < MAX_FRAMES =>
            {
                return track;
            }
            old => old,
        };
        let style = self.random.pick(&STYLES);
        let scene = self.studio.scene(style, &mut self.random);
        match old {
            // The music changes with no reset, as it does in use.
            Some(track) if self.random.chance(0.2) => {
                Track { take: Take::new(&scene, &track.transform), ..track }
            }
            old => {
                let framing = Framing::new(self.random.pick(&SIZES), self.latency, RATE);
                let transform = Transform::new(framing, &mut self.planner);
                let mut estimator =
                    old.map_or_else(|| Estimator::new(Framing::longest(RATE), RATE), |track| track.estimator);
                // Only the estimator is told of another rate: the sound is in effect played at another speed.
                estimator.reset(framing, self.random.pick(&RATES));
                Track { take: Take::new(&scene, &transform), transform, estimator }
            }
        }
    }
}
