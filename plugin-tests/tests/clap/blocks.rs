//! However the host cuts the stream, the sound is the engine's.

use std::iter::{repeat, repeat_with};

use unpan_controls::{Values, factory_presets, params};
use unpan_engine::Engine;
use unpan_host::signal::{error_db, level_db, noise};
use unpan_host::{Audio, Setup};

use crate::{RATE, choices, load, play, start};

const BUSY: &str =
    "center_gain=-9 left_gain=3 fx1_type=reverb fx1_wet=30 fx2_type=compressor fx2_channel=mid";

fn in_every_mode(check: impl Fn(&str)) {
    choices("mode").iter().for_each(|mode| check(&format!("mode={mode} {BUSY}")));
}

#[test]
fn any_split_into_blocks_gives_the_same_output() {
    let input = noise(1, RATE / 2);
    in_every_mode(|settings| {
        let render = |blocks: &mut dyn Iterator<Item = usize>, in_place| {
            let mut plugin = start("Unpan Stems", settings);
            plugin.in_place = in_place;
            let moves = [(7001, "center_gain", "2"), (9000, "mask_left", "-40"), (9000, "fx1_wet", "80")];
            let moves = moves.map(|(at, id, value)| plugin.move_to(at, id, value).unwrap());
            plugin.play(&input, blocks, &moves).unwrap()
        };
        let expected = render(&mut repeat(1024), false);
        let mut rng = fastrand::Rng::with_seed(2);
        assert!(render(&mut repeat_with(|| rng.usize(0..8)), false) == expected, "{settings}: tiny");
        assert!(render(&mut repeat_with(|| rng.usize(0..3000)), true) == expected, "{settings}: in place");
        assert!(render(&mut repeat(RATE), false) == expected, "{settings}: longer than announced");
    });
}

#[test]
fn offline_after_a_reset_and_after_reactivation_the_output_is_the_same() {
    let input = noise(3, RATE / 2);
    in_every_mode(|settings| {
        let mut plugin = start("Unpan Stems", settings);
        let expected = play(&mut plugin, &input);
        plugin.reset();
        assert!(play(&mut plugin, &input) == expected, "{settings}: reset");
        for offline in [false, true] {
            plugin.activate(Setup { offline, ..Setup::default() }).unwrap();
            assert!(play(&mut plugin, &input) == expected, "{settings}: reactivated, offline is {offline}");
        }
    });
}

#[test]
fn a_reset_clears_the_sound_even_just_after_a_change_of_latency() {
    let mut plugin = start("Unpan", "");
    plugin.set("fft_size", "512").unwrap();
    play(&mut plugin, &noise(4, 2048));
    plugin.reset();
    assert_eq!(level_db(&play(&mut plugin, &vec![vec![0.0; 8192]; 2])), f64::NEG_INFINITY);
}

fn through_the_engine(values: &Values, input: &Audio) -> Audio {
    let [mut left, mut right] = [0, 1].map(|channel| input[channel].clone());
    Engine::new(RATE as f32, &values.settings()).unwrap().process(&mut left, &mut right);
    vec![left, right]
}

#[test]
fn presets_and_random_settings_sound_as_they_do_in_the_engine() {
    let mut rng = fastrand::Rng::with_seed(5);
    let mut random = || {
        // Whatever silences the output would hide the rest.
        let audible = |id: &str| !["bypass", "fft_size"].contains(&id) && !id.ends_with("_mute");
        Values::from_fn(|p| if audible(&p.id) { p.denormalize(0.3 + 0.4 * rng.f32()) } else { p.default })
    };
    let presets = factory_presets().iter().map(|preset| preset.values.clone());
    let input = noise(6, RATE / 2);
    for values in presets.chain(repeat_with(&mut random).take(4)) {
        let mut plugin = load("Unpan", "");
        plugin.set_changed(&values).unwrap();
        plugin.activate(Setup::default()).unwrap();
        let error = error_db(&play(&mut plugin, &input), &through_the_engine(&values, &input), 0);
        let changed: Vec<_> = values.changed().map(|(param, value)| (&param.id, value)).collect();
        assert!(error < -120.0, "{error:.1} dB with {} of {}: {changed:?}", changed.len(), params().len());
    }
}

#[test]
fn a_synced_delay_follows_the_hosts_tempo() {
    let mut impulse = vec![vec![0.0; RATE]; 2];
    impulse[0][0] = 1.0;
    let settings = "mode=chain fx1_type=delay fx1_delay_sync=1/4 fx1_delay_feedback=0 fx1_delay_damping=0";
    let mut plugin = start("Unpan", settings);
    for tempo in [90, 150] {
        plugin.reset();
        plugin.tempo = Some(tempo as f64);
        let output = play(&mut plugin, &impulse);
        let echo = (1..RATE).max_by(|a, b| output[0][*a].abs().total_cmp(&output[0][*b].abs()));
        assert_eq!(echo, Some(RATE * 60 / tempo));
    }
}
