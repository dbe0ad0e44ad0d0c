//! The tests, the lints, the soak and the fuzzers.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::app;
use crate::bundle::{self, Profile};
use crate::setup::Need::{Library, Program};
use crate::setup::{Need, Python, provide};
use crate::shell::{Run, cargo, root, target_dir};

/// ffmpeg and SoX make the files that the command's tests read.
const EVERYWHERE: &[Need] = &[Program("ffmpeg", "ffmpeg"), Program("sox", "sox")];
pub const ON_LINUX: &[Need] = &[
    // The VST3 hosts.
    Library("libatomic1"),
    Library("libgl1"),
    // The editor's window, driven with no screen.
    Program("Xvfb", "xvfb"),
    Program("openbox", "openbox"),
    Program("xdotool", "xdotool"),
    Library("libgl1-mesa-dri"),
    Library("libx11-xcb1"),
    Library("libxcursor1"),
    Library("libxkbcommon-x11-0"),
    Library("libegl1"),
    // The app, with a sound server, a speaker, and a typeface for Chinese, Japanese and Korean.
    Program("pulseaudio", "pulseaudio"),
    Program("parec", "pulseaudio-utils"),
    Program("espeak-ng", "espeak-ng"),
    Library("libasound2-plugins"),
    Library("libxi6"),
    Library("fonts-wqy-microhei"),
];

pub fn test() -> Result<()> {
    provide(&[EVERYWHERE, if cfg!(target_os = "linux") { ON_LINUX } else { &[] }].concat())?;
    app::prepare()?;
    let python = Python::prepare()?;
    let release = bundle::build(Profile::Release)?;
    cargo("test --workspace --no-run").run()?;
    let checked = bundle::from_test_build()?;

    let mut pytest = python.module("pytest plugin-tests");
    pytest.env("UNPAN_TARGET", target_dir()).env("UNPAN_CHECKED_VST3", checked.vst3());
    run_all([
        ("Rust tests, with the debug CLAP", &mut cargo("test --workspace --no-fail-fast")),
        ("the release CLAP", cargo("test --workspace --test clap").env("UNPAN_CLAP", release.clap())),
        ("the VST3, in pedalboard and DawDreamer", &mut pytest),
        ("the app, in a window and through a sound server", &mut app_tests(&python, "test_app.py")),
    ])
}

/// Runs one file of player/tests/desktop/ on the release build.
pub fn app_tests(python: &Python, file: &str) -> Command {
    let mut pytest = python.module(&format!("pytest player/tests/desktop/{file}"));
    pytest.env("UNPAN_PLAYER", bundle::release_program(app::PROGRAM));
    pytest
}

pub fn dropouts(minutes: &str) -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "this runs on Linux");
    provide(&[EVERYWHERE, ON_LINUX].concat())?;
    app::prepare()?;
    bundle::build(Profile::Release)?;
    app_tests(&Python::prepare()?, "test_endurance.py -s").env("UNPAN_MINUTES", minutes).run()
}

pub fn lint() -> Result<()> {
    app::prepare()?;
    let python = Python::prepare()?;
    run_all([
        ("rustfmt", &mut cargo("fmt --all --check")),
        ("rustfmt, in tools/fuzz/", &mut cargo("fmt --check --manifest-path tools/fuzz/Cargo.toml")),
        ("clippy", &mut cargo("clippy --workspace --all-targets --locked -- -D warnings")),
        ("ruff check", &mut python.module("ruff check")),
        ("ruff format", &mut python.module("ruff format --check")),
        ("mypy, in plugin-tests/", &mut python.module("mypy --ignore-missing-imports plugin-tests")),
        (
            "mypy, in player/",
            python.module("mypy --ignore-missing-imports player").env("MYPYPATH", "plugin-tests"),
        ),
        ("mypy, in tools/trainer/", python.module("mypy .").current_dir("tools/trainer/corpus")),
    ])
}

/// Carries on after a failure, so that one run shows all that is wrong.
fn run_all<const N: usize>(steps: [(&str, &mut Command); N]) -> Result<()> {
    let results = steps.map(|(name, command)| {
        println!("\n== {name}");
        (name, command.run().inspect_err(|error| eprintln!("{error:#}")).is_ok())
    });
    println!();
    for (name, passed) in results {
        println!("{}  {name}", if passed { "passed" } else { "FAILED" });
    }
    ensure!(results.iter().all(|(_, passed)| *passed), "not every step passed");
    Ok(())
}

/// On the debug library, which aborts if the audio thread allocates or an integer overflows.
pub fn soak(args: &[&str]) -> Result<()> {
    bundle::compile(&[])?;
    let debug = target_dir().join("debug");
    let library = debug.join(format!("{DLL_PREFIX}unpan{DLL_SUFFIX}"));
    Command::new(debug.join("unpan-host")).arg(library).arg("soak").args(args).run()
}

pub fn fuzz(seconds: u32) -> Result<()> {
    if !cargo("fuzz --version").succeeds() {
        cargo("install cargo-fuzz --locked").run()?;
    }
    let targets = [
        ("state", "tools/fuzz/seeds/state"),
        ("preset", "controls/presets"),
        ("value", "tools/fuzz/seeds/value"),
        ("container", "tools/fuzz/seeds/container"),
    ];
    for (target, seeds) in targets {
        let corpus = root().join("tools/fuzz/corpus").join(target);
        std::fs::create_dir_all(&corpus)?;
        // The parsers are safe Rust, and with no sanitizer the stable toolchain will do.
        let mut fuzzer =
            cargo(&format!("fuzz run --fuzz-dir tools/fuzz --sanitizer none --codegen-units 16 {target}"));
        fuzzer.arg(corpus).args([seeds, "--", &format!("-max_total_time={seconds}")]).run()?;
    }
    Ok(())
}
