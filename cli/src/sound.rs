//! From `--preset` and `--set` to the engine's settings.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use unpan_controls::{Preset, factory_preset, factory_presets, user_preset_files, user_preset_folder};
use unpan_engine::Settings;

use crate::args::SoundOptions;

/// What is done to the audio.
pub struct Sound {
    pub settings: Settings,
    pub beats_per_minute: f32,
    pub ring_out: bool,
}

impl Sound {
    pub fn new(options: &SoundOptions) -> Result<Self> {
        let mut values = options.preset.as_deref().map(find_preset).transpose()?.unwrap_or_default().values;
        for pair in &options.set {
            let (id, value) = pair
                .split_once('=')
                .with_context(|| format!("--set takes ID=VALUE, like center_gain=-6, not {pair:?}"))?;
            values.set_text(id, value)?;
        }
        Ok(Self { settings: values.settings(), beats_per_minute: options.tempo, ring_out: options.tail })
    }
}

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
    match names.min_by_key(|other| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase())) {
        Some(nearest) if wanted.extension().is_none() => {
            bail!("there is no preset or file {name:?}; the nearest preset is {nearest}")
        }
        _ => bail!("there is no preset or file {name:?}"),
    }
}
