//! Center in every mode, on mixes of a mono center and a rest.

use std::path::Path;

use anyhow::{Result, ensure};
use unpan_engine::Stem;
use unpan_testkit::{excerpt, misaligned, mixed, stereo_error_db};

use super::folders::{Set, by_kind, read_sets};
use super::measures::{Judge, mean, rms};
use super::synthesis;
use crate::settings;
use crate::table::Table;

const ROWS: [&str; 9] = [
    "mode=matrix",
    "mode=min-bin",
    "mode=center-cut",
    "mode=pan-mask",
    "mode=adaptive",
    "source_width=0",
    "source_width=0 latency=low",
    "target=voice",
    "target=voice latency=low",
];
/// The right channel of a poor transfer: its gain in dB, and its delay in ms.
const SKEW: (f32, f32) = (-2.0, 0.2);
/// The time that `auto_align` is given.
const SETTLE_SECONDS: f32 = 2.0;

pub fn report(folder: Option<&Path>, changes: &str) -> Result<()> {
    let scenes = read(folder)?;
    let table = table("Signal-to-distortion ratio of the Center stem, in dB", &scenes);
    for words in ROWS {
        table.figures(words, &score(&scenes, &format!("{changes} {words}"), None, 0.0)?);
    }
    Ok(())
}

pub fn report_alignment(folder: Option<&Path>, changes: &str) -> Result<()> {
    let (scenes, shortest, (gain_db, late_ms)) = (read(folder)?, SETTLE_SECONDS + 1.0, SKEW);
    if scenes.iter().any(|scene| scene.parts[0][0].len() as f32 <= shortest * scene.rate) {
        println!("\nSKIPPED: alignment, which needs scenes over {shortest} s long");
        return Ok(());
    }
    let title = format!(
        "SDR of Center at source_width=0 after {SETTLE_SECONDS} s; skewed is the right channel at {gain_db} dB and \
         {late_ms} ms late"
    );
    let table = table(&title, &scenes);
    for (name, skew) in [("clean", None), ("skewed", Some(SKEW))] {
        for words in ["auto_align=off", "auto_align=on"] {
            let figures = score(&scenes, &format!("source_width=0 {changes} {words}"), skew, SETTLE_SECONDS)?;
            table.figures(&format!("{name}, {words}"), &figures);
        }
    }
    Ok(())
}

fn read(folder: Option<&Path>) -> Result<Vec<Set<2>>> {
    let Some(folder) = folder else { return Ok(synthesis::scenes()) };
    let inner = folder.join("scenes");
    let scenes = read_sets(if inner.is_dir() { &inner } else { folder }, ["center", "rest"])?;
    for scene in &scenes {
        ensure!(rms(&scene.parts[0]) > 0.0, "the center of {} is silent", scene.name);
    }
    Ok(scenes)
}

fn table(title: &str, scenes: &[Set<2>]) -> Table {
    Table::new(title, &by_kind(scenes).into_keys().chain(["mean"]).collect::<Vec<_>>())
}

/// The mean of each kind, and the mean of those.
fn score(scenes: &[Set<2>], words: &str, skew: Option<(f32, f32)>, from_seconds: f32) -> Result<Vec<f64>> {
    let settings = settings(words)?;
    let sdr = |scene: &&Set<2>| {
        let [center, rest] = scene.parts.each_ref().map(|audio| match skew {
            Some((gain_db, late_ms)) => misaligned(audio, scene.rate, gain_db, late_ms),
            None => audio.clone(),
        });
        let [found] = Judge { rate: scene.rate }.split(&settings, [Stem::Center], &mixed(&[&center, &rest]));
        let start = (from_seconds * scene.rate) as usize;
        -stereo_error_db(&excerpt(&found, start..), &excerpt(&center, start..))
    };
    let mut figures: Vec<f64> = by_kind(scenes).values().map(|kind| mean(kind.iter().map(sdr))).collect();
    figures.push(mean(figures.clone()));
    Ok(figures)
}
