//! Trains the network of the adaptive mode. See docs/adaptive.md.

mod backward;
mod corpus;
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
use random::Random;
use rooms::Rooms;
use scene::Studio;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use train::Trainer;
use unpan_engine::Latency;
use unpan_engine::adaptive::network::Network;

const USAGE: &str = "\
usage: unpan-trainer CORPUS [OPTION VALUE]...

  --latency full|low   the framing to train for (full)
  --from FILE          weights to start from (random ones)
  --out FILE           where to write the weights; needed unless --steps is 0
  --steps N            0 only checks the weights (0)
  --rate X             the peak learning rate (0.003)
  --fall X             the closing share of the steps, over which the rate falls to zero (1)
  --seed N             (1)
  --scenes N           scenes of each style in the closing check (24)";

struct Options {
    corpus: PathBuf,
    latency: Latency,
    from: Option<PathBuf>,
    out: Option<PathBuf>,
    steps: usize,
    rate: f32,
    fall: f32,
    seed: u64,
    scenes: usize,
}

fn options() -> Option<Options> {
    let mut words = std::env::args().skip(1);
    let corpus = words.next().filter(|word| !word.starts_with('-'))?.into();
    let mut options = Options {
        corpus,
        latency: Latency::Full,
        from: None,
        out: None,
        steps: 0,
        rate: 0.003,
        fall: 1.0,
        seed: 1,
        scenes: 24,
    };
    while let Some(name) = words.next() {
        match (name.as_str(), words.next()?.as_str()) {
            ("--latency", "full") => options.latency = Latency::Full,
            ("--latency", "low") => options.latency = Latency::Low,
            ("--from", path) => options.from = Some(path.into()),
            ("--out", path) => options.out = Some(path.into()),
            ("--steps", value) => options.steps = value.parse().ok()?,
            ("--rate", value) => options.rate = value.parse().ok()?,
            ("--fall", value) => options.fall = value.parse().ok()?,
            ("--seed", value) => options.seed = value.parse().ok()?,
            ("--scenes", value) => options.scenes = value.parse().ok().filter(|&count| count > 0)?,
            _ => return None,
        }
    }
    (options.steps == 0 || options.out.is_some()).then_some(options)
}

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
    for (style, ratio) in train::check(&studio, options.latency, &weights, options.scenes) {
        println!("{:8}{ratio:6.2} dB", format!("{style:?}"));
    }
    Ok(())
}

fn main() -> ExitCode {
    match options().ok_or_else(|| USAGE.into()).and_then(|options| run(&options)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
