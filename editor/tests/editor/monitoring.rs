//! Listen, the trims and gain match.

use egui::vec2;
use unpan_testkit::{dual_mono, tone};

use crate::rig::Rig;

#[test]
fn it_is_plain_when_the_output_is_not_what_is_heard() {
    let mut rig = Rig::new("");
    for (choice, what) in [("Mid", "Mid"), ("Side", "Side"), ("Removed", "what is removed")] {
        rig.click(&format!("Listen: {choice}"));
        assert_eq!(rig.changed(), format!("listen={}", choice.to_lowercase()));
        assert!(rig.shows(&format!("You hear only {what}.")));
    }
    rig.click("Back to the output");
    assert!(rig.changed().is_empty() && !rig.shows("Back to the output"));
}

#[test]
fn in_chain_mode_the_trims_are_faders_with_solos() {
    let mut rig = Rig::new("mode=chain");
    assert!(!rig.shows("Left Gain") && rig.rect("Mid Trim").height() == rig.rect("Output Gain").height());
    rig.drag("Side Trim", vec2(0.0, 300.0));
    rig.clicks(&["Mid solo", "Side solo"]);
    assert_eq!(rig.changed(), "mode=chain listen=side side_trim=-infdB");
    assert!(rig.is_lit("Side solo") && !rig.is_lit("Mid solo"));
    rig.click("Side solo");

    // They act in every mode, so they stay in reach.
    rig.automate("mode=adaptive");
    rig.double_click("Side Trim");
    assert_eq!(rig.changed(), "");
}

#[test]
fn the_meters_of_mid_and_side_follow_the_trims_but_not_the_solo() {
    let mut rig = Rig::new("mode=chain side_trim=6 listen=mid");
    // Mid is 0.4 and Side 0.1: −8 and −20 dBFS.
    rig.play(&[tone(1000.0, 0.5, 24_000), tone(1000.0, 0.3, 24_000)]);
    assert_eq!([rig.figure("Mid trim meter"), rig.figure("Side trim meter")], [-8.0, -14.0]);
}

#[test]
fn gain_match_shows_what_it_adds() {
    let mut rig = Rig::new("mode=chain mid_trim=-6");
    rig.click("Gain Match");
    rig.play(&dual_mono(&tone(1000.0, 0.2, 6 * 48_000)));
    assert!((rig.figure("Gain match adds") - 6.0).abs() < 0.5, "{}", rig.figure("Gain match adds"));
}
