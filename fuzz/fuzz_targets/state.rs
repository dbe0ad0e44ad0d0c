//! A host's saved state: the filter leaves nothing, or a valid value for every parameter.
#![no_main]

use nice_plug::params::Params;
use nice_plug::plugin::{ParamValue, PluginState};
use std::sync::LazyLock;
use unpan::UnpanParams;
use unpan_controls::{Kind, params};

static PLUGIN: LazyLock<UnpanParams> = LazyLock::new(UnpanParams::default);

libfuzzer_sys::fuzz_target!(|json: &[u8]| {
    let Ok(mut state) = serde_json::from_slice::<PluginState>(json) else { return };
    unpan::state::filter(&mut state);
    PLUGIN.deserialize_fields(&state.fields);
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
