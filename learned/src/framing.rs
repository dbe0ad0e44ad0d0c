//! How the stream is cut into frames, and the windows that put it together again.

use std::f64::consts::FRAC_PI_2;

use unpan_fft::scaled_length;

use crate::row::smoothstep;

/// The latency of `Latency::Low` at 44.1 and 48 kHz, in samples.
const LOW_LATENCY: usize = 512;
/// Keeps the frames of very low sample rates usable.
const SHORTEST: usize = 64;
/// A costly mode takes a frame in this many steps, so that small callbacks share the work.
pub const STEPS: usize = 4;
/// Samples between two turns at that work, at 44.1 and 48 kHz.
const PAUSE: usize = 64;
const SIZES: [FftSize; 6] =
    [FftSize::N512, FftSize::N1024, FftSize::N2048, FftSize::N4096, FftSize::N8192, FftSize::N16384];

/// The frame length at 44.1 and 48 kHz. Other rates scale it by a power of two to keep its duration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FftSize {
    N512 = 512,
    N1024 = 1024,
    N2048 = 2048,
    N4096 = 4096,
    N8192 = 8192,
    N16384 = 16384,
}

/// The delay of the spectral modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Latency {
    /// One frame: the best separation.
    Full,
    /// 512 samples at 44.1 and 48 kHz.
    Low,
}

/// Lengths in samples, each a power of two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Framing {
    pub size: usize,
    pub hop: usize,
    /// How much of each frame's end is heard.
    pub synthesis_length: usize,
    /// Work on a frame takes turns this far apart.
    pause: usize,
}

impl Framing {
    pub fn new(size: FftSize, latency: Latency, sample_rate: f32) -> Self {
        let [size, short] =
            [size as usize, LOW_LATENCY].map(|length| scaled_length(length, sample_rate).max(SHORTEST));
        let pause = short / (LOW_LATENCY / PAUSE);
        if latency == Latency::Low && size > short {
            Self { size, hop: short / 2, synthesis_length: short, pause }
        } else {
            Self { size, hop: size / 4, synthesis_length: size, pause }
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

    /// Samples after a frame's end at which `step` of its [`STEPS`] is taken.
    pub fn step_time(self, step: usize) -> usize {
        // The pauses take at most a quarter of a hop.
        let turns = (1 + self.hop / (4 * self.pause)).min(STEPS);
        step * turns / STEPS * self.pause
    }

    /// The analysis window and the synthesis window, which covers the frame's end. Their product, laid
    /// down every hop, sums to 1.
    ///
    /// The synthesis window stays at zero until the last step, so the steps add no latency.
    pub fn windows(self) -> (Vec<f64>, Vec<f64>) {
        let slack = self.step_time(STEPS - 1);
        if self.is_low_latency() { self.asymmetric_windows(slack) } else { self.hann_windows(slack) }
    }

    /// Samples by which a mode may lag behind the input, and so hear past the end of its frame, with no more latency.
    pub fn lookahead(self) -> usize {
        if self.is_low_latency() { 0 } else { self.hop }
    }

    /// Of these `windows`, the synthesis window of a frame that lags by `lag`, after one that lagged by `last_lag`.
    /// Each is 0 or [`Framing::lookahead`]. It starts `lag` samples into the frame: those come too late, and are
    /// left to the other frames.
    pub fn lagging_window(
        self,
        (analysis, synthesis): &(Vec<f64>, Vec<f64>),
        last_lag: usize,
        lag: usize,
    ) -> impl Iterator<Item = f64> {
        let (slack, fade) = (self.step_time(STEPS - 1), self.hop / 8);
        // The share that a frame and all later ones have in the sound `time` samples after it is taken.
        let share = move |lag: usize, time: usize| -> f64 {
            let places = ((time + lag) % self.hop..self.size.min(time + lag + 1)).step_by(self.hop);
            let kept = if lag == 0 { 1.0 } else { fade_in(time, slack, fade) };
            kept * places.map(|place| analysis[place] * synthesis[place]).sum::<f64>()
        };
        (0..self.synthesis_length - lag).map(move |time| {
            if last_lag == 0 && lag == 0 {
                return synthesis[time];
            }
            let later = time.checked_sub(self.hop).map_or(0.0, |time| share(lag, time));
            (share(last_lag, time) - later) / analysis[time + lag]
        })
    }

    fn hann_windows(self, slack: usize) -> (Vec<f64>, Vec<f64>) {
        let analysis: Vec<f64> = (0..self.size).map(|i| quarter_sine(i, self.size / 2).powi(2)).collect();
        let onset = |i: usize| f64::from(smoothstep((i as f32 + 0.5) / slack as f32 - 1.0));
        let shape = |i: usize| analysis[i] * onset(i);
        let overlapped = |i: usize| -> f64 {
            (i % self.hop..self.size).step_by(self.hop).map(|i| analysis[i] * shape(i)).sum()
        };
        let synthesis = (0..self.size).map(|i| shape(i) / overlapped(i)).collect();
        (analysis, synthesis)
    }

    /// Mauler and Martin (2007): a slow rise keeps the frequency resolution, a quick fall the latency low.
    fn asymmetric_windows(self, slack: usize) -> (Vec<f64>, Vec<f64>) {
        let rise = self.size - self.hop;
        let falling = (0..self.hop).rev().map(|i| quarter_sine(i, self.hop));
        let analysis: Vec<f64> = (0..rise).map(|i| quarter_sine(i, rise)).chain(falling).collect();

        // A later hand-over leaves less of the frame to look ahead in, and a quicker one splatters.
        let fade_in = |i: usize| fade_in(i, slack, 3 * self.hop / 8);
        let product = (0..self.hop).map(fade_in).chain((0..self.hop).map(|i| 1.0 - fade_in(i)));
        let heard = &analysis[self.size - self.synthesis_length..];
        let synthesis = product.zip(heard).map(|(product, weight)| product / weight).collect();
        (analysis, synthesis)
    }
}

/// Sample `i` of a rise from 0 to 1 over `length` samples from `start` on.
fn fade_in(i: usize, start: usize, length: usize) -> f64 {
    match i.checked_sub(start) {
        None => 0.0,
        Some(i) if i < length => quarter_sine(i, length).powi(2),
        Some(_) => 1.0,
    }
}

/// Sample `i` of a sine that rises to its peak over `length` samples.
fn quarter_sine(i: usize, length: usize) -> f64 {
    (FRAC_PI_2 * (i as f64 + 0.5) / length as f64).sin()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_frame_is_heard_before_its_last_step_and_the_frames_add_up_to_one() {
        for framing in [1e3, 8e3, 44_100.0, 96e3].into_iter().flat_map(Framing::all) {
            let (analysis, synthesis) = framing.windows();
            let last_step = framing.step_time(STEPS - 1);
            assert!(last_step < framing.hop && synthesis[..last_step].iter().all(|weight| *weight == 0.0));
            let heard = &analysis[framing.size - framing.synthesis_length..];
            for phase in 0..framing.hop {
                let sum: f64 =
                    (phase..heard.len()).step_by(framing.hop).map(|i| heard[i] * synthesis[i]).sum();
                assert!((sum - 1.0).abs() < 1e-12, "{framing:?}");
            }
        }
    }

    #[test]
    fn frames_add_up_to_one_whichever_of_them_lag() {
        let mut rng = fastrand::Rng::with_seed(1);
        for framing in [1e3, 44_100.0].into_iter().flat_map(Framing::all).filter(|f| !f.is_low_latency()) {
            let (windows, mut sum, mut last_lag) = (framing.windows(), vec![0.0; 7 * framing.size], 0);
            for start in (0..6 * framing.size).step_by(framing.hop) {
                let lag = rng.usize(..2) * framing.lookahead();
                let last_lag = std::mem::replace(&mut last_lag, lag);
                for (time, weight) in framing.lagging_window(&windows, last_lag, lag).enumerate() {
                    assert!(time >= framing.step_time(STEPS - 1) || weight == 0.0);
                    sum[start + time] += windows.0[time + lag] * weight;
                }
            }
            assert!(
                sum[framing.size..6 * framing.size].iter().all(|sum| (sum - 1.0).abs() < 1e-9),
                "{framing:?}"
            );
        }
    }

    #[test]
    fn at_the_default_size_the_steps_fall_into_different_64_sample_callbacks() {
        let times =
            |latency| [0, 1, 2, 3].map(|step| Framing::new(FftSize::N4096, latency, 48e3).step_time(step));
        assert_eq!(times(Latency::Full), [0, 64, 128, 192]);
        assert_eq!(times(Latency::Low), [0, 0, 64, 64]);
    }
}
