//! The parameter table, typed values and preset files.

mod frozen;
mod idle;
mod preset_files;
mod preset_text;
mod typed_values;
