//! Designs windowed-sinc kernels, and keeps them as the spectra of their partitions.

use super::plan::{Plan, Plans, Transform};
use crate::effects::setting;
use crate::{FirSettings, FirShape};

/// Transforms in one step of a design: about the work of filtering one block.
const PARTITIONS_A_STEP: usize = 4;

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
}

/// Makes a kernel in small steps, so that no one callback has to do it all.
pub struct Designer {
    /// The clamped settings in hand, and the number of the next step.
    job: Option<(FirSettings, usize)>,
    taps: Vec<f32>,
}

impl Designer {
    pub fn new(longest: &Plan) -> Self {
        Self { job: None, taps: vec![0.0; longest.partitions * longest.block] }
    }

    pub fn cancel(&mut self) {
        self.job = None;
    }

    /// Takes one step, first starting on `wanted` if it is idle. Returns whether `kernel` is ready.
    pub fn step(
        &mut self,
        wanted: FirSettings,
        plans: &Plans,
        transform: &mut Transform,
        kernel: &mut Kernel,
    ) -> bool {
        let (settings, step) = self.job.unwrap_or((wanted, 0));
        self.job = Some((settings, step + 1));
        let plan = plans.get(settings.length);
        let taps = &mut self.taps[..=2 * plan.reach()];
        if step == 0 {
            kernel.settings = None;
            taps.fill(0.0);
            let passes_top = matches!(settings.shape, FirShape::HighPass | FirShape::BandCut);
            plan.add_low_pass(0.5, f64::from(passes_top) / (2 * plan.block) as f64, taps);
        }
        let [low, high] = [settings.low_hz, settings.high_hz].map(|hz| f64::from(hz / plans.sample_rate));
        // Each is a low pass, to be added or taken away.
        let edges: &[(f64, f64)] = match settings.shape {
            FirShape::LowPass => &[(high, 1.0)],
            FirShape::HighPass => &[(low, -1.0)],
            FirShape::BandPass => &[(low.max(high), 1.0), (low.min(high), -1.0)],
            FirShape::BandCut => &[(low.max(high), -1.0), (low.min(high), 1.0)],
        };
        if let Some((corner, sign)) = edges.get(step) {
            plan.add_low_pass(*corner, sign / (2 * plan.block) as f64, taps);
            let (early, late) = taps.split_at_mut(plan.reach());
            early.iter_mut().zip(late.iter().rev()).for_each(|(early, late)| *early = *late);
            return false;
        }
        let done = (step - edges.len()) * PARTITIONS_A_STEP;
        let partitions = taps.chunks(plan.block).zip(kernel.spectra.chunks_exact_mut(plan.spectrum_length()));
        for (partition, spectrum) in partitions.skip(done).take(PARTITIONS_A_STEP) {
            transform.forward(plan, partition, spectrum);
        }
        if done + PARTITIONS_A_STEP >= plan.partitions {
            (kernel.settings, self.job) = (Some(settings), None);
        }
        self.job.is_none()
    }

    pub fn is_busy(&self) -> bool {
        self.job.is_some()
    }
}

pub fn clamped(settings: FirSettings) -> FirSettings {
    let [low_hz, high_hz] = [(settings.low_hz, 20.0), (settings.high_hz, 20_000.0)]
        .map(|(corner, open)| setting(corner, 20.0, 20_000.0, open));
    FirSettings { low_hz, high_hz, ..settings }
}
