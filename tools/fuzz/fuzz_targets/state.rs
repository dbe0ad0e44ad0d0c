//! A host's saved state: the filter leaves nothing, or a valid value for every parameter.
#![no_main]

// Linking the plugin would mean instrumenting a whole GUI toolkit.
#[path = "../../../editor/src/memory.rs"]
mod memory;
#[allow(dead_code, reason = "only loading is fuzzed")]
#[path = "../../../src/state.rs"]
mod state;

use memory::Memory;
use nice_plug::plugin::{ParamValue, PluginState};
use unpan_controls::{Kind, params};

libfuzzer_sys::fuzz_target!(|json: &[u8]| {
    let Ok(mut state) = serde_json::from_slice::<PluginState>(json) else { return };
    state::filter(&mut state);

    let (editor, reopened) = (Memory::default(), Memory::default());
    editor.load(&state.fields);
    reopened.load(&editor.save().collect());
    assert_eq!(*reopened.get(), *editor.get());

    if state.params.is_empty() {
        return assert!(state.fields.is_empty());
    }
    assert_eq!(state.params.len(), params().len());
    for param in params() {
        let value = match (&param.kind, &state.params[&param.id]) {
            (Kind::Number(_), ParamValue::F32(value)) => *value,
            (Kind::Switch, ParamValue::Bool(on)) => f32::from(*on),
            (Kind::Choice(_), ParamValue::I32(index)) => *index as f32,
            (_, value) => panic!("{} cannot be {value:?}", param.id),
        };
        let (min, max) = param.bounds();
        assert!((min..=max).contains(&value), "{} is {value}", param.id);
    }
});
