//! Each separation preset does what its description claims.

use unpan_controls::factory_preset;
use unpan_engine::{Latency, Settings};
use unpan_testkit::*;

const LENGTH: usize = 3 * RATE as usize;

fn preset(name: &str) -> Settings {
    factory_preset(name).unwrap().values.settings()
}

/// Melodies hard left, in the center and hard right, which do not start their notes together.
fn trio() -> [Audio; 3] {
    [(1, -100.0), (2, 0.0), (3, 100.0)]
        .map(|(seed, at)| panned(&delayed(&melody(seed, LENGTH), 4000 * seed as usize), at))
}

#[test]
fn the_vocal_presets_follow_a_voice_off_center() {
    let (voice, band) = (panned(&singer(1, RATE, LENGTH), -50.0), band(RATE, LENGTH));
    let mix = mixed(&[&voice, &band]);
    for (name, latency, least_drop_db) in [("karaoke", 4096, 6.0), ("live-karaoke", 512, 4.0)] {
        assert_eq!(engine(&preset(name)).latency(), latency);
        let drop_db = relative_db(&voice, &band) - stereo_error_db(&render(&preset(name), &mix).main, &band);
        assert!(drop_db > least_drop_db, "{name}: {drop_db} dB");
    }
    assert!(stereo_error_db(&render(&preset("isolate-vocal"), &mix).main, &voice) < -6.0);
}

#[test]
fn the_karaokes_take_out_all_that_isolate_vocal_keeps_however_deep() {
    // A fifth and an octave down. That moves the formants too, so the deeper one barely passes for a voice.
    for (slowing, least_kept_db) in [(1.5, [-3.0, -3.0]), (2.0, [-35.0, -10.0])] {
        let voice = dual_mono(&singer(1, slowing * RATE, LENGTH));
        for (name, least_kept_db) in ["karaoke", "live-karaoke"].into_iter().zip(least_kept_db) {
            let (karaoke, mut isolate) = (preset(name), preset("isolate-vocal"));
            isolate.latency = karaoke.latency;
            let [left_over, kept] = [karaoke, isolate].map(|settings| render(&settings, &voice).main);
            assert!(relative_db(&kept, &voice) > least_kept_db, "{name}, {slowing}");
            assert!(stereo_error_db(&mixed(&[&left_over, &kept]), &voice) < -100.0, "{name}, {slowing}");
        }
    }
}

#[test]
fn karaoke_center_takes_out_the_middle_and_keeps_the_band_and_the_bass() {
    let [left, voice, right] = trio();
    let bass = dual_mono(&tone(55.0, 0.3, LENGTH));
    let backing = mixed(&[&left, &right, &bass]);
    for (latency, least_drop_db) in [(Latency::Full, 10.0), (Latency::Low, 6.0)] {
        let mut karaoke = preset("karaoke-center");
        karaoke.latency = latency;
        let out = render(&karaoke, &mixed(&[&backing, &voice])).main;
        let drop_db = relative_db(&voice, &backing) - stereo_error_db(&out, &backing);
        assert!(drop_db > least_drop_db, "{latency:?}: {drop_db} dB");
        assert!(db(tone_amplitude(&out[0], 55.0) / 0.3).abs() < 1.0, "{latency:?}");
    }
}

#[test]
fn karaoke_keeps_a_centered_drum() {
    let hit = dual_mono(&impulse(10_000, 20_000));
    for name in ["karaoke", "karaoke-center"] {
        assert!(relative_db(&render(&preset(name), &hit).main, &hit) > -3.0, "{name}");
    }
}

#[test]
fn each_isolate_preset_lifts_out_its_source() {
    let sources = trio();
    let mix = mixed(&sources.each_ref());
    for (name, source) in ["isolate-left", "isolate-center", "isolate-right"].into_iter().zip(&sources) {
        let error = stereo_error_db(&render(&preset(name), &mix).main, source);
        assert!(error < -8.0, "{name}: {error} dB");
    }
}

#[test]
fn restore_78_lowers_the_noise_of_a_skewed_transfer() {
    let music = misaligned(&dual_mono(&melody(1, LENGTH)), RATE, -1.5, 0.1);
    let transfer = mixed(&[&music, &[1, 2].map(|seed| noise(seed, 0.05, LENGTH))]);
    let out = render(&preset("restore-78"), &transfer).main;
    let noise_db =
        |audio: &Audio| stereo_error_db(&excerpt(audio, LENGTH / 3..), &excerpt(&music, LENGTH / 3..));
    // Summing the two walls would give 3 dB.
    assert!(noise_db(&transfer) - noise_db(&out) > 5.0, "{} dB", noise_db(&transfer) - noise_db(&out));
}
