//! Linear-phase filters, by uniformly partitioned overlap-save convolution.

mod kernel;
mod plan;

use std::sync::Arc;

use super::math::{lerp, vectorized};
use super::{Effect, GLIDE_SECONDS};
use crate::dsp::{Stereo, smoothstep};
use crate::{FirSettings, SlotSettings};
use kernel::{Designer, Kernel, clamped};
pub use plan::Plans;
use plan::{Plan, Transform};

struct Channel {
    /// The last block of input, then the one being gathered.
    input: Vec<f32>,
    /// The block being played.
    output: Vec<f32>,
    /// A ring of the input's spectra, one for each partition.
    history: Vec<f32>,
}

pub struct Fir {
    plans: Arc<Plans>,
    settings: FirSettings,
    kernel: Kernel,
    /// The kernel that is fading out, or else the one being designed.
    spare_kernel: Kernel,
    /// Blocks left in that fade. The next design waits for its end.
    fade_left: usize,
    channels: [Channel; 2],
    channel_count: usize,
    /// Samples gathered of the block in hand.
    gathered: usize,
    /// The place in the history of the newest spectrum, and how many spectra count.
    newest: usize,
    filled: usize,
    transform: Transform,
    designer: Designer,
    sum: Vec<f32>,
}

impl Fir {
    pub fn new(settings: FirSettings, plans: Arc<Plans>) -> Self {
        let longest = plans.longest();
        let channel = |_| Channel {
            input: vec![0.0; 2 * longest.block],
            output: vec![0.0; longest.block],
            history: vec![0.0; longest.partitions * longest.spectrum_length()],
        };
        Self {
            settings,
            kernel: Kernel::new(longest),
            spare_kernel: Kernel::new(longest),
            fade_left: 0,
            channels: std::array::from_fn(channel),
            channel_count: 2,
            gathered: 0,
            newest: 0,
            filled: 0,
            transform: Transform::new(&plans),
            designer: Designer::new(longest),
            sum: vec![0.0; longest.spectrum_length()],
            plans,
        }
    }

    /// Turns the block just gathered into the next block of output.
    fn convolve(&mut self) {
        let plan = self.plans.get(self.settings.length);
        let fade_blocks = (GLIDE_SECONDS * self.plans.sample_rate / plan.block as f32).ceil() as usize;
        if self.fade_left == 0
            && (self.designer.is_busy() || self.kernel.settings != Some(self.settings))
            && self.designer.step(self.settings, &self.plans, &mut self.transform, &mut self.spare_kernel)
        {
            std::mem::swap(&mut self.kernel, &mut self.spare_kernel);
            self.fade_left = fade_blocks;
        }
        self.newest = (self.newest + plan.partitions - 1) % plan.partitions;
        self.filled = (self.filled + 1).min(plan.partitions);
        let sum = &mut self.sum[..plan.spectrum_length()];
        for Channel { input, output, history } in &mut self.channels[..self.channel_count] {
            let history = &mut history[..plan.partitions * sum.len()];
            let newest = self.newest * sum.len();
            self.transform.forward(plan, &input[..2 * plan.block], &mut history[newest..][..sum.len()]);
            input.copy_within(plan.block..2 * plan.block, 0);

            let (older, newer) = history.split_at(newest);
            let spectra =
                newer.chunks_exact(sum.len()).chain(older.chunks_exact(sum.len())).take(self.filled);
            sum_products(spectra.clone(), &self.kernel, sum);
            output[..plan.block].copy_from_slice(self.transform.inverse(plan, sum));
            if self.fade_left > 0 {
                sum_products(spectra, &self.spare_kernel, sum);
                let (done, length) = ((fade_blocks - self.fade_left) * plan.block, fade_blocks * plan.block);
                for ((new, old), position) in
                    output.iter_mut().zip(self.transform.inverse(plan, sum)).zip(done..)
                {
                    *new = lerp(*old, *new, smoothstep(position as f32 / length as f32));
                }
            }
        }
        self.fade_left = self.fade_left.saturating_sub(1);
    }

    fn plan(&self) -> &Plan {
        self.plans.get(self.settings.length)
    }
}

/// Multiplies the input's spectra, newest first, by the kernel's, and adds the products up.
fn sum_products<'a>(spectra: impl Iterator<Item = &'a [f32]>, kernel: &Kernel, sum: &mut [f32]) {
    sum.fill(0.0);
    vectorized(
        #[inline(always)]
        || {
            for (spectrum, partition) in spectra.zip(kernel.spectra.chunks_exact(sum.len())) {
                let (real, imaginary) = sum.split_at_mut(sum.len() / 2);
                add_product(spectrum, partition, real, imaginary);
            }
        },
    );
}

#[inline(always)]
fn add_product(a: &[f32], b: &[f32], real: &mut [f32], imaginary: &mut [f32]) {
    let bins = real.len();
    let (a_real, a_imaginary, b_real, b_imaginary) =
        (&a[..bins], &a[bins..][..bins], &b[..bins], &b[bins..][..bins]);
    let imaginary = &mut imaginary[..bins];
    for i in 0..bins {
        real[i] += a_real[i] * b_real[i] - a_imaginary[i] * b_imaginary[i];
        imaginary[i] += a_real[i] * b_imaginary[i] + a_imaginary[i] * b_real[i];
    }
}

impl Effect for Fir {
    fn reset(&mut self, settings: &SlotSettings, channels: usize) {
        self.settings = clamped(settings.fir);
        self.designer.cancel();
        while self.kernel.settings != Some(self.settings) {
            self.designer.step(self.settings, &self.plans, &mut self.transform, &mut self.kernel);
        }
        (self.channel_count, self.fade_left, self.gathered, self.newest, self.filled) =
            (channels, 0, 0, 0, 0);
        let block = self.plan().block;
        for channel in &mut self.channels {
            channel.input[..block].fill(0.0);
            channel.output[..block].fill(0.0);
        }
    }

    fn set(&mut self, settings: &SlotSettings) {
        // The length sets the latency, so it changes only in `reset`.
        self.settings = FirSettings { length: self.settings.length, ..clamped(settings.fir) };
    }

    fn process(&mut self, mut audio: Stereo) {
        let (block, length, mut start) = (self.plan().block, audio[0].len(), 0);
        while start < length {
            let count = (length - start).min(block - self.gathered);
            for (samples, channel) in audio.iter_mut().zip(&mut self.channels[..self.channel_count]) {
                let samples = &mut samples[start..start + count];
                channel.input[block + self.gathered..][..count].copy_from_slice(samples);
                samples.copy_from_slice(&channel.output[self.gathered..][..count]);
            }
            start += count;
            self.gathered += count;
            if self.gathered == block {
                self.gathered = 0;
                self.convolve();
            }
        }
    }

    fn memory(&self) -> usize {
        2 * self.plan().latency()
    }
}
