//! From the reverb's controls to its lengths and gains.

use std::f32::consts::{FRAC_PI_4, LN_10, TAU};

use crate::ReverbSettings;
use crate::dsp::share;
use crate::effects::{audible, samples, setting};

/// Lines in the feedback network.
pub const LINES: usize = 16;
/// Channels and steps of the diffuser: 8³ echoes of each input reach the network.
pub const BRANCHES: usize = 8;
pub const STEPS: usize = 3;

/// Lengths at a scale of 1. They share no simple ratio, so their echoes and resonances do not pile up.
const LINE_MS: [f32; LINES] =
    [37.3, 67.9, 46.1, 88.3, 57.7, 104.9, 41.9, 78.1, 97.1, 50.3, 113.3, 39.7, 72.7, 62.3, 83.9, 53.9];
const BRANCH_MS: [[f32; BRANCHES]; STEPS] = [
    [0.0, 3.11, 4.73, 1.27, 6.61, 5.39, 2.03, 7.87],
    [9.13, 0.0, 15.7, 4.37, 12.1, 2.57, 18.9, 6.97],
    [21.3, 33.7, 0.0, 10.9, 27.1, 41.3, 16.3, 5.83],
];
/// The scale of those lengths at the largest size, and at the smallest. Shorter lines would ring.
const LARGEST_SCALE: f32 = 1.6;
const SMALLEST_LINE_SCALE: f32 = 0.6;
const SMALLEST_BRANCH_SCALE: f32 = 0.25;
const MAX_PREDELAY_MS: f32 = 250.0;
/// At no brightness, sound of this frequency dies about twice as fast as the bass.
const DARKEST_HZ: f32 = 2500.0;

/// Lengths are in samples.
#[derive(Clone, Copy, PartialEq)]
pub struct Design {
    pub predelay: usize,
    pub branches: [[usize; BRANCHES]; STEPS],
    pub lines: [usize; LINES],
    /// Each line's loss is a one-pole low pass: y = gain × x + pole × y.
    pub gains: [f32; LINES],
    pub poles: [f32; LINES],
    /// Makes the reverb about as loud as its input, whatever the decay.
    pub input_gain: f32,
    /// Of the tail's Mid and Side. Their powers add up to the same at any width.
    pub output_gains: [f32; 2],
}

impl Design {
    pub fn new(settings: &ReverbSettings, channels: usize, sample_rate: f32) -> Self {
        let [line_scale, branch_scale] = [SMALLEST_LINE_SCALE, SMALLEST_BRANCH_SCALE]
            .map(|smallest| smallest * (LARGEST_SCALE / smallest).powf(share(settings.size_percent)));
        let lines = LINE_MS.map(|time| samples(time * line_scale, sample_rate));
        // In nepers a pass: 60 dB over the decay time.
        let losses = lines.map(|line| 3.0 * LN_10 * line as f32 / (decay_seconds(settings) * sample_rate));
        // A low pass loses p/(1−p)² × w²/2 nepers at w radians a sample. It doubles the loss at `w_half`.
        let per_w_half = (1.0 - share(settings.brightness_percent)) * sample_rate / (TAU * DARKEST_HZ);
        let poles = losses.map(|loss| {
            let q = 2.0 * loss * per_w_half * per_w_half;
            audible(2.0 * q / (1.0 + 2.0 * q + (1.0 + 4.0 * q).sqrt()))
        });
        let kept_energy = losses.iter().map(|loss| (-2.0 * loss).exp()).sum::<f32>() / LINES as f32;
        let width = if channels == 2 { share(settings.width_percent) } else { 1.0 };
        let (side, mid) = (width * FRAC_PI_4).sin_cos();
        Self {
            predelay: samples(setting(settings.predelay_ms, 0.0, MAX_PREDELAY_MS, 0.0), sample_rate),
            branches: BRANCH_MS.map(|step| step.map(|time| samples(time * branch_scale, sample_rate))),
            lines,
            gains: std::array::from_fn(|line| (-losses[line]).exp() * (1.0 - poles[line])),
            poles,
            input_gain: (1.0 - kept_energy).sqrt(),
            output_gains: [mid, side].map(|gain| gain / (BRANCHES as f32).sqrt()),
        }
    }

    /// The design at one end of the size and pre-delay controls: 0 or 100 %.
    pub fn at_extreme(percent: f32, settings: ReverbSettings, sample_rate: f32) -> Self {
        let predelay_ms = MAX_PREDELAY_MS * share(percent);
        Self::new(&ReverbSettings { size_percent: percent, predelay_ms, ..settings }, 2, sample_rate)
    }
}

fn decay_seconds(settings: &ReverbSettings) -> f32 {
    setting(settings.decay_seconds, 0.1, 20.0, 1.8)
}

/// The longest way through the diffuser and one line, in milliseconds.
fn longest_path_ms() -> f32 {
    let longest = |lengths: &[f32]| lengths.iter().copied().fold(0.0, f32::max);
    LARGEST_SCALE * (longest(&LINE_MS) + BRANCH_MS.iter().map(|step| longest(step)).sum::<f32>())
}

/// Samples for which a sound can be inside with nothing coming out.
pub fn memory(sample_rate: f32) -> usize {
    samples(MAX_PREDELAY_MS + longest_path_ms(), sample_rate)
}

/// Twice the decay time is a fall of 120 dB.
pub fn tail(settings: &ReverbSettings, sample_rate: f32) -> usize {
    let predelay = setting(settings.predelay_ms, 0.0, MAX_PREDELAY_MS, 0.0);
    samples(predelay + longest_path_ms() + 2000.0 * decay_seconds(settings), sample_rate)
}
