//! "Unpan Remix": a few rows of the same table, on the same engine, with an output for each of four stems.

use std::collections::HashSet;
use std::iter::repeat;

use unpan_controls::Values;
use unpan_engine::{Engine, Stem};
use unpan_host::signal::{after, error_db, level_db, noise};
use unpan_host::{Audio, Wire};
use unpan_testkit::{band, dual_mono, mixed, singer};

use crate::{RATE, load, play, start, start_vst3};

const REMIX: &str = "Unpan Remix";
const LATENCY: usize = 4096;

fn song() -> Audio {
    mixed(&[&band(RATE as f32, RATE), &dual_mono(&singer(1, RATE as f32, RATE))]).into()
}

/// Vocals, Drums, Bass and Other, from the engine itself.
fn stems_of(song: &Audio) -> Audio {
    let mut values = Values::default();
    values.set_text("target", "voice").unwrap();
    let mut engine = Engine::new(RATE as f32, &values.settings()).unwrap();
    let [mut left, mut right] = [song[0].clone(), song[1].clone()];
    let mut stems = [Stem::Center, Stem::Drums, Stem::Bass, Stem::Other]
        .map(|stem| (stem, [left.clone(), right.clone()]));
    let mut wanted = stems.each_mut().map(|(stem, sides)| (*stem, sides.each_mut().map(Vec::as_mut_slice)));
    engine.process_stems(&mut left, &mut right, None, &mut wanted, None);
    stems.into_iter().flat_map(|(_, sides)| sides).collect()
}

fn sum(buses: &[&[Vec<f32>]]) -> Audio {
    let side =
        |side: usize| (0..buses[0][0].len()).map(|n| buses.iter().map(|bus| bus[side][n]).sum()).collect();
    vec![side(0), side(1)]
}

#[test]
fn it_has_few_parameters_and_its_four_gains_come_first() {
    let params = start_vst3(REMIX, "").params();
    assert!(params.len() <= 32);
    let first: Vec<_> = params[..4].iter().map(|param| &param.name).collect();
    assert_eq!(first, ["Vocals Gain", "Drums Gain", "Bass Gain", "Other Gain"]);

    let mut clap = load(REMIX, "");
    let pages = clap.remote_pages();
    assert_eq!(pages[0].1[..4], ["vocals_gain", "drums_gain", "bass_gain", "other_gain"]);
    let on_a_page: HashSet<_> = pages.iter().flat_map(|(_, ids)| ids).collect();
    assert_eq!(
        on_a_page,
        clap.params().iter().filter(|param| param.automatable).map(|param| &param.id).collect()
    );
}

#[test]
fn its_buses_keep_their_names_places_and_ids() {
    let names = ["Output", "Vocals", "Drums", "Bass", "Other"];
    let mut clap = start(REMIX, "");
    let ports: Vec<_> =
        [1, 2, 3, 4, 6].into_iter().zip(names).map(|(id, name)| (id, name.to_owned(), 2)).collect();
    assert_eq!(clap.ports(false), ports);
    assert_eq!(clap.ports(true), [(0, "Input".into(), 2), (5, "Sidechain".into(), 2)]);
    assert_eq!(start_vst3(REMIX, "").buses(false), names.map(|name| (name.to_owned(), 2, true)));
}

#[test]
fn its_outputs_are_the_engines_four_stems_and_add_up_to_the_input() {
    let song = song();
    let expected = stems_of(&song);
    for output in [play(&mut start(REMIX, ""), &song), start_vst3(REMIX, "").play(&[&song]).unwrap()] {
        assert!(output[2..] == expected);
        assert!(error_db(&output[..2], &song, LATENCY) < -120.0);
        assert!(error_db(&sum(&output[2..].chunks(2).collect::<Vec<_>>()), &song, LATENCY) < -120.0);
    }
}

#[test]
fn each_fader_takes_out_its_own_stem_and_each_solo_leaves_only_that() {
    let song = song();
    let stems = stems_of(&song);
    for (name, stem) in ["vocals", "drums", "bass", "other"].into_iter().zip(stems.chunks(2)) {
        assert!(level_db(stem) > level_db(&song) - 60.0, "the song has no {name}");
        for removal in ["gain=-inf", "mute=on"] {
            let output = play(&mut start(REMIX, &format!("{name}_{removal}")), &song);
            assert!(error_db(&sum(&[&output[..2], stem]), &song, LATENCY) < -100.0, "{name}_{removal}");
        }
        let alone = play(&mut start(REMIX, &format!("{name}_solo=on")), &song);
        assert!(error_db(&alone[..2], stem, 0) < -60.0, "{name}_solo");
    }
}

#[test]
fn with_its_stem_outputs_off_it_sounds_as_unpan_does_with_the_same_settings() {
    const SETTINGS: &str =
        "drums_gain=-12 bass_gain=4 other_gain=-6 other_focus=50 sensitivity=20 latency=low";
    let song = song();
    let expected = play(&mut start("Unpan", &format!("target=voice center_gain=-9 {SETTINGS}")), &song);
    for wire in [Wire::Null, Wire::Empty, Wire::LeftOut] {
        let mut vst3 = start_vst3(REMIX, &format!("center_gain=-9 {SETTINGS}"));
        vst3.wires[1..].fill(wire);
        let output = vst3.play(&[&song]).unwrap();
        assert!(error_db(&output[..2], &expected, 0) < -100.0, "{wire:?}");
        assert!(output[2..].iter().flatten().all(|sample| sample.is_nan()), "{wire:?}");
    }
}

#[test]
fn its_sidechain_ducks() {
    let (mut plugin, song) = (start(REMIX, "duck_depth=20 duck_sides=100"), song());
    plugin.sidechain = noise(1, RATE);
    let output = plugin.play(&song, repeat(512), &[]).unwrap();
    let heard: Audio = song.iter().map(|side| side[RATE / 2 - LATENCY..RATE - LATENCY].to_vec()).collect();
    let dip = level_db(&heard) - level_db(&after(&output[..2], RATE / 2));
    assert!((dip - 20.0).abs() < 0.1, "{dip:.2} dB");
}

#[test]
fn a_state_cannot_move_what_it_does_not_offer() {
    let song = song();
    let mut plugin = start(REMIX, "");
    let mut full = load("Unpan", "mode=matrix mix=10 fx1_type=reverb center_gain=-9");
    plugin.load_state(&full.save_state().unwrap()).unwrap();
    plugin.activate(Default::default()).unwrap();
    assert!(play(&mut plugin, &song) == play(&mut start(REMIX, "vocals_gain=-9"), &song));
}
