//! Preset files: TOML with a format version, a name, and the settings that are not at their default.

mod encoding;
mod parse;
mod store;

use std::fmt;

use toml::{Table, Value};

use crate::{FORMAT, Values};
pub use store::{preset_file_name, user_preset_files, user_preset_folder};

/// The file name extension of a preset.
pub const PRESET_EXTENSION: &str = "toml";
/// Ten times a UTF-16 file that sets every parameter.
const MAX_BYTES: usize = 1 << 19;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Preset {
    pub name: String,
    pub description: String,
    pub values: Values,
}

/// Why a preset cannot be read, in one line.
#[derive(Clone, Debug, PartialEq)]
pub struct PresetError(String);

impl fmt::Display for PresetError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for PresetError {}

impl Preset {
    /// Reads a preset file's contents. What it leaves out is at the default of its format.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, PresetError> {
        if bytes.len() > MAX_BYTES {
            return Err(PresetError(format!("too large for a preset (over {} KiB)", MAX_BYTES / 1024)));
        }
        parse::parse(&encoding::decode(bytes)?)
    }

    /// The contents of its file.
    pub fn to_text(&self) -> String {
        let settings =
            self.values.changed().map(|(param, value)| (param.id.clone(), param.format(value).into()));
        let mut file = Table::new();
        file.insert("format".into(), i64::from(FORMAT).into());
        file.insert("name".into(), self.name.as_str().into());
        file.insert("description".into(), self.description.as_str().into());
        file.insert("settings".into(), Value::Table(settings.collect()));
        file.to_string()
    }
}
