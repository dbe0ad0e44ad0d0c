//! Mixes whose pans are known, against what the analysis finds.

use std::f32::consts::{PI, TAU};

use unpan_analysis::{Analyzer, Source};

const RATE: f32 = 16_000.0;
const LENGTH: usize = 96_000;

type Mix = [Vec<f32>; 2];

/// Two dozen random notes of six harmonics each. Their phases are random too, since two notes locked in
/// unison are the very same signal as one note between them.
fn melody(seed: u64) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    let note_length = LENGTH / 24;
    let note = |_| {
        let pitch = 150.0 + 500.0 * random.f32();
        let phase = TAU * random.f32();
        (0..note_length).map(move |n| {
            let harmonic = |k| (k as f32 * (TAU * pitch * n as f32 / RATE + phase)).sin() / k as f32;
            0.1 * (PI * n as f32 / note_length as f32).sin() * (1..=6).map(harmonic).sum::<f32>()
        })
    };
    (0..24).flat_map(note).collect()
}

fn noise(seed: u64) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..LENGTH).map(|_| random.f32() - 0.5).collect()
}

fn sine(hz: f32, rate: f32) -> Vec<f32> {
    (0..rate as usize / 2).map(|n| (TAU * (hz * n as f32 / rate).fract()).sin()).collect()
}

/// Each sound panned as L = αS, R = (1 − α)S.
fn mix(sounds: &[(Vec<f32>, f32)]) -> Mix {
    [-1.0, 1.0].map(|side| {
        let sample = |n: usize| sounds.iter().map(|(s, at)| s[n] * (0.5 + side * at / 200.0)).sum();
        (0..sounds[0].0.len()).map(sample).collect()
    })
}

fn analyze(rate: f32, [left, right]: &Mix) -> Analyzer {
    let mut analyzer = Analyzer::new(rate);
    analyzer.push(left, right);
    analyzer
}

fn sources(mix: &Mix) -> Vec<Source> {
    analyze(RATE, mix).histogram().sources()
}

fn assert_found(found: &[Source], positions: &[f32], tolerance: f32) {
    assert_eq!(found.len(), positions.len(), "{found:?} for {positions:?}");
    for (source, position) in found.iter().zip(positions) {
        assert!((source.position - position).abs() <= tolerance, "{source:?} for {position}");
        assert!((source.mask_left..=source.mask_right).contains(position), "{source:?} for {position}");
    }
    assert!(found.windows(2).all(|pair| pair[0].mask_right < pair[1].mask_left), "{found:?}");
}

#[test]
fn one_source_is_found_wherever_it_is() {
    for position in [-100.0, -97.0, -62.5, -20.0, 0.0, 0.5, 33.3, 80.0, 100.0] {
        let found = sources(&mix(&[(noise(1), position)]));
        assert_found(&found, &[position], 0.3);
        assert!(found[0].share > 0.99);
    }
}

#[test]
fn a_constant_power_pan_lands_at_its_tangent() {
    let knob = 0.5;
    let angle = (knob + 1.0) * PI / 4.0;
    let stereo = [angle.cos(), angle.sin()].map(|gain| noise(1).iter().map(|s| s * gain).collect());
    assert_found(&sources(&stereo), &[100.0 * (knob * PI / 4.0).tan()], 0.3);
}

#[test]
fn three_overlapping_melodies_are_told_apart() {
    for seed in 0..12 {
        let mut random = fastrand::Rng::with_seed(seed);
        let positions = [-90.0, -15.0, 35.0].map(|leftmost| leftmost + 35.0 * random.f32());
        let sounds = positions.map(|position| (melody(random.u64(..)), position));
        assert_found(&sources(&mix(&sounds)), &positions, 1.5);
    }
}

#[test]
fn close_sources_share_out_the_room_between_them() {
    let found = sources(&mix(&[(melody(1), 20.0), (melody(2), 32.0)]));
    assert_found(&found, &[20.0, 32.0], 1.0);
}

#[test]
fn a_source_stands_out_of_diffuse_noise_which_has_none() {
    assert_eq!(sources(&[noise(1), noise(2)]), []);

    let mut stereo = mix(&[(melody(3), -40.0)]);
    for (seed, channel) in stereo.iter_mut().enumerate() {
        channel.iter_mut().zip(noise(seed as u64)).for_each(|(sample, hiss)| *sample += 0.02 * hiss);
    }
    assert_found(&sources(&stereo), &[-40.0], 1.5);
}

#[test]
fn level_and_block_size_change_nothing() {
    let loud = mix(&[(melody(1), -50.0), (melody(2), 25.0)]);
    let quiet = loud.clone().map(|channel| channel.iter().map(|sample| sample * 1e-3).collect());
    assert_found(&sources(&quiet), &[-50.0, 25.0], 1.0);

    let mut in_pieces = Analyzer::new(RATE);
    loud[0].chunks(37).zip(loud[1].chunks(37)).for_each(|(left, right)| in_pieces.push(left, right));
    assert_eq!(in_pieces.histogram(), analyze(RATE, &loud).histogram());
}

#[test]
fn a_tone_lands_in_its_cell_of_the_field_at_any_rate() {
    // Rows are a fortieth of a decade high and start at 20 Hz, so rows 69 and 70 meet at 20 × 10^1.75 Hz.
    for rate in [8_000.0, 44_100.0, 192_000.0] {
        let analyzer = analyze(rate, &mix(&[(sine(1124.7, rate), 60.0)]));
        let rows: Vec<_> = analyzer.field().rows().collect();
        let total: f32 = rows.iter().copied().flatten().sum();
        let share = (rows[69][160] + rows[70][160]) / total;
        assert!(share > 0.9, "{share} at {rate} Hz");
    }
}

#[test]
fn the_lag_is_the_delay_between_the_channels_in_either_polarity() {
    let sound = melody(3);
    for (samples, polarity) in [(0, 1.0), (3, 1.0), (-40, 1.0), (200, 1.0), (0, -1.0), (-7, -1.0)] {
        let right = sound[(300 - samples) as usize..].iter().map(|sample| 0.5 * polarity * sample);
        let left = sound[300..].iter().zip(noise(4)).map(|(sample, hiss)| sample + 0.02 * hiss);
        let lag = analyze(RATE, &[left.collect(), right.collect()]).lag().unwrap();
        assert!((lag.right_ms - 1e3 * samples as f32 / RATE).abs() < 0.005, "{lag:?} for {samples}");
        assert_eq!(lag.inverted, polarity < 0.0);
    }
}

#[test]
fn a_steady_tone_has_no_lag_and_unrelated_channels_have_none_to_find() {
    let lag = analyze(RATE, &mix(&[(sine(1000.0, RATE), 30.0)])).lag().unwrap();
    assert!(lag.right_ms.abs() < 0.001 && !lag.inverted, "{lag:?}");
    // Neighbouring seeds give noises that are correlated, sample for sample.
    assert_eq!(analyze(RATE, &[noise(1), noise(2).split_off(1500)]).lag(), None);
    // Notes that start together would have their onsets in common.
    assert_eq!(analyze(RATE, &[melody(1), melody(2).split_off(1500)]).lag(), None);
    assert_eq!(analyze(RATE, &mix(&[(noise(1), -100.0)])).lag(), None);
}

#[test]
fn imbalance_is_the_level_of_the_right_against_the_left() {
    // At position 60 the right is four times the left.
    let imbalance = analyze(RATE, &mix(&[(noise(1), 60.0)])).imbalance_db().unwrap();
    assert!((imbalance - 12.04).abs() < 0.01, "{imbalance}");
}

#[test]
fn correlation_is_the_cosine_of_the_phase_difference() {
    for degrees in [0.0f32, 60.0, 90.0, 180.0] {
        let tone = |phase: f32| (0..8000).map(|n| (TAU * n as f32 / 80.0 + phase).sin()).collect();
        let correlation = analyze(RATE, &[tone(0.0), tone(degrees.to_radians())]).correlation().unwrap();
        assert!((correlation - degrees.to_radians().cos()).abs() < 1e-3, "{correlation} at {degrees}°");
    }
    assert_eq!(analyze(RATE, &mix(&[(noise(1), -100.0)])).correlation(), None);
}

#[test]
fn silence_and_broken_samples_leave_no_trace() {
    for rate in [f32::NAN, 0.0, RATE] {
        let silence = analyze(rate, &[vec![0.0; 5000], vec![0.0; 5000]]);
        assert_eq!((silence.histogram().sources(), silence.correlation()), (vec![], None));
    }
    let mut stereo = mix(&[(noise(1), 30.0)]);
    stereo[0][100..103].copy_from_slice(&[f32::NAN, f32::INFINITY, f32::MAX]);
    assert_found(&sources(&stereo), &[30.0], 0.3);
    assert!(analyze(RATE, &stereo).correlation().unwrap() > 0.999);
}

#[test]
fn equally_loud_sources_have_equal_shares_however_wide_their_spectra() {
    let bass: Vec<f32> = (0..LENGTH).map(|n| (TAU * 82.0 * n as f32 / RATE).sin()).collect();
    let at_unit_energy = |(sound, position): (Vec<f32>, f32)| {
        let in_both_channels = 0.5 + 0.5 * (position / 100.0).powi(2);
        let level = (in_both_channels * sound.iter().map(|sample| sample * sample).sum::<f32>()).sqrt();
        (sound.iter().map(|sample| sample / level).collect(), position)
    };
    let found = sources(&mix(&[(noise(1), -60.0), (bass, 0.0), (melody(2), 50.0)].map(at_unit_energy)));
    assert_found(&found, &[-60.0, 0.0, 50.0], 3.0);
    assert!(found.iter().all(|source| (0.27..0.36).contains(&source.share)), "{found:?}");
}
