//! The small editor, in Unpan Remix's window and in an app's.

use egui::vec2;
use unpan_editor::{Layout, Part, Tap};
use unpan_engine::{Probe, Stem};
use unpan_testkit::{RATE, dual_mono, tone};

use crate::rig::Rig;

/// All that Unpan Remix has beside its strips.
const OTHER_IDS: &str = "sensitivity keep_backing other_focus mask_left mask_right mask_softness duck_depth \
    duck_threshold duck_attack duck_hold duck_release duck_focus duck_sides latency output_gain bypass";

#[test]
fn working_every_control_moves_each_of_remixs_parameters_and_no_other() {
    let mut rig = Rig::remix("keep_backing=50 other_focus=50 mask_left=-50", Layout::Remix.default_size());
    let is_for_the_window = |name: &str| ["Zoom", "Resize", "Automation timing", "Ducking"].contains(&name);
    let is_a_handle = |name: &str| name.ends_with("window") || name.ends_with("edge");
    let mut done = Vec::new();
    for tab in ["Separation", "Ducking"] {
        rig.click(tab);
        for (name, rect) in rig.controls() {
            if is_for_the_window(&name)
                || name == "Separation"
                || name.starts_with("Type")
                || done.contains(&name)
            {
                continue;
            }
            rig.press(rect.center());
            let is_dragged = is_a_handle(&name) || rig.shows(&format!("Type {name}"));
            let end = rect.center() + if is_dragged { vec2(6.0, -20.0) } else { vec2(0.0, 0.0) };
            rig.harness.hover_at(end);
            rig.release(end);
            done.push(name);
        }
    }
    let strips = ["center", "drums", "bass", "other"]
        .map(|stem| ["gain", "mute", "solo"].map(|what| format!("{stem}_{what}")));
    let expected = strips.into_iter().flatten().chain(OTHER_IDS.split_whitespace().map(str::to_owned));
    let moved: std::collections::BTreeSet<String> = rig.gestures().into_iter().collect();
    assert_eq!(moved, expected.collect());
}

#[test]
fn at_the_smallest_sizes_no_control_is_clipped_or_covered() {
    let mut rig = Rig::remix("other_focus=50", Layout::Remix.min_size());
    rig.assert_nothing_is_clipped_or_covered(36);
    rig.click("Ducking");
    rig.assert_nothing_is_clipped_or_covered(36);
    for (part, size, count) in [(Part::Stems, vec2(520.0, 300.0), 21), (Part::Full, vec2(1000.0, 600.0), 41)]
    {
        let rig = Rig::showing(Layout::Full, Some(part), "target=voice", size);
        rig.assert_nothing_is_clipped_or_covered(count);
        assert!(!rig.shows("Zoom") && !rig.shows("Resize") && rig.shows("Remove vocal"));
    }
}

#[test]
fn each_meter_reads_its_own_stem_after_its_fader() {
    let mut rig = Rig::remix("other_gain=-6", Layout::Remix.default_size());
    // Each stem gets a level of its own, whatever the networks would make of a tone.
    let mut tap = Tap::new(rig.plugin.feed.clone(), RATE);
    for (stem, level) in Stem::BY_INSTRUMENT.into_iter().zip([0.5, 0.25, 0.1, 0.05]) {
        tap.stem(stem, [&tone(1000.0, level, 256); 2]);
    }
    tap.output([&[0.0; 256]; 2]);
    rig.harness.step();
    let readings = ["Vocals", "Drums", "Bass", "Other"].map(|stem| rig.figure(&format!("{stem} meter")));
    assert_eq!(readings, [-6.0, -12.0, -20.0, -32.0]);
}

#[test]
fn the_engine_feeds_the_instruments_meters() {
    let mut rig = Rig::remix("latency=low", Layout::Remix.default_size());
    rig.play(&dual_mono(&tone(55.0, 0.5, 24_000)));
    // The stems add up to the input, and nobody sings this low.
    let amplitude = |stem: &str| 10f32.powf(rig.figure(&format!("{stem} meter")) / 20.0);
    assert!(["Drums", "Bass", "Other"].map(amplitude).iter().sum::<f32>() > 0.4);
}

#[test]
fn each_window_lies_on_the_picture_of_the_stem_that_it_divides() {
    let mut rig = Rig::remix("", Layout::Remix.default_size());
    assert!(!rig.shows("Left edge") && !rig.shows("Bottom edge"));
    rig.automate("other_focus=100 keep_backing=100");
    assert!(rig.rect("Vocals field").contains_rect(rig.rect("Lead singer's window")));
    rig.click_at(rig.rect("Other field").lerp_inside(vec2(0.25, 0.5)));
    assert_eq!(["mask_left", "mask_right"].map(|id| rig.value(id)), [-60.0, -40.0]);
}

#[test]
fn in_an_app_the_faders_say_what_the_full_editor_has_put_in_their_way() {
    let mut rig =
        Rig::showing(Layout::Full, Some(Part::Stems), "mode=matrix left_mute=on", vec2(900.0, 400.0));
    assert!(rig.is_greyed("Drums Gain"));
    rig.clicks(&["Use Voice", "Reset them"]);
    assert!(rig.changed() == "target=voice" && !rig.is_greyed("Drums Gain"));
    rig.click("Remove vocal");
    assert_eq!(rig.value("center_gain"), -120.0);
}
