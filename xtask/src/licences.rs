//! The notices for what is compiled into the plugins, the app and the command. cargo-about gathers those of the crates.

use std::fs;

use anyhow::{Context, Result};

use crate::shell::{Run, cargo, fresh_folder};

const ABOUT_VERSION: &str = "0.9.3";
const INTER: &str = include_str!("../../editor/fonts/OFL.txt");
/// The crate that holds the glyphs carries only the licence of its own code.
const NOTO: &str = "The command's plots are lettered in Noto Sans Mono, under the licence below.
Copyright 2022 The Noto Project Authors (https://github.com/notofonts/latin-greek-cyrillic)";

pub fn notices() -> Result<String> {
    if !cargo("about --version").succeeds() {
        cargo(&format!("install cargo-about@{ABOUT_VERSION} --locked --features cli")).run()?;
    }
    cargo("fetch --locked").run()?;
    let rule = "=".repeat(79);
    let mut document =
        "Unpan contains these libraries, unchanged. Each one's source is at the address given.\n".to_owned();
    for (part, manifest) in
        [("The plugins", "Cargo.toml"), ("The app", "player/Cargo.toml"), ("The command", "cli/Cargo.toml")]
    {
        // It will not write to a pipe under PowerShell.
        let file = fresh_folder("licences")?.join("notices.txt");
        let mut about = cargo(
            "about generate --frozen --fail --config xtask/licences/about.toml xtask/licences/about.hbs",
        );
        about.args(["--manifest-path", manifest, "--output-file"]).arg(&file).run()?;
        document += &format!("\n{rule}\n{part}\n{rule}\n\n{}", fs::read_to_string(file)?);
    }
    let (inter, licence) =
        INTER.split_at(INTER.find("SIL OPEN FONT LICENSE").context("OFL.txt has no licence")?);
    Ok(format!(
        "{document}\n{rule}\nTypefaces\n{rule}\n\n{NOTO}\n\nThe editor is lettered in Inter.\n{inter}{licence}"
    ))
}
