//! `unpan presets`

use std::process::ExitCode;

use anyhow::Result;
use unpan_cli::presets::{find_preset, user_presets};
use unpan_controls::{Preset, factory_presets, user_preset_folder};

use crate::args::Presets;
use crate::console::{self, printable};

pub fn run(args: &Presets) -> Result<ExitCode> {
    if let Some(wanted) = &args.preset {
        return console::print(find_preset(wanted)?.to_text());
    }
    let mut text = format!("Factory presets:\n{}", list(factory_presets()));
    if let Some(folder) = user_preset_folder() {
        let load = |file: &std::path::PathBuf| {
            Preset::load(file).inspect_err(|error| console::warn(file.display(), error)).ok()
        };
        let own: Vec<_> = user_presets().iter().filter_map(load).collect();
        let own = if own.is_empty() { "  none yet\n".to_owned() } else { list(&own) };
        text += &format!("\nYour presets, in {}:\n{own}", printable(folder.display()));
    }
    console::print(text)
}

fn list(presets: &[Preset]) -> String {
    let line =
        |preset: &Preset| format!("  {:<16} {}", printable(&preset.name), printable(&preset.description));
    presets.iter().map(|preset| line(preset).trim_end().to_owned() + "\n").collect()
}
