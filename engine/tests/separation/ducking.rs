//! All of Center, ducked by a sidechain.

use unpan_engine::{ChannelMode, EffectType, Engine, FirLength, Probe};
use unpan_testkit::*;

use crate::*;

const LENGTH: usize = 3 * SECOND;
/// Of the sidechain's sound.
const START: usize = SECOND / 2 + 17;
const END: usize = SECOND + 5;

/// 20 dB of ducking, after `change`.
fn ducking(mode: Mode, change: impl FnOnce(&mut Settings)) -> Settings {
    in_mode(mode, |s| {
        (s.duck.depth_db, s.duck.attack_ms, s.duck.hold_ms, s.duck.release_ms) = (20.0, 30.0, 200.0, 300.0);
        change(s);
    })
}

fn word() -> Audio {
    dual_mono(&bursts(&tone(1000.0, 0.1, LENGTH), &[(START, END)]))
}

/// Center's gain at each sample, in time with the sidechain.
fn gains(settings: &Settings, sidechain: &Audio) -> Vec<f32> {
    let [left, _] = render_ducked(settings, &dual_mono(&vec![1.0; LENGTH]), sidechain).main;
    left
}

/// In ms from `START`, where 20 dB of dip begins and is complete; from `END`, where it turns back and is over.
fn corners(gains: &[f32]) -> [f64; 4] {
    let inner = || (SECOND / 4..gains.len() - SECOND / 4).map(|i| (i, gains[i]));
    let first = |limit: f32| inner().find(|(_, gain)| *gain < limit).unwrap().0 as f64 - START as f64;
    let last = |limit: f32| inner().rfind(|(_, gain)| *gain < limit).unwrap().0 as f64 - END as f64;
    [first(0.9999), first(0.1001), last(0.1001), last(0.9999)].map(|samples| samples / MS as f64)
}

#[test]
fn center_goes_down_by_the_depth_and_the_sides_stay() {
    let parts = [(700.0, -100.0), (2500.0, 0.0), (6000.0, 100.0)];
    let [left, center, right] = parts.map(|(hz, position)| panned(&tone(hz, 0.25, SECOND), position));
    let (input, sidechain) = (mixed(&[&left, &center, &right]), dual_mono(&noise(1, 0.1, SECOND)));
    for (mode, depth) in [(Mode::MinBin, 6.0), (Mode::CenterCut, 18.0), (Mode::PanMask, 60.0)] {
        let out = render_ducked(&ducking(mode, |s| s.duck.depth_db = depth), &input, &sidechain);
        let gain_db = |signal: &[f32], hz| db(tone_amplitude(&signal[12_000..36_000], hz) / 0.25);
        assert_near(gain_db(&out.main[0], 2500.0), -f64::from(depth), 0.05, mode);
        assert_near(gain_db(&out.center[1], 2500.0), -f64::from(depth), 0.05, (mode, "the stem"));
        assert_near(gain_db(&out.main[0], 700.0), 0.0, 0.01, mode);
        assert_near(gain_db(&out.main[1], 6000.0), 0.0, 0.01, mode);
    }
}

#[test]
fn the_sides_dip_by_their_share_of_the_depth_in_db() {
    let parts = [(700.0, -50.0), (2500.0, 0.0), (6000.0, 100.0)];
    let [left, center, right] = parts.map(|(hz, position)| panned(&tone(hz, 0.25, SECOND), position));
    let (input, sidechain) = (mixed(&[&left, &center, &right]), dual_mono(&noise(1, 0.1, SECOND)));
    for (percent, sides_db) in [(25.0, -5.0), (100.0, -20.0)] {
        let out =
            render_ducked(&ducking(Mode::PanMask, |s| s.duck.sides_percent = percent), &input, &sidechain);
        for (stem, source, (hz, _), expected) in [
            (&out.left, &left, parts[0], sides_db),
            (&out.center, &center, parts[1], -20.0),
            (&out.right, &right, parts[2], sides_db),
        ] {
            let amplitude = |audio: &Audio| tone_amplitude(&audio[1][12_000..36_000], hz);
            assert_near(db(amplitude(stem) / amplitude(source)), expected, 0.05, (percent, hz));
            assert_near(db(amplitude(&out.main) / amplitude(source)), expected, 0.05, (percent, hz));
        }
    }
}

#[test]
fn with_all_of_the_sides_the_whole_mix_follows_centers_curve() {
    let input = stereo_noise(1, LENGTH);
    let curve = gains(&ducking(Mode::Matrix, |s| s.hold_latency = true), &word());
    let out =
        render_ducked(&ducking(Mode::CenterCut, |s| s.duck.sides_percent = 100.0), &input, &word()).main;
    let ducked = |audio: &Audio| -> Audio {
        audio.each_ref().map(|channel| channel.iter().zip(&curve).map(|(x, gain)| x * gain).collect())
    };
    let inner = |audio: &Audio| excerpt(audio, SECOND / 4..LENGTH - SECOND / 4);
    assert!(stereo_error_db(&inner(&out), &inner(&ducked(&input))) < -100.0);
}

#[test]
fn a_probe_sees_how_far_the_whole_mix_falls() {
    struct Last(f32);
    impl Probe for Last {
        fn mix_dip(&mut self, dip_db: f32) {
            self.0 = dip_db;
        }
    }
    // Half of the power is in the middle, and the sidechain sounds in its band.
    let [middle, side] = [(1000.0, 0.1, 0.0), (4000.0, 0.1 * 2f32.sqrt(), -100.0)]
        .map(|(hz, amplitude, position)| panned(&tone(hz, amplitude, 2 * SECOND), position));
    let sidechain = tone(1000.0, 0.1, 2 * SECOND);
    type Change = fn(&mut Settings);
    let cases: [(Change, f64); 5] = [
        (|s| s.duck.depth_db = 0.0, 1.0),
        (|_| {}, 0.505),
        (|s| (s.duck.focus_percent, s.duck.sides_percent) = (50.0, 50.0), 0.055),
        (|s| s.center.mute = true, 1.0),
        (|s| s.center.solo = true, 0.01),
    ];
    for (change, power_left) in cases {
        let ([mut left, mut right], mut last) = (mixed(&[&middle, &side]), Last(f32::NAN));
        let mut engine = engine(&ducking(Mode::PanMask, change));
        engine.process_with_sidechain(&mut left, &mut right, Some([&sidechain; 2]), None, Some(&mut last));
        assert_near(last.0.into(), -10.0 * power_left.log10(), 0.2, power_left);
    }
}

#[test]
fn in_matrix_and_chain_all_of_mid_ducks_whatever_the_focus() {
    let input = stereo_noise(1, SECOND);
    for (mode, hold) in [(Mode::Matrix, false), (Mode::Chain, false), (Mode::Chain, true)] {
        let settings = ducking(mode, |s| (s.duck.focus_percent, s.hold_latency) = (100.0, hold));
        let out = render_ducked(&settings, &input, &dual_mono(&tone(1000.0, 0.1, SECOND))).main;
        let [[mid, side], heard] = [&input, &out].map(|audio| mid_side(&excerpt(audio, 4000..)));
        assert!(stereo_error_db(&heard, &[scaled(&mid, 0.1), side]) < -110.0, "{mode:?}");
    }
}

#[test]
fn the_attack_ends_as_the_sidechain_is_heard_as_far_as_the_latency_allows() {
    let fir = |channel| {
        ducking(Mode::Chain, move |s| {
            (s.slots[0].effect, s.slots[0].channel, s.slots[0].on) = (EffectType::Fir, channel, false);
            s.slots[0].fir.length = FirLength::Taps4095;
        })
    };
    // With the start of the attack in ms. Where there is time, it comes 5 ms early.
    let cases = [
        (ducking(Mode::MinBin, |_| {}), -35.0),
        (ducking(Mode::MinBin, |s| s.fft_size = FftSize::N16384), -35.0),
        (ducking(Mode::Matrix, |s| s.hold_latency = true), -35.0),
        (fir(ChannelMode::SidesStem), -35.0),
        (ducking(Mode::MinBin, |s| s.latency = Latency::Low), -512.0 / 48.0),
        (fir(ChannelMode::Stereo), 0.0),
        (ducking(Mode::Matrix, |_| {}), 0.0),
    ];
    for (case, (settings, start)) in cases.into_iter().enumerate() {
        // The level is measured once a millisecond, over the last ten.
        let expected = [start + 1.0, start + 30.5, 212.0, 508.0];
        for (corner, expected) in corners(&gains(&settings, &word())).into_iter().zip(expected) {
            assert_near(corner, expected, 1.5, case);
        }
        let mut off = settings;
        off.duck.depth_db = 0.0;
        assert_eq!(
            (engine(&settings).latency(), engine(&settings).tail()),
            (engine(&off).latency(), engine(&off).tail())
        );
    }
}

#[test]
fn the_times_are_the_same_at_any_rate() {
    for rate in [8e3, 44_100.0, 192e3] {
        let at = |seconds: f32| (seconds * rate) as usize;
        let sidechain = dual_mono(&bursts(&tone_at(rate, 500.0, 0.1, at(1.5)), &[(at(0.4), at(0.6))]));
        let settings = ducking(Mode::Matrix, |s| s.hold_latency = true);
        let out = render_ducked_at(rate, &settings, &dual_mono(&vec![1.0; at(1.5)]), &sidechain).main;
        for (seconds, gain) in [(0.36, 1.0), (0.4, 0.1), (0.8, 0.1), (0.96, 0.55), (1.12, 1.0)] {
            assert_near(out[0][at(seconds)].into(), gain, 0.01, (rate, seconds));
        }
    }
}

#[test]
fn the_threshold_holds_for_either_channel_in_any_phase() {
    let settings = ducking(Mode::Matrix, |s| s.duck.threshold_db = -30.0);
    for (level_db, expected) in [(-30.3, 1.0), (-29.7, 0.1)] {
        let signal = tone(1000.0, 10f32.powf(level_db / 20.0), LENGTH);
        let opposed = [signal.clone(), scaled(&signal, -1.0)];
        for sidechain in [dual_mono(&signal), panned(&signal, -100.0), panned(&signal, 100.0), opposed] {
            assert_near(gains(&settings, &sidechain)[SECOND].into(), expected, 1e-5, level_db);
        }
    }
}

#[test]
fn the_hold_bridges_the_gaps_between_words() {
    let words = [(START, END), (END + 190 * MS, END + 250 * MS), (END + 440 * MS, END + 500 * MS)];
    for mode in [Mode::Matrix, Mode::MinBin] {
        let gains = gains(&ducking(mode, |_| {}), &dual_mono(&bursts(&noise(1, 0.2, LENGTH), &words)));
        assert!(peak(&gains[START + 35 * MS..END + 700 * MS]) < 0.1001, "{mode:?}");
    }
}

#[test]
fn a_sidechain_that_hovers_at_the_threshold_does_not_chatter() {
    let waver = tone(5.0, 0.1, LENGTH);
    let hovering: Vec<f32> =
        tone(440.0, 0.01, LENGTH).iter().zip(waver).map(|(x, w)| x * (1.0 + w)).collect();
    let settings = ducking(Mode::Matrix, |s| (s.duck.hold_ms, s.duck.release_ms) = (0.0, 10.0));
    assert!(peak(&gains(&settings, &dual_mono(&hovering))[SECOND / 4..]) < 0.1001);
}

#[test]
fn no_dip_and_no_move_of_its_controls_clicks() {
    let (input, sidechain) = (dual_mono(&tone(220.0, 0.3, LENGTH)), random_sidechain(1, LENGTH));
    for mode in [Mode::Matrix, Mode::CenterCut] {
        let at = |depth, focus| {
            ducking(mode, |s| (s.duck.depth_db, s.duck.focus_percent, s.duck.hold_ms) = (depth, focus, 0.0))
        };
        let moves =
            [(60.0, 0.0), (0.0, 0.0), (60.0, 100.0), (60.0, 0.0), (10.0, 50.0), (0.0, 100.0), (30.0, 100.0)];
        let changes: Vec<_> =
            (0..).step_by(20_011).zip(moves.map(|(depth, focus)| at(depth, focus))).collect();
        let out = play_with_sidechain(&mut engine(&changes[0].1), &input, &sidechain, &changes, || 500).main;
        assert!(relative_db(&out, &input) < -1.0, "{mode:?} has not ducked");
        assert!(click_db(&out[0][10_000..]) < -70.0, "{mode:?}: {} dB", click_db(&out[0][10_000..]));
    }
}

#[test]
fn without_a_depth_or_a_sidechain_no_bit_changes() {
    let (input, loud, quiet) =
        (stereo_noise(1, 20_000), stereo_noise(2, 20_000), dual_mono(&noise(3, 0.003, 20_000)));
    for mode in [Mode::Chain, Mode::CenterCut] {
        let at = |depth| {
            ducking(mode, |s| (s.duck.depth_db, s.duck.focus_percent, s.center.gain_db) = (depth, 50.0, -3.0))
        };
        let plain = render(&at(0.0), &input);
        assert!(render_ducked(&at(0.0), &input, &loud) == plain);
        assert!(render_ducked(&at(20.0), &input, &quiet) == plain);
        assert!(render(&at(20.0), &input) == plain);
    }
}

#[test]
fn the_default_dip_is_over_within_two_seconds_of_a_sidechain_that_runs_out() {
    let gains =
        gains(&in_mode(Mode::Matrix, |s| s.duck.depth_db = 60.0), &dual_mono(&noise(1, 0.5, SECOND / 2)));
    assert_near(gains[SECOND / 2].into(), 0.001, 1e-6, "the dip");
    assert!(gains[5 * SECOND / 2..].iter().all(|gain| *gain == 1.0));
}

#[test]
fn a_dip_outlasts_a_change_of_latency() {
    for focus in [0.0, 100.0] {
        let at = |size| ducking(Mode::CenterCut, |s| (s.fft_size, s.duck.focus_percent) = (size, focus));
        let signal = dual_mono(&tone(1000.0, 0.5, SECOND));
        let changes = [(SECOND / 2, at(FftSize::N2048))];
        let out =
            play_with_sidechain(&mut engine(&at(FftSize::N4096)), &signal, &signal, &changes, || 300).main;
        assert!(peak(&out[0][SECOND / 4..]) < 0.051, "focus {focus}");
    }
}

#[test]
fn a_probe_sees_the_level_and_the_dip() {
    struct Last([f32; 2]);
    impl Probe for Last {
        fn ducking(&mut self, sidechain_db: f32, dip_db: f32) {
            self.0 = [sidechain_db, dip_db];
        }
    }
    let watch = |engine: &mut Engine, sidechain: Option<&[f32]>| {
        let ([mut left, mut right], mut last) = (stereo_noise(1, SECOND / 2), Last([f32::NAN; 2]));
        engine.process_with_sidechain(
            &mut left,
            &mut right,
            sidechain.map(|it| [it; 2]),
            None,
            Some(&mut last),
        );
        last.0
    };
    for (depth, focus) in [(0.0, 0.0), (14.0, 0.0), (14.0, 40.0)] {
        let mut engine =
            engine(&ducking(Mode::CenterCut, |s| (s.duck.depth_db, s.duck.focus_percent) = (depth, focus)));
        assert_eq!(watch(&mut engine, None), [SILENT, 0.0]);
        let [level, dip] = watch(&mut engine, Some(&tone(1000.0, 0.1, SECOND / 2)));
        assert_near(level.into(), -20.0, 0.01, depth);
        assert_near(dip.into(), depth.into(), 0.01, focus);
    }
}
