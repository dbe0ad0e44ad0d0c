//! Residue and holes, which compare loudness band by band and so also see consonants, reverb and warbling.

use std::f32::consts::PI;
use std::ops::RangeInclusive;

use unpan_fft::Planner;
use unpan_testkit::Audio;

use super::measures::Judge;

const SIZE: usize = 2048;
const HOP: usize = SIZE / 4;
const HEARD_HZ: RangeInclusive<f64> = 50.0..=16_000.0;
/// Loudness grows as this power of a band's power.
const EXPONENT: f64 = 0.3;

/// In percent: how much of the loudness that the voice added to `band` in `mix` is left in `karaoke`, and how
/// much of the band's own is missing from it.
pub fn residue_and_holes(judge: Judge, band: &Audio, mix: &Audio, karaoke: &Audio) -> [f64; 2] {
    let [band, mix, karaoke] = [band, mix, karaoke].map(|audio| loudness(judge, audio));
    let excess = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| (a - b).max(0.0)).sum::<f64>();
    [excess(&karaoke, &band) / excess(&mix, &band), excess(&band, &karaoke) / band.iter().sum::<f64>()]
        .map(|share| 100.0 * share)
}

/// Of each auditory band (ERB) in each frame.
fn loudness(judge: Judge, audio: &Audio) -> Vec<f64> {
    let bin_hz = f64::from(judge.rate) / SIZE as f64;
    let band_of = |bin: f64| (21.4 * (1.0 + 0.00437 * bin * bin_hz).log10()) as usize;
    let bands = band_of((HEARD_HZ.start() / bin_hz).ceil())..=band_of((HEARD_HZ.end() / bin_hz).floor());
    let band_of_bin: Vec<usize> = (0..=SIZE / 2).map(|bin| band_of(bin as f64)).collect();
    let window: Vec<f32> = (0..SIZE).map(|i| (PI * i as f32 / SIZE as f32).sin().powi(2)).collect();
    let fft = Planner::default().forward(SIZE);
    let (mut frame, mut bins) = (fft.make_input_vec(), fft.make_output_vec());
    let padded =
        audio.each_ref().map(|it| [&[0.0; SIZE / 2], judge.scored(it), &[0.0; SIZE / 2 + HOP]].concat());

    let mut values = Vec::new();
    for start in (0..padded[0].len() - SIZE).step_by(HOP) {
        let mut powers = vec![0.0; bands.end() + 1];
        for channel in &padded {
            frame.iter_mut().zip(&channel[start..]).zip(&window).for_each(|((out, x), w)| *out = x * w);
            fft.process(&mut frame, &mut bins).expect("its own lengths");
            for (bin, band) in bins.iter().zip(&band_of_bin).filter(|(_, band)| bands.contains(band)) {
                powers[*band] += f64::from(bin.norm_sqr());
            }
        }
        values.extend(powers.iter().map(|power| power.powf(EXPONENT)));
    }
    values
}

#[cfg(test)]
mod tests {
    use unpan_testkit::{RATE, scaled, stereo_noise};

    use super::*;

    #[test]
    fn a_change_of_level_counts_as_its_amplitude_to_the_power_of_0_6() {
        let band = stereo_noise(1, 2 * RATE as usize);
        let at = |gain: f32| band.each_ref().map(|channel| scaled(channel, gain));
        let figures = |gain| residue_and_holes(Judge { rate: RATE }, &band, &at(4.0), &at(gain));
        let expected = [
            100.0 * (2f64.powf(0.6) - 1.0) / (4f64.powf(0.6) - 1.0),
            0.0,
            0.0,
            100.0 * (1.0 - 0.5f64.powf(0.6)),
        ];
        for (figure, expected) in [figures(2.0), figures(0.5)].concat().iter().zip(expected) {
            assert!((figure - expected).abs() < 0.01, "{figure} is not {expected}");
        }
    }
}
