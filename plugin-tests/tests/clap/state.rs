use serde_json::{Value, json};
use unpan_controls::params;
use unpan_host::signal::{is_finite, noise};
use unpan_host::{Instance, Move, Setup};

use crate::{RATE, load, play, start};

/// Saved by version 0.1.0, with no parameter at its default.
const FORMAT_1: &str = include_str!("../../fixtures/state-1.json");
/// The same for the format that brought `source_width`.
const FORMAT_2: &str = include_str!("../../fixtures/state-2.json");
const REMIX_FORMAT_2: &str = include_str!("../../fixtures/remix-state-2.json");

/// CLAP states have their length in front.
fn framed(json: &[u8]) -> Vec<u8> {
    [&(json.len() as u64).to_le_bytes(), json].concat()
}

fn saved(plugin: &mut Instance) -> Value {
    serde_json::from_slice(&plugin.save_state().unwrap()[8..]).unwrap()
}

/// Loads a state of Unpan's that holds only `params`.
fn load_params(plugin: &mut Instance, format: &str, params: Value) {
    let state = json!({ "params": params, "fields": { "unpan_format": format } });
    plugin.load_state(&framed(state.to_string().as_bytes())).unwrap();
}

#[track_caller]
fn assert_shows(plugin: &mut Instance, expected: &[(&str, &str)]) {
    for (id, text) in expected {
        assert_eq!(plugin.text(id).unwrap(), *text, "{id}");
    }
}

#[test]
fn a_state_carries_its_format_version() {
    assert_eq!(saved(&mut load("Unpan", ""))["fields"]["unpan_format"], "2");
}

/// Loads `fixture`, and checks that every value of it would be saved again.
fn open_whole(name: &str, fixture: &str) -> Instance {
    let mut plugin = load(name, "");
    plugin.load_state(&framed(fixture.as_bytes())).unwrap();
    let state = saved(&mut plugin);
    for (id, value) in serde_json::from_str::<Value>(fixture).unwrap()["params"].as_object().unwrap() {
        assert_eq!(state["params"][id], *value, "{id}");
    }
    plugin
}

#[test]
fn a_format_2_state_opens_whole() {
    assert_shows(&mut open_whole("Unpan", FORMAT_2), &[("drums_mute", "on"), ("target", "voice")]);
    assert_shows(
        &mut open_whole("Unpan Remix", REMIX_FORMAT_2),
        &[("other_focus", "72 %"), ("latency", "low")],
    );
}

#[test]
fn a_state_from_before_source_width_keeps_its_pinpoint_center_also_once_saved_again() {
    for name in ["Unpan", "Unpan Stems"] {
        let (mut old, mut reopened) = (open_whole(name, FORMAT_1), load(name, ""));
        assert_shows(&mut reopened, &[("source_width", "100 %")]);
        reopened.load_state(&old.save_state().unwrap()).unwrap();
        assert_shows(
            &mut reopened,
            &[("source_width", "0 %"), ("duck_sides", "0 %"), ("drums_gain", "0 dB")],
        );
    }
    let mut plugin = load("Unpan", "source_width=40");
    for (format, width) in [("2", "100 %"), ("1", "0 %")] {
        load_params(&mut plugin, format, json!({}));
        assert_shows(&mut plugin, &[("source_width", width)]);
    }
}

#[test]
fn a_format_1_state_opens_whole() {
    let mut plugin = open_whole("Unpan", FORMAT_1);
    let expected =
        [("mode", "pan-mask"), ("center_gain", "-inf dB"), ("fft_size", "2048"), ("fx8_type", "reverb")];
    assert_shows(&mut plugin, &expected);
}

#[test]
fn any_settings_come_back_exactly_in_either_plugin() {
    let mut rng = fastrand::Rng::with_seed(1);
    let input = noise(2, RATE / 2);
    for travel in [None, None, Some(0.0), Some(1.0)] {
        let mut original = load("Unpan", "");
        let moves = original.params().iter().map(|param| {
            let value = param.max * travel.unwrap_or_else(|| rng.f64());
            Move { at: 0, clap_id: param.clap_id, value, modulation: false }
        });
        original.flush(&moves.collect::<Vec<_>>());
        original.activate(Setup::default()).unwrap();

        let mut copy = start("Unpan Stems", "center_mute=on");
        copy.load_state(&original.save_state().unwrap()).unwrap();
        assert_eq!(saved(&mut copy), saved(&mut original));
        copy.activate(Setup::default()).unwrap();
        assert!(play(&mut copy, &input)[..2] == play(&mut original, &input));
    }
}

#[test]
fn what_a_state_lacks_goes_back_to_its_default() {
    let mut plugin = load("Unpan", "center_gain=-6 mode=matrix");
    load_params(&mut plugin, "1", json!({ "mix": { "f32": 40.0 } }));
    assert_shows(&mut plugin, &[("mix", "40 %"), ("center_gain", "0 dB"), ("mode", "adaptive")]);
}

#[test]
fn a_later_versions_state_loads_as_far_as_it_is_understood() {
    let mut plugin = load("Unpan", "");
    let params =
        json!({ "mix": { "f32": 40.0 }, "height_gain": { "f32": 1.0 }, "mode": { "string": "min-bin" } });
    load_params(&mut plugin, "3", params);
    assert_shows(&mut plugin, &[("mix", "40 %"), ("mode", "min-bin"), ("source_width", "100 %")]);
}

#[test]
fn values_out_of_range_are_clamped_and_unknown_choices_become_defaults() {
    let mut plugin = start("Unpan", "mode=matrix");
    load_params(
        &mut plugin,
        "1",
        json!({ "left_gain": { "f32": 1e30 }, "mix": { "i32": -5 }, "mode": { "i32": 99 } }),
    );
    assert_shows(&mut plugin, &[("left_gain", "24 dB"), ("mix", "0 %"), ("mode", "adaptive")]);
    assert_eq!(saved(&mut plugin)["params"]["left_gain"]["f32"], 24.0);

    for value in [
        json!({ "f32": -1e300 }),
        json!({ "i32": i32::MAX }),
        json!({ "bool": true }),
        json!({ "string": "\0" }),
    ] {
        load_params(&mut plugin, "1", params().iter().map(|param| (&param.id, value.clone())).collect());
        assert!(is_finite(&play(&mut plugin, &noise(3, RATE / 4))), "{value}");
        assert_eq!(saved(&mut plugin)["params"].as_object().unwrap().len(), params().len());
    }
}

#[test]
fn a_truncated_or_foreign_state_changes_nothing() {
    let mut plugin = start("Unpan", "center_gain=-6 mix=70");
    let before = plugin.save_state().unwrap();
    let other = load("Unpan", "").save_state().unwrap();

    let truncated = [0, 7, 8, 9, other.len() / 2, other.len() - 1].map(|length| other[..length].to_vec());
    let endless = [&u64::MAX.to_le_bytes(), &other[8..]].concat();
    let strange =
        [&b"<?xml version=\"1.0\"?><PARAMS/>"[..], b"[]", b"{}", &[0xff; 64], &[b'['; 100_000]].map(framed);
    for (case, state) in truncated.iter().chain([&endless]).chain(&strange).enumerate() {
        assert!(plugin.load_state(state).is_err(), "case {case}");
    }

    let sibling = json!({ "version": "1.0", "params": { "mix": { "f32": 0.5 }, "cutoff": { "f32": 9.0 } }, "fields": {} });
    plugin.load_state(&framed(sibling.to_string().as_bytes())).unwrap();
    assert!(plugin.save_state().unwrap() == before);
}
