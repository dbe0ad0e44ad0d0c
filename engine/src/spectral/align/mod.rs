//! Evens out a level and a time difference between the channels, for the separation only.

mod correction;
mod delay_tracker;
mod level_tracker;

use std::ops::Range;

use fearless_simd::Simd;

use super::Framing;
use super::frame::Frame;
use super::stft::Stft;
use crate::Settings;
use crate::dsp::{gain_from_db, setting};
pub use correction::Correction;
use delay_tracker::DelayTracker;
use level_tracker::LevelTracker;

const MAX_BALANCE_DB: f32 = 12.0;
const MAX_ALIGN_MS: f32 = 5.0;
/// Lower bins say little about delay; higher ones are often empty, or stereo-coded.
const TRACKED_HZ: Range<f32> = 130.0..11_000.0;
/// Bins under this power, −160 dBFS, are rounding noise.
const SILENT_POWER: f32 = 1e-16;

/// What is done to the right channel, against the left.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Alignment {
    pub balance_db: f32,
    pub align_ms: f32,
}

/// Chooses the alignment: the two controls, or what the trackers find starting from them.
pub struct Aligner {
    sample_rate: f32,
    framing: Framing,
    manual: Alignment,
    automatic: bool,
    level: LevelTracker,
    delay: DelayTracker,
    /// Samples since the trackers last saw a frame.
    unseen: usize,
}

impl Aligner {
    pub fn new(sample_rate: f32) -> Self {
        let framing = Framing::longest(sample_rate);
        let (level, delay) = (LevelTracker::default(), DelayTracker::new(framing.bins(), sample_rate));
        Self { sample_rate, framing, manual: Alignment::default(), automatic: false, level, delay, unseen: 0 }
    }

    pub fn reset(&mut self, framing: Framing) {
        (self.framing, self.unseen) = (framing, 0);
        self.level = LevelTracker::default();
        self.delay.reset(framing.bins());
    }

    pub fn set(&mut self, settings: &Settings) {
        let balance_db = setting(settings.balance_db, -MAX_BALANCE_DB, MAX_BALANCE_DB, 0.0);
        // The level tracker's findings are relative to the control, and stale once it has been off.
        if settings.auto_align && (!self.automatic || balance_db != self.manual.balance_db) {
            self.reset(self.framing);
        }
        self.manual =
            Alignment { balance_db, align_ms: setting(settings.align_ms, -MAX_ALIGN_MS, MAX_ALIGN_MS, 0.0) };
        self.automatic = settings.auto_align;
    }

    pub fn alignment(&self) -> Alignment {
        if !self.automatic {
            return self.manual;
        }
        Alignment {
            balance_db: self.manual.balance_db + self.level.balance_db(),
            align_ms: self.delay.align_ms().unwrap_or(self.manual.align_ms),
        }
    }

    /// Learns from a frame that has been corrected by the present [`Aligner::alignment`].
    pub fn track<S: Simd>(&mut self, simd: S, frame: &Frame, stft: &mut Stft) {
        // At low latency the frames overlap so much that most of them bring nothing new.
        self.unseen += self.framing.hop;
        if !self.automatic || self.unseen < self.framing.size / 4 {
            return;
        }
        let seconds = (self.framing.size / 4) as f32 / self.sample_rate;
        self.unseen = 0;
        let bin_of =
            |hz: f32| ((hz / self.sample_rate * self.framing.size as f32).ceil() as usize).min(frame.bins);
        let bins = bin_of(TRACKED_HZ.start)..bin_of(TRACKED_HZ.end);
        let applied = self.alignment();
        self.level.learn(frame, bins.clone(), gain_from_db(self.level.balance_db()), seconds);
        self.delay.learn(simd, frame, bins, applied.align_ms, seconds);
        self.delay.update(simd, stft, self.manual.align_ms, seconds);
    }
}

/// Where the parabola through three evenly spaced values peaks, in steps from the middle one.
fn vertex(before: f32, peak: f32, after: f32) -> f32 {
    let curvature = 2.0 * peak - before - after;
    if curvature > 0.0 { (0.5 * (after - before) / curvature).clamp(-0.5, 0.5) } else { 0.0 }
}
