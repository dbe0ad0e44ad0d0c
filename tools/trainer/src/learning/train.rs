//! A run of training: at each step, every thread plays some scenes on, and the weights move.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use unpan_fft::Planner;
use unpan_learned::model::Model;
use unpan_learned::{FftSize, Framing};

use super::batch::Batch;
use super::check::Tally;
use super::network_gradient::NetworkGradient;
use super::optimiser::Optimiser;
use super::take::{Player, Take};
use super::teacher::{self, Teacher};
use super::weights;
use crate::options::Options;
use crate::random::Random;
use crate::scenes::Scenes;
use crate::studio::corpus::Corpus;
use crate::studio::sound::{RATE, add};

/// Scenes in progress on each thread.
const TAKES: usize = 32;
const SIZES: [(FftSize, f32); 6] = [
    (FftSize::N4096, 86.0),
    (FftSize::N2048, 2.0),
    (FftSize::N8192, 2.5),
    (FftSize::N1024, 5.0),
    (FftSize::N16384, 1.5),
    (FftSize::N512, 3.0),
];
/// Steps between saves, and over which the learning rate rises.
const SAVE: usize = 250;
const RISE: f32 = 100.0;
/// What is saved is a running mean of the weights over this many steps, which is better than any one of them.
const MEAN: f32 = 150.0;

/// One thread's share of the work.
struct Worker<'a> {
    options: &'a Options,
    scenes: Scenes<'a>,
    random: Random,
    planner: Planner,
    takes: Vec<Take>,
    player: Player,
    teacher: Option<Teacher<'a>>,
    gradient: NetworkGradient,
    batch: Batch,
    tally: Tally,
}

impl<'a> Worker<'a> {
    fn new(
        options: &'a Options,
        corpus: &'a Corpus,
        model: &Model,
        teacher: Option<&'a Model>,
        thread: usize,
    ) -> Self {
        let mut random = Random::new(options.seed << 40 | (options.done << 8 | thread) as u64);
        let mut planner = Planner::default();
        Self {
            options,
            scenes: Scenes::new(corpus, model, options.shares, &mut random),
            takes: Vec::new(),
            player: Player::new(model, options.frames, &mut planner),
            teacher: teacher.map(|teacher| Teacher::new(teacher, &mut planner)),
            gradient: NetworkGradient::new(&model.network),
            batch: Batch::new(&model.network),
            tally: Tally::default(),
            random,
            planner,
        }
    }

    /// `begun` counts all threads' runs: while one records a new scene, another plays more.
    fn work(&mut self, model: &Model, begun: &AtomicUsize) {
        self.gradient.begin(model);
        self.batch.sum.fill(0.0);
        while begun.fetch_add(1, Ordering::Relaxed) < self.options.batch {
            let mut take = self.next_take(model);
            let score = self.player.play(&mut take, model, 0.0);
            if let Some(teacher) = &mut self.teacher {
                teacher.amend(&mut self.player.sounds, &mut take, self.options.frames);
            }
            self.player.learn(&mut take, model, &mut self.gradient);
            self.batch.take(&model.network, &mut self.gradient.by_weights);
            self.tally.add("", &take.scene, model, &[score]);
            self.takes.push(take);
        }
    }

    /// Takes out a scene that has a run left to play, starting a new one if need be.
    fn next_take(&mut self, model: &Model) -> Take {
        let random = &mut self.random;
        let mut take = match (self.takes.len() == TAKES).then(|| self.takes.swap_remove(random.below(TAKES)))
        {
            Some(take) if take.frames_left() >= self.options.frames => return take,
            Some(mut take) if random.chance(0.4) => {
                take.go_on_with(self.scenes.draw(take.transform.framing, random), random.below(900));
                take
            }
            _ => {
                let framing = Framing::new(random.pick(&SIZES), self.options.latency, RATE);
                // What works on another estimator's stem is not told the next frame.
                let lag = if random.chance(0.08) { 0 } else { model.config.lag(framing) };
                Take::new(
                    model,
                    self.scenes.draw(framing, random),
                    (framing, lag),
                    random.below(900),
                    &mut self.planner,
                )
            }
        };
        // One scene's runs teach much the same, so more scenes are worth more. A few are still played whole.
        if !random.chance(0.05) {
            take.cut_to(self.options.runs.saturating_mul(self.options.frames), random);
        }
        take.lesson = self.teacher.as_mut().and_then(|teacher| teacher.prepare(&take, &mut self.planner));
        take
    }
}

/// The learning rate has a short rise, a plateau, and a fall to zero.
pub fn run(options: &Options, corpus: &Corpus, mut model: Model, out: &Path) -> Result<Model, String> {
    let (threads, steps) = (options.threads.min(options.batch), options.steps);
    let teacher = options.teacher.as_deref().map(|path| teacher::read(path, &model)).transpose()?;
    let mut workers: Vec<Worker> =
        (0..threads).map(|thread| Worker::new(options, corpus, &model, teacher.as_ref(), thread)).collect();
    let (mut optimiser, mut mean) = (Optimiser::new(&model.network), model.clone());
    for done in options.done..steps {
        let [first, others @ ..] = &mut workers[..] else { break };
        let begun = AtomicUsize::new(0);
        std::thread::scope(|scope| {
            others.iter_mut().for_each(|worker| drop(scope.spawn(|| worker.work(&model, &begun))));
            first.work(&model, &begun);
        });
        others.iter().for_each(|worker| add(&mut first.batch.sum, &worker.batch.sum, 1.0));

        // A resumed run rises again, as the optimiser starts afresh.
        let (taken, fall) =
            ((done - options.done + 1) as f32, (steps - done) as f32 / (options.fall * steps as f32));
        let rate = options.rate * (taken / RISE).min(1.0) * fall.min(1.0);
        optimiser.step(&mut model.weights, &first.batch.sum, rate, threads)?;
        let pace = (1.0 / MEAN).max(4.0 / (taken + 3.0));
        mean.weights
            .iter_mut()
            .zip(&model.weights)
            .for_each(|(mean, weight)| *mean += pace * (weight - *mean));
        if (done + 1) % SAVE == 0 {
            weights::write(out, &mean)?;
            eprintln!("step {} of {steps}: {}", done + 1, std::mem::take(&mut first.tally).words().trim());
        }
    }
    Ok(mean)
}
