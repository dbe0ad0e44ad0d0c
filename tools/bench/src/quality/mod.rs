//! Scores the separation on recordings whose true parts are known. docs/quality.md defines the figures.

mod folders;
mod instruments;
mod loudness;
mod measures;
mod position;
mod scenes;
mod synthesis;
mod voice;

use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::settings;

/// Prints a table from the recordings in a folder, with `id=value` words that every row shares.
type Report = fn(Option<&Path>, &str) -> Result<()>;

/// Each table's name, and the folders that it needs: one out of each list.
const TABLES: [(&str, &[&[&str]], Report); 6] = [
    ("voice", &[&["songs"]], |folder, changes| voice::report(given(folder)?, changes)),
    ("instruments", &[&["stems"]], |folder, changes| instruments::report(given(folder)?, changes)),
    ("solos", &[&["stems"], &["leads"]], |folder, changes| {
        instruments::report_solos(given(folder)?, changes)
    }),
    ("position", &[&["stems"], &["clips", "positions"]], |folder, changes| {
        position::report(given(folder)?, changes)
    }),
    ("scenes", &[&["scenes"]], scenes::report),
    ("alignment", &[&["scenes"]], scenes::report_alignment),
];

pub fn is_table(word: &str) -> bool {
    TABLES.iter().any(|(name, ..)| *name == word)
}

/// Prints the `named` tables, or without any, all that `folder` has the recordings for.
pub fn report(folder: Option<&Path>, named: &[&str], changes: &str) -> Result<()> {
    settings(changes)?;
    ensure!(folder.is_none_or(Path::is_dir), "{} is no folder and no table", given(folder)?.display());
    let holds = |name: &&str| folder.is_some_and(|folder| folder.join(name).is_dir());
    // A folder with none of the known ones holds the scenes itself.
    let is_bare = !TABLES.iter().flat_map(|(_, needs, _)| needs.concat()).any(|name| holds(&name));
    for (name, needs, report) in TABLES {
        let lacking = needs.iter().find(|choices| !choices.iter().any(holds));
        match lacking.filter(|choices| !(is_bare && **choices == ["scenes"])) {
            _ if named.contains(&name) => report(folder, changes)?,
            _ if !named.is_empty() => {}
            Some(choices) => println!("\nSKIPPED: {name}, which needs DIR/{}", choices.join(" or ")),
            None => report(folder, changes)?,
        }
    }
    Ok(())
}

fn given(folder: Option<&Path>) -> Result<&Path> {
    folder.context("this table needs a folder of recordings")
}
