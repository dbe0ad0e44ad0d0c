//! The box on the field, and grabbing a sound.

use egui::{Pos2, pos2, vec2};
use unpan_testkit::{Audio, mixed, panned, sum, tone};

use crate::rig::Rig;

/// Points across for one position, and up for one decade, as measured on the default box.
fn scales() -> (f32, f32) {
    let window = Rig::new("").rect("Window");
    (window.width() / 20.0, window.height() / 3.0)
}

fn at_position(rig: &Rig, position: f32) -> Pos2 {
    let field = rig.rect("Field").center();
    pos2(field.x + position * scales().0, field.y - 40.0)
}

/// Two chords, at 55 left and 30 right.
fn duo() -> Audio {
    let chord = |hz: f32| sum(&[&tone(hz, 0.1, 24_000), &tone(2.0 * hz, 0.1, 24_000)]);
    mixed(&[&panned(&chord(300.0), -55.0), &panned(&chord(1000.0), 30.0)])
}

#[test]
fn edges_follow_the_pointer() {
    let (position, decade) = scales();
    let mut rig = Rig::new("");
    rig.drag("Left edge", vec2(-30.0 * position, 9.0));
    rig.drag("Right edge", vec2(15.0 * position, 0.0));
    rig.drag("Bottom edge", vec2(9.0, -decade));
    rig.drag("Top edge", vec2(0.0, decade));
    assert_eq!(rig.changed(), "mask_left=-40 mask_right=25 band_low=200Hz band_high=2000Hz");
    assert_eq!(rig.gestures(), ["mask_left", "mask_right", "band_low", "band_high"]);
}

#[test]
fn an_edge_at_the_border_lifts_its_limit_and_none_passes_its_opposite() {
    let mut rig = Rig::new("band_low=100 band_high=5000");
    rig.drag("Bottom edge", vec2(0.0, 150.0));
    rig.drag("Top edge", vec2(0.0, -150.0));
    rig.drag("Left edge", vec2(200.0, 0.0));
    assert_eq!(rig.changed(), "mask_left=10");
    rig.drag("Right edge", vec2(20.0 * scales().0, 0.0));
    assert_eq!(rig.changed(), "mask_left=10 mask_right=30");
}

#[test]
fn crossed_ends_act_as_if_swapped() {
    let mut rig = Rig::new("mask_left=40 mask_right=-20");
    rig.drag("Left edge", vec2(-10.0 * scales().0, 0.0));
    assert_eq!(rig.changed(), "mask_left=40 mask_right=-30");
}

#[test]
fn a_preset_loads_whole_over_crossed_ends() {
    let mut rig = Rig::new("mask_left=40 mask_right=-20");
    rig.click("Next preset");
    assert_eq!((rig.value("mask_left"), rig.value("mask_right")), (-10.0, 10.0));
}

#[test]
fn the_wheel_stops_an_edge_at_the_one_opposite() {
    let mut rig = Rig::new("band_low=1000 band_high=2000");
    rig.scroll("Top edge", -50.0);
    assert_eq!(rig.changed(), "band_low=1000Hz band_high=1000Hz");

    let mut rig = Rig::new("");
    rig.scroll("Left edge", 50.0);
    assert_eq!(rig.changed(), "mask_left=10");
}

#[test]
fn the_body_keeps_its_size() {
    let (position, decade) = scales();
    let mut rig = Rig::new("band_low=120");
    rig.drag("Window", vec2(99.0 * position, -40.0));
    assert_eq!(rig.changed(), "mask_left=80 mask_right=100 band_low=120Hz");
    assert_eq!(rig.gestures(), ["mask_left", "mask_right"]);

    rig.automate("band_high=600");
    rig.drag("Window", vec2(-50.0 * position, -decade));
    assert_eq!(rig.changed(), "mask_left=30 mask_right=50 band_low=1200Hz band_high=6000Hz");
    rig.scroll("Window", 5.0);
    assert_eq!((rig.value("mask_left"), rig.value("mask_right")), (25.0, 55.0));
    rig.double_click("Window");
    assert_eq!(rig.changed(), "");
}

#[test]
fn a_click_near_a_streak_snaps_to_it_even_after_playback_stops() {
    let mut rig = Rig::new("");
    rig.play(&duo());
    rig.play(&[vec![0.0; 48_000], vec![0.0; 48_000]]);
    rig.click_at(at_position(&rig, -48.0));
    assert_eq!(rig.changed(), "mask_left=-65 mask_right=-45");
    rig.click("Source at 30 R");
    assert_eq!(rig.changed(), "mask_left=20 mask_right=40");
}

#[test]
fn a_click_on_nothing_moves_the_window_there() {
    let mut rig = Rig::new("mask_left=-4 mask_right=4");
    rig.click_at(at_position(&rig, 70.0));
    assert_eq!(rig.changed(), "mask_left=66 mask_right=74");
}

#[test]
fn sources_are_found_in_every_mode() {
    for mode in ["matrix", "chain", "min-bin", "center-cut", "pan-mask", "adaptive"] {
        let mut rig = Rig::new(&format!("mode={mode} center_mute=on sides_gain=-inf"));
        if mode == "chain" {
            rig.click("Large EQ");
        }
        rig.play(&duo());
        assert!(rig.shows("Source at 55 L") && rig.shows("Source at 30 R"), "{mode}");
    }
}

#[test]
fn the_legend_says_how_much_each_stem_takes() {
    // L² + R² is 1.08 times a source's power at 55 left, and 1.29 times at 30 right.
    let mut rig = Rig::new("mode=pan-mask mask_left=20 mask_right=40 center_mute=on");
    rig.play(&duo());
    let shares = ["Left", "Center", "Right"].map(|stem| rig.figure(&format!("{stem} takes")));
    assert!(
        (shares[0] - 45.6).abs() < 2.0 && (shares[1] - 54.4).abs() < 2.0 && shares[2] < 2.0,
        "{shares:?}"
    );
}

#[test]
fn source_width_is_for_the_adaptive_mode() {
    let mut rig = Rig::new("");
    rig.drag("Source Width", vec2(0.0, 220.0));
    assert_eq!(rig.changed(), "source_width=0%");
    rig.click("Mode: Pan mask");
    assert!(rig.is_greyed("Source Width") && !rig.is_greyed("Mask Left"));
}
