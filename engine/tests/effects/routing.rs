//! What each slot acts on, in what order, and how late.

use unpan_engine::{ChannelMode::*, EffectType::*, FirLength};
use unpan_testkit::*;

use crate::*;

const LENGTH: usize = 12_000;

fn amp(channel: ChannelMode, gain_db: f32) -> SlotSettings {
    slot(Amp, |s| (s.channel, s.amp.gain_db) = (channel, gain_db))
}

#[test]
fn every_effect_changes_its_own_part_and_leaves_the_other() {
    let input = stereo_noise(1, LENGTH);
    let parts = |audio: &Audio| [audio.clone(), mid_side(audio)].concat();
    // Places in [left, right, mid, side]. In mode `chain` the stems are Mid and Side.
    let modes = [(Left, 0, 1), (Right, 1, 0), (Mid, 2, 3), (Side, 3, 2)];
    for (effect, (channel, own, other)) in EFFECTS.into_iter().flat_map(|it| modes.map(|mode| (it, mode))) {
        let (before, after) = (parts(&input), parts(&through(audible(effect, channel), &input)));
        assert!(error_db(&after[other], &before[other]) < -120.0, "{effect:?} on {channel:?}");
        assert!(error_db(&after[own], &before[own]) > -30.0, "{effect:?} on {channel:?}");
    }
}

#[test]
fn every_effect_on_a_stem_acts_on_that_stem_alone() {
    let input = stereo_noise(2, LENGTH);
    for mode in [Mode::Chain, Mode::CenterCut] {
        let with = |slots: &[SlotSettings]| {
            let mut settings = chain(slots);
            settings.mode = mode;
            render(&settings, &input).excerpt(0..LENGTH - 2000)
        };
        let (plain, sides_of) = (with(&[]), |out: &Outputs| mixed(&[&out.left, &out.right]));
        for effect in EFFECTS {
            let (center, sides) = (with(&[audible(effect, CenterStem)]), with(&[audible(effect, SidesStem)]));
            for (actual, expected) in
                [(&center.left, &plain.left), (&center.right, &plain.right), (&sides.center, &plain.center)]
            {
                assert!(stereo_error_db(actual, expected) < -120.0, "{effect:?} in {mode:?}");
            }
            for (out, after, before) in [
                (&center, center.center.clone(), plain.center.clone()),
                (&sides, sides_of(&sides), sides_of(&plain)),
            ] {
                assert!(stereo_error_db(&after, &before) > -30.0, "{effect:?} in {mode:?}");
                assert!(stereo_error_db(&out.main, &mixed(&[&out.center, &sides_of(out)])) < -120.0);
                if mode == Mode::Chain {
                    let alone = excerpt(&through(audible(effect, Stereo), &before), ..8000);
                    assert!(stereo_error_db(&excerpt(&after, ..8000), &alone) < -100.0, "{effect:?}");
                }
            }
        }
    }
}

#[test]
fn mid_side_is_the_stereo_effect_between_an_encoder_and_a_decoder() {
    let input = stereo_noise(3, LENGTH);
    for effect in EFFECTS {
        let expected = through(audible(effect, Stereo), &mid_side(&input));
        let actual = mid_side(&through(audible(effect, MidSide), &input));
        assert!(stereo_error_db(&actual, &expected) < -120.0, "{effect:?}");
    }
}

#[test]
fn filters_give_the_same_in_stereo_as_in_mid_side() {
    let input = stereo_noise(4, LENGTH);
    for effect in [Eq, Fir] {
        let [stereo, encoded] = [Stereo, MidSide].map(|channel| through(audible(effect, channel), &input));
        assert!(stereo_error_db(&encoded, &stereo) < -120.0, "{effect:?}");
    }
}

/// Each conversion rounds, so the exact bits show how many there were.
#[test]
fn mid_then_side_converts_once_each_way() {
    let input = stereo_noise(5, 2000);
    let decoded = |[m, s]: Audio| [sum(&[&m, &s]), sum(&[&m, &scaled(&s, -1.0)])];
    let louder = |mut audio: Audio, channel: usize| {
        audio[channel] = scaled(&audio[channel], 10.0);
        audio
    };
    let once = decoded(louder(louder(mid_side(&input), 0), 1));
    let twice = decoded(louder(mid_side(&decoded(louder(mid_side(&input), 0))), 1));
    assert!(once != twice);

    let mut switched_off = amp(Left, 6.0);
    switched_off.on = false;
    assert!(render(&chain(&[amp(Mid, 20.0), switched_off, amp(Side, 20.0)]), &input).main == once);
    assert!(render(&chain(&[amp(Mid, 20.0), amp(Left, 0.0), amp(Side, 20.0)]), &input).main == twice);
}

#[test]
fn slots_run_by_position_and_stem_slots_before_the_gains() {
    let input = stereo_noise(6, 4000);
    let (squash, quieter) = (audible(Compressor, Stereo), amp(Stereo, -30.0));
    let mut reordered = chain(&[squash, quieter]);
    reordered.slots[0].position = 5;
    assert!(render(&reordered, &input).main == through(squash, &through(quieter, &input)));
    assert!(render(&chain(&[squash, quieter]), &input).main == through(quieter, &through(squash, &input)));

    let (mono, mut settings) = (dual_mono(&input[0]), chain(&[quieter, audible(Compressor, CenterStem)]));
    (settings.mode, settings.center.gain_db) = (Mode::Matrix, -20.0);
    let expected = through(amp(Stereo, -50.0), &through(squash, &mono));
    assert!(stereo_error_db(&render(&settings, &mono).main, &expected) < -100.0);
}

#[test]
fn wet_mixes_the_effect_with_an_input_that_is_in_time() {
    let input = stereo_noise(7, LENGTH);
    for effect in EFFECTS {
        let (full, mut quarter) = (through(audible(effect, Stereo), &input), audible(effect, Stereo));
        quarter.wet_percent = 25.0;
        let expected = [0, 1].map(|it| sum(&[&scaled(&full[it], 0.25), &scaled(&input[it], 0.75)]));
        assert!(stereo_error_db(&through(quarter, &input), &expected) < -120.0, "{effect:?}");
    }
}

#[test]
fn only_fir_and_saturation_have_latency_and_the_switch_never_moves_it() {
    let input = stereo_noise(8, 4000);
    for (effect, channel) in EFFECTS.into_iter().flat_map(|effect| CHANNELS.map(|it| (effect, it))) {
        let mut settings = chain(&[audible(effect, channel)]);
        let mut engine = engine(&settings);
        let latency = engine.latency();
        assert_eq!(latency > 0, matches!(effect, Fir | Saturation), "{effect:?}");
        settings.slots[0].on = false;
        engine.set(&settings);
        assert_eq!(engine.latency(), latency);
        let expected = input.each_ref().map(|channel| delayed(channel, latency));
        assert!(stereo_error_db(&play(&mut engine, &input, &[]).main, &expected) < -120.0, "{effect:?}");
    }
}

#[test]
fn latencies_add_up_over_all_slots() {
    let open_filter = |channel| slot(Fir, |s| (s.channel, s.fir.length) = (channel, FirLength::Taps4095));
    let (settings, input) = (chain(&CHANNELS.map(open_filter)), panned(&tone(300.0, 0.5, SECOND), 40.0));
    assert_eq!(engine(&settings).latency(), 8 * 2303);
    let middle = |audio: &Audio| excerpt(audio, 20_000..28_000);
    assert!(stereo_error_db(&middle(&render(&settings, &input).main), &middle(&input)) < -90.0);
}

#[test]
fn an_empty_chain_leaves_every_bit() {
    let input = stereo_noise(9, 2000);
    assert!(render(&chain(&[]), &input).main == input);
}
