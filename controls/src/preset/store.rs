//! Presets on disk, and the folder where the editor and the command keep the user's own.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::{MAX_BYTES, PRESET_EXTENSION, Preset, PresetError};

/// File systems allow 255 bytes in a name.
const MAX_STEM_BYTES: usize = 200;

impl Preset {
    /// Reads a preset file. One with no name takes the file's. The error does not repeat the path.
    pub fn load(path: &Path) -> Result<Self, PresetError> {
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| PresetError(error.to_string()))?;
        let mut preset = Self::from_bytes(&bytes)?;
        if preset.name.trim().is_empty() {
            preset.name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        }
        Ok(preset)
    }

    /// Writes the file whole or not at all, and makes its folder if need be. Without `overwrite`, an
    /// existing file gives [`io::ErrorKind::AlreadyExists`].
    pub fn save(&self, path: &Path, overwrite: bool) -> io::Result<()> {
        let text = self.to_text();
        // Half, so that it still loads once an editor has saved it as UTF-16.
        if text.len() > MAX_BYTES / 2 {
            return Err(io::Error::other("the name or description is too long"));
        }
        let path = std::path::absolute(path)?;
        let folder = path.parent().ok_or(io::ErrorKind::IsADirectory)?;
        fs::create_dir_all(folder).map_err(|error| io::Error::other(format!("no folder for it: {error}")))?;
        // Opened here, so that it gets the usual permissions and not a temporary file's.
        let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        file.write_all(text.as_bytes())?;
        file.as_file().sync_all()?;
        if overwrite { file.persist(&path) } else { file.persist_noclobber(&path) }?;
        Ok(())
    }
}

/// `UNPAN_PRESETS` if that is set, or else `unpan/presets` in the system's folder for settings. It may not
/// exist yet.
pub fn user_preset_folder() -> Option<PathBuf> {
    let chosen = std::env::var_os("UNPAN_PRESETS").filter(|folder| !folder.is_empty());
    chosen.map(PathBuf::from).or_else(|| Some(dirs::config_dir()?.join("unpan").join("presets")))
}

/// The preset files in `folder`, sorted. A folder that cannot be read has none.
pub fn user_preset_files(folder: &Path) -> Vec<PathBuf> {
    let is_preset = |path: &PathBuf| {
        let hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        !hidden
            && path.extension().is_some_and(|end| end.eq_ignore_ascii_case(PRESET_EXTENSION))
            && path.is_file()
    };
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut files: Vec<_> = entries.map(|entry| entry.path()).filter(is_preset).collect();
    files.sort();
    files
}

/// A file name, extension included, that is valid on every system and cannot leave its folder.
pub fn preset_file_name(name: &str) -> String {
    let safe = name.replace(|c: char| c.is_control() || r#"/\:*?"<>|"#.contains(c), "-");
    let edge = |c: char| c == '.' || c.is_whitespace();
    let safe = safe.trim_start_matches(edge);
    let stem = safe[..safe.floor_char_boundary(MAX_STEM_BYTES)].trim_end_matches(edge);
    let stem = if stem.is_empty() { "preset" } else { stem };
    let guard = if is_windows_device(stem) { "_" } else { "" };
    format!("{guard}{stem}.{PRESET_EXTENSION}")
}

/// Windows reserves these names, whatever follows a dot.
fn is_windows_device(stem: &str) -> bool {
    let base = stem.split('.').next().unwrap_or_default().trim_end().to_lowercase();
    let port = base.strip_suffix(char::is_numeric);
    matches!(&*base, "con" | "prn" | "aux" | "nul" | "conin$" | "conout$")
        || matches!(port, Some("com" | "lpt"))
}
