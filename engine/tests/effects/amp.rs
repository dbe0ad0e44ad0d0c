use unpan_engine::{ChannelMode, EffectType, Polarity};
use unpan_testkit::*;

use crate::*;

/// Checks that each output is the given mix of the two inputs.
#[track_caller]
fn assert_matrix(matrix: [[f32; 2]; 2], change: impl FnOnce(&mut SlotSettings)) {
    let input = stereo_noise(1, 2000);
    let expected = matrix.map(|[a, b]| sum(&[&scaled(&input[0], a), &scaled(&input[1], b)]));
    let error = stereo_error_db(&through(slot(EffectType::Amp, change), &input), &expected);
    assert!(error < -120.0, "{error} dB");
}

#[test]
fn gain_pan_swap_and_polarity() {
    assert_matrix([[1.0, 0.0], [0.0, 1.0]], |_| {});
    assert_matrix([[0.1, 0.0], [0.0, 0.1]], |s| s.amp.gain_db = -20.0);
    assert_matrix([[1.0, 0.0], [0.0, 0.0]], |s| s.amp.pan = -100.0);
    assert_matrix([[0.75, 0.0], [0.0, 1.0]], |s| s.amp.pan = 25.0);
    assert_matrix([[0.0, 0.75], [1.0, 0.0]], |s| (s.amp.swap, s.amp.pan) = (true, 25.0));
    assert_matrix([[-1.0, 0.0], [0.0, -1.0]], |s| s.amp.polarity = Polarity::Both);
    assert_matrix([[-1.0, 0.0], [0.0, 1.0]], |s| s.amp.polarity = Polarity::First);
    assert_matrix([[1.0, 0.0], [0.0, -1.0]], |s| s.amp.polarity = Polarity::Second);
}

#[test]
fn in_mid_side_pan_is_the_balance_and_swap_turns_the_mix_inside_out() {
    assert_matrix([[0.5, 0.5], [0.5, 0.5]], |s| (s.channel, s.amp.pan) = (ChannelMode::MidSide, -100.0));
    assert_matrix([[0.5, -0.5], [-0.5, 0.5]], |s| (s.channel, s.amp.pan) = (ChannelMode::MidSide, 100.0));
    assert_matrix([[1.0, 0.0], [0.0, -1.0]], |s| (s.channel, s.amp.swap) = (ChannelMode::MidSide, true));
}

#[test]
fn one_channel_has_no_pan_or_swap() {
    assert_matrix([[1.0, 0.0], [0.0, -1.0]], |s| {
        (s.channel, s.amp.swap, s.amp.pan, s.amp.polarity) = (ChannelMode::Right, true, 80.0, Polarity::Both);
    });
}

#[test]
fn the_lowest_gain_is_silence() {
    let muted = slot(EffectType::Amp, |s| s.amp.gain_db = f32::NEG_INFINITY);
    assert_eq!(energy(&through(muted, &stereo_noise(1, 2000)).concat()), 0.0);
}
