//! The large equaliser, and the starts of an empty chain.

use egui::{Event, Modifiers, Pos2, pos2, vec2};
use unpan_editor::Layout;
use unpan_testkit::{dual_mono, sum, tone};

use crate::rig::Rig;

const MID_AND_SIDE: &str = "mode=chain fx1_type=eq fx1_channel=mid fx2_type=eq fx2_channel=side";

/// The display spans 20 Hz to 20 kHz, and 14 dB either way at a range of 12.
fn at(rig: &Rig, hz: f32, db: f32) -> Pos2 {
    let rect = rig.rect("EQ display");
    pos2(rect.left() + rect.width() * (hz / 20.0).log10() / 3.0, rect.center().y - rect.height() * db / 28.0)
}

fn assert_band(rig: &Rig, band: &str, hz: f32, db: f32) {
    let [freq, gain] = ["freq", "gain"].map(|name| rig.value(&format!("{band}_{name}")));
    assert!((freq / hz - 1.0).abs() < 0.005 && (gain - db).abs() < 0.05, "{}", rig.changed());
}

#[test]
fn it_takes_the_display_in_chain_mode_and_on_a_click_in_any_other() {
    let mut rig = Rig::new("fx1_type=eq");
    assert!(rig.shows("Field") && !rig.shows("EQ display"));
    rig.automate("mode=chain");
    assert!(rig.shows("EQ display") && !rig.shows("Field"));
    rig.automate("mode=adaptive");
    rig.clicks(&["FX1 EQ", "Enlarge"]);
    assert!(rig.shows("FX1 Band 6") && rig.is_lit("Large EQ"));
    rig.click("Large EQ");
    assert!(rig.shows("Field") && rig.gestures().is_empty());
}

#[test]
fn a_band_of_any_slot_is_dragged_and_brings_up_its_panel() {
    let mut rig = Rig::new(&format!("{MID_AND_SIDE} fx2_eq_band3_gain=-6"));
    assert!(rig.is_lit("FX1 curve") && !rig.shows("FX2 Band 2"));
    rig.drag("FX2 Band 3", at(&rig, 3000.0, 4.0) - at(&rig, 700.0, -6.0));
    assert_band(&rig, "fx2_eq_band3", 3000.0, 4.0);
    assert_eq!(rig.gestures(), ["fx2_eq_band3_freq", "fx2_eq_band3_gain"]);
    assert!(rig.shows("FX2 EQ Band3 Q") && rig.shows("FX2 Band 2"));
    rig.clicks(&["FX1 curve", "Band 5"]);
    assert!(rig.shows("FX1 EQ Band5 Q"));
}

#[test]
fn a_double_click_starts_a_band_there() {
    let mut rig = Rig::new(&format!("{MID_AND_SIDE} fx2_eq_band1_gain=-8 fx2_eq_band1_freq=2000"));
    rig.double_click_at(at(&rig, 1000.0, 6.0));
    assert_band(&rig, "fx1_eq_band3", 1000.0, 6.0);
    // On the other slot's shelf, which is at −8 dB there.
    rig.double_click_at(at(&rig, 40.0, -8.5));
    assert_band(&rig, "fx2_eq_band2", 40.0, -0.5);
    rig.click("Undo");
    assert_eq!(rig.value("fx2_eq_band2_freq"), 250.0);
}

#[test]
fn with_no_free_band_a_double_click_takes_a_new_slot() {
    let mut rig = Rig::new("mode=chain");
    rig.double_click_at(at(&rig, 40.0, 9.0));
    assert_band(&rig, "fx1_eq_band2", 40.0, 9.0);

    let full: String = (1..=6).map(|band| format!(" fx1_eq_band{band}_gain=1")).collect();
    rig.automate(&format!("fx1_channel=side{full}"));
    rig.double_click_at(at(&rig, 5000.0, -9.0));
    assert_band(&rig, "fx2_eq_band5", 5000.0, -9.0);
    assert!(rig.changed().contains("fx2_type=eq fx2_channel=side"));
}

#[test]
fn the_panels_graph_starts_a_band_too() {
    let mut rig = Rig::new("fx1_type=eq");
    rig.click("FX1 EQ");
    let graph = rig.rect("EQ graph");
    rig.double_click_at(graph.lerp_inside(vec2(2.0 / 3.0, 0.25)));
    assert_band(&rig, "fx1_eq_band4", 2000.0, 14.0);
}

#[test]
fn a_right_click_gives_shape_slope_and_reset() {
    let mut rig = Rig::new("mode=chain fx1_type=eq");
    rig.right_click("FX1 Band 2");
    assert!(rig.shows("In the host: FX1 EQ Band2 …") && rig.is_greyed("Slope: 48"));
    rig.click("High pass");
    rig.right_click("FX1 Band 2");
    rig.click("Slope: 48");
    assert_eq!(rig.changed(), "mode=chain fx1_type=eq fx1_eq_band2_shape=high-pass fx1_eq_band2_slope=48");
    rig.clicks(&["FX1 EQ Band2 Slope", "6 dB/oct"]);
    assert!(rig.is_greyed("FX1 EQ Band2 Q"));
    rig.right_click("FX1 Band 2");
    rig.click("Reset the band");
    assert_eq!(rig.changed(), "mode=chain fx1_type=eq");
}

#[test]
fn a_solo_plays_only_the_bands_region_and_latches_for_a_sweep() {
    let mut rig = Rig::new("mode=chain fx1_type=eq fx1_eq_band5_q=4");
    // Band 5 is at 4.5 kHz.
    let music = dual_mono(&sum(&[&tone(100.0, 0.5, 24_000), &tone(4500.0, 0.1, 24_000)]));
    let is_soloed = |rig: &mut Rig| {
        let peak = rig.play(&music)[0][18_000..].iter().fold(0.0f32, |peak, sample| peak.max(*sample));
        assert!((peak - 0.1).abs() < 0.02 || (peak - 0.6).abs() < 0.01, "{peak}");
        peak < 0.3
    };
    rig.click("FX1 Band 5");
    rig.click("Solo the band");
    assert!(is_soloed(&mut rig) && rig.shows("You hear only the region of FX1 band 5."));
    rig.drag("FX1 Band 5", at(&rig, 100.0, 0.0) - at(&rig, 4500.0, 0.0));
    let swept = rig.play(&music)[0][18_000..].iter().fold(0.0f32, |peak, sample| peak.max(*sample));
    assert!((swept - 0.5).abs() < 0.02, "{swept}");
    rig.click("Undo");
    assert_eq!(rig.gestures(), ["fx1_eq_band5_freq"; 2]);
    for way_out in [&["Solo the band"][..], &["End solo"], &["Ducking", "FX1 EQ"]] {
        assert!(is_soloed(&mut rig));
        rig.clicks(way_out);
        assert!(!is_soloed(&mut rig), "{way_out:?}");
        rig.click("Solo the band");
    }
    rig.click("End solo");

    rig.harness.event(Event::ModifiersChanged(Modifiers::ALT));
    rig.press(rig.rect("FX1 Band 5").center());
    assert!(is_soloed(&mut rig));
    rig.close();
    assert!(!is_soloed(&mut rig) && rig.gestures().is_empty());
}

#[test]
fn the_range_follows_the_bands_unless_it_is_chosen() {
    let mut rig = Rig::new("mode=chain fx1_type=eq fx1_eq_band3_gain=3");
    let height = |rig: &Rig| rig.rect("FX1 Band 2").center().y - rig.rect("FX1 Band 3").center().y;
    let at_12 = height(&rig);
    rig.automate("fx1_eq_band6_gain=-20");
    assert!((height(&rig) - at_12 / 2.0).abs() < 0.1);
    rig.clicks(&["EQ range", "±6 dB"]);
    let session = rig.close();
    rig.open(session);
    assert!((height(&rig) - 2.0 * at_12).abs() < 0.1);
    assert!(rig.rect("EQ display").contains(rig.rect("FX1 Band 6").center()));
}

#[test]
fn an_empty_chain_offers_three_starts() {
    let starts = [
        ("M/S EQ", "fx1_type=eq fx1_channel=mid fx2_type=eq fx2_channel=side"),
        ("Mid strip", "fx1_type=eq fx1_channel=mid fx2_type=compressor fx2_channel=mid"),
        ("Side strip", "fx1_type=eq fx1_channel=side fx2_type=compressor fx2_channel=side"),
    ];
    for mode in ["", "mode=chain "] {
        let mut rig = Rig::new(mode);
        for (name, expected) in starts.into_iter().rev() {
            rig.click(name);
            assert_eq!(rig.changed(), format!("{mode}{expected}"));
            assert!(!rig.shows(name) && rig.shows("FX1 EQ Band1 Freq"));
            assert_eq!(rig.shows("EQ display"), !mode.is_empty() || name == "M/S EQ");
            rig.click("Undo");
        }
    }
}

#[test]
fn a_double_click_on_a_start_makes_no_band() {
    let mut rig = Rig::new("mode=chain");
    rig.double_click("M/S EQ");
    assert_eq!(rig.changed(), MID_AND_SIDE);
}

#[test]
fn mid_and_side_each_take_one_click_and_grow_on_their_own_channel() {
    let mut rig = Rig::sized("mode=chain", Layout::Full.min_size());
    rig.clicks(&["Mid strip", "Side strip", "Add effect", "Reverb", "FX1 EQ", "Add effect", "Saturation"]);
    let slots = rig.values().settings().slots;
    let mut chain: Vec<_> = slots[..6].iter().collect();
    chain.sort_by_key(|slot| slot.position);
    let chain: Vec<_> = chain.iter().map(|slot| format!("{:?} {:?}", slot.channel, slot.effect)).collect();
    assert_eq!(
        chain,
        ["Mid Eq", "Mid Compressor", "Mid Saturation", "Side Eq", "Side Compressor", "Side Reverb"]
    );
}

#[test]
fn a_reopened_chain_shows_its_first_effect() {
    let mut rig = Rig::new("mode=chain fx1_type=amp fx1_position=5 fx2_type=delay");
    assert!(rig.shows("FX2 Delay Feedback"));
    rig.click("Remove effect");
    assert!(rig.shows("FX1 Amp Gain"));
    rig.click("Separation");
    assert!(rig.shows("Hold Latency"));
}
