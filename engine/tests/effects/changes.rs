//! Controls that move while sound plays.

use unpan_engine::{ChannelMode::*, EffectType::*, MatrixScale, Polarity, SaturationCurve};
use unpan_testkit::*;

use crate::*;

/// A hard switch of these signals reads about −20.
const CLICK_LIMIT_DB: f64 = -80.0;
const CHANGE_AT: usize = 9001;
const LENGTH: usize = 24_000;

/// Two low tones that start softly, so that no echo repeats a sharp start.
fn low_tones() -> Audio {
    let swell = |i: usize| (std::f32::consts::FRAC_PI_2 * (i as f32 / 2000.0).min(1.0)).sin().powi(2);
    let tones =
        mixed(&[&panned(&tone(110.0, 0.25, LENGTH), -60.0), &panned(&tone(233.0, 0.2, LENGTH), 50.0)]);
    tones.map(|channel| channel.iter().enumerate().map(|(i, sample)| sample * swell(i)).collect())
}

/// Checks that going from `before` to `after` makes no click, and returns the output.
#[track_caller]
fn assert_smooth(before: &Settings, after: &Settings, case: impl std::fmt::Debug) -> Audio {
    let output = play(&mut engine(before), &low_tones(), &[(CHANGE_AT, *after)]).main;
    let click = output.iter().map(|channel| click_db(channel)).fold(f64::MIN, f64::max);
    assert!(click < CLICK_LIMIT_DB, "{case:?}: a click of {click} dB");
    output
}

/// The same, and that the output ends as if `after` had always held.
#[track_caller]
fn assert_arrives(before: &Settings, after: &Settings, case: impl std::fmt::Debug) {
    let (output, expected) =
        (assert_smooth(before, after, &case), play(&mut engine(after), &low_tones(), &[]).main);
    let (output, expected) = (excerpt(&output, LENGTH - 2000..), excerpt(&expected, LENGTH - 2000..));
    // A reverb that starts later turns at another phase, so only its presence can be checked.
    if after.slots.iter().any(|slot| slot.effect == Reverb && slot.on && slot.wet_percent > 0.0) {
        assert!(stereo_error_db(&output, &excerpt(&low_tones(), LENGTH - 2000..)) > -20.0, "{case:?}");
    } else {
        let error = stereo_error_db(&output, &expected);
        assert!(error < -30.0, "{case:?}: ends {error} dB off");
    }
}

#[test]
fn a_change_of_type_makes_no_click() {
    let types = || EFFECTS.into_iter().chain([Off]);
    for (from, to) in types().flat_map(|from| types().map(move |to| (from, to))) {
        for channel in [Side, CenterStem] {
            let [before, after] = [from, to].map(|effect| chain(&[audible(effect, channel)]));
            assert_arrives(&before, &after, (from, to, channel));
        }
    }
}

#[test]
fn a_change_of_channel_makes_no_click() {
    let moves = [
        (Stereo, Mid),
        (Side, Left),
        (Left, Right),
        (MidSide, SidesStem),
        (CenterStem, Right),
        (SidesStem, CenterStem),
    ];
    for (effect, (from, to)) in EFFECTS.into_iter().flat_map(|effect| moves.map(|it| (effect, it))) {
        // The filter behind it is off, and must carry on whichever form reaches it.
        let mut idle = audible(Fir, Left);
        idle.on = false;
        let [before, after] = [from, to].map(|channel| chain(&[audible(effect, channel), idle]));
        assert_arrives(&before, &after, (effect, from, to));
    }
}

#[test]
fn a_change_of_order_makes_no_click() {
    for (first, second) in EFFECTS.into_iter().flat_map(|first| EFFECTS.map(|second| (first, second))) {
        let before = chain(&[audible(first, Left), audible(second, Mid)]);
        let mut after = before;
        after.slots[0].position = 7;
        assert_arrives(&before, &after, (first, second));
    }
}

#[test]
fn the_switch_wet_and_the_matrix_scale_make_no_click() {
    let changes: [fn(&mut Settings); 3] = [
        |s| s.slots[0].on = false,
        |s| s.slots[0].wet_percent = 0.0,
        |s| s.matrix_scale = MatrixScale::Orthonormal,
    ];
    for (effect, (index, change)) in
        EFFECTS.into_iter().flat_map(|it| std::iter::repeat(it).zip((0..).zip(changes)))
    {
        let before = chain(&[audible(effect, Mid)]);
        let mut after = before;
        change(&mut after);
        assert_arrives(&before, &after, (effect, index));
        assert_arrives(&after, &before, (effect, index, "back"));
    }
}

#[test]
fn a_switch_that_chatters_makes_no_click() {
    for (effect, stride) in EFFECTS.into_iter().flat_map(|effect| [7, 500, 1400, 2500].map(|it| (effect, it)))
    {
        let mut settings = chain(&[audible(effect, Stereo)]);
        let flip = |at| {
            settings.slots[0].on ^= true;
            (at, settings)
        };
        let changes: Vec<_> = (0..LENGTH).step_by(stride).map(flip).collect();
        let click = click_db(&play(&mut engine(&changes[0].1), &low_tones(), &changes).main[0]);
        assert!(click < CLICK_LIMIT_DB, "{effect:?} every {stride}: {click} dB");
    }
}

#[test]
fn a_jump_of_any_control_makes_no_click() {
    type Jump = (EffectType, fn(&mut SlotSettings));
    let jumps: &[Jump] = &[
        (Eq, |s| s.eq[1].freq_hz = 20_000.0),
        (Eq, |s| s.eq[2].gain_db = 12.0),
        (Eq, |s| s.eq[1].q = 18.0),
        (Eq, |s| s.eq[1].on = false),
        (Eq, |s| s.eq[3].shape = EqShape::HighPass),
        (Eq, |s| (s.eq[0].shape, s.eq[0].slope) = (EqShape::HighPass, EqSlope::Db18)),
        (Fir, |s| s.fir.low_hz = 20.0),
        (Fir, |s| s.fir.shape = FirShape::BandCut),
        (Fir, |s| s.fir.length = unpan_engine::FirLength::Taps255),
        (Saturation, |s| s.saturation.drive_db = 15.0),
        (Saturation, |s| s.saturation.curve = SaturationCurve::Exponential),
        (Saturation, |s| s.saturation.asymmetry_percent = 0.0),
        (Saturation, |s| s.saturation.compensate = false),
        (Compressor, |s| s.compressor.threshold_db = 0.0),
        (Compressor, |s| (s.compressor.ratio, s.compressor.knee_db) = (20.0, 24.0)),
        (Compressor, |s| (s.compressor.makeup_db, s.compressor.link_percent) = (18.0, 0.0)),
        (Delay, |s| s.delay.time_ms = 7.0),
        (Delay, |s| (s.delay.feedback_percent, s.delay.damping_percent) = (50.0, 100.0)),
        (Delay, |s| s.delay.offset_ms = -13.0),
        (Reverb, |s| s.reverb.size_percent = 100.0),
        (Reverb, |s| (s.reverb.decay_seconds, s.reverb.brightness_percent) = (20.0, 0.0)),
        (Reverb, |s| (s.reverb.predelay_ms, s.reverb.width_percent) = (77.0, 0.0)),
        (Amp, |s| (s.amp.gain_db, s.amp.pan) = (6.0, 100.0)),
        (Amp, |s| (s.amp.swap, s.amp.polarity) = (true, Polarity::First)),
    ];
    for (index, (effect, jump)) in jumps.iter().enumerate() {
        let before = chain(&[audible(*effect, Stereo)]);
        let mut after = before;
        jump(&mut after.slots[0]);
        assert_arrives(&before, &after, (effect, index));
        assert_smooth(&after, &before, (effect, index, "back"));
    }
}

#[test]
fn changes_around_a_reverb_leave_its_tail_alone() {
    let before =
        chain(&[audible(Amp, Right), audible(Reverb, Left), audible(Eq, Right), audible(Fir, Right)]);
    let changes: [fn(&mut Settings); 4] = [
        |s| s.slots[0].effect = Delay,
        |s| s.slots[1].position = 7,
        |s| (s.slots[0].position, s.slots[2].position) = (6, 0),
        |s| s.slots[3].on = false,
    ];
    let undisturbed = play(&mut engine(&before), &low_tones(), &[]).main;
    for (index, change) in changes.into_iter().enumerate() {
        let mut after = before;
        change(&mut after);
        // Only a move past the filter's delay has to stop it.
        assert_eq!(assert_smooth(&before, &after, index)[0] == undisturbed[0], index != 1, "change {index}");
    }
}

#[test]
fn a_gain_that_moves_past_a_delay_never_acts_twice() {
    let boost = slot(Amp, |s| s.amp.gain_db = 6.0);
    let before = chain(&[boost, slot(Fir, |s| s.fir.length = unpan_engine::FirLength::Taps4095)]);
    let mut after = before;
    after.slots[0].position = 7;
    assert!(peak(&assert_smooth(&before, &after, "move")[0]) < 2.0 * peak(&low_tones()[0]));
}
