//! Undo, redo and the A/B comparison.

use egui::{Key, Modifiers, vec2};

use crate::rig::Rig;

#[test]
fn undo_and_redo_go_by_whole_edits() {
    let mut rig = Rig::new("");
    assert!(rig.is_greyed("Undo") && rig.is_greyed("Redo"));
    let edits: [fn(&mut Rig); 3] = [
        |rig| rig.drag("Window", vec2(80.0, 0.0)),
        |rig| rig.click("Next preset"),
        |rig| ["Add effect", "Reverb"].into_iter().for_each(|name| rig.click(name)),
    ];
    let state = |rig: &Rig| (rig.changed(), rig.node("Preset").value());
    let mut states = vec![state(&rig)];
    for edit in edits {
        edit(&mut rig);
        rig.harness.step();
        states.push(state(&rig));
    }
    for (button, index) in
        [("Undo", 2), ("Undo", 1), ("Undo", 0), ("Redo", 1), ("Redo", 2), ("Redo", 3), ("Undo", 2)]
    {
        rig.click(button);
        assert_eq!(state(&rig), states[index]);
    }
    rig.click("Center Solo");
    assert!(rig.is_greyed("Redo"));
}

#[test]
fn undo_leaves_automation_and_bypass_alone() {
    let mut rig = Rig::new("");
    rig.click("Left Mute");
    rig.automate("mix=40");
    rig.click("Bypass");
    rig.click("Undo");
    assert_eq!(rig.changed(), "mix=40% bypass=on");
}

#[test]
fn a_and_b_keep_their_own_settings_and_history() {
    let mut rig = Rig::new("mix=50");
    ["Left Mute", "Setting B"].into_iter().for_each(|name| rig.click(name));
    assert_eq!(rig.changed(), "left_mute=on mix=50%");
    assert!(rig.is_greyed("Undo"));
    ["Right Solo", "Setting A"].into_iter().for_each(|name| rig.click(name));
    assert_eq!(rig.changed(), "left_mute=on mix=50%");

    ["Undo", "Copy to B", "Setting B"].into_iter().for_each(|name| rig.click(name));
    assert_eq!(rig.changed(), "mix=50%");
    rig.click("Undo");
    assert_eq!(rig.changed(), "left_mute=on right_solo=on mix=50%");
}

#[test]
fn the_history_and_the_other_side_outlast_the_window() {
    let mut rig = Rig::new("");
    ["Setting B", "Left Mute", "Right Mute"].into_iter().for_each(|name| rig.click(name));
    let session = rig.close();
    rig.open(session);
    rig.click("Undo");
    assert_eq!(rig.changed(), "left_mute=on");
    rig.click("Setting A");
    assert_eq!(rig.changed(), "");
}

#[test]
fn the_usual_keys_undo_and_redo_but_not_while_a_value_is_typed() {
    let mut rig = Rig::new("");
    rig.clicks(&["Left Mute", "Right Mute"]);
    let press = |rig: &mut Rig, modifiers, key| {
        rig.harness.key_press_modifiers(modifiers, key);
        rig.harness.step();
        rig.changed()
    };
    assert_eq!(press(&mut rig, Modifiers::NONE, Key::Z), "left_mute=on right_mute=on");
    assert_eq!(press(&mut rig, Modifiers::COMMAND, Key::Z), "left_mute=on");
    assert_eq!(press(&mut rig, Modifiers::COMMAND, Key::Z), "");
    assert_eq!(press(&mut rig, Modifiers::COMMAND | Modifiers::SHIFT, Key::Z), "left_mute=on");
    assert_eq!(press(&mut rig, Modifiers::COMMAND, Key::Y), "left_mute=on right_mute=on");
    rig.click("Type Mix");
    assert_eq!(press(&mut rig, Modifiers::COMMAND, Key::Z), "left_mute=on right_mute=on");
}
