//! The ducking's panel, and its dip on the faders.

use egui::vec2;
use unpan_testkit::{dual_mono, scaled, sum, tone};

use crate::rig::Rig;

const NO_SIDECHAIN: &str = "No sidechain arrives";
const NOTICE: &str = "No sidechain arrives. The Ducking tab tells how to route one.";

#[test]
fn each_knob_moves_its_parameter_and_focus_needs_a_spectral_mode() {
    let mut rig = Rig::new("");
    rig.click("Ducking");
    let names = ["Depth", "Threshold", "Focus", "Attack", "Hold", "Release", "Sides"];
    names.iter().for_each(|name| rig.drag(&format!("Duck {name}"), vec2(0.0, -22.0)));
    assert_eq!(rig.gestures(), names.map(|name| format!("duck_{}", name.to_lowercase())));
    assert_eq!(rig.values().changed().count(), 7);
    rig.automate("mode=matrix");
    assert!(rig.is_greyed("Duck Focus"));
}

#[test]
fn without_a_sidechain_it_says_so_until_one_arrives() {
    let mut rig = Rig::new("mode=chain");
    let music = dual_mono(&tone(440.0, 0.3, 12_000));
    (0..50).for_each(|_| drop(rig.play(&music)));
    assert!(!rig.shows(NOTICE) && rig.node("Ducking").value().unwrap() == "Off");
    rig.automate("duck_depth=12");
    assert!(rig.shows(NOTICE) && rig.node("Ducking").value().unwrap() == "No signal");
    rig.click("Ducking");
    assert!(rig.shows(NO_SIDECHAIN) && rig.shows("Reaper: Send the track to channels 3/4 of this one."));

    rig.play_with_sidechain(&music, &tone(200.0, 0.001, 12_000));
    assert!(
        !rig.shows(NO_SIDECHAIN) && !rig.shows(NOTICE) && rig.node("Ducking").value().unwrap() == "−12.0 dB"
    );
}

#[test]
fn the_level_stands_against_the_threshold_and_the_dip_hangs_from_the_fader() {
    for (mode, fader) in [("center-cut", "Center Gain"), ("chain", "Mid Trim")] {
        let mut rig = Rig::new(&format!("mode={mode} duck_depth=12 duck_threshold=-10"));
        rig.click("Ducking");
        let (music, speech) = (dual_mono(&tone(440.0, 0.3, 36_000)), tone(1000.0, 0.1, 36_000));
        rig.play_with_sidechain(&music, &speech);
        // A sine of −20 dBFS, by its peak or by its mean square.
        assert!((-23.5..=-19.5).contains(&rig.figure("Sidechain")), "{}", rig.figure("Sidechain"));
        assert!(!rig.shows("Ducked by 12.0 dB"));

        rig.drag("Threshold line", vec2(0.0, 50.0));
        assert!(
            rig.value("duck_threshold") < -30.0 && rig.gestures() == ["duck_threshold"],
            "{}",
            rig.changed()
        );
        rig.play_with_sidechain(&music, &speech);
        assert!(rig.rect(fader).contains_rect(rig.rect("Ducked by 12.0 dB")), "{mode}");
        rig.wait(0.5);
        assert!(!rig.shows("Ducked by 12.0 dB"));
    }
}

#[test]
fn the_panel_shows_how_far_the_whole_mix_falls() {
    // Mid and Side are equally strong, so with Mid 12 dB down the mix keeps (1 + 0.063) / 2 of its power.
    let (mid, side) = (tone(440.0, 0.2, 72_000), tone(1000.0, 0.2, 72_000));
    let music = [sum(&[&mid, &side]), sum(&[&mid, &scaled(&side, -1.0)])];
    for (sides, expected_db) in [(0, -2.7), (100, -12.0)] {
        let mut rig = Rig::new(&format!("mode=matrix duck_depth=12 duck_sides={sides}"));
        rig.click("Ducking");
        rig.play_with_sidechain(&music, &tone(200.0, 0.5, 72_000));
        assert!(rig.shows("Mid −12.0 dB"));
        assert!((rig.figure("Whole mix") - expected_db).abs() < 0.2, "{}", rig.figure("Whole mix"));
        let dips = rig.controls().into_iter().filter(|(name, _)| name == "Ducked by 12.0 dB").count();
        assert_eq!(dips, if sides == 0 { 1 } else { 3 });
    }
}
