//! Gives a preset another name, inside its file and on it.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use unpan_controls::{Preset, preset_file_name};

/// No other preset may have the name. If a step fails, the file is still whole.
pub fn rename(path: &Path, name: &str) -> io::Result<()> {
    let preset = Preset { name: name.to_owned(), ..Preset::load(path).map_err(io::Error::other)? };
    let edited = fs::read_to_string(path).ok().and_then(|text| with_name_line(&text, &preset));
    let text = edited.unwrap_or_else(|| preset.to_text());

    // Hidden, so that it is never listed.
    let draft = path.with_file_name(format!(".renaming-{}", std::process::id()));
    let write = |mut file: File| file.write_all(text.as_bytes()).and_then(|()| file.sync_all());
    File::create(&draft).and_then(write).and_then(|()| fs::rename(&draft, path)).inspect_err(|_| {
        let _ = fs::remove_file(&draft);
    })?;
    fs::rename(path, path.with_file_name(preset_file_name(name)))
}

/// `text` with only its name changed, which keeps its comments. `None` if that does not give `preset`.
fn with_name_line(text: &str, preset: &Preset) -> Option<String> {
    let is_name = |line: &&str| line.split_once('=').is_some_and(|(key, _)| key.trim() == "name");
    let fresh = preset.to_text();
    let new_line = fresh.lines().find(is_name)?;
    let edited = match text.lines().find(is_name) {
        Some(old_line) => text.replacen(old_line, new_line, 1),
        None => format!("{new_line}\n{}", text.trim_start_matches('\u{feff}')),
    };
    (Preset::from_bytes(edited.as_bytes()).as_ref() == Ok(preset)).then_some(edited)
}
