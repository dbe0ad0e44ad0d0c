//! The command line, the signals, and the window.
#![cfg_attr(windows, windows_subsystem = "windows")]

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::{Result, anyhow};
use clap::Parser;
use unpan_player::sound::Overrides;
use unpan_player::{Player, locked, store, view};
use unpan_stretch::Change;

const TICK: Duration = Duration::from_millis(25);

/// Plays any song without its singer, in any key and at any speed.
#[derive(Parser)]
#[command(name = "unpan-player", version, allow_negative_numbers = true)]
struct Arguments {
    /// Songs, videos or folders to add to the queue; the first plays at once
    #[arg(value_name = "FILE or FOLDER")]
    paths: Vec<PathBuf>,
    /// Play what the computer's other programs play, without its singer
    #[arg(long, conflicts_with_all = ["paths", "speed"])]
    system: bool,
    /// A preset's name or file, in place of each song's remembered faders
    #[arg(short, long, value_name = "NAME or FILE")]
    preset: Option<PathBuf>,
    /// Set a parameter, like center_gain=-6; `unpan params` lists them
    #[arg(short, long, value_name = "ID=VALUE")]
    set: Vec<String>,
    /// Change the key, from -12 to 12
    #[arg(long, value_name = "SEMITONES", value_parser = |text: &str| number(text, Change::SEMITONES))]
    transpose: Option<f32>,
    /// Change the speed and keep the key, from 50 to 150
    #[arg(long, value_name = "PERCENT", value_parser = |text: &str| number(text.trim_end_matches('%'), Change::SPEED_PERCENT))]
    speed: Option<f32>,
}

fn number(text: &str, range: RangeInclusive<f32>) -> Result<f32, String> {
    let value = text.trim().parse().ok().filter(|value| range.contains(value));
    value.ok_or_else(|| format!("it must be a number from {} to {}", range.start(), range.end()))
}

fn main() -> ExitCode {
    #[cfg(windows)]
    // SAFETY: it takes no pointer. It lets `--help` and errors reach the terminal, if there is one.
    unsafe {
        windows_sys::Win32::System::Console::AttachConsole(
            windows_sys::Win32::System::Console::ATTACH_PARENT_PROCESS,
        );
    }
    match run(Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: Arguments) -> Result<()> {
    let preset =
        arguments.preset.as_deref().map(unpan_cli::find_preset).transpose()?.map(|preset| preset.values);
    let mut overrides = Overrides {
        preset,
        semitones: arguments.transpose,
        speed_percent: arguments.speed,
        ..Overrides::default()
    };
    arguments.set.iter().try_for_each(|pair| overrides.add_setting(pair))?;

    let mut player = Player::new(overrides, store::default_file());
    if arguments.system {
        player.listen(true);
    } else if arguments.paths.is_empty() {
        player.resume();
    } else {
        player.add(arguments.paths, true);
    }
    let running = Running(Arc::new(Mutex::new(player)));
    #[cfg(unix)]
    shut_down_on_signals(running.0.clone())?;
    // The sound does not wait for the window, and goes on while that is hidden.
    locked(&running.0).connect();
    let ticking = running.0.clone();
    std::thread::spawn(move || {
        loop {
            locked(&ticking).tick();
            std::thread::sleep(TICK);
        }
    });
    view::open(running.0.clone()).map_err(|error| anyhow!("cannot open a window: {error}"))
}

/// Shuts the player down however the window ends, also by a panic.
struct Running(Arc<Mutex<Player>>);

impl Drop for Running {
    fn drop(&mut self) {
        locked(&self.0).shut_down();
    }
}

#[cfg(unix)]
fn shut_down_on_signals(player: Arc<Mutex<Player>>) -> Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGTERM])?;
    std::thread::spawn(move || {
        signals.forever().next();
        let mut player = locked(&player);
        player.shut_down();
        // Not `process::exit`, whose handlers would unload the graphics driver under the window's thread.
        signal_hook::low_level::exit(0)
    });
    Ok(())
}
