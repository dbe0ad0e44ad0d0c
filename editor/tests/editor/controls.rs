//! The habits of knobs, faders and buttons.

use egui::{Event, Key, Modifiers, vec2};
use unpan_controls::params;

use crate::rig::Rig;

#[test]
fn a_drag_is_one_gesture() {
    let mut rig = Rig::new("");
    // 220 points cover a knob's range.
    rig.drag("Mix", vec2(30.0, 55.0));
    assert_eq!(rig.changed(), "mix=75%");
    assert_eq!(rig.gestures(), ["mix"]);
}

#[test]
fn a_fader_goes_from_silence_to_its_top() {
    let mut rig = Rig::new("");
    rig.drag("Center Gain", vec2(0.0, 300.0));
    rig.drag("Sides Gain", vec2(0.0, -200.0));
    assert_eq!(rig.changed(), "center_gain=-infdB sides_gain=24dB");
    assert_eq!(rig.gestures(), ["center_gain", "sides_gain"]);
}

#[test]
fn shift_drags_ten_times_as_finely() {
    let mut rig = Rig::new("");
    rig.harness.event(Event::ModifiersChanged(Modifiers::SHIFT));
    rig.drag("Mix", vec2(0.0, 55.0));
    assert_eq!(rig.changed(), "mix=97.5%");
}

#[test]
fn a_click_changes_nothing_and_a_double_click_resets() {
    let mut rig = Rig::new("left_gain=-7");
    rig.click("Left Gain");
    assert_eq!((rig.changed().as_str(), rig.gestures().len()), ("left_gain=-7dB", 0));
    rig.double_click("Left Gain");
    assert_eq!(rig.changed(), "");
    assert_eq!(rig.gestures(), ["left_gain"]);
}

#[test]
fn turns_of_the_wheel_make_one_gesture() {
    let mut rig = Rig::new("");
    (0..3).for_each(|_| rig.scroll("Right Gain", -1.0));
    rig.wait(0.5);
    assert_eq!(rig.changed(), "right_gain=-1.5dB");
    assert_eq!(rig.gestures(), ["right_gain"]);
}

#[test]
fn the_wheel_leaves_the_slow_end_of_a_range() {
    let mut rig = Rig::new("center_gain=-inf");
    rig.scroll("Band Low", 1.0);
    rig.scroll("Center Gain", 1.0);
    assert!(rig.value("band_low") > 0.0 && rig.value("center_gain") > -120.0, "{}", rig.changed());
}

#[test]
fn values_can_be_typed() {
    let mut rig = Rig::new("");
    let cases = [
        ("Band High", "2.5k", Key::Enter),
        ("Mask Left", "40 L", Key::Tab),
        ("Balance", "99", Key::Enter),
        ("Mix", "5", Key::Escape),
    ];
    for (name, text, key) in cases {
        rig.click(&format!("Type {name}"));
        rig.type_then(text, key);
    }
    assert_eq!(rig.changed(), "mask_left=-40 band_high=2500Hz balance=12dB");
    assert_eq!(rig.gestures(), ["band_high", "mask_left", "balance"]);
}

#[test]
fn nonsense_stays_in_its_field_with_what_would_do() {
    let mut rig = Rig::new("");
    rig.click("Type Mix");
    rig.type_then("lots", Key::Enter);
    assert!(rig.node("New Mix").is_focused() && rig.shows("Mix takes 0 % to 100 %."));
    rig.click("Field");
    assert!(!rig.shows("New Mix") && rig.value("mix") == 100.0);
}

#[test]
fn the_keyboard_and_screen_readers_move_a_knob() {
    let mut rig = Rig::new("");
    rig.node("Mask Softness").focus();
    rig.harness.run_steps(2);
    (0..2).for_each(|_| rig.harness.key_press(Key::ArrowUp));
    rig.harness.step();
    rig.node("Mix").decrement_accesskit();
    rig.node("Keep Drums").set_value_accesskit(60.0);
    rig.wait(0.5);
    assert_eq!(rig.changed(), "mask_softness=12% keep_drums=60% mix=99%");
}

#[test]
fn the_space_bar_works_no_button() {
    let mut rig = Rig::new("");
    rig.node("Center Mute").focus();
    rig.harness.key_press(Key::Space);
    rig.harness.step();
    assert_eq!(rig.changed(), "");
    rig.harness.key_press(Key::Enter);
    rig.harness.step();
    assert_eq!(rig.changed(), "center_mute=on");
}

#[test]
fn automation_moves_the_controls_and_is_not_sent_back() {
    let mut rig = Rig::new("");
    rig.automate("center_gain=-6.5 fft_size=1024");
    assert_eq!(rig.node("Center Gain").value().unwrap(), "-6.5 dB");
    assert_eq!(rig.node("FFT Size").value().unwrap(), "1024");
    assert_eq!(rig.gestures().len(), 0);
}

#[test]
fn a_value_shows_before_the_host_takes_it_but_not_for_ever() {
    let mut rig = Rig::new("");
    rig.record.lock().unwrap().held_back = Some(Vec::new());
    rig.drag("Mix", vec2(0.0, 110.0));
    assert_eq!(rig.node("Mix").value().unwrap(), "50 %");
    rig.wait(0.6);
    assert_eq!(rig.node("Mix").value().unwrap(), "100 %");
}

#[test]
fn a_gesture_ends_however_the_drag_is_cut_short() {
    let interruptions: [fn(&mut Rig); 3] =
        [|rig| rig.automate("mode=matrix"), |rig| rig.harness.remove_cursor(), |rig| drop(rig.close())];
    for (index, interrupt) in interruptions.into_iter().enumerate() {
        let mut rig = Rig::new("");
        let knob = rig.rect("Mask Softness").center();
        rig.press(knob);
        rig.glide(knob, vec2(0.0, -22.0));
        assert_eq!(rig.record.lock().unwrap().open.len(), 1);
        interrupt(&mut rig);
        rig.wait(1.2);
        if index == 0 {
            rig.release(knob);
        }
        assert_eq!((rig.gestures(), rig.value("mask_softness")), (vec!["mask_softness".to_owned()], 20.0));
    }
}

#[test]
fn buttons_switches_and_lists_set_their_parameters() {
    let mut rig = Rig::new("");
    let clicks = [
        "Mode: Pan mask",
        "Left Solo",
        "Right Mute",
        "Auto Align",
        "FFT Size",
        "8192",
        "Latency: Low",
        "Bypass",
    ];
    clicks.into_iter().for_each(|name| rig.click(name));
    let expected =
        "mode=pan-mask left_solo=on right_mute=on auto_align=on fft_size=8192 latency=low bypass=on";
    assert_eq!(rig.changed(), expected);
    assert_eq!(rig.gestures().len(), 7);
}

#[test]
fn what_does_nothing_is_greyed_or_gone() {
    let mut rig = Rig::new("mode=center-cut auto_align=on");
    assert!(rig.is_greyed("Mask Left") && rig.is_greyed("Balance") && !rig.is_greyed("Band Low"));
    assert!(!rig.shows("Left edge") && rig.shows("Bottom edge"));
    rig.drag("Mask Left", vec2(0.0, 50.0));
    rig.scroll("Mask Left", 1.0);
    assert_eq!(rig.gestures().len(), 0);

    rig.automate("mode=matrix");
    assert!(rig.shows("Matrix IO: Encode") && !rig.shows("Band Low") && rig.is_greyed("FFT Size"));
    rig.automate("mode=chain hold_latency=on");
    assert!(!rig.shows("Center Gain") && !rig.is_greyed("Output Gain") && !rig.is_greyed("FFT Size"));
}

#[test]
fn every_parameter_has_a_control() {
    let mut rig = Rig::new("fx1_type=eq");
    let mut missing: Vec<_> =
        params().iter().filter(|param| !param.id.starts_with("fx") || param.id.starts_with("fx1")).collect();
    let mut look = |rig: &Rig| {
        missing.retain(|param| {
            !rig.shows(&param.name)
                && !rig.shows(&format!("{}: {}", param.name, capitalised(&param.format(param.default))))
        })
    };
    look(&rig);
    rig.automate("target=voice");
    look(&rig);
    rig.automate("mode=matrix");
    look(&rig);
    rig.click("Ducking");
    look(&rig);
    rig.click("FX1 EQ");
    for band in 1..=6 {
        rig.click(&format!("Band {band}"));
        look(&rig);
        rig.automate(&format!("fx1_eq_band{band}_shape=low-pass"));
        look(&rig);
    }
    for effect in ["fir", "saturation", "compressor", "delay", "reverb", "amp"] {
        rig.automate(&format!("fx1_type={effect}"));
        look(&rig);
    }
    // A slot's position is its tab's place in the row, the target is among the modes, and an instrument
    // among the channels.
    assert_eq!(
        missing.iter().map(|param| &param.id).collect::<Vec<_>>(),
        ["fx1_position", "target", "fx1_instrument"]
    );
}

fn capitalised(word: &str) -> String {
    word[..1].to_uppercase() + &word[1..]
}

#[test]
fn resting_on_a_control_explains_it() {
    let mut rig = Rig::new("");
    rig.node("Keep Drums").hover();
    rig.wait(1.0);
    assert!(rig.shows(unpan_controls::find("keep_drums").unwrap().help));
}
