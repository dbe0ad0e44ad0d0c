//! The figures that several tables share. They leave out the start of a recording.

use unpan_engine::{Settings, Stem};
use unpan_testkit::{Audio, energy, mixed, render_stems, scaled};

/// It is played, so that the estimators have heard something.
pub const UNSCORED_SECONDS: f32 = 1.0;
/// A stem counts in a song if it is no further under the mix than this.
const HEARD_DB: f64 = -15.0;
/// Stands in for an energy of zero.
const TINY: f64 = 1e-12;

/// Measures at one sample rate.
#[derive(Clone, Copy)]
pub struct Judge {
    pub rate: f32,
}

impl Judge {
    pub fn scored(self, signal: &[f32]) -> &[f32] {
        &signal[(UNSCORED_SECONDS * self.rate) as usize..]
    }

    pub fn energy(self, channels: &[Vec<f32>]) -> f64 {
        channels.iter().map(|channel| energy(self.scored(channel))).sum::<f64>() + TINY
    }

    /// The signal-to-distortion ratio in dB.
    pub fn sdr(self, truth: &Audio, estimate: &Audio) -> f64 {
        10.0 * (self.energy(truth) / self.energy(&difference(truth, estimate))).log10()
    }

    /// How much of `part` is in `whole`, in percent of its amplitude.
    pub fn share(self, part: &Audio, whole: &Audio) -> f64 {
        let common = part.iter().zip(whole).map(|(part, whole)| dot(self.scored(part), self.scored(whole)));
        100.0 * common.sum::<f64>() / self.energy(part)
    }

    pub fn is_heard(self, stem: &Audio, mix: &Audio) -> bool {
        10.0 * (self.energy(stem) / self.energy(mix)).log10() > HEARD_DB
    }

    /// The main output.
    pub fn render(self, settings: &Settings, mix: &Audio) -> Audio {
        render_stems(self.rate, settings, [], mix, &Audio::default()).0
    }

    pub fn split<const N: usize>(self, settings: &Settings, stems: [Stem; N], mix: &Audio) -> [Audio; N] {
        render_stems(self.rate, settings, stems, mix, &Audio::default()).1
    }
}

pub fn dot(a: &[f32], b: &[f32]) -> f64 {
    a.iter().zip(b).map(|(a, b)| f64::from(*a) * f64::from(*b)).sum()
}

pub fn difference(a: &Audio, b: &Audio) -> Audio {
    mixed(&[a, &b.each_ref().map(|channel| scaled(channel, -1.0))])
}

pub fn rms(channels: &[Vec<f32>]) -> f32 {
    let samples = channels.concat();
    (energy(&samples) / samples.len() as f64).sqrt() as f32
}

/// `signal` cut or repeated to `length` samples.
pub fn looped(signal: &[f32], length: usize) -> Vec<f32> {
    signal.iter().copied().cycle().take(length).collect()
}

/// NaN if there are none. Figures that are NaN do not count.
pub fn mean(figures: impl IntoIterator<Item = f64>) -> f64 {
    let figures: Vec<f64> = figures.into_iter().filter(|figure| !figure.is_nan()).collect();
    figures.iter().sum::<f64>() / figures.len() as f64
}

pub fn column_means<const N: usize>(rows: &[[f64; N]]) -> [f64; N] {
    std::array::from_fn(|column| mean(rows.iter().map(|row| row[column])))
}

#[cfg(test)]
mod tests {
    use unpan_testkit::{RATE, bursts, dual_mono, tone};

    use super::*;

    #[test]
    fn sdr_and_share_follow_their_definitions_and_skip_the_first_second() {
        let (judge, length) = (Judge { rate: RATE }, 2 * RATE as usize);
        let [truth, stranger] = [440.0, 1000.0].map(|hz| tone(hz, 1.0, length));
        let early = dual_mono(&bursts(&stranger, &[(0, length / 2)]));
        let estimate =
            mixed(&[&dual_mono(&scaled(&truth, 0.7)), &dual_mono(&scaled(&stranger, 0.1)), &early]);
        // The error's power is 0.3² + 0.1².
        assert!((judge.sdr(&dual_mono(&truth), &estimate) - 10.0).abs() < 0.01);
        assert!((judge.share(&dual_mono(&truth), &estimate) - 70.0).abs() < 0.01);
    }
}
