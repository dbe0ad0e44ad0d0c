//! Trains and checks the position estimator.

mod backward;
mod check;
mod corpus;
mod scene;
mod take;
#[cfg(test)]
mod tests;
mod train;

use std::error::Error;

use unpan_learned::network::Network;

use crate::options::Options;
use crate::random::Random;
use crate::rooms::Rooms;
use crate::{schedule, weights};
use corpus::Corpus;
use scene::Studio;
use train::Trainer;

fn starting_weights(network: &Network, random: &mut Random) -> Vec<f32> {
    let mut weights = vec![0.0; network.weights];
    weights::draw(&mut weights, network, true, random);
    weights
}

pub fn run(options: &Options) -> Result<(), Box<dyn Error>> {
    let unheard = Corpus::load(&options.corpus.join("check"))?;
    let (network, mut random) = (Network::default(), Random::new(options.seed + options.done as u64));
    let mut weights = match &options.from {
        Some(path) => weights::read(path, network.weights)?,
        None => starting_weights(&network, &mut random),
    };
    if options.steps > 0 {
        let corpus = Corpus::load(&options.corpus.join("train"))?;
        let studio = Studio { corpus, rooms: Rooms::new(64, &mut random), roaming: true };
        let mut trainer = Trainer::new(&studio, options.latency, random);
        schedule::run(options, &mut weights, &mut trainer, Trainer::step, |_| String::new())?;
    }
    let studio = Studio { corpus: unheard, rooms: Rooms::new(12, &mut Random::new(0)), roaming: false };
    for (style, ratio) in check::check(&studio, options.latency, &weights, options.scenes) {
        println!("{:8}{ratio:6.2} dB", format!("{style:?}"));
    }
    Ok(())
}
