//! Finds the preset that a user names.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use unpan_controls::{Preset, factory_preset, factory_presets, user_preset_files, user_preset_folder};

/// Words for a stem, the preset that keeps it alone, and the one that takes it out.
const STEMS: [(&[&str], &str, &str); 4] = [
    (&["vocal", "voice", "vox", "sing", "apella", "appella", "apela"], "isolate-vocal", "karaoke"),
    (&["drum"], "isolate-drums", "no-drums"),
    (&["bass"], "isolate-bass", "no-bass"),
    (&["instrument", "backing", "accompan", "music"], "karaoke", "isolate-vocal"),
];
const REMOVING: [&str; 9] = ["remov", "without", "mute", "minus", "less", "cut", "kill", "cancel", "off"];

pub fn user_presets() -> Vec<PathBuf> {
    user_preset_folder().map(|folder| user_preset_files(&folder)).unwrap_or_default()
}

/// A factory preset, or else a file, or else one of the user's presets by its name or its file's.
pub fn find_preset(wanted: &Path) -> Result<Preset> {
    let name = wanted.to_string_lossy();
    let load = |path: &Path| Preset::load(path).with_context(|| path.display().to_string());
    if let Some(preset) = factory_preset(&name) {
        return Ok(preset.clone());
    }
    if wanted.exists() && !wanted.is_dir() {
        return load(wanted);
    }

    let matches = |other: &str| other.to_lowercase() == name.to_lowercase();
    let files = user_presets();
    let own: Vec<_> = files.iter().filter_map(|file| Preset::load(file).ok()).collect();
    if let Some(preset) = own.iter().find(|preset| matches(&preset.name)) {
        return Ok(preset.clone());
    }
    let named = |file: &&PathBuf| {
        [file.file_stem(), file.file_name()].iter().flatten().any(|part| matches(&part.to_string_lossy()))
    };
    if let Some(file) = files.iter().find(named) {
        return load(file);
    }

    let names = factory_presets().iter().chain(&own).map(|preset| &preset.name);
    match nearest(&name.to_lowercase(), names) {
        _ if wanted.extension().is_some() => bail!("there is no preset or file {name:?}"),
        Some(nearest) => bail!("there is no preset or file {name:?}; the nearest preset is {nearest}"),
        None => bail!("there is no preset or file {name:?}; `unpan presets` lists them"),
    }
}

/// By a slip of the finger, or else by meaning, or else by a part of the name.
fn nearest<'a>(wanted: &str, mut names: impl Iterator<Item = &'a String> + Clone) -> Option<&'a str> {
    let distance = |name: &&String| strsim::osa_distance(wanted, &name.to_lowercase());
    let misspelt =
        names.clone().min_by_key(distance).filter(|name| distance(name) <= wanted.len().div_ceil(4));
    let has = |words: &[&str]| words.iter().any(|word| wanted.contains(word));
    let removes = wanted.starts_with("no") || has(&REMOVING);
    let meant = STEMS
        .iter()
        .find(|(words, ..)| has(words))
        .map(|&(_, alone, without)| if removes { without } else { alone });
    misspelt
        .map(String::as_str)
        .or(meant)
        .or_else(|| Some(names.find(|name| name.to_lowercase().contains(wanted))?))
}
