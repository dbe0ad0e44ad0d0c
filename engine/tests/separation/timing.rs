//! When a move is heard, in hosts that time their automation by the input and by the output.

use unpan_engine::Timing;
use unpan_testkit::*;

use crate::*;

const MOVE_AT: usize = 20_123;
const LENGTH: usize = 44_000;

type Change = fn(&mut Settings);

/// Milliseconds from a move until a tone in the middle has gone half of its way, up or down.
fn half_way_ms(before: &Settings, change: Change, timing: Timing) -> f64 {
    let (mut after, mut engine) = (*before, engine(before));
    change(&mut after);
    engine.set_timing(timing);
    let input = dual_mono(&tone(2000.0, 0.5, LENGTH));
    let [left, _] = play_with_sidechain(&mut engine, &input, &input, &[(MOVE_AT, after)], || 512).main;
    let peaks: Vec<f64> = left[MOVE_AT - MS..].chunks_exact(MS).map(peak).collect();
    let way = (peaks[peaks.len() - 1] - peaks[0]).abs();
    assert!(way > 0.2, "the move is not heard");
    peaks.iter().position(|peak| (peak - peaks[0]).abs() > way / 2.0).unwrap() as f64 - 1.0
}

#[test]
fn a_gain_is_heard_after_the_latency_or_at_once() {
    let moves: [Change; 6] = [
        |s| s.center.gain_db = -20.0,
        |s| s.output_gain_db = -20.0,
        |s| s.mid_trim_db = -20.0,
        |s| s.listen = Listen::Removed,
        |s| s.duck.depth_db = 30.0,
        |s| (s.mode, s.matrix_io) = (Mode::Matrix, MatrixIo::Decode),
    ];
    let before = in_mode(Mode::CenterCut, |s| (s.hold_latency, s.duck.depth_db) = (true, 0.1));
    for (index, change) in moves.into_iter().enumerate() {
        // A glide is half way after 3.4 ms.
        assert_near(half_way_ms(&before, change, Timing::Input), 4096.0 / 48.0 + 3.4, 1.0, index);
        assert_near(half_way_ms(&before, change, Timing::Output), 3.4, 1.0, index);
    }
}

#[test]
fn the_separations_controls_keep_time_to_half_a_hop_as_far_as_a_frame_can() {
    let moves: [Change; 2] = [|s| s.band_low_hz = 8000.0, |s| (s.mask_left, s.mask_right) = (50.0, 90.0)];
    let framings = [
        (FftSize::N4096, Latency::Full, 1024.0),
        (FftSize::N8192, Latency::Full, 2048.0),
        (FftSize::N4096, Latency::Low, 256.0),
    ];
    for ((size, latency, hop), change) in framings.into_iter().flat_map(|it| moves.map(|change| (it, change)))
    {
        let before =
            in_mode(Mode::PanMask, |s| (s.center.mute, s.fft_size, s.latency) = (true, size, latency));
        let (latency_ms, tolerance) = (engine(&before).latency() as f64 / 48.0, hop / 96.0 + 1.5);
        assert_near(half_way_ms(&before, change, Timing::Input), latency_ms, tolerance, (size, latency));
        assert_near(
            half_way_ms(&before, change, Timing::Output),
            latency_ms / 2.0,
            tolerance,
            (size, latency),
        );
    }
}

#[test]
fn they_keep_time_by_instrument_too_where_the_frames_lag() {
    // The tone is Other's, and is muted until the window leaves it.
    let before = settings(|s| (s.target, s.other.mute, s.other_focus_percent) = (Target::Voice, true, 100.0));
    let heard_ms = half_way_ms(&before, |s| (s.mask_left, s.mask_right) = (50.0, 90.0), Timing::Input);
    assert_near(heard_ms, 4096.0 / 48.0, 512.0 / 48.0 + 1.5, "the move");
}

#[test]
fn the_last_move_wins_across_a_change_of_timing() {
    let at = |gain| in_mode(Mode::CenterCut, |s| (s.center.gain_db, s.band_low_hz) = (gain, -200.0 * gain));
    let (mut engine, input) = (engine(&at(0.0)), dual_mono(&tone(3000.0, 0.5, 12_000)));
    play(&mut engine, &input, &[(11_000, at(-40.0))]);
    engine.set_timing(Timing::Output);
    let output = play(&mut engine, &input, &[(0, at(-6.0))]).main;
    assert_near(db(peak(&output[0][2000..]) / 0.5), -6.0, 0.01, "the level");
}

#[test]
fn a_sidechain_that_is_timed_by_the_output_ducks_at_once_and_holds_no_longer() {
    let (length, start, end) = (2 * SECOND, SECOND / 2 + 333, SECOND);
    let input = dual_mono(&sum(&[&tone(1000.0, 0.2, length), &tone(7000.0, 0.2, length)]));
    let sidechain = dual_mono(&bursts(&tone(1000.0, 0.1, length), &[(start, end)]));
    for (focus, far_band_db) in [(0.0, -20.0), (100.0, 0.0)] {
        let mut engine = engine(&in_mode(Mode::CenterCut, |s| {
            (s.duck.depth_db, s.duck.focus_percent) = (20.0, focus);
            (s.duck.attack_ms, s.duck.hold_ms, s.duck.release_ms) = (20.0, 100.0, 50.0);
        }));
        engine.set_timing(Timing::Output);
        let [left, _] = play_with_sidechain(&mut engine, &input, &sidechain, &[], || 100).main;
        let gain_db = |at: usize, hz| db(tone_amplitude(&left[at..][..4 * MS], hz) / 0.2);
        for at in (start + 22 * MS..end + 100 * MS).step_by(4 * MS) {
            assert_near(gain_db(at, 1000.0), -20.0, 0.3, (focus, at));
        }
        assert_near(gain_db(start + 200 * MS, 7000.0), far_band_db, 0.3, focus);
        for at in [start - 4 * MS, end + 162 * MS] {
            assert_near(gain_db(at, 1000.0), 0.0, 0.05, (focus, at));
        }
    }
}
