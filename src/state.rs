//! Makes a state from any source safe to load.
//!
//! The framework saves JSON: `params` holds each parameter's plain value (a choice as its index), and
//! `fields` holds the format version and whatever the editor keeps. It checks nothing when it loads.

use nice_plug::plugin::{ParamValue, PluginState};
use unpan_controls::{FORMAT, Kind, Param, params};

const FORMAT_KEY: &str = "unpan_format";

pub fn format_field() -> (String, String) {
    (FORMAT_KEY.to_owned(), FORMAT.to_string())
}

/// Leaves `state` with one valid value for every parameter: its own, the nearest, or the default. What it lacks
/// sounds as it did when the state was saved, and what a later version added is dropped.
/// Another plugin's state is emptied, so that loading it changes nothing.
pub fn filter(state: &mut PluginState) {
    let format = state.fields.get(FORMAT_KEY).and_then(|format| format.trim().parse().ok()).unwrap_or(1);
    let mut saved = std::mem::take(&mut state.params);
    for param in params() {
        let value = saved.remove(&param.id).and_then(|value| read(param, &value));
        state.params.insert(param.id.clone(), write(param, value.unwrap_or(param.default_in(format))));
    }
    let has_unknown_ids = !saved.is_empty();
    if has_unknown_ids && !state.fields.contains_key(FORMAT_KEY) {
        state.params.clear();
        state.fields.clear();
    }
}

fn read(param: &Param, saved: &ParamValue) -> Option<f32> {
    let value = match saved {
        ParamValue::F32(value) => *value,
        ParamValue::I32(value) => *value as f32,
        ParamValue::Bool(on) => f32::from(*on),
        ParamValue::String(text) => typed(param, text)?,
    };
    let (min, max) = param.bounds();
    match param.kind {
        // Not rounded: a host expects to read back exactly what it saved.
        Kind::Number(_) => (!value.is_nan()).then(|| value.clamp(min, max)),
        // The last choice is no nearer to an unknown one than any other.
        Kind::Switch | Kind::Choice(_) => (min..=max).contains(&value).then(|| value.round()),
    }
}

/// Reads text from a host or a state. Neither can show an error, so a number beyond the range goes to
/// the range's end.
pub fn typed(param: &Param, text: &str) -> Option<f32> {
    param.parse(text).map_or_else(|error| error.nearest, Some)
}

fn write(param: &Param, value: f32) -> ParamValue {
    match param.kind {
        Kind::Number(_) => ParamValue::F32(value),
        Kind::Switch => ParamValue::Bool(value > 0.5),
        Kind::Choice(_) => ParamValue::I32(value as i32),
    }
}
