//! How the stream is cut into frames, and the windows that put it together again.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::dsp::scaled_length;
use crate::{FftSize, Latency};

/// The latency of `Latency::Low` at 44.1 and 48 kHz, in samples.
const LOW_LATENCY: usize = 512;
/// Keeps the frames of very low sample rates usable.
const SHORTEST: usize = 64;
const SIZES: [FftSize; 6] =
    [FftSize::N512, FftSize::N1024, FftSize::N2048, FftSize::N4096, FftSize::N8192, FftSize::N16384];

/// Lengths in samples, all powers of two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Framing {
    pub size: usize,
    pub hop: usize,
    /// How much of each frame's end is heard.
    pub synthesis_length: usize,
}

impl Framing {
    pub fn new(size: FftSize, latency: Latency, sample_rate: f32) -> Self {
        let [size, short] =
            [size as usize, LOW_LATENCY].map(|length| scaled_length(length, sample_rate).max(SHORTEST));
        if latency == Latency::Low && size > short {
            Self { size, hop: short / 2, synthesis_length: short }
        } else {
            Self { size, hop: size / 4, synthesis_length: size }
        }
    }

    pub fn longest(sample_rate: f32) -> Self {
        Self::new(FftSize::N16384, Latency::Full, sample_rate)
    }

    /// Every framing that the settings can ask for.
    pub fn all(sample_rate: f32) -> impl Iterator<Item = Self> {
        SIZES
            .into_iter()
            .flat_map(move |size| [Latency::Full, Latency::Low].map(|l| Self::new(size, l, sample_rate)))
    }

    pub fn latency(self) -> usize {
        self.synthesis_length
    }

    pub fn is_low_latency(self) -> bool {
        self.synthesis_length < self.size
    }

    /// How many frames add up in each output sample.
    pub fn overlap(self) -> usize {
        self.synthesis_length / self.hop
    }

    /// Bins from DC to Nyquist.
    pub fn bins(self) -> usize {
        self.size / 2 + 1
    }

    /// The analysis window and the synthesis window, which covers the frame's end. Their product, laid
    /// down every hop, sums to 1.
    pub fn windows(self) -> (Vec<f64>, Vec<f64>) {
        let hann = |i: usize, length: usize| (PI * (i as f64 + 0.5) / length as f64).sin().powi(2);
        if !self.is_low_latency() {
            let analysis: Vec<f64> = (0..self.size).map(|i| hann(i, self.size)).collect();
            // Four overlapping squared Hann windows sum to 3/2.
            let synthesis = analysis.iter().map(|weight| weight / 1.5).collect();
            return (analysis, synthesis);
        }
        // Mauler and Martin (2007): a slow rise keeps the frequency resolution, a quick fall the latency low.
        let rise = self.size - self.hop;
        let quarter_sine = |i: usize, length: usize| (FRAC_PI_2 * (i as f64 + 0.5) / length as f64).sin();
        let falling = (0..self.hop).rev().map(|i| quarter_sine(i, self.hop));
        let analysis: Vec<f64> = (0..rise).map(|i| quarter_sine(i, rise)).chain(falling).collect();
        let heard = &analysis[self.size - self.synthesis_length..];
        let synthesis = heard.iter().enumerate().map(|(i, weight)| hann(i, heard.len()) / weight).collect();
        (analysis, synthesis)
    }
}
