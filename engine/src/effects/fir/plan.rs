//! The sizes, windows and transforms of the three filter lengths.

use std::f64::consts::{PI, TAU};

use unpan_fft::{Complex32, Forward, Inverse, Planner, scaled_length};

use crate::FirLength;
use crate::effects::kaiser::kaiser;

/// Under this rate the filters get no shorter.
const LOWEST_SCALED_RATE: f32 = 8000.0;

/// What all filters of one length share.
pub struct Plan {
    /// Samples in a partition.
    pub block: usize,
    pub partitions: usize,
    pub forward: Forward,
    pub inverse: Inverse,
    /// The window over πn, for the taps n = 1, 2, … after the middle one.
    envelope: Vec<f64>,
}

impl Plan {
    fn new(length: FirLength, block: usize, sample_rate: f32, planner: &mut Planner) -> Self {
        let partitions = (length as usize + 1) / block;
        let block = scaled_length(block, sample_rate.max(LOWEST_SCALED_RATE));
        let half = partitions * block / 2;
        Self {
            block,
            partitions,
            forward: planner.forward(2 * block),
            inverse: planner.inverse(2 * block),
            envelope: (1..half).map(|n| kaiser(n as f64 / half as f64) / (PI * n as f64)).collect(),
        }
    }

    /// Taps on each side of the middle one.
    pub fn reach(&self) -> usize {
        self.envelope.len()
    }

    pub fn latency(&self) -> usize {
        self.reach() + self.block
    }

    /// Floats in one spectrum: its real parts, then its imaginary parts.
    pub fn spectrum_length(&self) -> usize {
        2 * (self.block + 1)
    }

    /// Adds `gain` times a low pass to `taps`, from the middle one on. Those before it are working space.
    /// `corner` is in cycles a sample.
    pub fn add_low_pass(&self, corner: f64, gain: f64, taps: &mut [f32]) {
        let (sinc, taps) = taps.split_at_mut(self.reach());
        if corner >= 0.5 {
            taps[0] += gain as f32;
            return;
        }
        let (mut sine, cosine) = (TAU * corner).sin_cos();
        let (mut previous, mut total) = (0.0, 2.0 * corner);
        for (sinc, envelope) in sinc.iter_mut().zip(&self.envelope) {
            *sinc = (sine * envelope) as f32;
            total += 2.0 * sine * envelope;
            // sin((n+1)w) = 2 cos w × sin(nw) − sin((n−1)w).
            (previous, sine) = (sine, 2.0 * cosine * sine - previous);
        }
        // Exactly unity at DC, so that a high pass is exactly zero there, however low its corner.
        let scale = gain / total;
        taps[0] += (2.0 * corner * scale) as f32;
        taps[1..].iter_mut().zip(sinc).for_each(|(tap, sinc)| *tap += *sinc * scale as f32);
    }
}

/// A plan for every length.
pub struct Plans {
    pub sample_rate: f32,
    plans: [Plan; 3],
}

impl Plans {
    pub fn new(sample_rate: f32) -> Self {
        let mut planner = Planner::default();
        // A larger block costs less time and adds more latency.
        let blocks = [(FirLength::Taps255, 64), (FirLength::Taps1023, 128), (FirLength::Taps4095, 256)];
        let plans = blocks.map(|(length, block)| Plan::new(length, block, sample_rate, &mut planner));
        Self { sample_rate, plans }
    }

    pub fn get(&self, length: FirLength) -> &Plan {
        match length {
            FirLength::Taps255 => &self.plans[0],
            FirLength::Taps1023 => &self.plans[1],
            FirLength::Taps4095 => &self.plans[2],
        }
    }

    pub fn longest(&self) -> &Plan {
        self.get(FirLength::Taps4095)
    }
}

/// The buffers that the transforms need, at their largest.
pub struct Transform {
    signal: Vec<f32>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Transform {
    pub fn new(plans: &Plans) -> Self {
        let scratch_of = |plan: &Plan| plan.forward.get_scratch_len().max(plan.inverse.get_scratch_len());
        Self {
            signal: plans.longest().forward.make_input_vec(),
            bins: plans.longest().forward.make_output_vec(),
            scratch: vec![Complex32::ZERO; plans.plans.iter().map(scratch_of).max().unwrap_or(0)],
        }
    }

    /// Writes the spectrum of `signal`, padded with zeros to two blocks.
    pub fn forward(&mut self, plan: &Plan, signal: &[f32], spectrum: &mut [f32]) {
        let (padded, bins) = (&mut self.signal[..2 * plan.block], &mut self.bins[..=plan.block]);
        padded[..signal.len()].copy_from_slice(signal);
        padded[signal.len()..].fill(0.0);
        let outcome = plan.forward.process_with_scratch(padded, bins, &mut self.scratch);
        debug_assert!(outcome.is_ok());
        let (real, imaginary) = spectrum.split_at_mut(bins.len());
        for ((real, imaginary), bin) in real.iter_mut().zip(imaginary).zip(&*bins) {
            (*real, *imaginary) = (bin.re, bin.im);
        }
    }

    /// The second block of the signal that has this spectrum, times the transform's length.
    pub fn inverse(&mut self, plan: &Plan, spectrum: &[f32]) -> &[f32] {
        let (signal, bins) = (&mut self.signal[..2 * plan.block], &mut self.bins[..=plan.block]);
        let (real, imaginary) = spectrum.split_at(bins.len());
        for ((real, imaginary), bin) in real.iter().zip(imaginary).zip(&mut *bins) {
            *bin = Complex32::new(*real, *imaginary);
        }
        let outcome = plan.inverse.process_with_scratch(bins, signal, &mut self.scratch);
        debug_assert!(outcome.is_ok());
        &signal[plan.block..]
    }
}
