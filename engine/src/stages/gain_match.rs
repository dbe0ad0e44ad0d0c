//! Brings the output to the input's loudness.

use super::loudness::Loudness;
use crate::dsp::delayed_gains::{DelayedGains, with_gains};
use crate::dsp::ramp::Ramp;
use crate::dsp::standby::Standby;
use crate::dsp::{MAX_BLOCK, Stereo};
use crate::effects::math::fast_gain;

const MAX_LIFT_DB: f64 = 12.0;
const MAX_CUT_DB: f64 = 120.0;
const BLOCK_SECONDS: f32 = 0.1;
const GLIDE_SECONDS: f32 = 0.7;
/// Powers under which a block is silence: −70 LUFS of input, which is the standard's gate, and −140 of output.
const SILENT_POWERS: [f64; 2] = [1.17e-7, 1.17e-14];
/// The recent past is five stretches of seven blocks.
const STRETCH: usize = 7;
const RECENT: usize = 5 * STRETCH;
/// What a block leaves of the long average, which so remembers about 15 s.
const REMEMBERED: f64 = 1.0 - 1.0 / 150.0;
/// A ratio of energies, 0.5 dB, beyond which a stretch disagrees with the long average.
const DISAGREEMENT: f64 = 1.122;

/// Energies of the input and the output.
type Energies = [f64; 2];

/// The loudness of the input against the output's. A long average keeps it still through notes and phrases.
/// That gives way to the recent past after a control has moved, or when all of the recent past disagrees with it.
struct Estimate {
    /// The oldest block first.
    recent: [Energies; RECENT],
    average: Energies,
    /// Blocks for which the recent past stands in for the average.
    following: usize,
}

impl Estimate {
    const EMPTY: Self = Self { recent: [[0.0; 2]; RECENT], average: [0.0; 2], following: 0 };

    /// Takes a block that is not silent, and returns the difference in dB.
    fn add(&mut self, block: Energies) -> f64 {
        self.recent.rotate_left(1);
        self.recent[RECENT - 1] = block;
        self.average = [0, 1].map(|signal| REMEMBERED * self.average[signal] + block[signal]);
        if self.following == 0 && self.is_outdated() {
            // The oldest stretch may hold the last of the sound before the change.
            self.following = STRETCH;
        }
        if self.following > 0 {
            (self.average, self.following) = (total(&self.recent), self.following - 1);
        }
        10.0 * (self.average[0] / self.average[1]).log10()
    }

    fn is_outdated(&self) -> bool {
        let all_exceed = |a: usize, b: usize| {
            let mut stretches = self.recent.chunks(STRETCH).map(total);
            stretches
                .all(|stretch| stretch[a] * self.average[b] > DISAGREEMENT * stretch[b] * self.average[a])
        };
        all_exceed(0, 1) || all_exceed(1, 0)
    }
}

fn total(blocks: &[Energies]) -> Energies {
    blocks.iter().fold([0.0; 2], |sum, block| [sum[0] + block[0], sum[1] + block[1]])
}

pub struct GainMatch {
    standby: Standby,
    /// 1 while it is on.
    engaged: DelayedGains<1>,
    loudness: Loudness,
    block: usize,
    filled: usize,
    /// Blocks that are yet to be left out.
    skipping: usize,
    estimate: Estimate,
    gain_db: Ramp,
    /// Room for each sample of a piece.
    gains_db: Vec<f32>,
}

impl GainMatch {
    pub fn new(sample_rate: f32) -> Self {
        Self {
            standby: Standby::new(sample_rate),
            engaged: DelayedGains::new(sample_rate),
            loudness: Loudness::new(sample_rate),
            block: (BLOCK_SECONDS * sample_rate) as usize,
            filled: 0,
            skipping: 0,
            estimate: Estimate::EMPTY,
            gain_db: Ramp::new(0.0, GLIDE_SECONDS, sample_rate),
            gains_db: vec![0.0; MAX_BLOCK],
        }
    }

    pub fn clear(&mut self) {
        self.loudness.clear();
        (self.filled, self.skipping, self.estimate) = (0, 0, Estimate::EMPTY);
        self.gain_db.jump_to(0.0);
    }

    pub fn jump_to(&mut self, on: bool, now: u64) {
        self.wake(on, now);
        self.standby.jump_to(on);
        self.engaged.reset([f32::from(on)]);
    }

    pub fn switch(&mut self, on: bool, now: u64, wait: usize) {
        self.wake(on, now);
        self.standby.switch(on, now, wait);
        self.engaged.glide_to([f32::from(on)], wait);
    }

    fn wake(&mut self, on: bool, now: u64) {
        if on && !self.is_awake(now) {
            self.clear();
        }
    }

    /// Notes that a control has moved, which will be heard within `latency` samples.
    pub fn expect_change(&mut self, latency: usize) {
        self.estimate.following = RECENT + 1 + latency.div_ceil(self.block);
    }

    /// Leaves the present block out of the estimate, and those that start within `latency` samples of its end.
    pub fn hold(&mut self, latency: usize) {
        self.skipping = 2 + latency / self.block;
    }

    #[inline(always)]
    pub fn is_awake(&self, now: u64) -> bool {
        self.standby.is_awake(now)
    }

    /// Finishes a block that is full, and says how long the next piece may be. `should_hold` is asked once a block.
    pub fn prepare(&mut self, latency: usize, should_hold: impl FnOnce() -> bool) -> usize {
        if self.filled == self.block {
            if should_hold() {
                self.hold(latency);
            }
            let energies = self.loudness.take();
            let sounds =
                energies.iter().zip(SILENT_POWERS).all(|(it, silent)| *it > silent * self.block as f64);
            if sounds && self.skipping == 0 {
                self.gain_db.glide_to(self.estimate.add(energies).clamp(-MAX_CUT_DB, MAX_LIFT_DB) as f32);
            }
            (self.filled, self.skipping) = (0, self.skipping.saturating_sub(1));
        }
        self.block - self.filled
    }

    /// Returns the gain at the last sample, in dB.
    #[inline(always)]
    pub fn process(&mut self, output: &mut Stereo, input: &Stereo) -> f32 {
        let gains_db = &mut self.gains_db[..input[0].len()];
        self.loudness.hear(input, output);
        self.filled += gains_db.len();
        self.gain_db.fill(gains_db);
        let [left, right] = output;
        with_gains!(self.engaged.next(gains_db.len()), |engaged_at| {
            for (i, ((left, right), db)) in left.iter_mut().zip(&mut **right).zip(&mut *gains_db).enumerate()
            {
                *db *= engaged_at(i)[0];
                let gain = fast_gain(*db);
                (*left, *right) = (gain * *left, gain * *right);
            }
        });
        gains_db[gains_db.len() - 1]
    }
}
