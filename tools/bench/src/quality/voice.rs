//! The voice, in songs whose true vocals are known.

use std::path::Path;

use anyhow::Result;
use unpan_testkit::{Audio, dual_mono, mid_side};

use super::folders::{Set, read_songs};
use super::loudness::residue_and_holes;
use super::measures::{Judge, column_means, difference, mean};
use crate::settings;
use crate::table::Table;

const COLUMNS: [&str; 7] = ["removed", "worst quarter", "residue %", "holes %", "mono", "intact", "isolated"];
/// A preset that removes, one that isolates, and what is changed in both.
const ROWS: [(&str, &str, &str); 6] = [
    ("karaoke", "isolate-vocal", ""),
    ("karaoke", "isolate-vocal", "latency=low"),
    ("karaoke", "isolate-vocal", "sensitivity=-20"),
    ("karaoke", "isolate-vocal", "sensitivity=20"),
    ("karaoke", "isolate-vocal", "fft_size=512"),
    ("karaoke-center", "isolate-center", ""),
];
/// Its bins lie furthest from those that the network was trained on.
const ODD_RATE: f32 = 32_000.0;
/// A band that is this intact counts as untouched.
const INTACT_DB: f64 = 40.0;

type Figures = [f64; COLUMNS.len()];

pub fn report(folder: &Path, changes: &str) -> Result<()> {
    let songs = read_songs(&folder.join("songs"), ["vocals", "accompaniment"])?;
    let score_all = |songs: &[Set<2>], (removes, isolates, words): (&str, &str, &str)| {
        let presets = [removes, isolates].map(|preset| format!("{preset} {changes} {words}"));
        songs.iter().map(|song| score(song, &presets)).collect::<Result<Vec<_>>>()
    };
    let usual = score_all(&songs, ROWS[0])?;
    let table = Table::new("The voice in each song, in dB", &COLUMNS);
    songs.iter().zip(&usual).for_each(|(song, figures)| table.figures(&song.name, figures));

    let table = Table::new("The voice, over all songs", &COLUMNS);
    table.figures(ROWS[0].0, &summary(&usual));
    for row @ (preset, _, words) in &ROWS[1..] {
        table.figures(&format!("{preset} {words}"), &summary(&score_all(&songs, *row)?));
    }
    let resampled = songs.iter().map(|song| song.at_rate(ODD_RATE)).collect::<Result<Vec<_>>>()?;
    table.figures(&format!("karaoke at {ODD_RATE} Hz"), &summary(&score_all(&resampled, ROWS[0])?));
    Ok(())
}

/// One song has no worst quarter.
fn score(song: &Set<2>, [removes, isolates]: &[String; 2]) -> Result<Figures> {
    let (judge, [vocals, band], mix) = (Judge { rate: song.rate }, &song.parts, song.mix());
    let removes = settings(removes)?;
    let karaoke = judge.render(&removes, &mix);
    let [residue, holes] = residue_and_holes(judge, band, &mix, &karaoke);
    let folded = |audio: &Audio| dual_mono(&mid_side(audio)[0]);
    let mono = folded(&mix);
    Ok([
        judge.sdr(vocals, &difference(&mix, &karaoke)),
        f64::NAN,
        residue,
        holes,
        judge.sdr(&folded(vocals), &difference(&mono, &judge.render(&removes, &mono))),
        judge.sdr(band, &judge.render(&removes, band)).min(INTACT_DB),
        judge.sdr(vocals, &judge.render(&settings(isolates)?, &mix)),
    ])
}

fn summary(songs: &[Figures]) -> Figures {
    let mut removed: Vec<f64> = songs.iter().map(|figures| figures[0]).collect();
    removed.sort_by(f64::total_cmp);
    let mut means = column_means(songs);
    means[1] = mean(removed.into_iter().take((songs.len() / 4).max(1)));
    means
}
