//! Drums, Bass and Other in the full editor.

use egui::vec2;

use crate::rig::Rig;

const SIDES: &str = "Left, Right and Sides";

#[test]
fn the_voice_mode_has_a_strip_for_each_instrument() {
    let mut rig = Rig::new("");
    assert!(!rig.shows("Drums Gain") && rig.shows("Left Gain"));
    rig.click("Mode: Voice");
    rig.drag("Drums Gain", vec2(0.0, 300.0));
    rig.clicks(&["Bass Mute", "Other Solo"]);
    assert_eq!(rig.changed(), "target=voice drums_gain=-infdB bass_mute=on other_solo=on");
    assert!(!rig.shows("Left Gain") && !rig.shows("Sides Gain"));
}

#[test]
fn left_right_and_sides_show_whenever_one_is_not_neutral_and_on_request() {
    let mut rig = Rig::new("target=voice");
    let drums = rig.rect("Drums Gain");
    for (on, off) in [
        ("left_gain=-1", "left_gain=0"),
        ("right_solo=on", "right_solo=off"),
        ("sides_gain=2", "sides_gain=0"),
    ] {
        rig.automate(on);
        assert!(rig.shows("Left Mute") && rig.shows("Sides Gain") && rig.rect("Drums Gain") == drums, "{on}");
        rig.automate(off);
        assert!(!rig.shows("Sides Gain"), "{off}");
    }
    for is_shown in [true, false] {
        rig.click(SIDES);
        assert_eq!(rig.shows("Sides Gain"), is_shown);
    }
}

#[test]
fn a_side_strip_does_not_go_from_under_the_pointer() {
    let mut rig = Rig::new("target=voice left_mute=on");
    let button = rig.rect("Left Mute").center();
    rig.press(button);
    rig.harness.event(egui::Event::PointerButton {
        pos: button,
        button: egui::PointerButton::Primary,
        pressed: false,
        modifiers: egui::Modifiers::NONE,
    });
    rig.wait(0.5);
    assert!(rig.changed() == "target=voice" && rig.shows("Left Mute"));
    rig.node("Mix").hover();
    rig.wait(0.2);
    assert!(!rig.shows("Left Mute"));
}

#[test]
fn focus_brings_a_window_of_its_own_that_leaves_the_vocals_band_alone() {
    let mut rig = Rig::new("target=voice band_low=100 band_high=5000");
    assert!(rig.is_greyed("Mask Left") && !rig.shows("Other's window"));
    rig.drag("Other Focus", vec2(0.0, -220.0));
    let position = rig.rect("Other's window").width() / 20.0;
    rig.drag("Other's window", vec2(-50.0 * position, -40.0));
    assert_eq!(
        rig.changed(),
        "mask_left=-60 mask_right=-40 band_low=100Hz band_high=5000Hz target=voice other_focus=100%"
    );
    assert!(
        !rig.is_greyed("Mask Left")
            && !rig.is_greyed("Source Width")
            && rig.rect("Bottom edge").width() > 199.0 * position
    );
}

#[test]
fn one_list_puts_an_effect_on_a_channel_or_an_instrument() {
    let mut rig = Rig::new("fx1_type=amp fx1_channel=mid");
    rig.clicks(&["FX1 Amp", "FX1 Channel", "Drums"]);
    assert_eq!(rig.changed(), "fx1_type=amp fx1_channel=mid fx1_instrument=drums");
    assert!(rig.shows("FX1 acts on a stem that only Voice has.") && !rig.is_greyed("FX1 Amp Pan"));
    rig.clicks(&["Use Voice", "Add effect", "Compressor"]);
    assert!(rig.node("FX2 Channel").value().unwrap() == "Drums" && !rig.shows("Use Voice"));
    rig.clicks(&["FX2 Channel", "Vocals"]);
    assert_eq!(
        rig.changed(),
        "fx1_type=amp fx1_channel=mid fx2_type=compressor fx2_channel=center-stem target=voice fx1_instrument=drums"
    );
}

#[test]
fn remove_vocal_leaves_the_instruments_alone_and_isolate_vocal_lifts_their_solos() {
    let mut rig = Rig::new("target=voice drums_solo=on bass_mute=on");
    assert!(!rig.is_lit("Remove vocal"));
    rig.clicks(&["Remove vocal", "Remove vocal"]);
    assert_eq!(["center_gain", "drums_solo", "bass_mute"].map(|id| rig.value(id)), [0.0, 1.0, 1.0]);
    rig.click("Isolate vocal");
    assert!(rig.is_lit("Isolate vocal") && rig.value("drums_solo") == 0.0);
}
