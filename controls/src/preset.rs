//! Preset files: TOML with a format version, a name, and the settings that are not at their default.

use std::fmt;

use toml::{Table, Value};

use crate::Values;

/// The file name extension of a preset.
pub const PRESET_EXTENSION: &str = "toml";
const FORMAT: i64 = 1;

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
    /// Reads a preset file's contents. What it leaves out is at its default.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, PresetError> {
        let error = |cause: &dyn fmt::Display| PresetError(cause.to_string());
        let text = std::str::from_utf8(bytes).map_err(|e| error(&e))?;
        let file: Table = text.parse().map_err(|e: toml::de::Error| error(&e.message()))?;
        let field = |key| file.get(key).and_then(Value::as_str).unwrap_or_default().to_owned();
        let mut values = Values::default();
        for (id, value) in file.get("settings").and_then(Value::as_table).into_iter().flatten() {
            let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
            values.set_text(id, &text).map_err(|e| error(&e))?;
        }
        Ok(Self { name: field("name"), description: field("description"), values })
    }

    /// The contents of its file.
    pub fn to_text(&self) -> String {
        let settings =
            self.values.changed().map(|(param, value)| (param.id.clone(), param.format(value).into()));
        let mut file = Table::new();
        file.insert("format".into(), FORMAT.into());
        file.insert("name".into(), self.name.as_str().into());
        file.insert("description".into(), self.description.as_str().into());
        file.insert("settings".into(), Value::Table(settings.collect()));
        file.to_string()
    }
}
