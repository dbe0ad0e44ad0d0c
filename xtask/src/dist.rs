//! An archive to hand to users: the bundles, the app, the command, the manual and the licences.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs;
use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::bundle::{self, Bundles, CLAP, PACKAGES, Profile, VST3, release_program};
use crate::shell::{Run, cargo, command, copy, fresh_folder, root, target_dir};
use crate::{app, licences};

const PROGRAMS: [&str; 2] = ["unpan", app::PROGRAM];
const MACOS_TARGETS: [&str; 2] = ["x86_64-apple-darwin", "aarch64-apple-darwin"];

pub fn make() -> Result<()> {
    app::prepare()?;
    let (arch, (bundles, [program, player])) = match OS {
        "macos" => ("universal", build_universal()?),
        _ => (ARCH, (bundle::build(Profile::Release)?, PROGRAMS.map(release_program))),
    };
    if OS == "windows" {
        // RUSTFLAGS would replace the flag in .cargo/config.toml.
        let needs_runtime = fs::read(bundles.clap())?.windows(12).any(|bytes| bytes == b"VCRUNTIME140");
        ensure!(!needs_runtime, "the plugins need Visual C++'s runtime: unset RUSTFLAGS, and build again");
    }
    let name = format!("unpan-{}-{OS}-{arch}", env!("CARGO_PKG_VERSION"));
    let dist = fresh_folder("dist")?;
    let contents = dist.join(&name);
    copy(&bundles.clap(), &contents.join(CLAP))?;
    copy(&bundles.vst3(), &contents.join(VST3))?;
    copy(&program, &contents.join(format!("unpan{EXE_SUFFIX}")))?;
    app::lay_out(OS, &player, &contents)?;
    for file in ["README.md", "docs", "LICENSE-MIT", "LICENSE-APACHE"] {
        copy(&root().join(file), &contents.join(file))?;
    }
    fs::write(contents.join("THIRD-PARTY-LICENSES.txt"), licences::notices()?)?;

    // The tar of Windows and macOS writes zip too. Git for Windows puts another on the path, which does not.
    let (tar, extension) = match OS {
        "windows" => (format!(r"{}\System32\tar.exe", std::env::var("SystemRoot")?), "zip"),
        "macos" => ("tar".to_owned(), "zip"),
        _ => ("tar".to_owned(), "tar.gz"),
    };
    let archive = format!("{name}.{extension}");
    std::process::Command::new(tar).args(["-acf", &archive, &name]).current_dir(&dist).run()?;
    println!("Made {}", dist.join(archive).display());
    Ok(())
}

/// The bundles and the programs, each for both kinds of Mac.
fn build_universal() -> Result<(Bundles, [PathBuf; 2])> {
    command("rustup target add").args(MACOS_TARGETS).run()?;
    let targets = MACOS_TARGETS.map(|target| format!("--target={target}"));
    cargo(&format!("build --release {PACKAGES}")).args(targets).run()?;
    let folder = fresh_folder("universal")?;
    for name in PROGRAMS {
        let halves = MACOS_TARGETS.map(|target| target_dir().join(target).join("release").join(name));
        command("lipo -create -output").arg(folder.join(name)).args(halves).run()?;
    }
    Ok((bundle::lay_out(&target_dir(), &["--release"], true)?, PROGRAMS.map(|name| folder.join(name))))
}
