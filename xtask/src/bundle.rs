//! Builds the plugins and lays them out as `Unpan.clap` and `Unpan.vst3`.

use anyhow::Result;

use crate::shell::{Run, cargo, remove, target_dir};

pub fn task(args: &[String]) -> Result<()> {
    let debug = args.iter().any(|arg| arg == "--debug");
    let flags = if debug { vec![] } else { vec!["--release".to_owned()] };
    cargo("build --package unpan").args(&flags).run()?;
    nice_plug_xtask::bundle(&target_dir(), "unpan", &flags, false)?;
    // The bundler takes the `unpan` command for a standalone version of the plugin.
    for stray in ["Unpan", "Unpan.exe", "Unpan.app"] {
        remove(&target_dir().join("bundled").join(stray))?;
    }
    Ok(())
}
