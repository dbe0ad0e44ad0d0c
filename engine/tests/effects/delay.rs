use unpan_engine::{DelaySettings, DelaySync, EffectType};
use unpan_testkit::*;

use crate::*;

fn delay(change: impl FnOnce(&mut DelaySettings)) -> SlotSettings {
    slot(EffectType::Delay, |s| change(&mut s.delay))
}

/// Where the signal is not silent, and what it is there.
fn echoes(signal: &[f32]) -> Vec<(usize, f32)> {
    signal.iter().copied().enumerate().filter(|(_, sample)| sample.abs() > 1e-9).collect()
}

#[test]
fn echoes_fall_on_the_sample_and_shrink_by_the_feedback() {
    for (rate, time, period) in
        [(8e3, 1.0, 8), (44_100.0, 333.0, 14_685), (48e3, 2000.0, 96_000), (384e3, 10.0, 3840)]
    {
        let slot = delay(|d| (d.time_ms, d.feedback_percent) = (time, 50.0));
        for channel in impulse_response(rate, slot, 5, 3 * period + 7) {
            assert_eq!(echoes(&channel), [(5 + period, 1.0), (5 + 2 * period, 0.5), (5 + 3 * period, 0.25)]);
        }
    }
}

#[test]
fn the_offset_makes_one_channel_late_by_the_same_time_in_every_echo() {
    for (offset, late) in [(5.0, 1), (-5.0, 0)] {
        let slot = delay(|d| (d.time_ms, d.feedback_percent, d.offset_ms) = (20.0, 50.0, offset));
        let output = impulse_response(RATE, slot, 0, 2500);
        assert_eq!(echoes(&output[1 - late]), [(960, 1.0), (1920, 0.5)]);
        assert_eq!(echoes(&output[late]), [(1200, 1.0), (2160, 0.5)]);
    }
}

#[test]
fn synced_times_follow_the_tempo() {
    use DelaySync::*;
    let notes =
        [Sixteenth, EighthTriplet, Eighth, QuarterTriplet, DottedEighth, Quarter, DottedQuarter, Half, Whole];
    let at_100 = notes.into_iter().zip([150, 200, 300, 400, 450, 600, 900, 1200, 2400]).map(|it| (100.0, it));
    // No tempo is 120. A whole note at 40 is too long, and is halved.
    let others =
        [(f32::NAN, (Quarter, 500)), (0.0, (Quarter, 500)), (60.0, (Whole, 4000)), (40.0, (Whole, 3000))];
    for (tempo, (note, milliseconds)) in at_100.chain(others) {
        let mut engine = engine(&chain(&[delay(|d| (d.sync, d.feedback_percent) = (note, 0.0))]));
        engine.set_tempo(tempo);
        let output = play(&mut engine, &dual_mono(&impulse(0, 48 * milliseconds + 10)), &[]).main;
        assert_eq!(echoes(&output[0]), [(48 * milliseconds, 1.0)], "{note:?} at {tempo}");
    }
}

#[test]
fn a_new_tempo_moves_the_echo_with_no_click() {
    let mut engine = engine(&chain(&[delay(|d| (d.sync, d.feedback_percent) = (DelaySync::Sixteenth, 0.0))]));
    let input = tone(130.0, 0.5, SECOND);
    play(&mut engine, &dual_mono(&input[..20_000]), &[]);
    engine.set_tempo(150.0);
    let [output, _] = play(&mut engine, &dual_mono(&input[20_000..]), &[]).main;
    assert!(click_db(&output) < -100.0);
    assert!(error_db(&output[4000..], &delayed(&input, 4800)[24_000..]) < -120.0);
}

#[test]
fn damping_filters_each_repeat_once_more() {
    let slot = delay(|d| (d.time_ms, d.feedback_percent, d.damping_percent) = (50.0, 50.0, 100.0));
    let [output, _] = impulse_response(RATE, slot, 0, 4 * 2400);
    for (repeat, echo) in output.chunks(2400).skip(1).enumerate() {
        // A first-order low pass at 1 kHz.
        for (hz, loss) in [(10.0, 0.0), (1000.0, 3.01), (3000.0, 10.0)] {
            assert_near(response_db_at(RATE, echo, hz), -(6.02 + loss) * repeat as f64, 0.15, (repeat, hz));
        }
    }
}
