//! From `--preset` and `--set` to the engine's settings.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use unpan_cli::{Product, Sound};
use unpan_controls::{Preset, factory_preset, factory_presets, find, user_preset_files, user_preset_folder};

use crate::args::SoundOptions;
use crate::{console, idle};

/// Warns of whatever was asked for and will not be heard in `product`.
pub fn from_options(options: &SoundOptions, product: Product) -> Result<Sound> {
    let mut values = options.preset.as_deref().map(find_preset).transpose()?.unwrap_or_default().values;
    if product == Product::TwoStems && options.preset.is_none() {
        values.set_text("target", "voice")?;
    }
    let mut typed = Vec::new();
    for pair in &options.set {
        let (id, value) = pair
            .split_once('=')
            .with_context(|| format!("--set takes ID=VALUE, like center_gain=-6, not {pair:?}"))?;
        values.set_text(id, value)?;
        let id = find(id)?.id.as_str();
        typed.retain(|other| *other != id);
        typed.push(id);
    }
    let (settings, sidechain) = (values.settings(), options.sidechain.clone());
    for id in typed {
        if let Some(reason) = idle::reason(id, &values, product) {
            console::warn(format_args!("--set {id}"), format_args!("it does nothing {reason}"));
        }
    }
    match (settings.duck.depth_db > 0.0, &sidechain) {
        (true, None) => console::warn("duck_depth", "it does nothing without --sidechain FILE"),
        (false, Some(_)) => console::warn(
            "--sidechain",
            "it does nothing while duck_depth is 0; try --preset duck-center or --set duck_depth=12",
        ),
        _ => {}
    }
    if product == Product::TwoStems {
        let [left, center, right] = settings.stem_gains();
        for (stem, _) in
            [("vocals", center), ("instrumental", left + right)].iter().filter(|(_, gain)| *gain == 0.0)
        {
            console::warn(
                "--two-stems",
                format_args!("these settings silence the {stem}, since stems come after their gains"),
            );
        }
    }
    Ok(Sound { settings, beats_per_minute: options.tempo, ring_out: options.tail, sidechain })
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
