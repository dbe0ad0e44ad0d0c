//! `target=voice`, on singers and a synthetic band whose true parts are known.

use unpan_engine::Target;
use unpan_testkit::*;

use crate::*;

const LENGTH: usize = 3 * RATE as usize;

fn voice(change: impl FnOnce(&mut Settings)) -> Settings {
    in_mode(Mode::Adaptive, |s| {
        s.target = Target::Voice;
        change(s);
    })
}

/// The signal-to-distortion ratio of `found`, after the first third.
fn ratio_db(found: &Audio, truth: &Audio) -> f64 {
    let start = truth[0].len() / 3;
    -stereo_error_db(&excerpt(found, start..), &excerpt(truth, start..))
}

/// The singer at `position`, and the whole song.
fn song(position: f32) -> [Audio; 2] {
    let sung = panned(&singer(1, RATE, LENGTH), position);
    let mix = mixed(&[&sung, &band(RATE, LENGTH)]);
    [sung, mix]
}

/// At the synthetic singer's level. That one is too like a synthesiser's lead for its score to be steady.
fn recorded_singer() -> Vec<f32> {
    at_rms(&recording::quartet()[0][..LENGTH], 0.1)
}

/// What is found of `sung` among the band.
fn score_db(settings: &Settings, sung: &Audio) -> f64 {
    ratio_db(&render(settings, &mixed(&[sung, &band(RATE, LENGTH)])).center, sung)
}

#[test]
fn the_shipped_weights_keep_their_score_wherever_the_voice_is_panned() {
    for (latency, least_db) in [(Latency::Full, 11.0), (Latency::Low, 9.5)] {
        for position in [-100.0, -40.0, 0.0, 70.0] {
            let score = score_db(&voice(|s| s.latency = latency), &panned(&recorded_singer(), position));
            assert!(score > least_db, "{latency:?} at {position}: {score} dB");
        }
    }
}

#[test]
fn a_wide_voice_is_taken_in_stereo() {
    let sung = recorded_singer();
    let score = score_db(&voice(|_| {}), &[sung.clone(), delayed(&sung, 700)]);
    assert!(score > 10.0, "{score} dB");
}

#[test]
fn a_band_alone_is_left_alone() {
    let band = band(RATE, LENGTH);
    let taken_db = relative_db(&render(&voice(|_| {}), &band).center, &band);
    assert!(taken_db < -20.0, "{taken_db} dB");
}

#[test]
fn the_rest_goes_to_left_and_right_by_channel() {
    let mix = excerpt(&song(30.0)[1], ..40_000);
    let out = render(&voice(|_| {}), &mix);
    assert!(stereo_error_db(&mixed(&[&out.left, &out.center, &out.right]), &mix) < -120.0);
    assert_eq!((peak(&out.left[1]), peak(&out.right[0])), (0.0, 0.0));
}

#[test]
fn mono_stays_mono_and_one_sided_input_stays_on_its_side() {
    let [sung, mix] = song(0.0).map(|audio| mid_side(&audio)[0].clone());
    for position in [-100.0, 0.0, 100.0] {
        let center = render(&voice(|_| {}), &panned(&mix, position)).center;
        let score = ratio_db(&center, &panned(&sung, position));
        assert!(score > 10.0, "at {position}: {score} dB");
        let louder = &center[usize::from(position > 0.0)];
        assert!(stereo_error_db(&center, &panned(louder, position)) < -100.0, "at {position}");
    }
}

#[test]
fn it_works_at_every_rate_and_latency() {
    for rate in [16e3, 22_050.0, 32e3, 44_100.0, 96e3, 192e3] {
        let length = 2 * rate as usize;
        let sung = dual_mono(&singer(1, rate, length));
        let mix = mixed(&[&sung, &band(rate, length)]);
        for latency in LATENCIES {
            let score = ratio_db(&render_at(rate, &voice(|s| s.latency = latency), &mix).center, &sung);
            assert!(score > 5.0, "{rate} Hz, {latency:?}: {score} dB");
        }
    }
}

#[test]
fn it_works_at_every_size_and_latency() {
    for size in SIZES {
        for latency in LATENCIES {
            let settings = voice(|s| (s.fft_size, s.latency) = (size, latency));
            let score = score_db(&settings, &dual_mono(&recorded_singer()));
            assert!(score > 5.0, "{size:?}, {latency:?}: {score} dB");
        }
    }
}

#[test]
fn the_shortest_frames_tell_a_singer_from_a_band() {
    let (sung, band) = (dual_mono(&singer(1, RATE, LENGTH)), band(RATE, LENGTH));
    let [of_voice, of_band] =
        [&sung, &band].map(|part| render(&voice(|s| s.fft_size = SIZES[0]), part).center);
    assert!(ratio_db(&of_voice, &sung) > 20.0, "{} dB", ratio_db(&of_voice, &sung));
    assert!(relative_db(&of_band, &band) < -12.0, "{} dB", relative_db(&of_band, &band));
}

#[test]
fn level_makes_no_difference() {
    let mix = excerpt(&song(0.0)[1], ..60_000);
    let at = |gain: f32| {
        render(&voice(|_| {}), &mix.each_ref().map(|c| scaled(c, gain)))
            .center
            .map(|c| scaled(&c, 1.0 / gain))
    };
    assert!(stereo_error_db(&at(1e-4), &at(30.0)) < -50.0);
}

#[test]
fn sensitivity_trades_left_over_voice_against_holes() {
    let [sung, mix] = song(0.0);
    let band = band(RATE, LENGTH);
    // How much of each is in Center, by projection.
    let shares = [-100.0, 0.0, 100.0].map(|sensitivity| {
        let center = render(&voice(|s| s.sensitivity = sensitivity), &mix).center;
        [&sung, &band].map(|part| {
            part[0].iter().zip(&center[0]).map(|(a, b)| f64::from(a * b)).sum::<f64>() / energy(&part[0])
        })
    });
    for [less, more] in [[shares[0], shares[1]], [shares[1], shares[2]]] {
        assert!(more[0] > less[0] + 0.02 && more[1] > less[1], "{shares:?}");
    }
}

#[test]
fn keep_backing_leaves_the_singers_outside_the_window() {
    let (lead, backing) = (panned(&singer(1, RATE, LENGTH), 0.0), panned(&singer(2, RATE, LENGTH), -80.0));
    let (both, mix) = (mixed(&[&lead, &backing]), mixed(&[&lead, &backing, &band(RATE, LENGTH)]));
    let [none, half, all] =
        [0.0, 50.0, 100.0].map(|percent| render(&voice(|s| s.keep_backing_percent = percent), &mix).center);
    assert!(ratio_db(&none, &both) > 8.0);
    assert!(ratio_db(&all, &lead) > ratio_db(&none, &lead) + 3.0);
    assert!(stereo_error_db(&half, &mixed(&[&none, &all]).map(|c| scaled(&c, 0.5))) < -80.0);
}

#[test]
fn the_target_acts_in_the_adaptive_mode_only() {
    let mix = excerpt(&song(50.0)[1], ..20_000);
    for mode in MODES.into_iter().filter(|mode| *mode != Mode::Adaptive) {
        let aimed = voice(|s| (s.mode, s.sensitivity, s.keep_backing_percent) = (mode, 60.0, 60.0));
        assert!(render(&aimed, &mix) == render(&in_mode(mode, |_| {}), &mix), "{mode:?}");
    }
}

#[test]
fn switching_the_target_makes_no_click() {
    // Position takes all of this tone, which is too low for a voice.
    let hum = dual_mono(&tone(60.0, 0.5, 60_000));
    for (latency, limit_db) in [(Latency::Full, -80.0), (Latency::Low, -60.0)] {
        let to = |target| {
            in_mode(Mode::Adaptive, |s| (s.target, s.latency, s.center.mute) = (target, latency, true))
        };
        let changes = [(20_011, to(Target::Voice)), (40_007, to(Target::Position))];
        let out = play(&mut engine(&to(Target::Position)), &hum, &changes).main;
        assert!(peak(&out[0][15_000..20_000]) < 0.01 && peak(&out[0][35_000..40_000]) > 0.25);
        assert!(click_db(&out[0][15_000..]) < limit_db, "{latency:?}");
    }
}

#[test]
fn a_lone_singer_stays_whole_while_the_mode_changes() {
    // Each of these takes nearly all of a singer in the middle, so a gap or an overlap between their frames would show.
    let (sung, by_voice) = (dual_mono(&recorded_singer()), voice(|s| s.sensitivity = 100.0));
    let modes = [by_voice, in_mode(Mode::CenterCut, |_| {}), by_voice, in_mode(Mode::Adaptive, |_| {})];
    let changes: Vec<_> = (9001..LENGTH).step_by(9001).zip(modes.into_iter().cycle().skip(1)).collect();
    let [changing, steady] = [&changes[..], &[]].map(|changes| {
        let center = play(&mut engine(&by_voice), &sung, changes).center;
        ratio_db(&excerpt(&center, 4096..), &excerpt(&sung, ..LENGTH - 4096))
    });
    assert!(steady > 16.0 && changing > steady, "{changing} dB against {steady} dB");
}

#[test]
fn it_recovers_from_a_burst() {
    let [sung, mut mix] = song(0.0);
    let clean_db = ratio_db(&render(&voice(|_| {}), &mix).center, &sung);
    mix[0][5000..5100].fill(1e30);
    let score = ratio_db(&render(&voice(|_| {}), &mix).center, &sung);
    assert!(score > clean_db - 2.0, "{score} against {clean_db} dB");
}

#[test]
fn degenerate_signals_give_finite_output() {
    for latency in LATENCIES {
        let mut engine = engine(&voice(|s| (s.latency, s.keep_backing_percent) = (latency, 50.0)));
        for level in [1e38, 1e-14, 1.0, 0.0, 1e-9, 1e5] {
            let signal = noise(2, level, 5000);
            let cases = [
                [signal.clone(), scaled(&signal, -1.0)],
                [signal, vec![0.0; 5000]],
                dual_mono(&[level; 5000]),
            ];
            for input in cases {
                assert!(
                    play(&mut engine, &input, &[]).center.iter().flatten().all(|x| x.is_finite()),
                    "{level}"
                );
            }
        }
    }
}
