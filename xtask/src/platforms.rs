//! Proves from Debian what can be proved there about other systems and a real DAW.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::{Result, bail, ensure};

use crate::bundle::{self, PACKAGES, Profile, VST3, release_program};
use crate::setup::Need::{Library, Program};
use crate::setup::provide;
use crate::shell::{Run, cargo, command, copy, fresh_folder, root, target_dir};

const WINDOWS: &str = "x86_64-pc-windows-gnu";
const MACOS: &str = "aarch64-apple-darwin";
const MINGW: &str = "x86_64-w64-mingw32-gcc";

pub fn check(names: &[&str]) -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "these checks run on Linux");
    let mut summary = Vec::new();
    for name in if names.is_empty() { &["windows", "macos", "ardour"] } else { names } {
        let (tools, run): (_, fn() -> Result<()>) = match *name {
            "windows" => {
                let needs =
                    [Program(MINGW, "gcc-mingw-w64-x86-64"), Program("wine", "wine"), Library("wine64")];
                (add_target(WINDOWS).and_then(|()| provide(&needs)), windows)
            }
            "macos" => (add_target(MACOS), macos),
            "ardour" => (provide(&[Program("ardour7-lua", "ardour")]), ardour),
            _ => bail!("there is no check `{name}`; there are windows, macos and ardour"),
        };
        summary.push(match tools.map(|()| run()) {
            Ok(Ok(())) => format!("passed   {name}"),
            Ok(Err(error)) => format!("FAILED   {name}: {error:#}"),
            Err(error) => format!("SKIPPED  {name}: {error:#}"),
        });
    }
    println!("\n{}", summary.join("\n"));
    ensure!(!summary.iter().any(|line| line.starts_with("FAILED")), "not every check passed");
    Ok(())
}

fn add_target(target: &str) -> Result<()> {
    command("rustup target add").arg(target).run()
}

/// The Windows CLAP, in a Windows host under wine, must sound like the Linux one.
fn windows() -> Result<()> {
    let linux = bundle::build(Profile::Release)?;
    // The debug build also checks for allocations, and its engine is optimised.
    cargo(&format!("build --target {WINDOWS} {PACKAGES}")).run()?;

    // Bundled apart, so as not to replace the Linux bundles.
    let stage = fresh_folder("windows")?;
    let built = Path::new(WINDOWS).join("debug");
    copy(&target_dir().join(&built).join("unpan.dll"), &stage.join(&built).join("unpan.dll"))?;
    bundle::lay_out(&stage, &["--target", WINDOWS], false)?;
    for program in ["unpan.exe", "unpan-host.exe"] {
        copy(&target_dir().join(&built).join(program), &stage.join(program))?;
    }
    let shim = root().join("xtask/platforms/process_prng.c");
    command(&format!("{MINGW} -shared -o bcryptprimitives.dll")).arg(shim).current_dir(&stage).run()?;

    let mut record = Command::new(release_program("unpan-host"));
    record.arg(linux.clap()).arg("record").arg(stage.join("linux.wav")).run()?;
    let wine = |words: &str| {
        let mut wine = command(&format!("wine {words}"));
        wine.current_dir(&stage).env("WINEPREFIX", target_dir().join("wine")).env("WINEDEBUG", "-all");
        // Keeps wine from offering to download .NET and a browser.
        wine.env("WINEDLLOVERRIDES", "mscoree,mshtml=").run()
    };
    wine("unpan-host.exe bundled/Unpan.clap compare linux.wav")?;
    wine("unpan-host.exe bundled/Unpan.clap soak 20")?;
    wine("unpan.exe split linux.wav -o stems")
}

fn macos() -> Result<()> {
    cargo(&format!("check --target {MACOS} {PACKAGES}")).run()
}

/// Inserts the VST3 in a session, saves it, and reopens it in another run of Ardour.
fn ardour() -> Result<()> {
    let bundles = bundle::build(Profile::Release)?;
    // A home of its own keeps the user's plugins and settings out of it.
    let home = fresh_folder("ardour")?;
    let vst3 = home.join(".vst3").join(VST3);
    copy(&bundles.vst3(), &vst3)?;
    // Ardour distrusts a scan that is no newer than the plugin, and counts in seconds.
    std::thread::sleep(Duration::from_secs(2));

    let at_home = |program: &str| {
        let mut command = Command::new(program);
        command
            .current_dir(&home)
            .env("HOME", &home)
            .env_remove("XDG_CONFIG_HOME")
            .env_remove("XDG_CACHE_HOME");
        command
    };
    let mut scanner = at_home("/usr/lib/ardour7/ardour-vst3-scanner");
    scanner.env("LD_LIBRARY_PATH", "/usr/lib/ardour7").args(["--force", "--quiet"]).arg(vst3).run()?;
    for step in ["save", "reopen"] {
        let report =
            at_home("ardour7-lua").arg(root().join("xtask/platforms/ardour.lua")).arg(step).read()?;
        print!("{report}");
        // Ardour's exit status says nothing about the script.
        ensure!(report.contains(&format!("{step}: passed")), "the step `{step}` did not pass");
    }
    Ok(())
}
