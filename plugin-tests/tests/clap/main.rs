//! The built CLAP in a host, and the built VST3 beside it where the two formats take different paths.
//!
//! These load the debug library, which aborts if the audio thread allocates: so every test here checks that
//! too. `UNPAN_CLAP` names another build of the CLAP.

mod automation;
mod blocks;
mod buses;
mod endurance;
mod frozen;
mod latency;
mod layouts;
mod notices;
mod parameters;
mod remix;
mod separation;
mod state;
#[cfg(target_os = "linux")]
mod ui_thread;

use std::env;
use std::iter::repeat;
use std::path::PathBuf;

use unpan_controls::Kind;
use unpan_host::vst3::Vst3;
use unpan_host::{Audio, Instance, Setup};

const RATE: usize = 48_000;
const SPECTRAL_MODES: [&str; 4] = ["min-bin", "center-cut", "pan-mask", "adaptive"];

fn clap_path() -> PathBuf {
    env::var_os("UNPAN_CLAP").map_or_else(library_path, PathBuf::from)
}

fn library_path() -> PathBuf {
    let name = format!("{}unpan{}", env::consts::DLL_PREFIX, env::consts::DLL_SUFFIX);
    env::current_exe().unwrap().with_file_name(name)
}

/// The plugin called `name` with `settings`, not yet active.
fn load(name: &str, settings: &str) -> Instance {
    let mut plugin = Instance::load(&clap_path(), name).unwrap();
    plugin.set_all(settings).unwrap();
    plugin
}

/// The same, running in stereo at [`RATE`].
fn start(name: &str, settings: &str) -> Instance {
    let mut plugin = load(name, settings);
    plugin.activate(Setup::default()).unwrap();
    plugin
}

fn start_vst3(name: &str, settings: &str) -> Vst3 {
    let plugin = Vst3::load(&library_path(), name, "unpan-host").unwrap();
    plugin.set_all(settings).unwrap();
    plugin.start().unwrap();
    plugin
}

fn play(plugin: &mut Instance, input: &[Vec<f32>]) -> Audio {
    plugin.play(input, repeat(512), &[]).unwrap()
}

fn choices(id: &str) -> &'static [&'static str] {
    match &unpan_controls::find(id).unwrap().kind {
        Kind::Choice(ids) => ids,
        _ => panic!("{id} is not a choice"),
    }
}

/// Left + Center + Right, from all that "Unpan Stems" put out.
fn sum_of_stems(output: &[Vec<f32>]) -> Audio {
    let sum = |c: usize| {
        (0..output[0].len()).map(|n| output[2 + c][n] + output[4 + c][n] + output[6 + c][n]).collect()
    };
    vec![sum(0), sum(1)]
}
