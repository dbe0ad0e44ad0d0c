//! `cargo xtask`: builds, tests, installs and packages Unpan.

mod app;
mod bundle;
mod checks;
mod dist;
mod editor;
mod install;
mod licences;
mod platforms;
mod setup;
mod shell;

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, bail};

use bundle::{Profile, release_program};
use shell::{Run, cargo, target_dir};

const USAGE: &str = "usage: cargo xtask TASK

  play [ARGS...]         open Unpan Player, with any songs, folders and options
  demo [FILE]            play FILE, or a synthesised mix, through the plugin; write its stems and karaoke
  bundle [--debug]       build the bundles in target/bundled, and unpan and unpan-player in target/release
  install                put the bundles in your plugin folders, and the app in your menu
  uninstall              take them out again
  dist                   make an archive of the bundles, the app, the command and the licences

  test                   run every test
  lint                   check formatting and lints, in Rust and Python
  bench [ARGS...]        run the benchmarks
  bench editor           time the editor's frames
  screenshot [FILE]      make docs/editor.png, with FILE or a synthesised band playing
  soak [SECONDS [SEED]]  play through the CLAP while changing everything at random (an hour of audio)
  dropouts [MINUTES]     record the app beside a busy core, and count its dropouts (ten minutes)
  fuzz [SECONDS]         fuzz each parser (ten minutes)
  platforms [NAME...]    from Linux, drive `ardour`, `qtractor` and `pipewire`, run `windows` under wine, compile `macos`";

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<()> {
    let args: Vec<OsString> = env::args_os().skip(1).collect();
    let words: Vec<_> = args.iter().map(|arg| arg.to_string_lossy()).collect();
    let words: Vec<&str> = words.iter().map(AsRef::as_ref).collect();
    let started_in = env::current_dir()?;
    env::set_current_dir(shell::root())?;
    match words[..] {
        [] | ["help" | "--help" | "-h"] | ["demo", "--help" | "-h"] => println!("{USAGE}"),
        ["play", ..] => app::play(&args[1..], &started_in)?,
        ["demo"] => demo(None)?,
        ["demo", _] => demo(Some(&started_in.join(&args[1])))?,
        // Those who know nice-plug's bundler will type the longer forms.
        ["bundle"] | ["bundle", "--release"] | ["bundle", "unpan", "--release"] => {
            bundle::build(Profile::Release)?;
        }
        ["bundle", "--debug"] => drop(bundle::build(Profile::Debug)?),
        ["install"] => install::install(&bundle::build(Profile::Release)?)?,
        ["uninstall"] => install::uninstall()?,
        ["dist"] => dist::make()?,
        ["test"] => checks::test()?,
        ["lint"] => checks::lint()?,
        ["screenshot"] => editor::screenshot(None)?,
        ["screenshot", _] => editor::screenshot(Some(&started_in.join(&args[1])))?,
        ["bench", "editor"] => editor::bench()?,
        ["bench", ..] => {
            bundle::build(Profile::Release)?;
            cargo("run --release --package unpan-bench --").args(&args[1..]).run()?;
        }
        ["soak"] => checks::soak(&["3600"])?,
        ["soak", _] | ["soak", _, _] => checks::soak(&words[1..])?,
        ["dropouts"] => checks::dropouts("10")?,
        ["dropouts", minutes] => checks::dropouts(minutes)?,
        ["fuzz"] => checks::fuzz(600)?,
        ["fuzz", seconds] => checks::fuzz(seconds.parse().context("SECONDS must be a whole number")?)?,
        ["platforms", ..] => platforms::check(&words[1..])?,
        _ => bail!("there is no task `{}`\n\n{USAGE}", words.join(" ")),
    }
    Ok(())
}

fn demo(file: Option<&Path>) -> Result<()> {
    if let Some(file) = file {
        file.metadata().with_context(|| format!("cannot read {}", file.display()))?;
    }
    let bundles = bundle::build(Profile::Release)?;
    let name = file.and_then(Path::file_name).unwrap_or("synthesised".as_ref());
    let folder = target_dir().join("demo").join(name);
    let decoded = file.map(|file| decode(file, &folder)).transpose()?;
    Command::new(release_program("unpan-host"))
        .arg(bundles.clap())
        .arg("demo")
        .arg(&folder)
        .args(decoded)
        .run()
}

/// The host reads only float WAV. The command reads anything, and an empty chain changes nothing.
fn decode(file: &Path, folder: &Path) -> Result<PathBuf> {
    std::fs::create_dir_all(folder)?;
    let decoded = folder.join("mix.wav");
    let mut render = Command::new(release_program("unpan"));
    render.arg("render").arg(file).arg("-o").arg(&decoded).args(["--force", "--set", "mode=chain"]).run()?;
    Ok(decoded)
}
