//! Proves from Debian what can be proved there about other systems and real DAWs.

use std::path::Path;
use std::process::Command;

use anyhow::{Result, bail, ensure};

use crate::bundle::{self, PACKAGES, Profile, release_program};
use crate::checks::{ON_LINUX, app_tests};
use crate::setup::Need::{Library, Program};
use crate::setup::{Python, provide};
use crate::shell::{Run, cargo, command, copy, fresh_folder, root, target_dir};

const WINDOWS: &str = "x86_64-pc-windows-gnu";
const MACOS: &str = "aarch64-apple-darwin";
const MINGW: &str = "x86_64-w64-mingw32-gcc";

pub fn check(names: &[&str]) -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "these checks run on Linux");
    provide(&[ON_LINUX, &[Program("import", "imagemagick")]].concat())?;
    let mut summary = Vec::new();
    for name in if names.is_empty() { &["ardour", "qtractor", "pipewire", "windows", "macos"] } else { names }
    {
        let (tools, run): (_, fn() -> Result<()>) = match *name {
            "windows" => {
                let needs =
                    [Program(MINGW, "gcc-mingw-w64-x86-64"), Program("wine", "wine"), Library("wine64")];
                (add_target(WINDOWS).and_then(|()| provide(&needs)), windows)
            }
            "macos" => (add_target(MACOS), macos),
            "ardour" => {
                (provide(&[Program("ardour7-lua", "ardour"), Program("espeak-ng", "espeak-ng")]), || {
                    drive("ardour").and(drive("ardour_recipes"))
                })
            }
            "qtractor" => (provide(&[Program("qtractor", "qtractor"), Program("jackd", "jackd2")]), || {
                drive("qtractor")
            }),
            "pipewire" => {
                let needs = [
                    Program("pipewire-pulse", "pipewire-pulse"),
                    Program("wireplumber", "wireplumber"),
                    Program("dbus-daemon", "dbus-daemon"),
                ];
                (provide(&needs), pipewire)
            }
            _ => bail!("there is no check `{name}`; there are ardour, qtractor, pipewire, windows and macos"),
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

/// The Windows CLAP, in a Windows host under wine, must sound like the Linux one. Then come the app, the VST3 and
/// the editor.
fn windows() -> Result<()> {
    let linux = bundle::build(Profile::Release)?;
    // The debug build also checks for allocations, and its engine is optimised.
    cargo(&format!("build --target {WINDOWS} {PACKAGES}")).run()?;

    // Bundled apart, so as not to replace the Linux bundles.
    let stage = fresh_folder("windows")?;
    let built = Path::new(WINDOWS).join("debug");
    copy(&target_dir().join(&built).join("unpan.dll"), &stage.join(&built).join("unpan.dll"))?;
    bundle::lay_out(&stage, &["--target", WINDOWS], false)?;
    for program in ["unpan.exe", "unpan-host.exe", "unpan-player.exe"] {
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
    wine("unpan.exe split linux.wav -o stems")?;
    let mut app = app_tests(&Python::prepare()?, "test_wine.py");
    app.env("UNPAN_PLAYER", stage.join("unpan-player.exe"))
        .env("WINEPREFIX", target_dir().join("wine"))
        .run()?;
    drive("wine")
}

fn pipewire() -> Result<()> {
    bundle::build(Profile::Release)?;
    app_tests(&Python::prepare()?, "test_pipewire.py -s").run()
}

fn macos() -> Result<()> {
    cargo(&format!("check --target {MACOS} {PACKAGES}")).run()
}

/// Runs the tests of one program in plugin-tests/daws/, on the release build.
fn drive(program: &str) -> Result<()> {
    bundle::build(Profile::Release)?;
    let work = fresh_folder(&format!("daws/{program}"))?;
    let mut pytest =
        Python::prepare()?.module(&format!("pytest plugin-tests/daws/test_{program}.py --basetemp"));
    let result = pytest.arg(&work).env("UNPAN_TARGET", target_dir()).run();
    println!("The screenshots and the sound are in {}", work.display());
    result
}
