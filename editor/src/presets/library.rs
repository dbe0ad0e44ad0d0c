//! The factory presets and the user's.

use std::path::{Path, PathBuf};
use std::{fs, io};

use unpan_controls::{Preset, factory_presets, preset_file_name, user_preset_files};

pub struct Entry {
    pub name: String,
    pub is_factory: bool,
    /// The error names the file and the cause.
    pub preset: Result<Preset, String>,
    /// `None` for a factory preset.
    pub path: Option<PathBuf>,
}

pub struct Library {
    pub folder: Option<PathBuf>,
    /// The default, then the factory's, then the user's.
    pub entries: Vec<Entry>,
}

impl Library {
    /// What the preset with every control at its default is called.
    pub const DEFAULT: &str = "default";

    pub fn read(folder: Option<PathBuf>) -> Self {
        let description = "Every control at its default: the sound passes unchanged.".to_owned();
        let default = Preset { name: Self::DEFAULT.to_owned(), description, ..Preset::default() };
        let built_in = factory_presets().iter().filter(|preset| preset.name != Self::DEFAULT).cloned();
        let factory = [default].into_iter().chain(built_in).map(|preset| Entry {
            name: preset.name.clone(),
            is_factory: true,
            preset: Ok(preset),
            path: None,
        });
        let user = folder.iter().flat_map(|folder| user_preset_files(folder)).map(|path| {
            let preset = Preset::load(&path).map_err(|error| format!("{}: {error}", path.display()));
            let file_name = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            let name = preset.as_ref().map_or_else(|_| file_name(), |preset| preset.name.clone());
            Entry { name, is_factory: false, preset, path: Some(path) }
        });
        Self { entries: factory.chain(user).collect(), folder }
    }

    /// Reads the folder again, since another instance or the user may have changed it.
    pub fn refresh(&mut self) {
        *self = Self::read(self.folder.take());
    }

    /// No name stands for the default.
    pub fn index_of(&self, name: &str) -> Option<usize> {
        let name = if name.is_empty() { Self::DEFAULT } else { name };
        self.entries.iter().position(|entry| entry.name == name)
    }

    pub fn is_factory_name(&self, name: &str) -> bool {
        self.entries.iter().any(|entry| entry.is_factory && entry.name.eq_ignore_ascii_case(name))
    }

    /// Without `overwrite`, a preset of that name gives [`io::ErrorKind::AlreadyExists`].
    pub fn save(&mut self, mut preset: Preset, overwrite: bool) -> io::Result<()> {
        self.refresh();
        let folder = self
            .folder
            .as_ref()
            .ok_or_else(|| io::Error::other("there is no folder for presets; set UNPAN_PRESETS"))?;
        let namesake = self.index_of(&preset.name).map(|index| &self.entries[index]);
        if let Some(Entry { preset: Ok(old), .. }) = namesake {
            preset.description.clone_from(&old.description);
        }
        let path = namesake.and_then(|entry| entry.path.clone());
        let path = path.unwrap_or_else(|| folder.join(preset_file_name(&preset.name)));
        let outcome = preset.save(&path, overwrite);
        self.changed(&path, outcome)
    }

    /// Whether a preset other than the one in `own_file` has this name, or the file that it would get.
    pub fn is_taken(&self, name: &str, own_file: &Path) -> bool {
        // Some file systems tell no case from the other.
        let (name, file_name) = (name.to_lowercase(), preset_file_name(name).to_lowercase());
        self.entries.iter().filter(|entry| entry.path.as_deref() != Some(own_file)).any(|entry| {
            let file = entry.path.as_deref().and_then(Path::file_name).unwrap_or_default();
            entry.name.to_lowercase() == name || file.to_string_lossy().to_lowercase() == file_name
        })
    }

    pub fn rename(&mut self, path: &Path, name: &str) -> io::Result<()> {
        self.refresh();
        if self.is_taken(name, path) {
            return Err(io::Error::other(format!("another preset is called “{name}”")));
        }
        self.changed(path, super::renaming::rename(path, name))
    }

    pub fn delete(&mut self, path: &Path) -> io::Result<()> {
        self.changed(path, fs::remove_file(path))
    }

    /// Reads the folder again, and names the file in an error.
    fn changed(&mut self, path: &Path, outcome: io::Result<()>) -> io::Result<()> {
        self.refresh();
        outcome.map_err(|error| io::Error::new(error.kind(), format!("{}: {error}", path.display())))
    }
}
