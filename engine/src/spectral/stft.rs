//! From the input's history to spectra, and from spectra back to overlapping frames of sound.

use fearless_simd::Simd;
use fearless_simd_macros::simd;
use unpan_fft::{Complex32, Forward, Inverse, Planner};

use super::Framing;
use super::spectrum::Spectrum;

struct Plan {
    framing: Framing,
    forward: Forward,
    inverse: Inverse,
    analysis: Vec<f32>,
    /// By whether the last frame lagged, and whether this one does.
    synthesis: [[Vec<f32>; 2]; 2],
}

impl Plan {
    fn new(framing: Framing, planner: &mut Planner) -> Self {
        let (windows, lags) = (framing.windows(), [0, framing.lookahead()]);
        let analysis = &windows.0;
        let to_full_scale = 2.0 / analysis.iter().sum::<f64>();
        // The inverse transform multiplies by its length.
        let back = 1.0 / (to_full_scale * framing.size as f64);
        let synthesis = |last_lag, lag| {
            framing.lagging_window(&windows, last_lag, lag).map(|weight| (weight * back) as f32).collect()
        };
        Self {
            framing,
            forward: planner.forward(framing.size),
            inverse: planner.inverse(framing.size),
            analysis: analysis.iter().map(|weight| (weight * to_full_scale) as f32).collect(),
            synthesis: lags.map(|last_lag| lags.map(|lag| synthesis(last_lag, lag))),
        }
    }
}

/// The transforms of every framing, made ahead so that a change of size allocates nothing.
pub struct Stft {
    plans: Vec<Plan>,
    current: usize,
    /// Whether the last frame lagged, and whether the present one does.
    lagging: [bool; 2],
    samples: Vec<f32>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Stft {
    pub fn new(sample_rate: f32) -> Self {
        let mut planner = Planner::default();
        let plans: Vec<Plan> =
            Framing::all(sample_rate).map(|framing| Plan::new(framing, &mut planner)).collect();
        let scratch_lengths =
            plans.iter().map(|plan| plan.forward.get_scratch_len().max(plan.inverse.get_scratch_len()));
        let longest = Framing::longest(sample_rate);
        Self {
            scratch: vec![Complex32::ZERO; scratch_lengths.max().unwrap_or(0)],
            plans,
            current: 0,
            lagging: [false; 2],
            samples: vec![0.0; longest.size],
            bins: vec![Complex32::ZERO; longest.bins()],
        }
    }

    pub fn select(&mut self, framing: Framing) {
        self.current = self.plans.iter().position(|plan| plan.framing == framing).unwrap_or(0);
        self.lagging = [false; 2];
    }

    /// Moves on to a frame that may lag by [`Framing::lookahead`].
    pub fn next_frame(&mut self, lags: bool) {
        self.lagging = [self.lagging[1], lags];
    }

    pub fn framing(&self) -> Framing {
        self.plans[self.current].framing
    }

    /// The gain of a round trip in which the frame is moved `shift` samples earlier between the two windows.
    pub fn gain_when_shifted(&self, shift: usize) -> f32 {
        let Plan { framing, analysis, synthesis, .. } = &self.plans[self.current];
        let steady = usize::from(self.lagging[1]);
        let window = &synthesis[steady][steady];
        let shifted = analysis.iter().skip(framing.size - window.len() + shift);
        shifted.zip(window).map(|(a, s)| a * s).sum::<f32>() * (framing.size / framing.hop) as f32
    }

    /// Transforms a frame that comes in two pieces.
    #[simd]
    pub fn analyze<S: Simd>(&mut self, _: S, frame: [&[f32]; 2], spectrum: &mut Spectrum) {
        let plan = &self.plans[self.current];
        let (samples, bins) = (&mut self.samples[..plan.framing.size], &mut self.bins[..plan.framing.bins()]);
        for (piece, start) in frame.into_iter().zip([0, frame[0].len()]) {
            for ((windowed, sample), weight) in
                samples[start..].iter_mut().zip(piece).zip(&plan.analysis[start..])
            {
                *windowed = sample * weight;
            }
        }
        let result = plan.forward.process_with_scratch(samples, bins, &mut self.scratch);
        debug_assert!(result.is_ok(), "the lengths are the plan's own");
        for ((re, im), bin) in spectrum.re.iter_mut().zip(&mut spectrum.im).zip(bins) {
            (*re, *im) = (bin.re, bin.im);
        }
    }

    /// The heard part of the frame that `spectrum` stands for, and the window that it still needs.
    pub fn synthesize<S: Simd>(&mut self, simd: S, spectrum: &Spectrum) -> (&[f32], &[f32]) {
        self.inverse(simd, spectrum);
        let Plan { framing, synthesis, .. } = &self.plans[self.current];
        let window = &synthesis[usize::from(self.lagging[0])][usize::from(self.lagging[1])];
        (&self.samples[framing.size - window.len()..framing.size], window)
    }

    /// The inverse transform, unscaled.
    #[simd]
    pub fn inverse<S: Simd>(&mut self, _: S, spectrum: &Spectrum) -> &[f32] {
        let plan = &self.plans[self.current];
        let (samples, bins) = (&mut self.samples[..plan.framing.size], &mut self.bins[..plan.framing.bins()]);
        for ((re, im), bin) in spectrum.re.iter().zip(&spectrum.im).zip(&mut *bins) {
            *bin = Complex32::new(*re, *im);
        }
        // A real signal has no imaginary part at DC and Nyquist.
        (bins[0].im, bins[plan.framing.size / 2].im) = (0.0, 0.0);
        let result = plan.inverse.process_with_scratch(bins, samples, &mut self.scratch);
        debug_assert!(result.is_ok(), "the lengths are the plan's own");
        samples
    }
}
