//! From `--preset` and `--set` to the engine's settings.

use anyhow::{Context, Result, ensure};
use unpan_cli::{Product, Sound, find_preset};
use unpan_controls::find;
use unpan_engine::{DelaySync, EffectType, Stem};

use crate::args::SoundOptions;
use crate::{console, idle};

/// Warns of whatever was asked for and will not be heard in `product`.
pub fn from_options(options: &SoundOptions, product: Product) -> Result<Sound> {
    let mut values = options.preset.as_deref().map(find_preset).transpose()?.unwrap_or_default().values;
    if product == Product::FourStems || (product == Product::TwoStems && options.preset.is_none()) {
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
        if let Some(reason) = idle::reason(find(id)?, &settings, product) {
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
    let follows_tempo = settings
        .slots
        .iter()
        .any(|slot| slot.on && slot.effect == EffectType::Delay && slot.delay.sync != DelaySync::Off);
    if options.tempo.is_some() && !follows_tempo {
        console::warn(
            "--tempo",
            "it does nothing without a synced delay; --speed changes how fast the song plays",
        );
    }
    ensure!(
        product != Product::FourStems || settings.separates_voice(),
        "--four-stems needs mode=adaptive and target=voice"
    );
    if matches!(product, Product::TwoStems | Product::FourStems) {
        let flag = if product == Product::TwoStems { "--two-stems" } else { "--four-stems" };
        let is_silent = |stems: &[Stem]| stems.iter().all(|&stem| settings.stem_gain(stem) == 0.0);
        for (ending, _) in product.endings().iter().zip(product.stems()).filter(|(_, stems)| is_silent(stems))
        {
            let stem = &ending[1..];
            console::warn(
                flag,
                format_args!("these settings silence the {stem}, since stems come after their gains"),
            );
        }
    }
    let usual = Sound::new(settings);
    Ok(Sound {
        beats_per_minute: options.tempo.unwrap_or(usual.beats_per_minute),
        ring_out: options.tail,
        sidechain,
        transpose: options.transpose,
        speed: options.speed,
        ..usual
    })
}
