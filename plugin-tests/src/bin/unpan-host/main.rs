//! Plays audio through the built CLAP. `cargo xtask` runs this for the demo, the soak and the Windows check.

mod files;
mod live;
mod soak;
mod song;
mod tour;
mod wav;
#[cfg(windows)]
mod win32;
#[cfg(target_os = "linux")]
mod x11;

use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};

const USAGE: &str = "usage: unpan-host CLAP COMMAND
  play IN.wav OUT.wav [ID=VALUE[@SECONDS]]...   write the main output; @ automates
  demo DIR [IN.wav]                             write the stems and a karaoke version
  soak SECONDS [SEED]                           play while changing everything at random
  live WINDOW...                                play, with an editor in each X11 window, until input ends
  window                                        on Windows, with a VST3's library: play, and show the editor
  edit PLUGIN WINDOW                            on Linux, with a VST3's library: print what edits tell the host
  reopen WINDOW TIMES                           on Linux, with a VST3's library: print what openings leak
  record OUT.wav                                write a tour of every mode and effect
  compare IN.wav                                check the tour against a recorded one";

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    match run(&args.iter().map(String::as_str).collect::<Vec<_>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(args: &[&str]) -> Result<()> {
    let (clap, command) = args.split_first().context(USAGE)?;
    let clap = Path::new(clap);
    let number = |text: &str| text.parse::<u64>().with_context(|| format!("{text:?} is not a whole number"));
    match command {
        ["play", input, output, moves @ ..] => files::play(clap, input.as_ref(), output.as_ref(), moves),
        ["demo", folder] => files::demo(clap, folder.as_ref(), None),
        ["demo", folder, input] => files::demo(clap, folder.as_ref(), Some(input.as_ref())),
        ["soak", seconds] => soak::run(clap, number(seconds)?, 1),
        ["soak", seconds, seed] => soak::run(clap, number(seconds)?, number(seed)?),
        ["live", windows @ ..] => live::run(clap, windows),
        #[cfg(windows)]
        ["window"] => win32::run(clap),
        #[cfg(target_os = "linux")]
        ["edit", name, window] => x11::edit(clap, name, number(window)? as usize),
        #[cfg(target_os = "linux")]
        ["reopen", window, times] => x11::reopen(clap, number(window)? as usize, number(times)?),
        ["record", output] => tour::record(clap, output.as_ref()),
        ["compare", recording] => tour::compare(clap, recording.as_ref()),
        _ => bail!(USAGE),
    }
}
