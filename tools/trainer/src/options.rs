//! The command line.

use std::path::PathBuf;
use std::str::FromStr;

use unpan_learned::Latency;

use crate::scenes::Shares;

const USAGE: &str = "\
usage: unpan-trainer CORPUS --from FILE [OPTION VALUE]...

  --from FILE          the weights to start from. An aimed model trains on position, and another on instruments
  --set KEY=VALUE      changes their configuration. What that adds to the network starts out idle
  --blend FILE=SHARE   then moves them by that share towards an earlier stage of theirs
  --teacher FILE       at low latency, trained weights for full latency, which steady the gradient
  --out FILE           where to write the weights, every 250 steps
  --latency full|low   the framing to train for (full)
  --steps N            (0)
  --done N             steps that --from has already had, to resume a run (0)
  --rate X             the peak learning rate (0.002)
  --fall X             the closing share of the steps, over which the rate falls to zero (1)
  --batch N            runs of frames in a step (8)
  --frames N           frames in a run, which the gradient flows back through (16)
  --runs N             runs that most scenes are cut to (all that they hold)
  --solos X            by instrument, the share of scenes with a lead instrument (0.22)
  --splits X           and the share whose band is an instrumental that split.py took apart (0)
  --threads N          (one for each core)
  --seed N             (1)
  --scenes N           scenes in the closing check (200)
  --examples FOLDER    where to write their true stems, before their equalisers";

pub struct Options {
    pub corpus: PathBuf,
    pub from: PathBuf,
    pub changes: Vec<(String, String)>,
    pub blends: Vec<(PathBuf, f32)>,
    pub teacher: Option<PathBuf>,
    pub out: Option<PathBuf>,
    pub latency: Latency,
    pub steps: usize,
    pub done: usize,
    pub rate: f32,
    pub fall: f32,
    pub batch: usize,
    pub frames: usize,
    pub runs: usize,
    pub shares: Shares,
    pub threads: usize,
    pub seed: u64,
    pub scenes: usize,
    pub examples: Option<PathBuf>,
}

/// The longest run that a scene has room for, at every FFT size.
const MOST_FRAMES: usize = 60;

pub fn parse() -> Result<Options, String> {
    let mut words = std::env::args().skip(1);
    let mut options = Options {
        corpus: words.next().filter(|word| !word.starts_with('-')).ok_or(USAGE)?.into(),
        from: PathBuf::new(),
        changes: Vec::new(),
        blends: Vec::new(),
        teacher: None,
        out: None,
        latency: Latency::Full,
        steps: 0,
        done: 0,
        rate: 0.002,
        fall: 1.0,
        batch: 8,
        frames: 16,
        runs: usize::MAX,
        shares: Shares { solos: 0.22, splits: 0.0 },
        threads: std::thread::available_parallelism().map_or(1, usize::from),
        seed: 1,
        scenes: 200,
        examples: None,
    };
    while let Some(name) = words.next() {
        let value = words.next().ok_or_else(|| format!("{name} needs a value\n\n{USAGE}"))?;
        match (name.as_str(), value.split_once('=')) {
            ("--from", _) => options.from = value.into(),
            ("--set", Some((key, value))) => options.changes.push((key.into(), value.into())),
            ("--blend", Some((file, share))) => options.blends.push((file.into(), number(&name, share)?)),
            ("--teacher", _) => options.teacher = Some(value.into()),
            ("--out", _) => options.out = Some(value.into()),
            ("--latency", _) if value == "full" => options.latency = Latency::Full,
            ("--latency", _) if value == "low" => options.latency = Latency::Low,
            ("--steps", _) => options.steps = number(&name, &value)?,
            ("--done", _) => options.done = number(&name, &value)?,
            ("--rate", _) => options.rate = number(&name, &value)?,
            ("--fall", _) => options.fall = number(&name, &value)?,
            ("--batch", _) => options.batch = number(&name, &value)?,
            ("--frames", _) => options.frames = number(&name, &value)?,
            ("--runs", _) => options.runs = number(&name, &value)?,
            ("--solos", _) => options.shares.solos = number(&name, &value)?,
            ("--splits", _) => options.shares.splits = number(&name, &value)?,
            ("--threads", _) => options.threads = number(&name, &value)?,
            ("--seed", _) => options.seed = number(&name, &value)?,
            ("--scenes", _) => options.scenes = number(&name, &value)?,
            ("--examples", _) => options.examples = Some(value.into()),
            _ => return Err(format!("`{name} {value}` is not understood\n\n{USAGE}")),
        }
    }
    if options.from.as_os_str().is_empty() {
        Err(USAGE.into())
    } else if options.steps > 0 && options.out.is_none() {
        Err("--steps needs --out".into())
    } else if options.teacher.is_some() && options.latency != Latency::Low {
        Err("--teacher needs --latency low".into())
    } else if [options.batch, options.runs, options.threads].contains(&0)
        || !(1..=MOST_FRAMES).contains(&options.frames)
    {
        Err(format!("--batch, --runs and --threads must be 1 or more, and --frames from 1 to {MOST_FRAMES}"))
    } else {
        Ok(options)
    }
}

fn number<T: FromStr>(name: &str, value: &str) -> Result<T, String> {
    value.parse().map_err(|_| format!("`{value}` is no fitting number for {name}"))
}
