//! The `unpan` command as a whole process, beside ffmpeg's two center extractors.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use hound::{SampleFormat, WavSpec, WavWriter};
use tempfile::TempDir;
use wait4::Wait4;

use super::{IN_USE, NETWORKS, built, classic_modes, music};
use crate::table::Table;

const RATE: usize = 44_100;
const SURROUND: &str = "surround=chl_out=3.0";

pub fn report() -> Result<()> {
    let race = Race::start(300, 3)?;
    race.ffmpeg("dialoguenhance")?;
    for (label, words) in classic_modes().chain(NETWORKS) {
        race.render(label, &race.input, words)?;
    }
    let short = race.input.with_file_name("short.wav");
    write_music(&short, 30)?;
    race.render("adaptive, a tenth as long", &short, "mode=adaptive")?;
    race.split()
}

pub fn report_networks() -> Result<()> {
    let race = Race::start(40, 2)?;
    NETWORKS.iter().try_for_each(|(label, words)| race.render(label, &race.input, words))?;
    race.split()
}

/// A table of programs that all take the same file.
struct Race {
    _folder: TempDir,
    program: PathBuf,
    input: PathBuf,
    /// Made anew for each run.
    outputs: PathBuf,
    runs: usize,
    /// The CPU seconds of ffmpeg's `surround`, if ffmpeg is installed.
    yardstick: Option<f64>,
    table: Table,
}

impl Race {
    fn start(seconds: usize, runs: usize) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let [input, outputs] = ["music.wav", "out"].map(|name| folder.path().join(name));
        write_music(&input, seconds)?;
        let program = built(&format!("unpan{}", std::env::consts::EXE_SUFFIX))?;
        let lacks_ffmpeg =
            Command::new("ffmpeg").arg("-version").output().is_err_and(|it| it.kind() == ErrorKind::NotFound);
        if lacks_ffmpeg {
            println!("\nSKIPPED: the comparison with ffmpeg, which is not installed");
        }
        let title =
            format!("{seconds} s of 44.1 kHz float WAV to float WAV: user and system time, and peak memory");
        let table = Table::new(&title, &["CPU s", "× surround", "MB"]);
        let mut race = Self { _folder: folder, program, input, outputs, runs, yardstick: None, table };
        if !lacks_ffmpeg {
            let cost = race.measure(&mut race.ffmpeg_command(SURROUND))?;
            race.yardstick = Some(cost.0);
            race.print(&format!("ffmpeg {SURROUND}"), cost);
        }
        Ok(race)
    }

    fn ffmpeg(&self, filter: &str) -> Result<()> {
        if self.yardstick.is_some() {
            self.print(&format!("ffmpeg {filter}"), self.measure(&mut self.ffmpeg_command(filter))?);
        }
        Ok(())
    }

    fn ffmpeg_command(&self, filter: &str) -> Command {
        let mut command = Command::new("ffmpeg");
        command.arg("-i").arg(&self.input).args(["-af", filter, "-c:a", "pcm_f32le"]);
        command.arg(self.outputs.join("out.wav"));
        command
    }

    fn render(&self, label: &str, input: &Path, words: &str) -> Result<()> {
        let mut command = Command::new(&self.program);
        command.arg("render").arg(input).arg("-o").arg(self.outputs.join("out.wav"));
        command.args([IN_USE].into_iter().chain(words.split(' ')).flat_map(|word| ["--set", word]));
        self.print(label, self.measure(&mut command)?);
        Ok(())
    }

    fn split(&self) -> Result<()> {
        let mut command = Command::new(&self.program);
        command.args(["split", "--four-stems"]).arg(&self.input).arg("-o").arg(&self.outputs);
        self.print("split --four-stems", self.measure(&mut command)?);
        Ok(())
    }

    fn print(&self, label: &str, (seconds, megabytes): (f64, f64)) {
        let ratio = self.yardstick.map_or(String::new(), |yardstick| format!("{:.2}", seconds / yardstick));
        self.table.row(label, &[format!("{seconds:.2}"), ratio, format!("{megabytes:.0}")]);
    }

    /// The least CPU seconds of a few runs, and that run's peak memory in MB.
    fn measure(&self, command: &mut Command) -> Result<(f64, f64)> {
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        let mut best = (f64::INFINITY, 0.0);
        for _ in 0..self.runs {
            std::fs::create_dir(&self.outputs)?;
            let usage = command.spawn()?.wait4()?;
            ensure!(usage.status.success(), "{command:?} failed: {}", usage.status);
            std::fs::remove_dir_all(&self.outputs)?;
            let seconds = (usage.rusage.utime + usage.rusage.stime).as_secs_f64();
            if seconds < best.0 {
                best = (seconds, usage.rusage.maxrss as f64 / 1e6);
            }
        }
        Ok(best)
    }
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
