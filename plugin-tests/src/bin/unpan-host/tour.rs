//! The same song through every mode and effect, to compare one system's build with another's.

use std::iter::repeat;
use std::path::Path;

use anyhow::{Result, ensure};
use unpan_controls::Kind;
use unpan_host::{Audio, Instance, Setup, signal};

use crate::{song, wav};

const FRAMES: usize = 2 * song::SAMPLE_RATE as usize;
const LIMIT_DB: f64 = -100.0;

/// The file starts with the input, since each system's sines would synthesise it a little differently.
pub fn record(clap: &Path, path: &Path) -> Result<()> {
    let mut input = song::synthesize();
    input.iter_mut().for_each(|channel| channel.truncate(FRAMES));
    let mut file = wav::Writer::create(path, song::SAMPLE_RATE)?;
    file.write(&input[0], &input[1])?;
    tour(clap, &input, |_, output| file.write(&output[0], &output[1]))?;
    file.finish()
}

pub fn compare(clap: &Path, path: &Path) -> Result<()> {
    let mut recording = wav::Reader::open(path)?;
    let (input, mut all_match) = (recording.read(FRAMES)?, true);
    tour(clap, &input, |stop, output| {
        let error = signal::error_db(&output, &recording.read(FRAMES)?, 0);
        println!("{stop:24} differs by {error:.1} dB");
        all_match &= error < LIMIT_DB;
        Ok(())
    })?;
    ensure!(all_match, "the audio differs from {} by more than {LIMIT_DB} dB", path.display());
    Ok(())
}

fn tour(clap: &Path, input: &Audio, mut visit: impl FnMut(&str, Audio) -> Result<()>) -> Result<()> {
    for id in ["mode", "target", "fx1_type"] {
        let Kind::Choice(choices) = &unpan_controls::find(id)?.kind else { continue };
        for stop in choices.iter().map(|choice| format!("{id}={choice}")) {
            let mut plugin = Instance::load(clap, "Unpan")?;
            plugin.set_all("left_gain=-3 fx1_eq_band1_gain=6 fx1_saturation_drive=12 fx1_amp_gain=-2")?;
            plugin.set_all("fx1_compressor_threshold=-30 fx1_compressor_ratio=4")?;
            plugin.set_all(&stop)?;
            plugin.activate(Setup { sample_rate: song::SAMPLE_RATE.into(), ..Setup::default() })?;
            let dip = plugin.move_to(FRAMES / 2, "center_gain", "-20")?;
            visit(&stop, plugin.play(input, repeat(256), &[dip])?)?;
        }
    }
    Ok(())
}
