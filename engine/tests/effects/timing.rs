//! When a move of an effect's control is heard, behind the latency of the separation and of other slots.

use unpan_engine::{FirLength, Timing};
use unpan_testkit::*;

use crate::*;

const MOVE_AT: usize = 15_007;
const LENGTH: usize = 40_000;
const SEPARATION: usize = 4096;
/// Of the longest `fir`.
const FIR: usize = 2303;

type Change = fn(&mut SlotSettings);

fn long_fir(channel: ChannelMode, on: bool) -> SlotSettings {
    slot(EffectType::Fir, |s| (s.channel, s.on, s.fir.length) = (channel, on, FirLength::Taps4095))
}

/// Samples from a move of slot `index`, behind the separation's latency, until the output first shows it.
fn heard_after(slots: &[SlotSettings], index: usize, change: Change, timing: Timing) -> f64 {
    let mut before = chain(slots);
    before.hold_latency = true;
    let mut after = before;
    change(&mut after.slots[index]);
    let input = dual_mono(&tone(1000.0, 0.3, LENGTH));
    let [moved, still] = [after, before].map(|settings| {
        let mut engine = engine(&before);
        engine.set_timing(timing);
        play(&mut engine, &input, &[(MOVE_AT, settings)]).main
    });
    let first = moved[0].iter().zip(&still[0]).position(|(a, b)| (a - b).abs() > 1e-4);
    first.expect("the move is heard") as f64 - MOVE_AT as f64
}

#[test]
fn every_effect_keeps_time_with_the_faders() {
    let moves: [(EffectType, Change); 9] = [
        (EffectType::Eq, |s| s.eq[2].gain_db = 12.0),
        (EffectType::Fir, |s| s.fir.low_hz = 5000.0),
        (EffectType::Saturation, |s| s.saturation.drive_db = 30.0),
        (EffectType::Compressor, |s| s.compressor.makeup_db = 12.0),
        (EffectType::Delay, |s| s.wet_percent = 0.0),
        (EffectType::Reverb, |s| s.reverb.width_percent = 0.0),
        (EffectType::Amp, |s| s.amp.gain_db = 6.0),
        (EffectType::Amp, |s| s.on = false),
        (EffectType::Amp, |s| s.effect = EffectType::Off),
    ];
    for (index, (effect, change)) in moves.into_iter().enumerate() {
        let slots = [audible(effect, ChannelMode::Stereo)];
        let latency = SEPARATION + engine(&chain(&slots)).latency();
        // A `fir` designs its new filter first.
        let tolerance = if effect == EffectType::Fir { 480.0 } else { 144.0 };
        assert_near(heard_after(&slots, 0, change, Timing::Input), latency as f64, tolerance, index);
        assert_near(heard_after(&slots, 0, change, Timing::Output), 0.0, tolerance, index);
    }
}

#[test]
fn a_slot_keeps_time_wherever_it_stands_among_slots_with_latency() {
    let (amp, louder): (_, Change) = (audible(EffectType::Amp, ChannelMode::Stereo), |s| s.amp.gain_db = 6.0);
    let slots = [amp, long_fir(ChannelMode::Stereo, false), amp, long_fir(ChannelMode::CenterStem, false)];
    // Nothing can hurry a move through the latency that follows its slot.
    for (index, following) in [(0, FIR), (2, 0)] {
        assert_near(
            heard_after(&slots, index, louder, Timing::Input),
            (SEPARATION + 2 * FIR) as f64,
            24.0,
            index,
        );
        assert_near(heard_after(&slots, index, louder, Timing::Output), following as f64, 24.0, index);
    }
}

#[test]
fn a_fir_fills_ahead_of_its_switch_as_far_as_the_slots_before_it_allow() {
    let mut fir = long_fir(ChannelMode::Stereo, false);
    fir.fir.high_hz = 300.0;
    let heard = heard_after(&[long_fir(ChannelMode::Stereo, false), fir], 1, |s| s.on = true, Timing::Input);
    assert_near(heard, (SEPARATION + 2 * FIR) as f64, 48.0, "the switch");
}

#[test]
fn a_move_with_every_sample_arrives_in_time_in_any_blocks_and_allocates_nothing() {
    let at = |step: usize| {
        let amp = slot(EffectType::Amp, |s| s.amp.gain_db = -0.001 * step as f32);
        let mut settings = chain(&[long_fir(ChannelMode::Stereo, false), amp]);
        settings.hold_latency = true;
        settings
    };
    let (input, sweep) =
        (dual_mono(&[1.0; 30_000]), (0..12_000).map(|step| (step, at(step))).collect::<Vec<_>>());
    let output = play(&mut engine(&at(0)), &input, &sweep).main;
    // The amp's glide trails a steady sweep by 12 ms.
    assert_near(db(output[0][SEPARATION + FIR + 8000 + 576].into()), -8.0, 0.1, "during the sweep");
    assert_near(db(output[0][29_999].into()), -11.999, 1e-3, "at its end");
    assert!(output == play_in_blocks(&mut engine(&at(0)), &input, &sweep, || 7).main);

    let mut engine = engine(&at(0));
    let (calls, _) = allocations_in(|| {
        for (_, settings) in &sweep {
            engine.set(settings);
            engine.process(&mut [0.1], &mut [0.2]);
        }
    });
    assert_eq!(calls, 0);
}

#[test]
fn blocks_do_not_matter_behind_the_separation() {
    for (seed, timing) in (0..4).zip([Timing::Input, Timing::Output].into_iter().cycle()) {
        let mut changes = random::automation(seed, LENGTH, random::in_range);
        changes.iter_mut().for_each(|(_, settings)| {
            (settings.mode, settings.fft_size) = (Mode::MinBin, unpan_engine::FftSize::N1024)
        });
        let [whole, split] = [usize::MAX, 29].map(|block| {
            let mut engine = engine(&changes[0].1);
            engine.set_timing(timing);
            play_in_blocks(&mut engine, &stereo_noise(seed, LENGTH), &changes, || block)
        });
        assert!(whole == split, "seed {seed}");
    }
}
