//! Recordings from folders.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use unpan_engine::{Engine, Settings};
use unpan_media::{Input, Options, Resampler, search};
use unpan_testkit::{Audio, mid_side, mixed};

use super::measures::UNSCORED_SECONDS;

/// The true parts of one mix, all of one length.
pub struct Set<const N: usize> {
    pub name: String,
    pub rate: f32,
    pub parts: [Audio; N],
}

impl<const N: usize> Set<N> {
    pub fn mix(&self) -> Audio {
        mixed(&self.parts.each_ref())
    }

    pub fn at_rate(&self, rate: f32) -> Result<Self> {
        let mut parts = self.parts.clone();
        for part in &mut parts {
            *part = resampled(part, self.rate, rate)?;
        }
        Ok(Self { name: self.name.clone(), rate, parts })
    }
}

/// `room-2` is of the kind `room`.
pub fn by_kind<const N: usize>(sets: &[Set<N>]) -> BTreeMap<&str, Vec<&Set<N>>> {
    let mut kinds = BTreeMap::<_, Vec<_>>::new();
    for set in sets {
        let numbered = set.name.rsplit_once('-').filter(|(_, number)| number.parse::<u32>().is_ok());
        kinds.entry(numbered.map_or(&*set.name, |(kind, _)| kind)).or_default().push(set);
    }
    kinds
}

/// Reads each folder in `folder` that has a file of any of the `names`, or `folder` itself if it has.
pub fn read_sets<const N: usize>(folder: &Path, names: [&str; N]) -> Result<Vec<Set<N>>> {
    let files = search::media_in(folder);
    let is_part = |file: &&PathBuf| names.contains(&&*stem_of(file));
    let mut homes: Vec<&Path> = files.iter().filter(is_part).filter_map(|file| file.parent()).collect();
    homes.sort();
    homes.dedup();
    ensure!(!homes.is_empty(), "{} holds no folder with {}", folder.display(), names.join(", "));
    let read =
        |home: &Path| read_set(home, names, &files).with_context(|| format!("cannot use {}", home.display()));
    homes.into_iter().map(read).collect()
}

/// The same, for figures that leave the start unscored.
pub fn read_songs<const N: usize>(folder: &Path, names: [&str; N]) -> Result<Vec<Set<N>>> {
    let songs = read_sets(folder, names)?;
    for song in &songs {
        let shortest = 2.0 * UNSCORED_SECONDS;
        ensure!(
            song.parts[0][0].len() as f32 >= shortest * song.rate,
            "{} is under {shortest} s long",
            song.name
        );
    }
    Ok(songs)
}

/// Each file in `folder` with its name, folded to mono, at `rate`.
pub fn read_clips(folder: &Path, rate: f32) -> Result<Vec<(String, Vec<f32>)>> {
    let read = |file: &PathBuf| {
        let (own_rate, audio) = read_file(file)?;
        let [mid, _] = mid_side(&resampled(&audio, own_rate, rate)?);
        ensure!(mid.iter().any(|sample| *sample != 0.0), "{} is silent", file.display());
        Ok((stem_of(file), mid))
    };
    let clips = search::media_in(folder).iter().map(read).collect::<Result<Vec<_>>>()?;
    ensure!(!clips.is_empty(), "{} holds no audio", folder.display());
    Ok(clips)
}

fn read_set<const N: usize>(home: &Path, names: [&str; N], files: &[PathBuf]) -> Result<Set<N>> {
    let (mut parts, mut formats) = (names.map(|_| Audio::default()), Vec::new());
    for (part, name) in parts.iter_mut().zip(names) {
        let file = files.iter().find(|file| file.parent() == Some(home) && stem_of(file) == name);
        let (rate, audio) = read_file(file.with_context(|| format!("it has no {name}"))?)?;
        formats.push((rate, audio[0].len()));
        *part = audio;
    }
    let (rate, _) = formats[0];
    ensure!(formats.iter().all(|format| *format == formats[0]), "its files differ in rate or length");
    Engine::new(rate, &Settings::default())?;
    Ok(Set { name: home.file_name().unwrap_or_default().to_string_lossy().into_owned(), rate, parts })
}

fn stem_of(file: &Path) -> String {
    file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// The sample rate and the sound.
fn read_file(path: &Path) -> Result<(f32, Audio)> {
    let mut input = Input::open(path, Options::default())?;
    let (mut audio, [mut left, mut right]) = (Audio::default(), [[0.0; 4096]; 2]);
    while let count @ 1.. = input.read(&mut left, &mut right)? {
        audio.iter_mut().zip([&left, &right]).for_each(|(channel, block)| channel.extend(&block[..count]));
    }
    Ok((input.rate() as f32, audio))
}

fn resampled([left, right]: &Audio, from: f32, to: f32) -> Result<Audio> {
    if from == to {
        return Ok([left.clone(), right.clone()]);
    }
    let (mut resampler, mut output) = (Resampler::new(from as u32, to as u32)?, Audio::default());
    resampler.push([left, right], &mut output)?;
    resampler.finish(&mut output)?;
    Ok(output)
}
