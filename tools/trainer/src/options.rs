//! The command line.

use std::path::PathBuf;
use unpan_learned::Latency;

pub const USAGE: &str = "\
usage: unpan-trainer position|voice CORPUS [OPTION VALUE]...

  --latency full|low   the framing to train for (full)
  --from FILE          weights to start from (random ones)
  --out FILE           where to write the weights; needed unless --steps is 0
  --steps N            0 only checks the weights (0)
  --done N             steps that --from has already had, to resume a run (0)
  --rate X             the peak learning rate (0.003)
  --fall X             the closing share of the steps, over which the rate falls to zero (1)
  --seed N             (1)
  --scenes N           scenes in the closing check; for position, of each style (24)";

pub struct Options {
    pub voice: bool,
    pub corpus: PathBuf,
    pub latency: Latency,
    pub from: Option<PathBuf>,
    pub out: Option<PathBuf>,
    pub steps: usize,
    pub done: usize,
    pub rate: f32,
    pub fall: f32,
    pub seed: u64,
    pub scenes: usize,
}

/// `None` if it does not fit [`USAGE`].
pub fn parse() -> Option<Options> {
    let mut words = std::env::args().skip(1);
    let voice = words.next().filter(|word| word == "position" || word == "voice")? == "voice";
    let corpus = words.next().filter(|word| !word.starts_with('-'))?.into();
    let mut options = Options {
        voice,
        corpus,
        latency: Latency::Full,
        from: None,
        out: None,
        steps: 0,
        done: 0,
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
            ("--done", value) => options.done = value.parse().ok()?,
            ("--rate", value) => options.rate = value.parse().ok()?,
            ("--fall", value) => options.fall = value.parse().ok()?,
            ("--seed", value) => options.seed = value.parse().ok()?,
            ("--scenes", value) => options.scenes = value.parse().ok().filter(|&count| count > 0)?,
            _ => return None,
        }
    }
    (options.steps == 0 || options.out.is_some()).then_some(options)
}
