//! What the meters read, and the window's size.

use egui::{Rect, ViewportCommand, vec2};
use egui_kittest::kittest::Queryable;
use unpan_editor::Layout;
use unpan_testkit::{dual_mono, scaled, tone};

use crate::rig::Rig;

#[test]
fn the_latency_is_the_engines() {
    let mut rig = Rig::new("");
    assert!(rig.shows("Latency 85.3 ms"));
    for (setting, shown) in [("latency=low", "Latency 10.7 ms"), ("mode=matrix", "Latency 0.0 ms")] {
        rig.automate(setting);
        rig.play(&dual_mono(&[0.0; 64]));
        assert!(rig.shows(shown), "{setting}");
    }
}

#[test]
fn the_output_meters_read_what_is_put_out() {
    let mut rig = Rig::new("mode=matrix output_gain=-6");
    let sine = tone(1000.0, 0.5, 12_000);
    rig.play(&[sine.clone(), scaled(&sine, -1.0)]);
    assert!(rig.shows("Correlation −1.00"));
    assert_eq!(rig.node("Output peak").value().unwrap(), "−12.0");
    rig.wait(0.5);
    rig.click("Output peak");
    assert!(rig.shows("Correlation –"));
    assert_eq!(rig.node("Output peak").value().unwrap(), "Peak");
}

#[test]
fn the_compressor_shows_its_own_gain_reduction() {
    // −6 dBFS is 24 dB over the threshold, and 4:1 takes off three quarters of that.
    let compressor = "fx2_type=compressor fx2_compressor_threshold=-30 fx2_compressor_attack=0.1 fx2_compressor_release=2000";
    let mut rig = Rig::new(&format!("mode=chain fx1_type=compressor fx1_on=off {compressor}"));
    rig.click("FX2 Compressor");
    rig.play(&dual_mono(&tone(1000.0, 0.5, 24_000)));
    assert!(
        rig.shows("Gain reduction −18.0 dB"),
        "{:?}",
        rig.harness.get_by_label_contains("Gain reduction")
    );
    rig.automate("fx2_compressor_makeup=9");
    rig.play(&dual_mono(&tone(1000.0, 0.5, 24_000)));
    assert!((rig.figure("Input") + 6.0).abs() < 0.2, "{}", rig.figure("Input"));

    rig.click("FX1 Compressor");
    rig.automate("fx1_on=on");
    rig.play(&dual_mono(&tone(1000.0, 0.002, 24_000)));
    assert!(rig.shows("Gain reduction 0.0 dB"));
}

#[test]
fn broken_audio_leaves_the_displays_working() {
    let mut rig = Rig::new("fx1_type=eq bypass=on");
    rig.click("FX1 EQ");
    rig.play(&dual_mono(&[f32::NAN, f32::INFINITY, f32::MAX, -1e30].repeat(3000)));
    rig.play(&dual_mono(&tone(1000.0, 0.5, 24_000)));
    assert!(rig.shows("Source at C") && rig.shows("Correlation +1.00"));
}

#[test]
fn at_the_smallest_size_no_control_is_clipped_or_covered() {
    ["mode=adaptive", "target=voice other_focus=50 sides_gain=-1", "mode=chain gain_match=on"]
        .into_iter()
        .for_each(nothing_is_clipped_or_covered);
}

fn nothing_is_clipped_or_covered(settings: &str) {
    let effects = ["eq", "fir", "saturation", "compressor", "delay", "reverb", "amp", "amp"];
    let rack: String = (1..).zip(effects).map(|(n, effect)| format!("fx{n}_type={effect} ")).collect();
    let mut rig = Rig::sized(&(rack + settings), Layout::Full.min_size());
    let tabs: Vec<Rect> = rig.harness.get_all_by_role(egui::Role::Tab).map(|tab| tab.rect()).collect();
    assert_eq!(tabs.len(), 10);

    for tab in tabs {
        rig.click_at(tab.center());
        rig.assert_nothing_is_clipped_or_covered(41);
    }
}

#[test]
fn the_corner_resizes_the_window_down_to_its_smallest() {
    for (by, expected) in
        [(vec2(-80.0, -60.0), vec2(1100.0, 700.0)), (vec2(-500.0, -500.0), Layout::Full.min_size())]
    {
        let mut rig = Rig::new("");
        let corner = rig.rect("Resize").center();
        rig.press(corner);
        rig.harness.hover_at(corner + by);
        rig.harness.step();
        let commands = &rig.harness.output().viewport_output[&egui::ViewportId::ROOT].commands;
        assert!(commands.contains(&ViewportCommand::InnerSize(expected)), "{commands:?}");
    }
}
