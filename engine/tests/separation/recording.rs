//! Holds each set of weights to its score on real sound. See fixtures/README.md.

use unpan_engine::Stem;
use unpan_testkit::*;

use crate::*;

const OWN_RATE: f32 = 44_100.0;

/// Vocals, drums, bass and guitar.
pub fn quartet() -> [Vec<f32>; 4] {
    let reader = hound::WavReader::new(&include_bytes!("fixtures/quartet.wav")[..]).unwrap();
    let samples: Vec<f32> = reader.into_samples::<i16>().map(|x| f32::from(x.unwrap()) / 32_768.0).collect();
    std::array::from_fn(|part| samples.iter().skip(part).step_by(4).copied().collect())
}

/// With a side 10 dB under its mid, as a second microphone gives, and then panned by balance.
fn wide(sound: &[f32], delay: usize, position: f32) -> Audio {
    let side = scaled(&delayed(sound, delay), 0.32);
    let [left, right] = [-1.0, 1.0].map(|sign| sum(&[sound, &scaled(&side, sign)]));
    let ([left, _], [_, right]) = (panned(&left, position), panned(&right, position));
    [left, right]
}

/// Asserts each stem's signal-to-distortion ratio, after the first second.
#[track_caller]
fn assert_scores<const N: usize>(
    settings: &Settings,
    stems: [Stem; N],
    truths: &[Audio; N],
    least_db: [f64; N],
) {
    let (_, found) = render_stems(OWN_RATE, settings, stems, &mixed(&truths.each_ref()), &Audio::default());
    let scores: [f64; N] = std::array::from_fn(|stem| {
        -stereo_error_db(&excerpt(&found[stem], 44_100..), &excerpt(&truths[stem], 44_100..))
    });
    println!("{:?}: {scores:.1?} dB", settings.latency);
    assert!(scores.iter().zip(least_db).all(|(score, least)| *score > least), "not over {least_db:?} dB");
}

#[test]
fn wide_sources_come_apart_by_position() {
    let [vocals, drums, _, guitar] = quartet();
    let truths = [wide(&guitar, 310, -45.0), wide(&vocals, 730, 0.0), wide(&drums, 170, 55.0)];
    for (latency, least_db) in [(Latency::Full, [8.8, 9.0, 10.3]), (Latency::Low, [7.0, 7.4, 9.3])] {
        assert_scores(&settings(|s| s.latency = latency), Stem::BY_POSITION, &truths, least_db);
    }
}

#[test]
fn a_point_comes_out_of_a_wide_band_with_no_source_width() {
    let [vocals, drums, _, guitar] = quartet();
    let band = [sum(&[&guitar, &delayed(&drums, 400)]), sum(&[&drums, &delayed(&guitar, 900)])];
    let (sung, silent) = (dual_mono(&vocals), vec![0.0; vocals.len()]);
    let truths = [[band[0].clone(), silent.clone()], sung, [silent, band[1].clone()]];
    for (latency, least_db) in [(Latency::Full, [12.8, 9.8, 12.6]), (Latency::Low, [11.4, 8.5, 11.3])] {
        let pinpoint = settings(|s| (s.latency, s.source_width_percent) = (latency, 0.0));
        assert_scores(&pinpoint, Stem::BY_POSITION, &truths, least_db);
    }
}

#[test]
fn a_song_comes_apart_by_instrument() {
    let [vocals, drums, bass, guitar] = quartet();
    let truths = [wide(&vocals, 730, 0.0), dual_mono(&drums), dual_mono(&bass), wide(&guitar, 310, -20.0)];
    for (latency, least_db) in [(Latency::Full, [8.2, 2.2, 10.6, 1.6]), (Latency::Low, [6.3, 2.2, 8.9, 1.7])]
    {
        let by_instrument = settings(|s| (s.latency, s.target) = (latency, Target::Voice));
        assert_scores(&by_instrument, Stem::BY_INSTRUMENT, &truths, least_db);
    }
}
