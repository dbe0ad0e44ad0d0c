use unpan_engine::{EffectType, Probe};
use unpan_testkit::*;

use crate::*;

/// 4:1 over −20 dB, with a hard knee.
fn compressor(change: impl FnOnce(&mut unpan_engine::CompressorSettings)) -> SlotSettings {
    slot(EffectType::Compressor, |s| {
        (s.compressor.threshold_db, s.compressor.ratio, s.compressor.knee_db) = (-20.0, 4.0, 0.0);
        change(&mut s.compressor);
    })
}

/// A square wave at half the rate, whose level is the same at every sample.
fn steady(level_db: f32, length: usize) -> Vec<f32> {
    (0..length).map(|i| 10f32.powf(level_db / 20.0) * [1.0, -1.0][i % 2]).collect()
}

fn final_db(signal: &[f32]) -> f64 {
    db(peak(&signal[signal.len() - 480..]))
}

#[test]
fn levels_follow_the_curve_and_so_does_the_drawn_curve() {
    // A knee of 12 dB bends from −26 to −14. In its middle it takes (1 − 1/4) × 12/8 dB.
    let hard = [(-40.0, -40.0), (-20.0, -20.0), (-12.0, -18.0), (0.0, -15.0), (12.0, -12.0)];
    let soft = [(-40.0, -40.0), (-26.0, -26.0), (-20.0, -21.125), (-14.0, -18.5), (0.0, -15.0)];
    for (knee, makeup, points) in [(0.0, 0.0, hard), (12.0, 5.0, soft)] {
        let slot = compressor(|c| (c.knee_db, c.makeup_db) = (knee, makeup));
        for (input, output) in points {
            let (expected, case) = (f64::from(output + makeup), (knee, input));
            let waves = [steady(input, 9600), tone(1000.0, 10f32.powf(input / 20.0), 9600)];
            let [square, sine] = waves.map(|wave| final_db(&through(slot, &dual_mono(&wave))[0]));
            assert_near(square, expected, 0.01, case);
            assert_near(sine, expected, 0.1, case);
            assert_near(slot.compressor.output_db(input).into(), expected, 0.001, case);
        }
    }
}

#[test]
fn attack_and_release_are_the_times_to_cover_63_percent() {
    for (rate, attack, release) in
        [(8e3, 5.0, 200.0), (48e3, 0.5, 30.0), (48e3, 50.0, 400.0), (384e3, 2.0, 900.0)]
    {
        let samples = |milliseconds: f32| (milliseconds * rate / 1000.0) as usize;
        let (loud, quiet) = (samples(10.0 * attack), samples(2.0 * release));
        let input = [steady(0.0, loud), steady(-40.0, quiet)].concat();
        let slot = compressor(|c| (c.attack_ms, c.release_ms) = (attack, release));
        let [output, _] = through_at(rate, slot, &dual_mono(&input));
        let shares: Vec<f64> = input.iter().zip(output).map(|(x, y)| db(f64::from(x / y)) / 15.0).collect();
        let attacked = shares.iter().position(|share| *share > 0.632).unwrap() + 1;
        let released = shares[loud..].iter().position(|share| *share < 0.368).unwrap() + 1;
        assert_near(attacked as f64 / samples(attack) as f64, 1.0, 0.05, (rate, attack));
        // The release passes through the attack's smoothing too.
        assert_near(released as f64 / samples(release + attack) as f64, 1.0, 0.02, (rate, release));
    }
}

#[test]
fn link_shares_the_louder_channels_reduction() {
    for (link, reduction) in [(0.0, 0.0), (40.0, 6.0), (100.0, 15.0)] {
        let output =
            through(compressor(|c| c.link_percent = link), &[steady(-30.0, 9600), steady(0.0, 9600)]);
        assert_near(final_db(&output[0]), -30.0 - reduction, 0.01, link);
        assert_near(final_db(&output[1]), -15.0, 0.01, link);
    }
}

#[test]
fn a_short_silence_does_not_cut_the_release_short() {
    let input = [steady(0.0, 9600), vec![0.0; 5760], steady(-40.0, 2)].concat();
    let [output, _] = through(compressor(|c| (c.attack_ms, c.release_ms) = (0.1, 120.0)), &dual_mono(&input));
    assert_near(final_db(&output), -40.0 - 15.0 / std::f64::consts::E, 0.05, "after one time constant");
}

#[test]
fn the_probe_sees_the_output_and_the_reduction() {
    #[derive(Default)]
    struct Meter(Vec<f32>, f32);
    impl Probe for Meter {
        fn slot(&mut self, index: usize, [first, second]: [&[f32]; 2], gain_reduction_db: f32) {
            assert_eq!((index, first), (1, second));
            self.0.extend(first);
            self.1 = gain_reduction_db;
        }
    }
    let mut right_only = compressor(|_| {});
    right_only.channel = ChannelMode::Right;
    let (mut left, mut right, mut meter) = (steady(6.0, 9600), steady(0.0, 9600), Meter::default());
    let settings = chain(&[slot(EffectType::Off, |_| {}), right_only]);
    engine(&settings).process_with(&mut left, &mut right, None, Some(&mut meter));
    assert!(meter.0 == right);
    assert_near(meter.1.into(), 15.0, 0.01, "reduction");
}
