//! Scores every mode on mixes whose true center is known.

mod folders;
mod synthesis;

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;
use unpan_testkit::{Audio, excerpt, misaligned, mixed, render_at, stereo_error_db};

use crate::settings;
use crate::table::Table;

const ROWS: [&str; 8] = [
    "mode=matrix",
    "mode=min-bin",
    "mode=center-cut",
    "mode=pan-mask",
    "mode=adaptive",
    "mode=adaptive latency=low",
    "target=voice",
    "target=voice latency=low",
];
/// The right channel of a poor transfer: its gain in dB, and its delay in ms.
const SKEW: (f32, f32) = (-2.0, 0.2);
/// The time that `auto_align` is given.
const SETTLE_SECONDS: f32 = 2.0;

struct Scene {
    rate: f32,
    center: Audio,
    rest: Audio,
}

/// Scenes by kind.
type Scenes = BTreeMap<String, Vec<Scene>>;

/// `changes` are `id=value` words that every row shares.
pub fn report(folder: Option<&Path>, changes: &str) -> Result<()> {
    settings(changes)?;
    let scenes = folder.map_or_else(|| Ok(synthesis::scenes()), folders::read)?;
    let columns: Vec<&str> = scenes.keys().map(String::as_str).chain(["mean"]).collect();

    let table = Table::new("Signal-to-distortion ratio of the Center stem, in dB", &columns);
    for words in ROWS {
        table.row(words, &score(&scenes, &format!("{changes} {words}"), None, 0.0)?);
    }

    let long_enough = |scene: &Scene| scene.center[0].len() as f32 > (SETTLE_SECONDS + 1.0) * scene.rate;
    if !scenes.values().flatten().all(long_enough) {
        println!("\nSKIPPED: auto_align, which needs scenes over {} s long", SETTLE_SECONDS + 1.0);
        return Ok(());
    }
    let (gain_db, late_ms) = SKEW;
    let title = format!(
        "The same after {SETTLE_SECONDS} s; skewed is the right channel at {gain_db} dB and {late_ms} ms late"
    );
    let table = Table::new(&title, &columns);
    for (name, skew) in [("clean", None), ("skewed", Some(SKEW))] {
        for words in ["auto_align=off", "auto_align=on"] {
            table.row(
                &format!("{name}, {words}"),
                &score(&scenes, &format!("{changes} {words}"), skew, SETTLE_SECONDS)?,
            );
        }
    }
    Ok(())
}

/// The mean of each kind, and the mean of those.
fn score(scenes: &Scenes, words: &str, skew: Option<(f32, f32)>, from_seconds: f32) -> Result<Vec<String>> {
    let settings = settings(words)?;
    let sdr = |scene: &Scene| {
        let [center, rest] = [&scene.center, &scene.rest].map(|audio| match skew {
            Some((gain_db, late_ms)) => misaligned(audio, scene.rate, gain_db, late_ms),
            None => audio.clone(),
        });
        let found = render_at(scene.rate, &settings, &mixed(&[&center, &rest])).center;
        let start = (from_seconds * scene.rate) as usize;
        -stereo_error_db(&excerpt(&found, start..), &excerpt(&center, start..))
    };
    let mean = |figures: &[f64]| figures.iter().sum::<f64>() / figures.len() as f64;
    let mut figures: Vec<f64> =
        scenes.values().map(|kind| mean(&kind.iter().map(sdr).collect::<Vec<_>>())).collect();
    figures.push(mean(&figures));
    Ok(figures.iter().map(|figure| format!("{figure:.2}")).collect())
}
