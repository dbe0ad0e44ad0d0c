//! Random use. The rig's host fails on any gesture that is malformed.

use egui::{Key, Rect, vec2};
use egui_kittest::kittest::NodeT;
use unpan_controls::{Values, factory_preset};
use unpan_editor::Layout;

use crate::rig::Rig;

fn set_at_random(rig: &mut Rig, random: &mut fastrand::Rng) {
    // A third at the ends of their ranges, where drawing divides by zero if it ever does.
    let values = Values::from_fn(|param| param.denormalize(1.5 * random.f32() - 0.25));
    *rig.plugin.parameters.0.lock().unwrap() = values;
}

#[test]
fn from_random_settings_the_editor_moves_only_what_it_is_asked_to() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut rig = Rig::new("");
    for round in 0..24 {
        set_at_random(&mut rig, &mut random);
        rig.automate("bypass=off");
        let before = rig.values();
        rig.wait(0.1);
        assert_eq!(rig.gestures(), [""; 0], "round {round}");

        rig.click("Next preset");
        let name = rig.node("Preset").value().unwrap();
        assert!(rig.values() == factory_preset(&name).expect(&name).values, "{name} in round {round}");
        rig.click("Undo");
        assert!(rig.values() == before, "undo of {name} in round {round}");
        rig.gestures();
    }
}

#[test]
fn random_use_of_random_settings_leaves_no_gesture_open() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut rig = Rig::sized("", Layout::Full.min_size());
    for round in 0..120 {
        if round % 12 == 0 {
            set_at_random(&mut rig, &mut random);
            rig.harness.key_press(Key::Escape);
            rig.harness.step();
        }
        let nodes = rig.harness.root().children_recursive();
        let controls: Vec<Rect> =
            nodes.filter(|node| node.accesskit_node().label().is_some()).map(|node| node.rect()).collect();
        let point = random.choice(controls).unwrap().center();
        let by =
            if random.bool() { vec2(random.f32() - 0.5, random.f32() - 0.5) * 900.0 } else { vec2(0.0, 0.0) };
        rig.press(point);
        rig.harness.hover_at(point + by);
        rig.release(point + by);
        assert!(rig.record.lock().unwrap().open.is_empty(), "round {round}");
    }
    assert!(rig.gestures().len() > 30);
}
