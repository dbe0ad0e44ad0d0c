//! Plays files through the plugin, and writes what comes out in time with them.

use std::iter::repeat;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use unpan_host::{Instance, Move, Setup};

use crate::{song, wav};

const BLOCK: usize = 512;
/// How many frames are in memory at a time.
const CHUNK: usize = 128 * BLOCK;

pub fn play(clap: &Path, input: &Path, output: &Path, settings: &[&str]) -> Result<()> {
    let mut plugin = Instance::load(clap, "Unpan")?;
    let input = wav::Reader::open(input)?;
    let mut moves = Vec::new();
    for setting in settings {
        let (id, value) = setting.split_once('=').with_context(|| format!("{setting:?} has no ="))?;
        if let Some((value, seconds)) = value.split_once('@') {
            let seconds: f64 = seconds.parse().with_context(|| format!("{seconds:?} is not a time"))?;
            let at = (seconds * f64::from(input.sample_rate())).round() as usize;
            moves.push(plugin.move_to(at, id, value)?);
        } else {
            plugin.set(id, value)?;
        }
    }
    moves.sort_by_key(|change| change.at);
    stream(&mut plugin, input, &[output.into()], &moves)
}

pub fn demo(clap: &Path, folder: &Path, input: Option<&Path>) -> Result<()> {
    std::fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    let file = |name| folder.join(name).with_extension("wav");
    let mix = input.map_or_else(|| file("mix"), PathBuf::from);
    if input.is_none() {
        wav::save(&mix, song::SAMPLE_RATE, &song::synthesize())?;
    }

    let mut splitter = Instance::load(clap, "Unpan Stems")?;
    stream(&mut splitter, wav::Reader::open(&mix)?, &["left", "center", "right"].map(file), &[])?;

    let mut karaoke = Instance::load(clap, "Unpan")?;
    karaoke.set_changed(&unpan_controls::factory_preset("karaoke").context("no karaoke preset")?.values)?;
    stream(&mut karaoke, wav::Reader::open(&mix)?, &[file("karaoke")], &[])?;

    println!("\nPlayed through {} in a CLAP host:", clap.display());
    println!("  the input          {}", mix.display());
    for (what, name) in [("Left stem", "left"), ("Center stem", "center"), ("Right stem", "right")] {
        println!("  the {what:14} {}", file(name).display());
    }
    println!("  voice out          {}", file("karaoke").display());
    Ok(())
}

/// Writes the plugin's last output ports, one to each path.
fn stream(plugin: &mut Instance, mut input: wav::Reader, paths: &[PathBuf], moves: &[Move]) -> Result<()> {
    let sample_rate = input.sample_rate();
    plugin.activate(Setup { sample_rate: sample_rate.into(), offline: true, ..Setup::default() })?;
    let mut files =
        paths.iter().map(|path| wav::Writer::create(path, sample_rate)).collect::<Result<Vec<_>>>()?;
    let latency = plugin.latency();
    let end = latency + input.frames();
    for start in (0..end).step_by(CHUNK) {
        let frames = CHUNK.min(end - start);
        let due = moves.iter().filter(|change| (start..start + frames).contains(&change.at));
        let due: Vec<Move> = due.map(|change| Move { at: change.at - start, ..*change }).collect();
        let output = plugin.play(&input.read(frames)?, repeat(BLOCK), &due)?;
        let skip = latency.saturating_sub(start).min(frames);
        for (file, port) in files.iter_mut().rev().zip(output.rchunks(2)) {
            file.write(&port[0][skip..], &port[1][skip..])?;
        }
    }
    files.into_iter().try_for_each(wav::Writer::finish)
}
