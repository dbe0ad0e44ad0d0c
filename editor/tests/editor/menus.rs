//! The menu of a right-click, and the tooltips.

use egui::{Key, Order, Rect, vec2};
use egui_kittest::kittest::Queryable;
use unpan_editor::Layout;

use crate::rig::Rig;

#[test]
fn every_kind_of_control_names_its_lane_and_resets() {
    let cases = [
        ("band_low=300", "Band Low", "Band Low", "Reset to 0 Hz"),
        ("align=1", "Type Align", "Align", "Reset to 0.00 ms"),
        ("center_gain=-3", "Center Gain", "Center Gain", "Reset to 0.0 dB"),
        ("left_mute=on", "Left Mute", "Left Mute", "Reset to Off"),
        ("auto_align=on", "Auto Align", "Auto Align", "Reset to Off"),
        ("fft_size=512", "FFT Size", "FFT Size", "Reset to 4096"),
        ("latency=low", "Latency: Low", "Latency", "Reset to Full"),
        ("band_high=900", "Top edge", "Band High", "Reset to 20.0 kHz"),
        ("mask_left=-40 mask_right=60", "Window", "Mask Right", "Reset"),
        ("target=voice", "Mode: Voice", "Target", "Reset"),
    ];
    let mut rig = Rig::new("");
    for (setting, control, lane, reset) in cases {
        rig.automate(setting);
        let before = rig.changed();
        rig.right_click(control);
        assert!(rig.shows(&format!("In the host: {lane}")) && rig.changed() == before, "{control}");
        rig.click(reset);
        assert_eq!(rig.changed(), "", "{control}");
    }
}

#[test]
fn the_menu_takes_a_typed_value() {
    let mut rig = Rig::new("");
    let cases = [
        ("Mix", "40", Key::Enter),
        ("Bottom edge", "1.5k", Key::Enter),
        ("FFT Size", "1024", Key::Enter),
        ("Balance", "3", Key::Escape),
    ];
    for (control, text, key) in cases {
        rig.right_click(control);
        rig.click("Type a value…");
        rig.type_then(text, key);
    }
    assert_eq!(rig.changed(), "band_low=1500Hz fft_size=1024 mix=40%");
    assert_eq!(rig.gestures(), ["mix", "band_low", "fft_size"]);
}

#[test]
fn a_choice_by_keyboard_closes_the_menu() {
    let mut rig = Rig::new("mix=10");
    rig.right_click("Mix");
    rig.node("Reset to 100 %").focus();
    rig.harness.run_steps(2);
    rig.harness.key_press(Key::Enter);
    rig.harness.run_steps(3);
    assert!(rig.changed().is_empty() && !rig.shows("Reset to 100 %"));
}

fn tooltip(rig: &Rig) -> Option<Rect> {
    rig.harness.ctx.memory(|memory| {
        let layers = memory.areas().visible_layer_ids();
        layers
            .into_iter()
            .find(|layer| layer.order == Order::Tooltip)
            .and_then(|layer| memory.area_rect(layer.id))
    })
}

#[test]
fn a_tooltip_leaves_its_value_free_and_goes_while_a_value_changes() {
    let mut rig = Rig::sized("", Layout::Full.min_size());
    for name in ["Mask Left", "Balance", "Center Gain", "Output Gain", "Mix"] {
        rig.node(name).hover();
        rig.wait(1.0);
        assert!(!tooltip(&rig).expect(name).intersects(rig.rect(&format!("Type {name}"))), "{name}");
    }
    // The pointer rests on one control, and the keyboard moves another.
    rig.node("Mask Softness").focus();
    rig.harness.run_steps(2);
    rig.harness.key_press(Key::ArrowUp);
    rig.harness.run_steps(3);
    assert_eq!(tooltip(&rig), None);

    let knob = rig.rect("Mask Left").center();
    rig.press(knob);
    rig.glide(knob, vec2(0.0, -5.0));
    rig.wait(1.0);
    assert_eq!(tooltip(&rig), None);
}

#[test]
fn the_automation_timing_is_kept_with_the_project_and_moves_no_parameter() {
    let mut rig = Rig::new("");
    rig.clicks(&["Automation timing", "Earlier: if moves are heard late"]);
    assert!(rig.memory.save().count() == 1 && rig.is_lit("Automation timing") && rig.gestures().is_empty());
    assert_eq!(format!("{:?}", rig.memory.timing()), "Output");
    rig.clicks(&["Automation timing", "Auto: what suits this host"]);
    assert!(rig.memory.save().count() == 0 && !rig.is_lit("Automation timing"));
}

#[test]
fn the_zoom_goes_down_to_70_percent() {
    let mut rig = Rig::new("");
    rig.clicks(&["Zoom", "70 %"]);
    assert_eq!(rig.harness.ctx.zoom_factor(), 0.7);
}

#[test]
fn only_zooms_that_fit_the_screen_are_offered_and_the_window_shrinks_to_fit() {
    let mut rig = Rig::new("");
    rig.memory.set_room(vec2(1904.0, 1000.0));
    rig.click("Zoom");
    assert!(!rig.shows("175 %") && !rig.shows("200 %"));
    rig.click("150 %");
    assert_eq!(rig.harness.state().as_ref().unwrap().wished_size(), Some(vec2(1180.0, 666.0)));
}

#[test]
fn a_lane_that_the_host_hides_comes_with_the_way_to_get_it() {
    let mut rig = Rig::new("");
    for (control, is_hidden) in [("Mix", false), ("Mid Trim", true)] {
        rig.right_click(control);
        assert_eq!(rig.harness.query_by_label_contains("to Unlimited").is_some(), is_hidden);
        rig.harness.key_press(Key::Escape);
        rig.wait(0.2);
    }
}
