//! The Voice mode, and the two buttons that use it.

use egui::vec2;
use unpan_controls::factory_preset;
use unpan_testkit::{dual_mono, mixed, panned, tone};

use crate::rig::Rig;

const MONO: &str = "This is mono, so position cannot split it.";

fn lit(rig: &Rig) -> [bool; 2] {
    ["Remove vocal", "Isolate vocal"].map(|name| rig.is_lit(name))
}

#[test]
fn voice_is_a_mode_of_its_own() {
    let mut rig = Rig::new("mode=matrix");
    rig.click("Mode: Voice");
    assert_eq!(rig.changed(), "target=voice");
    assert!(rig.is_lit("Mode: Voice") && !rig.is_lit("Mode: Adaptive"));
    rig.click("Mode: Center cut");
    assert!(rig.is_lit("Mode: Center cut") && !rig.is_lit("Mode: Voice") && !rig.shows("Sensitivity"));
    rig.click("Mode: Adaptive");
    assert_eq!(rig.changed(), "");
}

#[test]
fn with_the_voice_the_window_counts_only_for_the_backing() {
    let mut rig = Rig::new("target=voice");
    assert!(rig.is_greyed("Mask Left") && rig.is_greyed("Mask Softness") && !rig.is_greyed("Mask Floor"));
    assert!(!rig.shows("Keep Drums") && !rig.shows("Window") && rig.shows("Bottom edge"));
    rig.click("Field");
    rig.drag("Sensitivity", vec2(0.0, -55.0));
    rig.drag("Keep Backing", vec2(0.0, -110.0));
    assert_eq!(rig.changed(), "target=voice sensitivity=50% keep_backing=50%");
    assert!(!rig.is_greyed("Mask Left") && rig.shows("Window"));
}

#[test]
fn from_the_default_each_button_gives_its_preset_and_then_the_default() {
    for (button, preset, title) in
        [("Remove vocal", "karaoke", "Karaoke"), ("Isolate vocal", "isolate-vocal", "Isolate vocal")]
    {
        let mut rig = Rig::new("");
        rig.click(button);
        assert_eq!(rig.values(), factory_preset(preset).unwrap().values);
        assert_eq!(rig.node("Preset").value().unwrap(), title);
        rig.click(button);
        assert_eq!((rig.changed().as_str(), rig.node("Preset").value().unwrap().as_str()), ("", "Default"));
    }
}

#[test]
fn the_buttons_keep_the_tuning_and_put_back_what_was_there() {
    let tuning = [("mask_left", 50.0), ("band_low", 300.0), ("sensitivity", 20.0), ("right_gain", -2.0)];
    let mut rig = Rig::new("mode=center-cut left_solo=on center_gain=-4 sides_gain=-inf fx1_type=reverb");
    tuning.iter().for_each(|(id, value)| rig.automate(&format!("{id}={value}")));
    let before = rig.values();
    for (button, expected) in [("Remove vocal", [true, false]), ("Isolate vocal", [false, true])] {
        rig.click(button);
        assert!(rig.is_lit("Mode: Voice") && lit(&rig) == expected, "{}", rig.changed());
        tuning.iter().for_each(|(id, value)| assert_eq!(rig.value(id), *value));
    }
    assert_eq!(rig.value("center_gain"), -4.0);
    let session = rig.close();
    rig.open(session);
    rig.click("Isolate vocal");
    assert_eq!((rig.values(), lit(&rig)), (before, [false; 2]));
}

#[test]
fn what_is_tuned_while_a_button_is_on_stays() {
    let mut rig = Rig::new("mode=pan-mask");
    rig.click("Remove vocal");
    rig.automate("band_low=200 sensitivity=30");
    rig.click("Remove vocal");
    assert_eq!(rig.changed(), "mode=pan-mask band_low=200Hz sensitivity=30%");
}

#[test]
fn the_way_back_outlasts_undo_and_belongs_to_one_side() {
    let mut rig = Rig::new("mode=matrix");
    rig.clicks(&["Remove vocal", "Setting B", "Mode: Chain", "Isolate vocal", "Setting A"]);
    rig.clicks(&["Remove vocal", "Undo", "Remove vocal"]);
    assert_eq!(rig.changed(), "mode=matrix");
    rig.clicks(&["Remove vocal", "Copy to B", "Setting B", "Remove vocal"]);
    assert_eq!(rig.changed(), "mode=matrix");
}

#[test]
fn a_way_back_is_taken_only_once() {
    let mut rig = Rig::new("mode=matrix");
    rig.clicks(&["Remove vocal", "Remove vocal", "Mode: Voice", "Center Mute"]);
    assert_eq!(lit(&rig), [true, false]);
    rig.click("Remove vocal");
    assert_eq!(rig.changed(), "target=voice");
}

#[test]
fn a_button_is_lit_only_while_it_is_on() {
    let mut rig = Rig::new("center_gain=-inf");
    assert_eq!(lit(&rig), [false; 2]);
    rig.automate("target=voice");
    assert_eq!(lit(&rig), [true, false]);
    // It was never pressed, so only the voice comes back.
    rig.click("Remove vocal");
    assert_eq!((rig.changed().as_str(), lit(&rig)), ("target=voice", [false; 2]));
}

#[test]
fn mono_sound_gets_a_pointer_to_the_voice() {
    let [low, high] = [300.0, 1000.0].map(|hz| tone(hz, 0.2, 60_000));
    let mut rig = Rig::new("mode=center-cut");
    rig.play(&mixed(&[&panned(&low, -5.0), &panned(&high, 5.0)]));
    assert!(!rig.shows(MONO));
    for sound in [dual_mono(&low), panned(&low, -100.0)] {
        let mut rig = Rig::new("mode=center-cut");
        rig.play(&sound);
        assert!(rig.shows(MONO));
        rig.click("Use Voice");
        assert!(rig.changed() == "target=voice" && !rig.shows(MONO));
    }
}
