//! Reads a stereo signal in steps of a half to two samples, through a windowed sinc.

use std::f64::consts::PI;

use crate::Stereo;

/// How far the kernel reaches to each side at the longest step, in samples.
pub const REACH: usize = 32;
/// Kernels between two samples. The places between them are interpolated.
const PHASES: usize = 64;
const LANES: usize = 8;
/// The −6 dB point, as a share of the lower of the two Nyquist frequencies.
const CUTOFF: f64 = 0.94;

pub struct Resampler {
    step: f64,
    taps: usize,
    kernels: Vec<f32>,
}

impl Resampler {
    pub fn new() -> Self {
        Self { step: 1.0, taps: 0, kernels: vec![0.0; (PHASES + 1) * 2 * REACH] }
    }

    pub fn set_step(&mut self, step: f64) {
        if step == self.step {
            return;
        }
        let width = step.max(1.0);
        (self.step, self.taps) = (step, ((REACH as f64 * width) as usize).next_multiple_of(LANES));
        let half = (self.taps / 2) as f64;
        for (phase, kernel) in self.kernels.chunks_exact_mut(self.taps).take(PHASES + 1).enumerate() {
            for (tap, weight) in kernel.iter_mut().enumerate() {
                let angle = PI * (tap as f64 + 1.0 - half - phase as f64 / PHASES as f64);
                let blackman = 0.42 + 0.5 * (angle / half).cos() + 0.08 * (2.0 * angle / half).cos();
                let sinc = if angle == 0.0 { CUTOFF / width } else { (angle * CUTOFF / width).sin() / angle };
                *weight = (sinc * blackman) as f32;
            }
        }
    }

    /// Fills `output` from `start` on. `input` must go [`REACH`] beyond both ends of what is read.
    pub fn read(&self, input: [&[f32]; 2], start: f64, output: &mut Stereo<f32>) {
        if self.step == 1.0 {
            for (output, input) in output.iter_mut().zip(input) {
                let frames = output.len();
                output.copy_from_slice(&input[start as usize..][..frames]);
            }
            return;
        }
        let [left, right] = output;
        for (i, (left, right)) in left.iter_mut().zip(right).enumerate() {
            let place = (start + i as f64 * self.step) * PHASES as f64;
            let whole = place as i64;
            let (first, phase) = (whole as usize / PHASES + 1 - self.taps / 2, whole as usize % PHASES);
            let (lower, upper) = self.kernels[phase * self.taps..][..2 * self.taps].split_at(self.taps);
            let near = [&input[0][first..][..self.taps], &input[1][first..][..self.taps]];
            [*left, *right] = convolve(near, [lower, upper], (place - whole as f64) as f32);
        }
    }
}

/// Both channels through the kernel that lies `share` of the way from one to the other.
fn convolve([left, right]: [&[f32]; 2], [lower, upper]: [&[f32]; 2], share: f32) -> [f32; 2] {
    fn lanes(samples: &[f32]) -> std::slice::Iter<'_, [f32; LANES]> {
        samples.as_chunks().0.iter()
    }
    let mut sums = [[0.0; LANES]; 2];
    for ((left, right), (lower, upper)) in lanes(left).zip(lanes(right)).zip(lanes(lower).zip(lanes(upper))) {
        for lane in 0..LANES {
            let weight = lower[lane] + share * (upper[lane] - lower[lane]);
            sums[0][lane] += weight * left[lane];
            sums[1][lane] += weight * right[lane];
        }
    }
    [total(&sums[0]), total(&sums[1])]
}

/// Inlined, it makes the compiler pair the channels in place of the lanes.
#[inline(never)]
fn total(lanes: &[f32; LANES]) -> f32 {
    ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) + ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]))
}
