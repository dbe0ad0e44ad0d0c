use unpan_engine::{EffectType, ReverbSettings};
use unpan_testkit::*;

use crate::*;

/// The response of a reverb with no damping and no pre-delay, after `change`.
fn response(rate: f32, seconds: f32, change: impl FnOnce(&mut ReverbSettings)) -> Audio {
    let reverb = slot(EffectType::Reverb, |s| {
        (s.reverb.brightness_percent, s.reverb.predelay_ms) = (100.0, 0.0);
        change(&mut s.reverb);
    });
    impulse_response(rate, reverb, 0, (seconds * rate) as usize)
}

/// T30: twice the time in which Schroeder's backward integral falls from −5 to −35 dB.
fn decay_seconds(rate: f32, response: &[f32]) -> f64 {
    let total = energy(response);
    let time_of = |level_db: f64| {
        let mut left = total;
        let is_past = |sample: &f32| {
            left -= f64::from(*sample).powi(2);
            left < total * 10f64.powf(level_db / 10.0)
        };
        response.iter().position(is_past).unwrap() as f64 / f64::from(rate)
    };
    2.0 * (time_of(-35.0) - time_of(-5.0))
}

fn band(signal: &Audio, low_hz: f32, high_hz: f32) -> Audio {
    let change = |s: &mut SlotSettings| {
        (s.fir.shape, s.fir.low_hz, s.fir.high_hz) = (FirShape::BandPass, low_hz, high_hz)
    };
    through(slot(EffectType::Fir, change), signal)
}

fn correlation(a: &[f32], b: &[f32]) -> f64 {
    a.iter().zip(b).map(|(a, b)| f64::from(a * b)).sum::<f64>() / (energy(a) * energy(b)).sqrt()
}

/// One second of the tail, from 0.2 s on, with its decay undone.
fn steady_tail(size: f32) -> Vec<f32> {
    let [tail, _] = response(RATE, 1.2, |r| (r.decay_seconds, r.size_percent) = (3.0, size));
    tail[9600..].iter().zip(0..).map(|(x, i)| x * 10f32.powf(i as f32 / RATE)).collect()
}

#[test]
fn the_decay_time_is_as_set_and_the_level_does_not_depend_on_it() {
    let cases =
        [(48e3, 0.3, 0.0), (48e3, 1.8, 50.0), (44_100.0, 1.0, 100.0), (8e3, 20.0, 30.0), (192e3, 0.7, 50.0)];
    for case @ (rate, decay, size) in cases {
        for channel in response(rate, decay + 0.2, |r| (r.decay_seconds, r.size_percent) = (decay, size)) {
            assert_near(decay_seconds(rate, &channel) / f64::from(decay), 1.0, 0.05, case);
            assert_near(10.0 * energy(&channel).log10(), 0.0, 1.0, case);
        }
    }
}

#[test]
fn brightness_shortens_the_highs_and_leaves_the_lows() {
    for (brightness, highs) in [(100.0, 1.9..2.1), (60.0, 0.9..1.3), (0.0, 0.3..0.6)] {
        let response = response(RATE, 2.2, |r| (r.decay_seconds, r.brightness_percent) = (2.0, brightness));
        assert_near(decay_seconds(RATE, &band(&response, 100.0, 600.0)[0]), 2.0, 0.12, brightness);
        let measured = decay_seconds(RATE, &band(&response, 6000.0, 6500.0)[0]);
        assert!(highs.contains(&measured), "{brightness} %: {measured} s");
    }
}

#[test]
fn it_starts_after_the_predelay_and_builds_up_slower_when_larger() {
    let onset = |signal: &[f32]| signal.iter().position(|sample| sample.abs() > 1e-6);
    for predelay in [0, 35, 250] {
        assert_eq!(onset(&response(RATE, 0.3, |r| r.predelay_ms = predelay as f32)[0]), Some(48 * predelay));
    }
    let early = |size| energy(&response(RATE, 0.012, |r| r.size_percent = size)[0]);
    assert!(early(0.0) > 2.0 * early(50.0) && early(50.0) > 2.0 * early(100.0));
}

#[test]
fn width_runs_from_mono_to_uncorrelated_at_one_level() {
    for (width, expected) in [(0.0, 1.0), (50.0, 0.707), (100.0, 0.0)] {
        let [left, right] = response(RATE, 2.0, |r| r.width_percent = width);
        assert_near(correlation(&left, &right), expected, 0.1, width);
        assert_near(10.0 * energy(&left).log10(), 0.0, 1.0, width);
    }
}

/// Abel and Huang's echo density: the share of samples beyond one standard deviation, against Gaussian noise.
#[test]
fn the_tail_is_as_dense_as_noise_within_150_ms() {
    for size in [0.0, 50.0, 100.0] {
        let [response, _] = response(RATE, 1.0, |r| r.size_percent = size);
        for (index, window) in response[7200..].chunks_exact(1200).enumerate() {
            let deviation = (energy(window) / 1200.0).sqrt() as f32;
            let density =
                window.iter().filter(|sample| sample.abs() > deviation).count() as f64 / 1200.0 / 0.3173;
            assert_near(density, 1.0, 0.15, (size, index));
        }
    }
}

/// A metallic ring is a few resonances that stand out, or a pattern that repeats.
#[test]
fn the_tail_has_no_more_resonance_or_repetition_than_noise() {
    for size in [0.0, 50.0, 100.0] {
        let tail = steady_tail(size);
        let powers = &power_spectrum(&tail)[100..10_100];
        let mean = powers.iter().sum::<f64>() / powers.len() as f64;
        // Noise has a flatness of 0.56, and in 10,000 bins a peak of about 9.9 dB.
        let flatness =
            (powers.iter().map(|power| (power / mean).ln()).sum::<f64>() / powers.len() as f64).exp();
        let highest = 10.0 * (powers.iter().copied().fold(0.0, f64::max) / mean).log10();
        let repeat =
            (1..9600).map(|lag| correlation(&tail[..9600], &tail[lag..][..9600]).abs()).fold(0.0, f64::max);
        println!(
            "size {size} %: flatness {flatness:.3}, highest peak {highest:.1} dB, repetition {repeat:.3}"
        );
        assert!(flatness > 0.45 && highest < 13.5 && repeat < 0.15);
    }
}
