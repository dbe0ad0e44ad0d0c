//! The course of a dip in time: look-ahead, attack, hold and release.

use crate::dsp::delayed_gains::{DelayedGains, Gains, with_gains};
use crate::dsp::schedule::Schedule;
use crate::dsp::{gain_from_db, setting, smoothstep};
use crate::{DuckSettings, Timing};

/// The attack ends this early, since the detector needs a moment for a sound that is barely over the threshold.
const MARGIN_MS: f32 = 5.0;
/// More starts and stops than fit into the longest latency.
const PLACES: usize = 256;

/// In samples.
#[derive(Clone, Copy, Default)]
pub struct Times {
    attack: usize,
    pub hold: usize,
    pub release: usize,
    margin: usize,
}

impl Times {
    pub fn new(settings: &DuckSettings, sample_rate: f32) -> Self {
        let usual = DuckSettings::default();
        let samples = |milliseconds: f32| (milliseconds * 1e-3 * sample_rate).round() as usize;
        Self {
            attack: samples(setting(settings.attack_ms, 1.0, 500.0, usual.attack_ms)),
            hold: samples(setting(settings.hold_ms, 0.0, 2000.0, usual.hold_ms)),
            release: samples(setting(settings.release_ms, 10.0, 5000.0, usual.release_ms)),
            margin: samples(MARGIN_MS),
        }
    }
}

/// The dip at one point of the signal path.
pub struct Dip {
    /// Samples that the input takes to get there.
    latency: usize,
    /// Whether to be down.
    turns: Schedule<bool>,
    is_wanted: bool,
    /// From 0 at rest to 1 at the bottom. The steps of a long release are too fine for an `f32`.
    progress: f64,
    /// When it last left its rest.
    started: u64,
    /// The share of Center that goes at the bottom.
    depth: DelayedGains<1>,
}

impl Dip {
    pub fn new(sample_rate: f32) -> Self {
        let depth = DelayedGains::new(sample_rate);
        Self { latency: 0, turns: Schedule::new(PLACES), is_wanted: false, progress: 0.0, started: 0, depth }
    }

    pub fn clear(&mut self) {
        self.turns.clear();
        (self.is_wanted, self.progress) = (false, 0.0);
    }

    pub fn jump_to(&mut self, depth_db: f32, latency: usize) {
        self.latency = latency;
        self.depth.reset([1.0 - gain_from_db(-depth_db)]);
    }

    pub fn glide_to(&mut self, depth_db: f32, timing: Timing) {
        self.depth.glide_to([1.0 - gain_from_db(-depth_db)], timing.wait(self.latency));
    }

    /// Whether it is down, or about to go down.
    pub fn is_busy(&self) -> bool {
        self.is_wanted || self.progress > 0.0 || self.turns.newest().is_some()
    }

    /// Notes that the sidechain starts or stops at `now`. A start overtakes a stop that still
    /// waits, which bridges the gap.
    pub fn follow(&mut self, now: u64, is_sounding: bool, times: Times, timing: Timing) {
        let (lead, look_ahead) = (timing.wait(self.latency), times.attack + times.margin);
        let wait = if is_sounding { lead.saturating_sub(look_ahead) } else { lead + times.hold };
        self.turns.add(now, wait, is_sounding);
    }

    /// Writes the share of Center that goes, for each sample from `now` on, and says whether any may. If so,
    /// `maturity` gets a fade from 0 to 1, between one and two latencies after the dip has started.
    #[inline(always)]
    pub fn next(&mut self, now: u64, times: Times, shares: &mut [f32], maturity: Option<&mut [f32]>) -> bool {
        let is_busy = self.is_busy();
        if is_busy {
            self.trace(now, times, shares, maturity);
        }
        match self.depth.next(shares.len()) {
            Gains::Steady([0.0]) => false,
            _ if !is_busy => false,
            depth => {
                with_gains!(depth, |at| shares.iter_mut().enumerate().for_each(|(i, it)| *it *= at(i)[0]));
                true
            }
        }
    }

    /// Writes how far down it is, from 0 to 1.
    #[inline(always)]
    fn trace(&mut self, mut now: u64, times: Times, mut curve: &mut [f32], mut maturity: Option<&mut [f32]>) {
        while !curve.is_empty() {
            while let Some(is_wanted) = self.turns.take(now) {
                if is_wanted && !self.is_wanted && self.progress == 0.0 {
                    self.started = now;
                }
                self.is_wanted = is_wanted;
            }
            let count = (self.turns.next_due() - now).min(curve.len() as u64);
            let (span, rest) = curve.split_at_mut(count as usize);
            if self.progress == f64::from(self.is_wanted) {
                span.fill(self.progress as f32);
            } else {
                let step =
                    if self.is_wanted { 1.0 / times.attack as f64 } else { -1.0 / times.release as f64 };
                let mut progress = self.progress;
                for value in &mut *span {
                    progress += step;
                    *value = progress as f32;
                }
                span.iter_mut().for_each(|value| *value = smoothstep(*value));
                self.progress = progress.clamp(0.0, 1.0);
            }
            if let Some(values) = maturity.as_mut().and_then(|rest| rest.split_off_mut(..span.len())) {
                let latency = self.latency.max(1) as f32;
                let age = (now - self.started).min(2 * self.latency as u64) as i32;
                values
                    .iter_mut()
                    .zip(age..)
                    .for_each(|(it, age)| *it = smoothstep(age as f32 / latency - 1.0));
            }
            (now, curve) = (now + count, rest);
        }
    }
}
