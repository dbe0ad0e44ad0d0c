//! Smoothed gains whose moves travel through the latency along with the audio.

use super::MAX_BLOCK;
use super::ramp::Ramp;
use super::schedule::Schedule;

const GLIDE_SECONDS: f32 = 0.01;
/// One move for each sample of the default latency.
const PLACES: usize = 4096;

/// `N` gains for a piece of audio.
#[derive(Clone, Copy)]
pub enum Gains<'a, const N: usize> {
    Steady([f32; N]),
    /// One set for each sample.
    Moving(&'a [[f32; N]]),
}

/// Runs `$body` with `$at` as a function from a sample's index to its [`Gains`]. The body is compiled
/// twice, so that the usual, steady case vectorises.
macro_rules! with_gains {
    ($gains:expr, |$at:ident| $body:expr) => {
        match $gains {
            $crate::dsp::delayed_gains::Gains::Steady(gains) => {
                let $at = |_: usize| gains;
                $body
            }
            $crate::dsp::delayed_gains::Gains::Moving(gains) => {
                let $at = |index: usize| gains[index];
                $body
            }
        }
    };
}
pub(crate) use with_gains;

pub struct DelayedGains<const N: usize> {
    ramps: [Ramp; N],
    moves: Schedule<[f32; N]>,
    newest: [f32; N],
    /// Whether the ramps rest on `newest`, with no move waiting.
    settled: bool,
    /// Stands still while it is settled.
    now: u64,
    values: Vec<[f32; N]>,
}

impl<const N: usize> DelayedGains<N> {
    pub fn new(sample_rate: f32) -> Self {
        Self {
            ramps: [Ramp::new(0.0, GLIDE_SECONDS, sample_rate); N],
            moves: Schedule::new(PLACES),
            newest: [0.0; N],
            settled: true,
            now: 0,
            values: vec![[0.0; N]; MAX_BLOCK],
        }
    }

    /// Takes `targets` at once.
    pub fn reset(&mut self, targets: [f32; N]) {
        self.moves.clear();
        self.ramps.iter_mut().zip(targets).for_each(|(ramp, target)| ramp.jump_to(target));
        (self.newest, self.settled) = (targets, true);
    }

    /// Starts after `delay` samples, and overtakes any move that would start later.
    pub fn glide_to(&mut self, targets: [f32; N], delay: usize) {
        if targets == self.newest {
            return;
        }
        (self.newest, self.settled) = (targets, false);
        self.moves.add(self.now, delay, targets);
    }

    /// The gains that were last asked for.
    pub fn newest(&self) -> [f32; N] {
        self.newest
    }

    /// The gains, if they neither move nor are about to.
    pub fn settled(&self) -> Option<[f32; N]> {
        self.settled.then_some(self.newest)
    }

    /// The gains for the next `count` samples.
    #[inline(always)]
    pub fn next(&mut self, count: usize) -> Gains<'_, N> {
        if self.settled { Gains::Steady(self.newest) } else { self.next_unsettled(count) }
    }

    fn next_unsettled(&mut self, count: usize) -> Gains<'_, N> {
        let start = self.now;
        self.now = start + count as u64;
        let move_is_due = self.moves.next_due() < self.now;
        if !move_is_due && self.ramps.iter().all(|ramp| ramp.steady().is_some()) {
            return Gains::Steady(self.ramps.each_ref().map(Ramp::target));
        }
        Gains::Moving(self.step_from(start, count))
    }

    fn step_from(&mut self, start: u64, count: usize) -> &[[f32; N]] {
        for (now, values) in (start..).zip(&mut self.values[..count]) {
            if let Some(targets) = self.moves.take(now) {
                self.ramps.iter_mut().zip(targets).for_each(|(ramp, target)| ramp.glide_to(target));
            }
            values.iter_mut().zip(&mut self.ramps).for_each(|(value, ramp)| *value = ramp.step());
        }
        self.settled = self.moves.newest().is_none() && self.ramps.iter().all(|ramp| ramp.steady().is_some());
        &self.values[..count]
    }
}
