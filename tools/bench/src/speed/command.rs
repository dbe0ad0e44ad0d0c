//! The `unpan` command as a whole process, beside ffmpeg's two center extractors.

use std::io::ErrorKind;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use hound::{SampleFormat, WavSpec, WavWriter};
use wait4::Wait4;

use super::{IN_USE, SPECTRAL_MODES, VOICE, built, music};
use crate::table::Table;

const RATE: usize = 44_100;
const SECONDS: usize = 300;
const RUNS: usize = 3;

pub fn report() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let [long, short, output] = ["long.wav", "short.wav", "out.wav"].map(|name| folder.path().join(name));
    write_music(&long, SECONDS)?;
    write_music(&short, SECONDS / 10)?;
    let title =
        "Rendering five minutes of 44.1 kHz float WAV to float WAV: user and system time, and peak memory";
    let table = Table::new(title, &["CPU s", "MB"]);
    let row = |label: &str, command: &mut Command| -> Result<()> {
        let (seconds, megabytes) = measure(command, &output)?;
        table.row(label, &[format!("{seconds:.2}"), format!("{megabytes:.0}")]);
        Ok(())
    };

    let program = built(&format!("unpan{}", std::env::consts::EXE_SUFFIX))?;
    let render = |input: &Path, words: &str| {
        let mut command = Command::new(&program);
        command.arg("render").arg(input).arg("-o").arg(&output);
        command.args([IN_USE].into_iter().chain(words.split(' ')).flat_map(|word| ["--set", word]));
        command
    };
    for mode in ["matrix"].into_iter().chain(SPECTRAL_MODES) {
        row(&format!("unpan {mode}"), &mut render(&long, &format!("mode={mode}")))?;
    }
    for words in VOICE {
        row(&format!("unpan {words}"), &mut render(&long, words))?;
    }
    row("unpan adaptive, a tenth as long", &mut render(&short, "mode=adaptive"))?;

    if Command::new("ffmpeg").arg("-version").output().is_err_and(|error| error.kind() == ErrorKind::NotFound)
    {
        println!("\nSKIPPED: the comparison with ffmpeg, which is not installed");
        return Ok(());
    }
    for filter in ["dialoguenhance", "surround=chl_out=3.0"] {
        let mut command = Command::new("ffmpeg");
        command.arg("-i").arg(&long).args(["-af", filter, "-c:a", "pcm_f32le"]).arg(&output);
        row(&format!("ffmpeg {filter}"), &mut command)?;
    }
    Ok(())
}

/// The least CPU seconds of a few runs, and that run's peak memory in MB.
fn measure(command: &mut Command, output: &Path) -> Result<(f64, f64)> {
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    let mut best = (f64::INFINITY, 0.0);
    for _ in 0..RUNS {
        let usage = command.spawn()?.wait4()?;
        ensure!(usage.status.success(), "{command:?} failed: {}", usage.status);
        std::fs::remove_file(output)?;
        let seconds = (usage.rusage.utime + usage.rusage.stime).as_secs_f64();
        if seconds < best.0 {
            best = (seconds, usage.rusage.maxrss as f64 / 1e6);
        }
    }
    Ok(best)
}

fn write_music(path: &Path, seconds: usize) -> Result<()> {
    let spec = WavSpec {
        channels: 2,
        sample_rate: RATE as u32,
        bits_per_sample: 32,
        sample_format: SampleFormat::Float,
    };
    let (mut writer, [left, right]) = (WavWriter::create(path, spec)?, music(3 * RATE));
    for (left, right) in left.iter().zip(&right).cycle().take(seconds * RATE) {
        writer.write_sample(*left)?;
        writer.write_sample(*right)?;
    }
    Ok(writer.finalize()?)
}
