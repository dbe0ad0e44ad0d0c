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
fn each_button_gives_its_preset_and_a_second_press_moves_only_the_fader() {
    for (button, preset, title, fader) in [
        ("Remove vocal", "karaoke", "Karaoke", "center_gain"),
        ("Isolate vocal", "isolate-vocal", "Isolate vocal", "sides_gain"),
    ] {
        let mut rig = Rig::new("");
        rig.click(button);
        assert_eq!(rig.values(), factory_preset(preset).unwrap().values);
        assert_eq!(rig.node("Preset").value().unwrap(), title);
        rig.gestures();
        rig.click(button);
        assert_eq!((rig.gestures(), rig.value(fader), lit(&rig)), (vec![fader.to_owned()], 0.0, [false; 2]));
    }
}

#[test]
fn the_faders_lane_alone_plays_back_what_was_heard_between_two_presses() {
    for start in
        ["", "mode=matrix center_gain=-4", "mode=center-cut left_solo=on right_mute=on sides_gain=-inf"]
    {
        let mut rig = Rig::new(start);
        let gain_db = rig.value("center_gain");
        rig.click("Remove vocal");
        let heard = rig.values();
        rig.click("Remove vocal");
        assert_eq!(rig.value("center_gain"), gain_db);
        rig.automate("center_gain=-inf");
        assert_eq!((rig.values(), lit(&rig)), (heard, [true, false]), "{start}");
    }
}

#[test]
fn the_buttons_keep_the_tuning_and_take_turns() {
    let tuning = [("mask_left", 50.0), ("band_low", 300.0), ("sensitivity", 20.0), ("right_gain", -2.0)];
    let mut rig = Rig::new("mode=center-cut left_solo=on center_gain=-4 sides_gain=3 fx1_type=reverb");
    tuning.iter().for_each(|(id, value)| rig.automate(&format!("{id}={value}")));
    for (button, expected) in [("Remove vocal", [true, false]), ("Isolate vocal", [false, true])] {
        rig.click(button);
        assert!(rig.is_lit("Mode: Voice") && lit(&rig) == expected, "{}", rig.changed());
        tuning.iter().for_each(|(id, value)| assert_eq!(rig.value(id), *value));
    }
    let session = rig.close();
    rig.open(session);
    rig.click("Isolate vocal");
    assert_eq!((["center_gain", "sides_gain"].map(|id| rig.value(id)), lit(&rig)), ([-4.0, 3.0], [false; 2]));
}

#[test]
fn the_way_back_outlasts_undo_and_belongs_to_one_side() {
    let mut rig = Rig::new("center_gain=-4");
    rig.clicks(&["Remove vocal", "Setting B", "Mode: Chain", "Isolate vocal", "Setting A"]);
    rig.clicks(&["Remove vocal", "Undo", "Remove vocal"]);
    assert_eq!(rig.value("center_gain"), -4.0);
    rig.clicks(&["Remove vocal", "Copy to B", "Setting B", "Remove vocal"]);
    assert_eq!(rig.value("center_gain"), -4.0);
}

#[test]
fn a_way_back_is_taken_only_once() {
    let mut rig = Rig::new("center_gain=-4");
    rig.clicks(&["Remove vocal", "Remove vocal"]);
    rig.automate("center_gain=-inf");
    rig.click("Remove vocal");
    assert_eq!(rig.value("center_gain"), 0.0);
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
