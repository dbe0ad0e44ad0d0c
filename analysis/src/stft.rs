//! Cuts a stream into overlapping frames and takes their spectra.

use std::f32::consts::PI;

use unpan_fft::{Forward, Planner, SAMPLE_RATES, scaled_length};

use crate::{Complex32, usable};

const OVERLAP: usize = 4;

/// The spectra of `CHANNELS` signals, in Hann frames of about 85 ms, a quarter of a frame apart.
/// A full-scale sine has magnitude 1.
pub struct Stft<const CHANNELS: usize> {
    sample_rate: f32,
    fft: Forward,
    window: Vec<f32>,
    frames: [Vec<f32>; CHANNELS],
    filled: usize,
    windowed: Vec<f32>,
    scratch: Vec<Complex32>,
    spectra: [Vec<Complex32>; CHANNELS],
}

impl<const CHANNELS: usize> Stft<CHANNELS> {
    /// A rate outside [`SAMPLE_RATES`] counts as the nearer end.
    pub fn new(sample_rate: f32) -> Self {
        let sample_rate = sample_rate.max(*SAMPLE_RATES.start()).min(*SAMPLE_RATES.end());
        let length = scaled_length(4096, sample_rate);
        let fft = Planner::default().forward(length);
        let hann = |n: usize| (PI * n as f32 / length as f32).sin().powi(2);
        Self {
            sample_rate,
            window: (0..length).map(|n| hann(n) * 4.0 / length as f32).collect(),
            frames: std::array::from_fn(|_| vec![0.0; length]),
            filled: length - length / OVERLAP,
            windowed: fft.make_input_vec(),
            scratch: fft.make_scratch_vec(),
            spectra: std::array::from_fn(|_| fft.make_output_vec()),
            fft,
        }
    }

    /// The distance between two bins.
    pub fn bin_hz(&self) -> f32 {
        self.sample_rate / self.window.len() as f32
    }

    /// The time between two frames.
    pub fn hop_seconds(&self) -> f32 {
        (self.window.len() / OVERLAP) as f32 / self.sample_rate
    }

    /// Takes the next samples, as many as the shortest channel has, and hands over the spectra of each
    /// frame that they complete.
    pub fn push(&mut self, channels: [&[f32]; CHANNELS], mut frame: impl FnMut(&[Vec<Complex32>; CHANNELS])) {
        let length = self.window.len();
        let total = channels.iter().map(|channel| channel.len()).min().unwrap_or(0);
        let mut done = 0;
        while done < total {
            let count = (total - done).min(length - self.filled);
            for (frame, channel) in self.frames.iter_mut().zip(channels) {
                for (slot, sample) in frame[self.filled..].iter_mut().zip(&channel[done..done + count]) {
                    *slot = usable(*sample);
                }
            }
            done += count;
            self.filled += count;
            if self.filled == length {
                self.transform();
                frame(&self.spectra);
            }
        }
    }

    fn transform(&mut self) {
        let hop = self.window.len() / OVERLAP;
        for (frame, spectrum) in self.frames.iter_mut().zip(&mut self.spectra) {
            for ((windowed, sample), weight) in self.windowed.iter_mut().zip(&*frame).zip(&self.window) {
                *windowed = sample * weight;
            }
            self.fft
                .process_with_scratch(&mut self.windowed, spectrum, &mut self.scratch)
                .expect("the buffers come from this plan");
            frame.copy_within(hop.., 0);
        }
        self.filled -= hop;
    }
}
