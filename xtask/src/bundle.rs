//! Builds the plugins and lays them out as `Unpan.clap` and `Unpan.vst3`.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX, EXE_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::app;
use crate::shell::{Run, cargo, command, copy, fresh_folder, remove, target_dir};

pub const CLAP: &str = "Unpan.clap";
pub const VST3: &str = "Unpan.vst3";
/// Always built together, so that cargo gives their dependencies one set of features.
pub const PACKAGES: &str = "--package unpan --package unpan-cli --package unpan-host --package unpan-player";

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

/// Builds the bundles in `target/bundled`, and the command, the app and the host beside the library.
pub fn build(profile: Profile) -> Result<Bundles> {
    let flags: &[&str] = match profile {
        Profile::Debug => &[],
        Profile::Release => &["--release"],
    };
    compile(flags)?;
    lay_out(&target_dir(), flags, false)
}

/// Where the app cannot be built, the rest still is.
pub fn compile(flags: &[&str]) -> Result<()> {
    let mut packages = PACKAGES;
    if let Err(error) = app::prepare() {
        eprintln!("warning: Unpan Player is LEFT OUT: {error:#}");
        packages = PACKAGES.trim_end_matches(" --package unpan-player");
    }
    cargo(&format!("build {packages}")).args(flags).run()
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
    let bundles = Bundles(folder);
    mend(&bundles)?;
    Ok(bundles)
}

/// Puts right what the bundler gets wrong on ARM Windows and on macOS.
fn mend(bundles: &Bundles) -> Result<()> {
    let [misnamed, named] =
        ["arm_64-win", "arm64-win"].map(|name| bundles.vst3().join("Contents").join(name));
    if misnamed.exists() {
        remove(&named)?;
        fs::rename(misnamed, named)?;
    }
    for (bundle, format) in [(bundles.clap(), "clap"), (bundles.vst3(), "vst3")] {
        let file = bundle.join("Contents/Info.plist");
        if file.exists() {
            let list = fs::read_to_string(&file)?
                .replace("com.nice-plug.unpan", &format!("org.unpan.unpan.{format}"));
            fs::write(file, list.replace(">1.0.0<", concat!(">", env!("CARGO_PKG_VERSION"), "<")))?;
            // The signature covers that file.
            if cfg!(target_os = "macos") && !cfg!(test) {
                command("codesign --force --sign -").arg(bundle).run()?;
            }
        }
    }
    Ok(())
}

pub fn release_program(name: &str) -> PathBuf {
    target_dir().join("release").join(format!("{name}{EXE_SUFFIX}"))
}

#[cfg(test)]
mod tests {
    use nice_plug_xtask::{BundleType, CompilationTarget, maybe_create_macos_bundle_metadata};

    use super::*;

    #[test]
    fn bundles_get_the_folder_that_vst3_names_for_arm_and_unpans_own_id_and_version() {
        let bundles = Bundles(fresh_folder("tmp/mend").unwrap());
        fs::create_dir_all(bundles.vst3().join("Contents/arm_64-win/Unpan.vst3")).unwrap();
        let (target, kind) = (CompilationTarget::MacOSUniversal, BundleType::Plugin);
        maybe_create_macos_bundle_metadata("unpan", "Unpan", &bundles.vst3(), target, kind).unwrap();

        mend(&bundles).unwrap();
        assert!(bundles.vst3().join("Contents/arm64-win/Unpan.vst3").exists());
        let list = fs::read_to_string(bundles.vst3().join("Contents/Info.plist")).unwrap();
        assert!(list.contains("<string>org.unpan.unpan.vst3</string>"), "{list}");
        assert_eq!(list.matches(concat!("<string>", env!("CARGO_PKG_VERSION"), "</string>")).count(), 2);
    }
}
