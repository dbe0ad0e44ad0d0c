//! Adding, ordering and editing effects.

use egui::{Key, Modifiers, vec2};

use crate::rig::Rig;

fn add(rig: &mut Rig, effect: &str) {
    rig.click("Add effect");
    rig.click(effect);
}

#[test]
fn a_new_reverb_or_delay_is_mostly_dry() {
    let mut rig = Rig::new("");
    ["Reverb", "EQ", "Delay"].into_iter().for_each(|effect| add(&mut rig, effect));
    assert_eq!(rig.changed(), "fx1_type=reverb fx1_wet=20% fx2_type=eq fx3_type=delay fx3_wet=25%");
    assert!(rig.shows("FX3 Delay Feedback"));
}

#[test]
fn a_freed_slot_comes_back_fresh_and_last() {
    let mut rig = Rig::new("fx1_type=amp fx1_channel=side fx1_amp_gain=9 fx2_type=eq");
    rig.click("FX1 Amp");
    rig.click("Remove effect");
    assert!(rig.shows("Mask Left") && !rig.shows("FX1 Amp"));
    add(&mut rig, "Amp");
    assert_eq!(rig.changed(), "fx1_type=amp fx1_position=2 fx2_type=eq fx2_position=1");
}

#[test]
fn any_effect_can_be_replaced_or_removed_while_it_is_shown() {
    let mut rig = Rig::new("fx1_type=fir");
    rig.click("FX1 FIR filter");
    ["FX1 Type", "Compressor"].into_iter().for_each(|name| rig.click(name));
    assert!(rig.shows("FX1 Compressor Ratio"));
    rig.click("Remove effect");
    assert_eq!(rig.changed(), "");
}

#[test]
fn a_full_rack_takes_no_more() {
    let mut rig = Rig::new(&(1..=7).map(|n| format!("fx{n}_type=amp ")).collect::<String>());
    add(&mut rig, "Saturation");
    assert!(rig.shows("FX8 Saturation") && !rig.shows("Add effect"));
}

#[test]
fn reordering_writes_only_positions() {
    let mut rig = Rig::new("fx1_type=eq fx2_type=delay fx5_type=amp");
    let to_the_end = rig.rect("FX5 Amp").center() - rig.rect("FX1 EQ").center();
    rig.drag("FX1 EQ", to_the_end);
    assert_eq!(
        rig.changed(),
        "fx1_type=eq fx1_position=3 fx2_type=delay fx2_position=1 fx5_type=amp fx5_position=2"
    );
    assert_eq!(rig.gestures(), ["fx2_position", "fx5_position", "fx1_position"]);

    rig.drag("FX5 Amp", vec2(20.0, 0.0));
    assert_eq!(rig.gestures().len(), 0);
    rig.node("FX1 EQ").focus();
    rig.harness.key_press_modifiers(Modifiers::ALT, Key::ArrowLeft);
    rig.harness.run_steps(2);
    assert!(rig.rect("FX1 EQ").left() < rig.rect("FX5 Amp").left());
}

#[test]
fn one_channel_greys_what_needs_two() {
    let mut rig = Rig::new("fx1_type=amp");
    rig.click("FX1 Amp");
    assert!(!rig.is_greyed("FX1 Amp Pan"));
    ["FX1 Channel", "Mid", "FX1 On"].into_iter().for_each(|name| rig.click(name));
    assert_eq!(rig.changed(), "fx1_type=amp fx1_channel=mid fx1_on=off");
    assert!(rig.is_greyed("FX1 Amp Pan"));
}

#[test]
fn a_band_is_dragged_in_frequency_and_gain_and_scrolled_in_q() {
    let mut rig = Rig::new("fx1_type=eq fx1_eq_band2_freq=200 fx1_eq_band4_freq=2000 fx1_eq_band4_gain=9");
    rig.click("FX1 EQ");
    let a_decade_and_9_db = rig.rect("Band 4").center() - rig.rect("Band 2").center();
    rig.drag("Band 3", a_decade_and_9_db);
    assert!((rig.value("fx1_eq_band3_freq") - 7000.0).abs() < 1.0, "{}", rig.changed());
    assert_eq!(rig.value("fx1_eq_band3_gain"), 9.0);
    assert_eq!(rig.gestures(), ["fx1_eq_band3_freq", "fx1_eq_band3_gain"]);

    rig.scroll("Band 3", 3.0);
    assert!(rig.value("fx1_eq_band3_q") > 0.8);
    ["FX1 EQ Band3 Shape", "High pass"].into_iter().for_each(|name| rig.click(name));
    rig.drag("Band 3", vec2(0.0, 30.0));
    assert!(!rig.shows("FX1 EQ Band3 Gain") && rig.value("fx1_eq_band3_gain") == 9.0);
}
