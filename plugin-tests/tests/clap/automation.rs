use std::iter::repeat;

use unpan_controls::{Kind, params};
use unpan_host::signal::{after, error_db, level_db, noise, tone};
use unpan_host::{Instance, Move};
use unpan_testkit::{click_db, db};

use crate::{RATE, choices, play, start};

/// A step of 1 % of the tone's peak.
const CLICK_DB: f64 = -40.0;

/// Plays a low tone with `moves`, and returns the output's worst jump, in dB against the higher of the input's
/// and the output's peaks.
fn worst_click_db(plugin: &mut Instance, moves: &[Move]) -> f64 {
    let length = moves.last().map_or(0, |last| last.at) + RATE / 2;
    let output = plugin.play(&tone(110.0, [0.5, 0.3], length), repeat(64), moves).unwrap();
    // The tone's own start is a click.
    let output = after(&output, RATE / 4);
    let peak = output.iter().flatten().fold(0.5, |peak, sample| sample.abs().max(peak));
    click_db(&output[0]).max(click_db(&output[1])) - db(peak.into())
}

/// Moves `id` to each value in turn, a third of a second apart.
fn steps(plugin: &mut Instance, id: &str, values: &[&str]) -> Vec<Move> {
    let times = (1..).map(|step| step * (RATE / 3 + 37));
    times.zip(values).map(|(at, value)| plugin.move_to(at, id, value).unwrap()).collect()
}

#[test]
fn a_gain_move_lands_on_its_own_input_sample_and_glides() {
    const AT: usize = 10_123;
    for mode in ["matrix", "center-cut"] {
        for id in ["center_gain", "output_gain"] {
            let mut plugin = start("Unpan", &format!("mode={mode}"));
            let input = tone(2400.0, [0.5; 2], RATE);
            let change = plugin.move_to(AT, id, "-inf").unwrap();
            let output = after(&plugin.play(&input, repeat(1024), &[change]).unwrap(), plugin.latency());
            let first_change = (0..).find(|n| (output[0][*n] - input[0][*n]).abs() > 1e-6).unwrap();
            assert!((AT..AT + 4).contains(&first_change), "{mode} {id}: it starts at {first_change}");
            assert!(output[0][AT + 2] / input[0][AT + 2] > 0.9, "{mode} {id}: it jumps");
            assert!(level_db(&after(&output, AT + RATE / 5)) < -90.0, "{mode} {id}: it does not arrive");
        }
    }
}

#[test]
fn modulation_is_heard_but_not_saved() {
    let mut plugin = start("Unpan", "mode=matrix");
    let state = plugin.save_state().unwrap();
    let clap_id = plugin.param("output_gain").unwrap().clap_id;
    plugin.flush(&[Move { at: 0, clap_id, value: -1.0, modulation: true }]);
    assert_eq!(level_db(&play(&mut plugin, &noise(1, 1024))), f64::NEG_INFINITY);
    assert!(plugin.save_state().unwrap() == state);
}

#[test]
fn sweeping_any_control_makes_no_click() {
    let in_first_slot = |id: &str| !id.starts_with("fx") || id.starts_with("fx1_");
    for param in params().iter().filter(|param| param.automatable && in_first_slot(&param.id)) {
        // These can move the latency; other tests cover that.
        if ["mode", "fx1_type"].contains(&param.id.as_str()) {
            continue;
        }
        let effect =
            choices("fx1_type").iter().find(|effect| param.id.starts_with(&format!("fx1_{effect}_")));
        let mode = if param.id.starts_with("matrix") { "matrix" } else { "pan-mask" };
        let settings = format!(
            "mode={mode} center_gain=-6 mask_left=-30 fx1_amp_gain=-6 fx1_type={}",
            effect.unwrap_or(&"amp")
        );
        let mut plugin = start("Unpan", &settings);
        let host = plugin.param(&param.id).unwrap().clone();
        let count = if matches!(param.kind, Kind::Number(_)) { 300 } else { host.max as usize };
        let sweep = |step: usize| Move {
            at: RATE / 3 + step * (RATE / 2) / count,
            clap_id: host.clap_id,
            value: host.max * step as f64 / count as f64,
            modulation: false,
        };
        let sweeping = worst_click_db(&mut plugin, &(0..=count).map(sweep).collect::<Vec<_>>());
        // Heavy saturation bends the wave sharply by itself.
        plugin.reset();
        let at_rest = worst_click_db(&mut plugin, &[]);
        assert!(sweeping < CLICK_DB.max(at_rest + 6.0), "{}: {sweeping:.1} dB", param.id);
    }
}

#[test]
fn switching_the_mode_the_effect_or_the_size_makes_no_click() {
    for (settings, id) in
        [("hold_latency=on", "mode"), ("", "mode"), ("", "fx1_type"), ("", "fft_size"), ("", "latency")]
    {
        let mut plugin = start("Unpan", &format!("center_gain=-12 {settings}"));
        let there_and_back: Vec<_> = choices(id).iter().chain(choices(id).iter().rev()).copied().collect();
        let moves = steps(&mut plugin, id, &there_and_back);
        let click = worst_click_db(&mut plugin, &moves);
        assert!(click < CLICK_DB, "{id} {settings}: {click:.1} dB");
    }
}

#[test]
fn bypass_stays_in_time() {
    let mut plugin = start("Unpan", "mode=center-cut center_gain=-inf fx1_type=fir");
    let latency = plugin.latency();
    let moves = steps(&mut plugin, "bypass", &["on"]);
    let input = noise(2, RATE);
    let output = plugin.play(&input, repeat(256), &moves).unwrap();
    assert_eq!(plugin.latency(), latency);
    assert!(error_db(&output, &input, latency) > -20.0);
    assert!(error_db(&after(&output, RATE / 2), &after(&input, RATE / 2), latency) < -120.0);
}
