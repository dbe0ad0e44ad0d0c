//! Builds the plugins and lays them out as `Unpan.clap` and `Unpan.vst3`.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX, EXE_SUFFIX};
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::shell::{Run, cargo, copy, fresh_folder, remove, target_dir};

pub const CLAP: &str = "Unpan.clap";
pub const VST3: &str = "Unpan.vst3";
/// Always built together, so that cargo gives their dependencies one set of features.
pub const PACKAGES: &str = "--package unpan --package unpan-cli --package unpan-host";

#[derive(Clone, Copy)]
pub enum Profile {
    /// Aborts if the audio thread allocates.
    Debug,
    Release,
}

/// A folder that holds the two bundles.
pub struct Bundles(pub PathBuf);

impl Bundles {
    pub fn clap(&self) -> PathBuf {
        self.0.join(CLAP)
    }

    pub fn vst3(&self) -> PathBuf {
        self.0.join(VST3)
    }
}

/// Builds the bundles in `target/bundled`, and the command and the host beside the library.
pub fn build(profile: Profile) -> Result<Bundles> {
    let flags: &[&str] = match profile {
        Profile::Debug => &[],
        Profile::Release => &["--release"],
    };
    cargo(&format!("build {PACKAGES}")).args(flags).run()?;
    lay_out(&target_dir(), flags, false)
}

/// Bundles, in a folder of their own, the debug library that `cargo test` has built.
pub fn from_test_build() -> Result<Bundles> {
    let library = format!("{DLL_PREFIX}unpan{DLL_SUFFIX}");
    let stage = fresh_folder("checked")?;
    copy(&target_dir().join("debug/deps").join(&library), &stage.join("debug").join(&library))?;
    lay_out(&stage, &[], false)
}

/// Bundles what a `cargo build` with `flags` has left in `target_dir`.
pub fn lay_out(target_dir: &Path, flags: &[&str], universal: bool) -> Result<Bundles> {
    let flags: Vec<String> = flags.iter().map(ToString::to_string).collect();
    nice_plug_xtask::bundle(target_dir, "unpan", &flags, universal)?;
    let folder = target_dir.join("bundled");
    // The bundler takes the `unpan` command for a standalone version of the plugin.
    for stray in ["Unpan", "Unpan.exe", "Unpan.app"] {
        remove(&folder.join(stray))?;
    }
    Ok(Bundles(folder))
}

pub fn release_program(name: &str) -> PathBuf {
    target_dir().join("release").join(format!("{name}{EXE_SUFFIX}"))
}
