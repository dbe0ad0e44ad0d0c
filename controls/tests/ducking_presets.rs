//! The ducking presets do what their descriptions say.

use unpan_controls::factory_preset;
use unpan_engine::Settings;
use unpan_testkit::*;

const LENGTH: usize = 48_000;

fn preset(name: &str) -> Settings {
    factory_preset(name).expect("a factory preset").values.settings()
}

fn song() -> Audio {
    mixed(&[&dual_mono(&singer(1, RATE, LENGTH)), &band(RATE, LENGTH)])
}

#[test]
fn each_turns_its_center_down_under_a_sidechain_and_changes_nothing_without_one() {
    let (song, speaker) = (song(), dual_mono(&noise(1, 0.1, LENGTH)));
    for (name, depth_db, takes_voice) in [("duck-center", 12.0, false), ("duck-singer", 24.0, true)] {
        let settings = preset(name);
        assert_eq!(settings.separates_voice(), takes_voice, "{name}");
        let (alone, ducked) = (render(&settings, &song), render_ducked(&settings, &song, &speaker));
        assert!(alone.main == song, "{name}");
        let center = alone.center.map(|channel| scaled(&channel, 10f32.powf(-depth_db / 20.0)));
        assert!(stereo_error_db(&ducked.center, &center) < -90.0, "{name}");
        assert!(
            stereo_error_db(&ducked.main, &mixed(&[&alone.left, &center, &alone.right])) < -90.0,
            "{name}"
        );
    }
}
