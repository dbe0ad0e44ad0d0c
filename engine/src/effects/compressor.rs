//! A feed-forward peak compressor: the soft knee and the smooth, decoupled detector of Giannoulis, Massberg
//! and Reiss, working on the gain reduction in dB.

use super::math::{fast_db, fast_gain, greater, lerp, vectorized};
use super::{Effect, GLIDE_SECONDS, setting};
use crate::dsp::ramp::Ramp;
use crate::dsp::{MAX_BLOCK, Stereo, share};
use crate::{CompressorSettings, SlotSettings};

/// The narrowest knee, in dB. It stands for a hard one, and saves a division by zero.
const HARD_KNEE_DB: f32 = 1e-3;
/// The least reduction, in dB. The detector settles on it, and never decays into denormals.
const LEAST_REDUCTION_DB: f32 = 1e-12;
/// Time constants after which the detector has let go.
const RECOVERY: f32 = 12.0;

impl CompressorSettings {
    /// The level at which a steady input comes out, make-up included. Levels are peaks, in dBFS.
    pub fn output_db(&self, input_db: f32) -> f32 {
        let [threshold, slope, knee, _, makeup] = self.gliding_controls();
        input_db - reduction_db(input_db - threshold, slope, knee) + makeup
    }

    /// Threshold, reduction for each dB over it, knee, link and make-up.
    fn gliding_controls(&self) -> [f32; 5] {
        [
            setting(self.threshold_db, -60.0, 0.0, 0.0),
            1.0 - setting(self.ratio, 1.0, 20.0, 1.0).recip(),
            setting(self.knee_db, 0.0, 24.0, 0.0),
            share(self.link_percent),
            setting(self.makeup_db, 0.0, 24.0, 0.0),
        ]
    }
}

/// The static curve, for a level `over` dB above the threshold: a parabola joins its two straight parts.
#[inline(always)]
fn reduction_db(over: f32, slope: f32, knee: f32) -> f32 {
    let knee = greater(knee, HARD_KNEE_DB);
    let into_knee = greater(over + 0.5 * knee, 0.0);
    slope * if into_knee < knee { into_knee * into_knee / (2.0 * knee) } else { over }
}

pub struct Compressor {
    sample_rate: f32,
    ramps: [Ramp; 5],
    /// The ramps' values over the piece in hand.
    controls: [[f32; MAX_BLOCK]; 5],
    /// Each channel's reduction over the piece in hand, in dB.
    reductions: [[f32; MAX_BLOCK]; 2],
    /// Time constants of attack and release, in samples.
    times: [f32; 2],
    /// Their poles. These and the detector are `f64`, since `f32` stalls short of a slow target.
    poles: [f64; 2],
    /// Each channel's peak reduction as the release lets it go, and the same after the attack's smoothing.
    held: [f64; 2],
    smoothed: [f64; 2],
}

impl Compressor {
    pub fn new(sample_rate: f32) -> Self {
        Self {
            sample_rate,
            ramps: [Ramp::new(0.0, GLIDE_SECONDS, sample_rate); 5],
            controls: [[0.0; MAX_BLOCK]; 5],
            reductions: [[0.0; MAX_BLOCK]; 2],
            times: [0.0; 2],
            poles: [0.0; 2],
            held: [0.0; 2],
            smoothed: [0.0; 2],
        }
    }

    fn set_times(&mut self, settings: &CompressorSettings) {
        let milliseconds =
            [setting(settings.attack_ms, 0.1, 200.0, 10.0), setting(settings.release_ms, 5.0, 2000.0, 120.0)];
        let times = milliseconds.map(|time| time * self.sample_rate / 1000.0);
        if times != self.times {
            self.times = times;
            self.poles = times.map(|time| (-1.0 / f64::from(time)).exp());
        }
    }

    /// Writes the reduction that the curve asks for at each sample.
    #[inline(always)]
    fn measure(&mut self, first: &[f32], second: &[f32]) {
        let [threshold, slope, knee, link, _] = &self.controls;
        for i in 0..first.len().min(second.len()).min(MAX_BLOCK) {
            let a = reduction_db(fast_db(first[i].abs()) - threshold[i], slope[i], knee[i]);
            let b = reduction_db(fast_db(second[i].abs()) - threshold[i], slope[i], knee[i]);
            self.reductions[0][i] = greater(lerp(a, greater(a, b), link[i]), LEAST_REDUCTION_DB);
            self.reductions[1][i] = greater(lerp(b, greater(a, b), link[i]), LEAST_REDUCTION_DB);
        }
    }

    /// Gives the reductions their attack and release.
    #[inline(always)]
    fn smooth(&mut self, length: usize) {
        let ([attack, release], mut held, mut smoothed) = (self.poles, self.held, self.smoothed);
        for i in 0..length.min(MAX_BLOCK) {
            for channel in 0..2 {
                let wanted = f64::from(self.reductions[channel][i]);
                held[channel] = greater(wanted, release * held[channel] + (1.0 - release) * wanted);
                smoothed[channel] = attack * smoothed[channel] + (1.0 - attack) * held[channel];
                self.reductions[channel][i] = smoothed[channel] as f32;
            }
        }
        (self.held, self.smoothed) = (held, smoothed);
    }

    #[inline(always)]
    fn apply(&self, audio: Stereo) {
        let [.., makeup] = &self.controls;
        for (channel, reductions) in audio.into_iter().zip(&self.reductions) {
            for ((sample, reduction), makeup) in channel.iter_mut().zip(reductions).zip(makeup) {
                *sample *= fast_gain(makeup - reduction);
            }
        }
    }
}

impl Effect for Compressor {
    fn reset(&mut self, settings: &SlotSettings, _channels: usize) {
        let targets = settings.compressor.gliding_controls();
        self.ramps.iter_mut().zip(targets).for_each(|(ramp, to)| ramp.jump_to(to));
        self.set_times(&settings.compressor);
        (self.held, self.smoothed) = ([0.0; 2], [0.0; 2]);
    }

    fn set(&mut self, settings: &SlotSettings) {
        let targets = settings.compressor.gliding_controls();
        self.ramps.iter_mut().zip(targets).for_each(|(ramp, to)| ramp.glide_to(to));
        self.set_times(&settings.compressor);
    }

    fn process(&mut self, [first, second]: Stereo) {
        let length = first.len();
        self.ramps.iter_mut().zip(&mut self.controls).for_each(|(ramp, row)| ramp.fill(&mut row[..length]));
        vectorized(
            #[inline(always)]
            || {
                self.measure(first, second);
                self.smooth(length);
                self.apply([first, second]);
            },
        );
    }

    fn memory(&self) -> usize {
        (RECOVERY * (self.times[0] + self.times[1])) as usize
    }

    fn gain_reduction_db(&self) -> f32 {
        self.smoothed[0].max(self.smoothed[1]) as f32
    }
}
