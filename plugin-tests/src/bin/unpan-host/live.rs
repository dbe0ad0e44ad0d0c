//! Plays the song in real time while the editor is open.

use std::iter::repeat;
use std::path::Path;
use std::time::Duration;
use std::{io, thread};

use anyhow::Result;
use unpan_host::{Audio, Instance, Setup};

use crate::song;

const BLOCK: usize = 2048;

/// One instance for each X11 window, until standard input ends. Then prints each one's Center gain.
pub fn run(clap: &Path, windows: &[&str]) -> Result<()> {
    let open = |window: &&str| {
        let mut plugin = Instance::load(clap, "Unpan")?;
        plugin.activate(Setup { sample_rate: song::SAMPLE_RATE.into(), ..Setup::default() })?;
        plugin.open_editor(window.parse()?)?;
        Ok(plugin)
    };
    let mut plugins = windows.iter().map(open).collect::<Result<Vec<_>>>()?;

    let song = song::synthesize();
    let input = thread::spawn(|| io::copy(&mut io::stdin(), &mut io::sink()));
    for start in (0..song[0].len() - BLOCK).step_by(BLOCK).cycle().take_while(|_| !input.is_finished()) {
        let block: Audio = song.iter().map(|channel| channel[start..][..BLOCK].to_vec()).collect();
        for plugin in &mut plugins {
            plugin.play(&block, repeat(256), &[])?;
        }
        thread::sleep(Duration::from_secs_f64(BLOCK as f64 / f64::from(song::SAMPLE_RATE)));
    }

    for plugin in &mut plugins {
        plugin.close_editor();
        println!("{}", plugin.text("center_gain")?);
    }
    Ok(())
}
