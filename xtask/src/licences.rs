//! The licences of the crates that are compiled into the plugins and the command.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use cargo_metadata::MetadataCommand;

use crate::shell::{Run, cargo};

/// How the names of licence files start.
const NAMES: &[&str] = &["licen", "copying", "copyright", "notice", "unlicense"];
/// Both are under the SIL Open Font License.
const TYPEFACES: [&str; 2] =
    ["Inter, the editor's typeface", "Noto Sans Mono, in the command's plots, by The Noto Project Authors"];

/// A list of the crates, then each distinct text once, under the crates that carry it.
pub fn of_dependencies() -> Result<String> {
    let tree = cargo("tree --package unpan --package unpan-cli --edges normal,no-proc-macro --prefix none")
        .read()?;
    let used: BTreeSet<_> =
        tree.lines().map(|line| line.split(' ').take(2).collect::<Vec<_>>().join(" ")).collect();

    let mut document =
        String::from("Unpan contains these libraries. Their licence texts follow the list.\n\n");
    let mut texts: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for package in MetadataCommand::new().exec()?.packages {
        let name = format!("{} v{}", package.name, package.version);
        if package.source.is_none() || !used.contains(&name) {
            continue;
        }
        let licence = package.license.as_deref().unwrap_or("see its text");
        writeln!(document, "{name}: {licence}")?;
        for detail in package.authors.iter().chain(&package.repository) {
            writeln!(document, "    {detail}")?;
        }
        for file in licence_files(package.manifest_path.with_file_name("").as_ref())? {
            let text = String::from_utf8_lossy(&fs::read(file)?).trim().to_owned();
            texts.entry(text).or_default().push(name.clone());
        }
    }
    let typeface = include_str!("../../src/editor/fonts/OFL.txt").trim().to_owned();
    texts.insert(typeface, TYPEFACES.map(str::to_owned).into());
    for (text, names) in texts {
        write!(document, "\n{rule}\n{}\n{rule}\n\n{text}\n", names.join("\n"), rule = "=".repeat(79))?;
    }
    Ok(document)
}

fn licence_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_licence = NAMES.iter().any(|start| name.starts_with(start));
        if path.is_dir() {
            files.extend(licence_files(&path)?);
        } else if is_licence && !name.ends_with(".rs") {
            files.push(path);
        }
    }
    Ok(files)
}
