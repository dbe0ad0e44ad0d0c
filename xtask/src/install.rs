//! Puts the bundles in the user's plugin folders and the app in the menu, and takes them out.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};

use crate::app;
use crate::bundle::{Bundles, CLAP, VST3, release_program};
use crate::shell::{copy, remove};

pub fn install(bundles: &Bundles) -> Result<()> {
    for (from, to) in [bundles.clap(), bundles.vst3()].iter().zip(destinations()?) {
        replace(from, &to)?;
        println!("Installed {}", to.display());
    }
    println!("Rescan the plugins in your host to find Unpan.");
    if app::can_be_built() {
        app::install(&release_program(app::PROGRAM))?;
    } else {
        println!("Unpan Player is not installed, since it could not be built.");
    }
    Ok(())
}

pub fn uninstall() -> Result<()> {
    for path in destinations()?.into_iter().chain(app::destinations()?) {
        println!("{} {}", if remove(&path)? { "Removed" } else { "Not installed:" }, path.display());
    }
    Ok(())
}

fn destinations() -> Result<[PathBuf; 2]> {
    let (variable, folders) = user_folders(env::consts::OS);
    let base = folder_named_by(variable)?;
    Ok([base.join(folders[0]).join(CLAP), base.join(folders[1]).join(VST3)])
}

pub fn folder_named_by(variable: &str) -> Result<PathBuf> {
    let folder = env::var_os(variable).filter(|folder| !folder.is_empty());
    Ok(folder.with_context(|| format!("{variable} is not set"))?.into())
}

/// An environment variable, and the folders under it where the CLAP and VST3 standards have hosts look.
fn user_folders(os: &str) -> (&'static str, [&'static str; 2]) {
    match os {
        "windows" => ("LOCALAPPDATA", [r"Programs\Common\CLAP", r"Programs\Common\VST3"]),
        "macos" => ("HOME", ["Library/Audio/Plug-Ins/CLAP", "Library/Audio/Plug-Ins/VST3"]),
        _ => ("HOME", [".clap", ".vst3"]),
    }
}

/// Never writes into the old files, which a running host may have mapped, and keeps them if the copy fails.
pub fn replace(from: &Path, to: &Path) -> Result<()> {
    let staged = to.with_added_extension("new");
    remove(&staged)?;
    let replaced = copy(from, &staged).and_then(|()| {
        remove(to).context("close any host that has Unpan loaded")?;
        Ok(fs::rename(&staged, to)?)
    });
    remove(&staged)?;
    replaced
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shell::fresh_folder;

    #[test]
    fn an_old_bundle_is_replaced_whole_or_not_at_all() {
        let folder = fresh_folder("tmp/install").unwrap();
        let [old, new, installed] = ["old", "new", "plugins/Unpan.vst3"].map(|name| folder.join(name));
        for (bundle, file) in [(&old, "stale"), (&new, "fresh")] {
            fs::create_dir_all(bundle.join("Contents")).unwrap();
            fs::write(bundle.join("Contents").join(file), file).unwrap();
        }
        let names =
            |folder: &Path| fs::read_dir(folder).unwrap().map(|e| e.unwrap().file_name()).collect::<Vec<_>>();

        replace(&old, &installed).unwrap();
        assert!(replace(&folder.join("missing"), &installed).is_err());
        assert_eq!(names(&installed.join("Contents")), ["stale"]);

        replace(&new, &installed).unwrap();
        assert_eq!(names(&installed.join("Contents")), ["fresh"]);
        assert_eq!(names(&folder.join("plugins")), ["Unpan.vst3"]);
    }
}
