//! One learned estimator at work, with the weights that suit the latency.

use std::ops::Range;

use fearless_simd::Level;
use unpan_learned::estimator::{Estimator, Input, Request, Workings};
use unpan_learned::framing::STEPS;
use unpan_learned::model::Model;
use unpan_learned::{Framing, Spectrum};

/// Its place among the estimators that work on a frame, each on what the one before it found.
#[derive(Clone, Copy)]
pub enum Turn {
    Only,
    First,
    Second,
}

impl Turn {
    /// The estimator's steps that fall into this one of the frame's.
    fn steps(self, step: usize) -> Range<usize> {
        let (first, count) = match self {
            Self::Only => (step, 1),
            Self::First => (2 * step, 2),
            Self::Second => ((2 * step).checked_sub(STEPS).unwrap_or(STEPS), 2),
        };
        first.min(STEPS)..(first + count).min(STEPS)
    }
}

pub struct Learned {
    sample_rate: f32,
    framing: Framing,
    models: &'static [Model; 2],
    /// Whether it has yet to forget what it last heard. That waits until it is needed, so that the other modes
    /// pay nothing for it.
    is_stale: bool,
    estimator: Box<Estimator>,
    work: Box<Workings>,
}

impl Learned {
    pub fn new(models: &'static [Model; 2], sample_rate: f32) -> Self {
        let framings: Vec<Framing> = Framing::all(sample_rate).collect();
        let framing = Framing::longest(sample_rate);
        Self {
            sample_rate,
            framing,
            models,
            is_stale: true,
            estimator: Box::new(Estimator::new(&models[0], &framings, sample_rate)),
            work: Box::new(Workings::new(&models[0], framing.bins())),
        }
    }

    pub fn reset(&mut self, framing: Framing) {
        (self.framing, self.is_stale) = (framing, true);
    }

    pub fn model(&self, framing: Framing) -> &'static Model {
        &self.models[usize::from(framing.is_low_latency())]
    }

    /// A frame goes by unheard, or the next is of other sound.
    pub fn forget(&mut self) {
        self.is_stale = true;
    }

    /// Does its share of one `step` of a frame's work, and says whether that has just ended it.
    pub fn take_step(
        &mut self,
        level: Level,
        turn: Turn,
        step: usize,
        input: Input,
        request: Request,
    ) -> bool {
        let (model, steps) = (self.model(self.framing), turn.steps(step));
        for step in steps.clone() {
            if std::mem::take(&mut self.is_stale) {
                self.estimator.reset(self.framing, self.sample_rate);
            }
            let request = Request { bias: request.bias + model.config.resting_bias, ..request };
            self.estimator.take_step(level, step, model, &mut self.work, input, request);
        }
        steps.contains(&(STEPS - 1))
    }

    /// Once the frame is done: one `stem` of `input`, by its place in the model.
    pub fn write(&self, level: Level, stem: usize, input: &[Spectrum; 2], output: &mut [Spectrum; 2]) {
        self.estimator.write(level, stem, &self.work, input, output);
    }
}

/// Sets each bin of `to` from its own value and that of `from`.
#[inline(always)]
pub fn combine(to: &mut [Spectrum; 2], from: &[Spectrum; 2], rule: impl Fn(f32, f32) -> f32) {
    for (to, from) in to.iter_mut().zip(from) {
        for (to, from) in [(&mut to.re, &from.re), (&mut to.im, &from.im)] {
            to.iter_mut().zip(from).for_each(|(to, from)| *to = rule(*to, *from));
        }
    }
}
