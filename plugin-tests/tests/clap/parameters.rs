use std::collections::HashSet;

use unpan_controls::{Kind, params};

use crate::{load, start_vst3};

#[test]
fn every_control_is_a_host_parameter_with_an_id_of_its_own() {
    for name in ["Unpan", "Unpan Stems"] {
        let plugin = load(name, "");
        let shown: Vec<_> = plugin.params().iter().map(|param| (&param.id, &param.group)).collect();
        assert_eq!(shown, params().iter().map(|param| (&param.id, &param.group)).collect::<Vec<_>>());
        // Hosts know a parameter by a 31-bit hash of its id.
        let hashes: HashSet<_> = plugin.params().iter().map(|param| param.clap_id).collect();
        assert_eq!(hashes.len(), params().len());
    }
}

#[test]
fn all_are_automatable_but_those_that_set_latency() {
    for param in load("Unpan", "").params() {
        let id = param.id.as_str();
        let sets_latency =
            ["fft_size", "latency", "hold_latency"].contains(&id) || id.ends_with("_fir_length");
        assert_eq!(param.automatable, !sets_latency, "{id}");
        assert_eq!(param.is_bypass, id == "bypass", "{id}");
    }
}

#[test]
fn choices_and_nothing_else_can_be_shown_as_menus() {
    let (clap, vst3) = (load("Unpan", ""), start_vst3("Unpan", "").params());
    assert_eq!(vst3.len(), params().len());
    for ((param, clap), vst3) in params().iter().zip(clap.params()).zip(vst3) {
        let is_choice = matches!(param.kind, Kind::Choice(_));
        assert_eq!((clap.is_enum, vst3.is_list), (is_choice, is_choice), "{}", param.id);
    }
}

#[test]
fn a_host_that_asks_past_the_last_parameter_is_refused() {
    let (mut plugin, count) = (load("Unpan", ""), params().len() as u32);
    assert_eq!([count - 1, count, u32::MAX].map(|index| plugin.describes(index)), [true, false, false]);
}

/// While it plays, the value comes with the sound, on its sample.
#[test]
fn a_vst3_takes_a_value_from_the_hosts_ui_thread_only_while_it_is_stopped() {
    let plugin = start_vst3("Unpan", "");
    let mix = plugin.params().iter().find(|param| param.name == "Mix").unwrap().id;
    assert_eq!(plugin.show_value(mix, 0.25), 1.0);
    plugin.stop();
    assert_eq!(plugin.show_value(mix, 0.25), 0.25);
}

#[test]
fn every_value_survives_the_trip_through_the_host() {
    let mut plugin = load("Unpan", "");
    let mut rng = fastrand::Rng::with_seed(1);
    for param in params() {
        assert_eq!(plugin.text(&param.id).unwrap(), param.format(param.default), "{}", param.id);
        for travel in [0.0, 1.0, rng.f32(), rng.f32()] {
            let text = param.format(param.denormalize(travel));
            plugin.set(&param.id, &text).unwrap();
            assert_eq!(plugin.text(&param.id).unwrap(), text, "{}", param.id);
        }
    }
}

#[test]
fn typed_text_is_read_and_shown_with_its_unit() {
    let mut plugin = load("Unpan", "");
    for (id, typed, shown) in [
        ("center_gain", "-6,5", "-6.5 dB"),
        ("center_gain", "-INF", "-inf dB"),
        ("center_gain", "100 dB", "24 dB"),
        ("band_low", "0.12k", "120 Hz"),
        ("mix", "50%", "50 %"),
        ("mode", "Pan Mask", "pan-mask"),
        ("fft_size", "512", "512"),
        ("bypass", "ON", "on"),
    ] {
        plugin.set(id, typed).unwrap();
        assert_eq!(plugin.text(id).unwrap(), shown);
    }
    for (id, typed) in [("center_gain", "loud"), ("center_gain", "nan"), ("mode", "7"), ("bypass", "")] {
        assert!(plugin.set(id, typed).is_err(), "{id}={typed}");
    }
}

#[test]
fn remote_pages_start_with_the_stems_and_reach_every_automatable_control() {
    let mut plugin = load("Unpan", "");
    let pages = plugin.remote_pages();
    assert_eq!(pages[0].0, "Stems");
    assert_eq!(pages[0].1[..3], ["left_gain", "center_gain", "right_gain"]);
    let on_a_page: HashSet<_> = pages.iter().flat_map(|(_, ids)| ids).collect();
    for param in params() {
        let (id, wanted) = (&param.id, param.automatable);
        assert_eq!(on_a_page.contains(id), wanted, "{id}: mend the pages in src/remote_controls.rs");
    }
}
