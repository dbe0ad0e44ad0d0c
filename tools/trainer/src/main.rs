//! Trains the network of the adaptive mode. See docs/adaptive.md.

mod backward;
mod check;
mod corpus;
mod options;
mod random;
mod rooms;
mod scene;
mod soap;
mod sound;
mod take;
mod train;
mod transform;
mod weights;

use corpus::Corpus;
use options::{Options, USAGE};
use random::Random;
use rooms::Rooms;
use scene::Studio;
use std::error::Error;
use std::path::Path;
use std::process::ExitCode;
use train::Trainer;
use unpan_learned::network::Network;

/// The share of the peak learning rate: a short rise, a plateau, and a fall to zero.
fn schedule(step: usize, steps: usize, fall: f32) -> f32 {
    ((step + 1) as f32 / 100.0).min((steps - step) as f32 / (fall * steps as f32)).min(1.0)
}

fn train(
    options: &Options,
    weights: &mut [f32],
    out: &Path,
    mut random: Random,
) -> Result<(), Box<dyn Error>> {
    let corpus = Corpus::load(&options.corpus.join("train"))?;
    let studio = Studio { corpus, rooms: Rooms::new(64, &mut random), roaming: true };
    let mut trainer = Trainer::new(&studio, options.latency, random);
    for step in 0..options.steps {
        trainer.step(weights, options.rate * schedule(step, options.steps, options.fall));
        if (step + 1) % 500 == 0 || step + 1 == options.steps {
            weights::write(out, weights).map_err(|error| format!("{}: {error}", out.display()))?;
            eprintln!("step {} of {}", step + 1, options.steps);
        }
    }
    Ok(())
}

fn run(options: &Options) -> Result<(), Box<dyn Error>> {
    let corpus = Corpus::load(&options.corpus.join("check"))?;
    let (network, mut random) = (Network::default(), Random::new(options.seed));
    let mut weights = match &options.from {
        Some(path) => weights::read(path, &network)?,
        None => weights::random(&network, &mut random),
    };
    if let (Some(out), 1..) = (&options.out, options.steps) {
        train(options, &mut weights, out, random)?;
    }
    let studio = Studio { corpus, rooms: Rooms::new(12, &mut Random::new(0)), roaming: false };
    for (style, ratio) in check::check(&studio, options.latency, &weights, options.scenes) {
        println!("{:8}{ratio:6.2} dB", format!("{style:?}"));
    }
    Ok(())
}

fn main() -> ExitCode {
    match options::parse().ok_or_else(|| USAGE.into()).and_then(|options| run(&options)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
