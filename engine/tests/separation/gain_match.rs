//! The output, brought to the input's loudness.

use unpan_engine::Probe;
use unpan_testkit::*;

use crate::*;

/// Loudness without its offset and gates, from the coefficients that BS.1770 prints for 48 kHz.
fn loudness(audio: &Audio) -> f64 {
    let filters = [
        ([1.53512485958697, -2.69169618940638, 1.19839281085285], [-1.69065929318241, 0.73248077421585]),
        ([1.0, -2.0, 1.0], [-1.99004745483398, 0.99007225036621]),
    ];
    let weighted = audio.each_ref().map(|channel| {
        filters.iter().fold(channel.clone(), |signal, (b, a): &([f64; 3], [f64; 2])| {
            let (mut x, mut y) = ([0.0; 2], [0.0; 2]);
            let filter = |sample: f32| {
                let output = b[0] * f64::from(sample) + b[1] * x[0] + b[2] * x[1] - a[0] * y[0] - a[1] * y[1];
                (x, y) = ([sample.into(), x[0]], [output, y[0]]);
                output as f32
            };
            signal.into_iter().map(filter).collect()
        })
    });
    level_db(&weighted.concat())
}

/// Matrix with gain match, and Mid turned down by `mid_db`.
fn matching(mid_db: f32) -> Settings {
    in_mode(Mode::Matrix, |s| (s.gain_match, s.mid_trim_db) = (true, mid_db))
}

/// A tone at 1 kHz in Mid, and one at 1.1 kHz in Side whose amplitude is 0.1.
fn band_and_singer(singer: &[f32]) -> Audio {
    let band = tone(1100.0, 0.1, singer.len());
    [1.0, -1.0].map(|sign| sum(&[singer, &scaled(&band, sign)]))
}

/// The gain of that Side, in dB, in each tenth of a second.
fn course(output: &Audio) -> Vec<f64> {
    mid_side(output)[1].chunks_exact(SECOND / 10).map(|it| db(tone_amplitude(it, 1100.0) / 0.1)).collect()
}

fn spread(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::MIN, f64::max) - values.iter().copied().fold(f64::MAX, f64::min)
}

#[test]
fn the_loudness_is_the_inputs_within_five_seconds_by_the_standards_weights() {
    // By their plain levels, these would come out up to 6 dB wrong.
    for (mid_hz, side_hz, trim_db) in [(40.0, 5000.0, -20.0), (6000.0, 300.0, -9.0), (1500.0, 25.0, 18.0)] {
        let [mid, side] = [mid_hz, side_hz].map(|hz| tone(hz, 0.1, 6 * SECOND));
        let input = [1.0, -1.0].map(|sign| sum(&[&mid, &scaled(&side, sign)]));
        let mut settings = matching(trim_db);
        settings.output_gain_db = -2.0;
        let [before, after] =
            [&input, &render(&settings, &input).main].map(|it| loudness(&excerpt(it, 5 * SECOND..)));
        assert_near(after, before, 0.02, (mid_hz, side_hz));
    }
}

#[test]
fn it_works_at_any_rate() {
    for rate in [1e3, 8e3, 96e3] {
        let input = dual_mono(&tone_at(rate, 200.0, 0.1, 3 * rate as usize));
        let output = render_at(rate, &matching(-7.0), &input).main;
        assert_near(level_db(&output[0][2 * rate as usize..]), level_db(&input[0]), 0.02, rate);
    }
}

#[test]
fn it_follows_a_move_of_any_size_within_five_seconds() {
    let input = stereo_noise(1, 13 * SECOND);
    for (from, to) in [(0.0, -0.4), (20.0, -11.0), (-11.0, 20.0)] {
        let at = |gain| {
            in_mode(Mode::Matrix, |s| (s.gain_match, s.output_gain_db, s.hold_latency) = (true, gain, true))
        };
        let output = play(&mut engine(&at(from)), &input, &[(7 * SECOND, at(to))]).main;
        assert_near(loudness(&excerpt(&output, 12 * SECOND..)), loudness(&input), 0.1, (from, to));
    }
}

#[test]
fn it_follows_a_lasting_change_in_the_music_within_five_seconds() {
    let singer = tone(1000.0, 0.3, 14 * SECOND);
    for span in [(0, 8 * SECOND), (8 * SECOND, 14 * SECOND)] {
        let input = band_and_singer(&bursts(&singer, &[span]));
        let output = render(&matching(SILENT), &input).main;
        let [before, after] = [&input, &output].map(|it| loudness(&excerpt(it, 13 * SECOND..)));
        assert_near(after, before, 0.2, span);
    }
}

#[test]
fn notes_and_phrases_do_not_make_it_pump() {
    for phrase in [SECOND / 4, SECOND, 2 * SECOND] {
        let phrases: Vec<_> =
            (0..20 * SECOND).step_by(2 * phrase).map(|start| (start, start + phrase)).collect();
        let input = band_and_singer(&bursts(&tone(1000.0, 0.15, 20 * SECOND), &phrases));
        let course = course(&render(&matching(SILENT), &input).main);
        assert!(spread(&course[80..]) < 0.6, "{phrase}: {} dB", spread(&course[80..]));
        // Half of the time, the singer has 2.25 times the band's power.
        assert_near(course[199], 10.0 * 2.125f64.log10(), 0.4, phrase);
    }
}

#[test]
fn it_holds_still_in_silence() {
    let music = band_and_singer(&tone(1000.0, 0.2, 12 * SECOND));
    let hiss = [1, 2].map(|seed| noise(seed, 1e-4, 12 * SECOND));
    let paused = music.map(|channel| bursts(&channel, &[(0, 5 * SECOND), (11 * SECOND, 12 * SECOND)]));
    let course = course(&render(&matching(SILENT), &mixed(&[&paused, &hiss])).main);
    assert_near(course[110], course[49], 0.01, "after the pause");
}

#[test]
fn it_lifts_by_12_db_at_most_and_tells_a_probe() {
    struct Last(f32);
    impl Probe for Last {
        fn gain_match(&mut self, gain_db: f32) {
            self.0 = gain_db;
        }
    }
    let input = dual_mono(&noise(1, 0.3, 4 * SECOND));
    let ([mut left, mut right], mut last) = (input.clone(), Last(0.0));
    engine(&matching(-60.0)).process_with(&mut left, &mut right, None, Some(&mut last));
    assert_near(level_db(&left[3 * SECOND..]) - level_db(&input[0][3 * SECOND..]), -48.0, 0.01, "the output");
    assert_near(last.0.into(), 12.0, 0.001, "the probe");
}

#[test]
fn a_bypass_neither_jumps_in_level_nor_loses_the_match() {
    let (input, on) = (dual_mono(&tone(1000.0, 0.1, 9 * SECOND)), matching(20.0));
    let mut bypassed = on;
    bypassed.bypass = true;
    let output = play(&mut engine(&on), &input, &[(3 * SECOND, bypassed), (8 * SECOND, on)]).main;
    assert!(stereo_error_db(&excerpt(&output, 5 * SECOND / 2..), &excerpt(&input, 5 * SECOND / 2..)) < -70.0);
}

#[test]
fn it_does_not_take_a_dip_back() {
    let input = band_and_singer(&tone(1000.0, 0.3, 10 * SECOND));
    let sidechain = dual_mono(&bursts(&noise(1, 0.1, 10 * SECOND), &[(3 * SECOND, 8 * SECOND)]));
    let mut settings = matching(-3.0);
    settings.duck.depth_db = 30.0;
    assert!(spread(&course(&render_ducked(&settings, &input, &sidechain).main)[25..]) < 0.05);
}
