//! The one table of parameters that serves the host, the editor, presets and the command line.
#![forbid(unsafe_code)]

mod factory;
mod need;
mod param;
mod preset;
mod table;
mod text;
mod values;

pub use factory::{factory_preset, factory_presets};
pub use param::{FORMAT, Kind, Param, Range, Unit};
pub use preset::{
    PRESET_EXTENSION, Preset, PresetError, preset_file_name, user_preset_files, user_preset_folder,
};
pub use table::{UnknownId, find, params};
pub use text::BadValue;
pub use values::{SettingError, Values};
