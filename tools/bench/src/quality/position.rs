//! Left, Center and Right as whole sources: three at equal loudness, one in the middle and one on each side.

use std::f32::consts::{FRAC_PI_4, SQRT_2};
use std::path::Path;

use anyhow::{Result, ensure};
use fastrand::Rng;
use unpan_engine::{Settings, Stem};
use unpan_testkit::{Audio, dual_mono, excerpt, mid_side, scaled, sum};

use super::folders::{Set, by_kind, read_clips, read_songs};
use super::instruments;
use super::measures::{Judge, column_means, dot, looped, mean, rms};
use crate::settings;
use crate::table::Table;

const ROWS: [&str; 5] =
    ["mode=center-cut", "mode=pan-mask", "source_width=0", "latency=low", "mode=adaptive"];
const SCENE_SECONDS: f32 = 6.0;
const POINT_SCENES: usize = 12;
const SOURCE_RMS: f32 = 0.05;
/// A wide source's side against its mid, at most: 8 dB under it.
const WIDEST: f64 = 0.4;
/// A stem counts as centered up to this position, and as narrow up to this share of its mid's energy in its side.
const CENTERED: f64 = 8.0;
const NARROW: f64 = 0.1;

pub fn report(folder: &Path, changes: &str) -> Result<()> {
    let (songs, ready_made) = (instruments::read(folder)?, folder.join("positions"));
    let scenes = if ready_made.is_dir() {
        read_songs(&ready_made, ["left", "center", "right"])?
    } else {
        draw_scenes(&folder.join("clips"), &songs)?
    };
    let kinds = by_kind(&scenes);
    let columns: Vec<String> = kinds
        .keys()
        .flat_map(|kind| ["center", "sides", "aimed left"].map(|it| format!("{kind} {it}")))
        .collect();
    let table = Table::new(
        "SDR of Center, of Left and Right, and of Center with the window on the left source, in dB; and how much \
         of the songs' centered, narrow vocals and bass Center takes",
        &columns.iter().map(String::as_str).chain(["taken %"]).collect::<Vec<_>>(),
    );
    for words in ROWS {
        let settings = settings(&format!("{changes} {words}"))?;
        let of_kind = |kind: &Vec<&Set<3>>| {
            column_means(&kind.iter().map(|it| score(it, &settings)).collect::<Vec<_>>())
        };
        let taken = mean(songs.iter().flat_map(|song| taken(song, &settings)));
        table.figures(words, &kinds.values().flat_map(of_kind).chain([taken]).collect::<Vec<_>>());
    }
    Ok(())
}

fn score(scene: &Set<3>, settings: &Settings) -> [f64; 3] {
    let (judge, mix) = (Judge { rate: scene.rate }, scene.mix());
    let found = judge.split(settings, Stem::BY_POSITION, &mix);
    let [left, center, right] = std::array::from_fn(|index| judge.sdr(&scene.parts[index], &found[index]));
    let (mut moved, shift) = (*settings, 100.0 * Image::of(&scene.parts[0]).slope as f32);
    (moved.mask_left, moved.mask_right) = (settings.mask_left + shift, settings.mask_right + shift);
    let aimed = || judge.sdr(&scene.parts[0], &judge.split(&moved, [Stem::Center], &mix)[0]);
    [center, 0.5 * (left + right), if settings.mode.has_window() { aimed() } else { f64::NAN }]
}

/// Center's share of the vocals and of the bass, where they are heard, centered and narrow.
fn taken(song: &Set<4>, settings: &Settings) -> Vec<f64> {
    let (judge, [vocals, _, bass, _], mix) = (Judge { rate: song.rate }, &song.parts, song.mix());
    let [center] = judge.split(settings, [Stem::Center], &mix);
    let counts = |stem: &&Audio| {
        let image = Image::of(stem);
        let knob = 100.0 * image.slope.atan() / f64::from(FRAC_PI_4);
        judge.is_heard(stem, &mix) && knob.abs() < CENTERED && image.width(judge).powi(2) < NARROW
    };
    [vocals, bass].into_iter().filter(counts).map(|stem| judge.share(stem, &center)).collect()
}

/// A stereo source, taken apart.
struct Image {
    mid: Vec<f32>,
    /// How much of the mid is in (R−L)/2. It is the mask position over 100.
    slope: f64,
    /// What is left of (L−R)/2 without that.
    spread: Vec<f32>,
}

impl Image {
    fn of(audio: &Audio) -> Self {
        let [mid, side] = mid_side(audio);
        let slope = -dot(&mid, &side) / dot(&mid, &mid).max(f64::MIN_POSITIVE);
        Self { spread: sum(&[&side, &scaled(&mid, slope as f32)]), mid, slope }
    }

    /// The spread's amplitude against the mid's.
    fn width(&self, judge: Judge) -> f64 {
        let [spread, mid] =
            [&self.spread, &self.mid].map(|signal| judge.energy(std::slice::from_ref(signal)));
        (spread / mid).sqrt()
    }

    /// In the middle, and no wider than `WIDEST`.
    fn centered(&self, judge: Judge) -> Audio {
        let gain = (WIDEST / self.width(judge)).min(1.0) as f32;
        [gain, -gain].map(|gain| sum(&[&self.mid, &scaled(&self.spread, gain)]))
    }
}

/// Scenes of three mono clips, and one of three stems for the end of each song that has as many.
fn draw_scenes(clips: &Path, songs: &[Set<4>]) -> Result<Vec<Set<3>>> {
    let (mut rng, rate) = (Rng::with_seed(1), songs[0].rate);
    let as_source =
        |(_, clip): &(String, Vec<f32>)| dual_mono(&looped(clip, (SCENE_SECONDS * rate) as usize));
    let mut points: Vec<Audio> = read_clips(clips, rate)?.iter().map(as_source).collect();
    ensure!(points.len() >= 3, "{} needs three clips or more", clips.display());
    let mut scenes: Vec<_> = (0..POINT_SCENES).map(|_| place("point", rate, &mut points, &mut rng)).collect();
    for song in songs {
        let judge = Judge { rate: song.rate };
        let start = song.parts[0][0].len().saturating_sub((SCENE_SECONDS * song.rate) as usize);
        let (stems, mix) =
            (song.parts.iter().map(|stem| excerpt(stem, start..)), excerpt(&song.mix(), start..));
        let heard = stems.filter(|stem| judge.is_heard(stem, &mix));
        let mut sources: Vec<Audio> = heard.map(|stem| Image::of(&stem).centered(judge)).collect();
        if sources.len() >= 3 {
            scenes.push(place("wide", song.rate, &mut sources, &mut rng));
        }
    }
    Ok(scenes)
}

/// Pans any three of `sources` with constant power: the outer ones 35 to 80 % of the way out.
fn place(kind: &str, rate: f32, sources: &mut [Audio], rng: &mut Rng) -> Set<3> {
    rng.shuffle(sources);
    let parts = std::array::from_fn(|index| {
        let knob = (index as f32 - 1.0) * (0.35 + 0.45 * rng.f32());
        let ([left, right], (sin, cos)) = (&sources[index], ((knob + 1.0) * FRAC_PI_4).sin_cos());
        let gain = SQRT_2 * SOURCE_RMS / rms(&sources[index]);
        [scaled(left, gain * cos), scaled(right, gain * sin)]
    });
    Set { name: kind.to_owned(), rate, parts }
}
