//! Random use. The rig's host fails on any gesture that is malformed.

use egui::{Key, Rect, vec2};
use egui_kittest::kittest::NodeT;
use unpan::editor::Memory;
use unpan_controls::Values;

use crate::rig::Rig;

#[test]
fn random_use_of_random_settings_leaves_no_gesture_open() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut rig = Rig::sized("", Memory::MIN_SIZE);
    for round in 0..120 {
        if round % 12 == 0 {
            // A third at the ends of their ranges, where drawing divides by zero if it ever does.
            let values = Values::from_fn(|param| param.denormalize(1.5 * random.f32() - 0.25));
            *rig.plugin.parameters.0.lock().unwrap() = values;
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
