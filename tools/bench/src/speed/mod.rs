//! The speed benchmarks. They count CPU time on one thread and keep the best of a few runs, so that other
//! work on the machine disturbs them little.

mod callbacks;
mod command;
mod engine;
mod plugin;

use std::path::PathBuf;

use anyhow::{Context, Result};
use cpu_time::ThreadTime;
use unpan_testkit::{Audio, melody, mixed, panned, scaled, stereo_noise};

type Report = fn() -> Result<()>;

pub const USUAL: [(&str, Report); 6] = [
    // First, since a child's peak memory starts from its parent's.
    ("command", command::report),
    ("sizes", engine::report_sizes),
    ("inputs", engine::report_inputs),
    ("extras", engine::report_extras),
    ("callbacks", callbacks::report),
    ("plugin", plugin::report),
];
const SELECTIONS: [(&str, Report); 2] = [
    ("engine", || {
        engine::report_sizes().and_then(|()| engine::report_inputs()).and_then(|()| engine::report_extras())
    }),
    ("networks", || command::report_networks().and_then(|()| callbacks::report_networks())),
];

pub fn find(word: &str) -> Option<Report> {
    USUAL.into_iter().chain(SELECTIONS).find(|(name, _)| *name == word).map(|(_, report)| report)
}

const SPECTRAL_MODES: [&str; 4] = ["min-bin", "center-cut", "pan-mask", "adaptive"];
/// A label and its settings. A move of an instrument's fader calls for all four stems.
const NETWORKS: [(&str, &str); 6] = [
    ("adaptive", "mode=adaptive"),
    ("adaptive, low latency", "latency=low"),
    ("voice", "target=voice"),
    ("voice, low latency", "target=voice latency=low"),
    ("four stems", "target=voice drums_gain=-12"),
    ("four stems, low latency", "target=voice drums_gain=-12 latency=low"),
];
/// At its defaults the output does not depend on the separation, so every run turns Center down.
const IN_USE: &str = "center_gain=-12";
const FULL_RACK: &str = "mode=chain fx1_type=eq fx1_channel=mid fx1_eq_band1_gain=2 fx1_eq_band3_gain=-3 \
    fx1_eq_band6_gain=3 fx2_type=eq fx2_channel=side fx2_eq_band1_shape=high-pass fx2_eq_band5_gain=2 fx3_type=fir \
    fx3_fir_high=16k fx4_type=saturation fx4_saturation_drive=6 fx5_type=compressor fx5_compressor_threshold=-24 \
    fx6_type=delay fx6_wet=20 fx7_type=reverb fx7_wet=20 fx8_type=amp fx8_amp_gain=-3";
const RUNS: usize = 15;

/// A label and settings for each mode that has no network.
fn classic_modes() -> impl Iterator<Item = (&'static str, &'static str)> {
    let modes = ["mode=matrix", "mode=min-bin", "mode=center-cut", "mode=pan-mask"];
    modes.into_iter().map(|words| (words.trim_start_matches("mode="), words))
}

/// Three melodies across the field, over soft noise.
fn music(length: usize) -> Audio {
    let [a, b, c] =
        [(1, 0.0), (2, -70.0), (3, 40.0)].map(|(seed, position)| panned(&melody(seed, length), position));
    mixed(&[&a, &b, &c, &stereo_noise(1, length).map(|channel| scaled(&channel, 0.05))])
}

/// The least CPU time of a few runs of each case, in seconds. The cases take turns, so that a machine whose
/// speed drifts does not bend their ratio.
fn cpu_seconds<const CASES: usize>(mut run_case: impl FnMut(usize)) -> [f64; CASES] {
    let mut least = [f64::INFINITY; CASES];
    for case in (0..RUNS).flat_map(|_| 0..CASES) {
        let start = ThreadTime::now();
        run_case(case);
        least[case] = least[case].min(start.elapsed().as_secs_f64());
    }
    least
}

/// A build product, by its path from the folder of this program.
fn built(path: &str) -> Result<PathBuf> {
    let path = std::env::current_exe()?.with_file_name(path);
    path.metadata()
        .with_context(|| format!("{} is missing: run this through cargo xtask bench", path.display()))?;
    Ok(path)
}
