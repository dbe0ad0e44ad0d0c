//! Trains and checks the voice estimator.

mod backward;
mod band;
mod corpus;
mod loudness;
mod production;
mod pulses;
mod scene;
mod singer;
mod take;
#[cfg(test)]
mod tests;
mod train;
mod vocals;

use std::error::Error;

use unpan_learned::voice::layers::Model;

use crate::options::Options;
use crate::random::Random;
use crate::{schedule, weights};
use corpus::Corpus;
use scene::Studio;
use train::Trainer;

pub fn run(options: &Options) -> Result<(), Box<dyn Error>> {
    let unheard = Corpus::load(&options.corpus.join("check"))?;
    let (model, mut random) = (Model::default(), Random::new(options.seed + options.done as u64));
    let mut weights = match &options.from {
        Some(path) => weights::read(path, model.weights)?,
        None => train::starting_weights(&model, &mut random),
    };
    if options.steps > 0 {
        let studio = Studio::new(Corpus::load(&options.corpus.join("train"))?, &mut random);
        let mut trainer = Trainer::new(studio, options.latency, random);
        schedule::run(options, &mut weights, &mut trainer, Trainer::step, Trainer::report)?;
    }
    println!("{}", train::check(unheard, options.latency, &weights, options.scenes));
    Ok(())
}
