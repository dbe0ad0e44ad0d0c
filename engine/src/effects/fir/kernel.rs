//! Designs windowed-sinc kernels, and keeps them as the spectra of their partitions.

use std::f64::consts::{PI, TAU};

use unpan_fft::{Complex32, Forward, Inverse, Planner};

use crate::dsp::scaled_length;
use crate::effects::kaiser::kaiser;
use crate::effects::setting;
use crate::{FirLength, FirSettings, FirShape};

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

    /// Adds `sign` times a low pass to `taps`, which start at the middle one. `corner` is in cycles a sample.
    fn add_low_pass(&self, corner: f64, sign: f64, taps: &mut [f32]) {
        if corner >= 0.5 {
            taps[0] += sign as f32;
            return;
        }
        let (step_sine, step_cosine) = (TAU * corner).sin_cos();
        let sinc = || {
            // sin((n+1)w) = 2 cos w × sin(nw) − sin((n−1)w).
            self.envelope.iter().scan((0.0, step_sine), |(previous, sine), envelope| {
                (*previous, *sine) = (*sine, 2.0 * step_cosine * *sine - *previous);
                Some(*previous * envelope)
            })
        };
        // Exactly unity at DC, so that a high pass is exactly zero there, however low its corner.
        let scale = sign / (2.0 * corner + 2.0 * sinc().sum::<f64>());
        taps[0] += (2.0 * corner * scale) as f32;
        taps[1..].iter_mut().zip(sinc()).for_each(|(tap, sinc)| *tap += (sinc * scale) as f32);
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

pub struct Kernel {
    /// What it was designed for.
    pub settings: Option<FirSettings>,
    /// One spectrum for each partition, scaled to undo the gain of the transforms.
    pub spectra: Vec<f32>,
}

impl Kernel {
    pub fn new(longest: &Plan) -> Self {
        Self { settings: None, spectra: vec![0.0; longest.partitions * longest.spectrum_length()] }
    }

    /// `settings` are clamped, and `taps` is working space.
    pub fn design(
        &mut self,
        settings: FirSettings,
        plans: &Plans,
        taps: &mut [f32],
        transform: &mut Transform,
    ) {
        let plan = plans.get(settings.length);
        let [low, high] = [settings.low_hz, settings.high_hz].map(|hz| f64::from(hz / plans.sample_rate));
        let (bottom, top) = (low.min(high), low.max(high));
        let low_passes: &[(f64, f64)] = match settings.shape {
            FirShape::LowPass => &[(high, 1.0)],
            FirShape::HighPass => &[(0.5, 1.0), (low, -1.0)],
            FirShape::BandPass => &[(top, 1.0), (bottom, -1.0)],
            FirShape::BandCut => &[(0.5, 1.0), (top, -1.0), (bottom, 1.0)],
        };
        let taps = &mut taps[..=2 * plan.reach()];
        let (early, late) = taps.split_at_mut(plan.reach());
        late.fill(0.0);
        for (corner, sign) in low_passes {
            plan.add_low_pass(*corner, sign / (2 * plan.block) as f64, late);
        }
        early.iter_mut().zip(late.iter().rev()).for_each(|(early, late)| *early = *late);
        let spectra = self.spectra.chunks_exact_mut(plan.spectrum_length());
        for (partition, spectrum) in taps.chunks(plan.block).zip(spectra) {
            transform.forward(plan, partition, spectrum);
        }
        self.settings = Some(settings);
    }
}

pub fn clamped(settings: FirSettings) -> FirSettings {
    let [low_hz, high_hz] = [(settings.low_hz, 20.0), (settings.high_hz, 20_000.0)]
        .map(|(corner, open)| setting(corner, 20.0, 20_000.0, open));
    FirSettings { low_hz, high_hz, ..settings }
}
