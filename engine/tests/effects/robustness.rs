//! Silence, bursts, random automation and memory.

use unpan_engine::{ChannelMode::*, EffectType::*, Engine, SLOTS};
use unpan_testkit::*;

use crate::random::{automation, in_range, wild};
use crate::*;

/// No effect puts out more than this.
const CEILING: f64 = 1e5;

/// Noise with gaps of silence, in which effects fall asleep.
fn interrupted_noise(seed: u64) -> Audio {
    stereo_noise(seed, 60_000).map(|mut channel| {
        [5003..5400, 20_001..45_007].into_iter().for_each(|gap| channel[gap].fill(0.0));
        channel
    })
}

/// `sound`, then silence up to `length`.
fn then_silence(sound: Audio, length: usize) -> Audio {
    sound.map(|mut channel| {
        channel.resize(length, 0.0);
        channel
    })
}

#[test]
fn neither_blocks_nor_earlier_use_change_a_bit_of_the_output() {
    let mut used = engine(&chain(&[]));
    for seed in 0..24 {
        let (input, changes) = (interrupted_noise(seed), automation(seed, 60_000, in_range));
        let fresh = play(&mut engine(&chain(&[])), &input, &changes);
        let (mut rng, longest) = (fastrand::Rng::with_seed(seed), [2, 40, 300, 700][seed as usize % 4]);
        used.reset();
        assert!(
            play_in_blocks(&mut used, &input, &changes, || rng.usize(0..=longest)) == fresh,
            "seed {seed}"
        );
    }
}

#[test]
fn blocks_do_not_matter_when_the_chain_empties_and_fills_again() {
    let input = stereo_noise(1, 12_000);
    for channel in [Mid, CenterStem] {
        let full = chain(&[audible(Amp, channel)]);
        let changes = [(100, chain(&[])), (5000, full)];
        let [long, short] =
            [256, 3].map(|length| play_in_blocks(&mut engine(&full), &input, &changes, || length));
        assert!(long == short, "{channel:?}");
    }
}

#[test]
fn any_automation_at_any_rate_gives_finite_bounded_output() {
    for (seed, rate) in (0..).zip([1e3, 8e3, 22_050.0, 44_100.0, 48e3, 96e3, 384e3, 768e3]) {
        let mut engine = Engine::new(rate, &chain(&[])).unwrap();
        for pick in [in_range, wild] {
            let output =
                play(&mut engine, &stereo_noise(seed, 150_000), &automation(seed, 150_000, pick)).main;
            // Decoding Mid and Side, or adding up stems, can double a sample once in each slot.
            assert!(
                output.concat().iter().all(|sample| f64::from(sample.abs()) < 16.0 * CEILING),
                "{rate} Hz"
            );
        }
    }
}

#[test]
fn automation_of_one_effect_never_runs_away() {
    let input = stereo_noise(1, 100_000);
    // The most that each can add to a peak of 0.45: 24 dB of gain, 95 % of feedback, a filter's overshoot.
    for (effect, limit) in
        [(Fir, 1.5), (Saturation, 4.0), (Compressor, 7.2), (Delay, 9.0), (Reverb, 3.0), (Amp, 7.2)]
    {
        let mut changes = automation(2, 100_000, wild);
        for (index, (_, settings)) in changes.iter_mut().enumerate() {
            let mut only = settings.slots[index % SLOTS];
            (only.effect, only.channel, only.on, only.fir.length) =
                (effect, Stereo, true, unpan_engine::FirLength::Taps255);
            *settings = chain(&[only]);
        }
        let loudest = peak(&play(&mut engine(&chain(&[])), &input, &changes).main.concat());
        assert!((0.1..limit).contains(&loudest), "{effect:?}: {loudest}");
    }
}

#[test]
fn eight_extreme_slots_in_a_row_stay_under_the_ceiling() {
    let input = dual_mono(&tone(1000.0, 1e5, SECOND / 2));
    for effect in EFFECTS {
        let extreme = slot(effect, |s| {
            s.eq.iter_mut()
                .for_each(|b| (b.shape, b.freq_hz, b.gain_db, b.q) = (EqShape::LowShelf, 1e3, 24.0, 18.0));
            (s.saturation.drive_db, s.saturation.compensate, s.compressor.makeup_db) = (36.0, false, 24.0);
            (s.delay.time_ms, s.delay.feedback_percent, s.reverb.decay_seconds, s.amp.gain_db) =
                (1.0, 95.0, 20.0, 24.0);
        });
        let output = render(&chain(&[extreme; SLOTS]), &input).main.concat();
        assert!(output.iter().all(|sample| f64::from(sample.abs()) <= CEILING), "{effect:?}");
        assert!(peak(&output) > 0.5, "{effect:?}");
    }
}

#[test]
fn every_effect_recovers_from_a_huge_burst() {
    let clean = stereo_noise(1, 2 * SECOND);
    let mut spoilt = clean.clone();
    spoilt.iter_mut().for_each(|channel| channel[1000..3000].copy_from_slice(&noise(1, 1e30, 2000)));
    for effect in EFFECTS {
        let [expected, actual] =
            [&clean, &spoilt].map(|it| excerpt(&through(audible(effect, MidSide), it), 90_000..));
        assert!(stereo_error_db(&actual, &expected) < -80.0, "{effect:?}");
    }
}

#[test]
fn the_reported_tail_holds_all_of_the_ringing_and_is_not_far_longer() {
    let burst = stereo_noise(1, 4800);
    for effect in EFFECTS {
        let settings = chain(&[audible(effect, Stereo)]);
        let mut engine = engine(&settings);
        let tail = engine.tail();
        let input = then_silence(burst.clone(), 4800 + tail + SECOND);
        let [output, _] = play(&mut engine, &input, &[]).main;
        assert!(db(peak(&output[4800 + tail..])) < -120.0, "{effect:?} outlasts its tail");
        assert!(tail == 0 || db(peak(&output[4800 + tail / 5..])) > -120.0, "{effect:?} ends far sooner");
    }
    let endless = slot(Delay, |s| (s.delay.time_ms, s.delay.feedback_percent) = (2000.0, 95.0));
    assert_eq!(engine(&chain(&[endless; SLOTS])).tail(), 600 * SECOND);
}

#[test]
fn after_silence_every_effect_is_at_rest_and_starts_afresh() {
    let input = then_silence(stereo_noise(1, 4801), 3 * SECOND + 77);
    for effect in EFFECTS {
        let mut engine = engine(&chain(&[audible(effect, Stereo)]));
        let first = play(&mut engine, &input, &[]).main;
        assert!(first.concat().iter().all(|sample| !sample.is_subnormal()), "{effect:?}");
        assert_eq!(peak(&first[0][2 * SECOND..]), 0.0, "{effect:?}");
        assert!(play(&mut engine, &input, &[]).main == first, "{effect:?}");
    }
}

#[test]
fn nothing_allocates_after_new() {
    let (input, changes) = (stereo_noise(1, 700), automation(1, 400_000, in_range));
    let (mut engine, mut audio) = (engine(&chain(&[])), input.clone());
    let (calls, _) = allocations_in(|| {
        for (at, settings) in &changes {
            audio.iter_mut().zip(&input).for_each(|(channel, input)| channel.copy_from_slice(input));
            let [left, right] = &mut audio;
            engine.set(settings);
            engine.set_tempo(60.0 + (at % 100) as f32);
            engine.process(left, right);
        }
        engine.reset();
    });
    assert_eq!(calls, 0);
}

#[test]
fn an_instance_takes_under_45_mb() {
    // The first reads the weights, which all share.
    drop(engine(&Settings::default()));
    let (_, bytes) = allocations_in(|| drop(engine(&Settings::default())));
    println!("{:.1} MB", bytes as f64 / 1e6);
    assert!(bytes < 45_000_000);
}
