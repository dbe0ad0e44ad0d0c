//! Finds the source that was meant to be in the center.
//!
//! Bins in which the channels agree in phase vote for their pan position. Among the peaks of the votes,
//! evidence soon stops counting and nearness to the middle decides, so a loud solo to one side cannot
//! outvote a voice that has been heard.

use std::ops::Range;

use super::SILENT_POWER;
use crate::spectral::frame::Frame;

/// Width of a cell, in positions from −1 to 1.
const CELL: f32 = 0.01;
const MIDDLE: usize = 32;
const CELLS: usize = 2 * MIDDLE + 1;
/// Peaks beyond this many cells, about 4 dB, were panned there on purpose.
const REACH: usize = 23;
/// Cells to either side over which votes are smoothed, and within which a peak must be the highest.
const BLUR: usize = 3;
const NEIGHBOURHOOD: usize = 8;
/// Bins that vote together. Reverb seldom agrees in phase across all of them.
const GROUP: usize = 4;
/// Votes fade out where the coherence is this far under 1: a phase difference of 0.3 radians.
const COHERENCE_SLACK: f32 = 0.045;
const MEMORY_SECONDS: f32 = 60.0;
/// The evidence that counts half, in seconds of all bins voting alike.
const HALF_EVIDENCE: f32 = 0.003;
/// The position that counts half.
const HALF_POSITION: f32 = 0.15;
const LEAST_SCORE: f32 = 0.1;

pub struct LevelTracker {
    votes: [f32; CELLS],
    position: f32,
}

impl Default for LevelTracker {
    fn default() -> Self {
        Self { votes: [0.0; CELLS], position: 0.0 }
    }
}

impl LevelTracker {
    /// The gain for the right channel that moves the source to the middle.
    pub fn balance_db(&self) -> f32 {
        20.0 * ((1.0 - self.position) / (1.0 + self.position)).log10()
    }

    /// `right_gain` is the part of the frame's correction that came from this tracker.
    pub fn learn(&mut self, frame: &Frame, bins: Range<usize>, right_gain: f32, seconds: f32) {
        let keep = (-seconds / MEMORY_SECONDS).exp();
        self.votes.iter_mut().for_each(|votes| *votes = if *votes > 1e-12 { *votes * keep } else { 0.0 });
        let [l, r] = &frame.input;
        let groups = bins.len() / GROUP;
        for first in bins.step_by(GROUP).take(groups) {
            let dot = |a: &[f32], b: &[f32]| (first..first + GROUP).map(|bin| a[bin] * b[bin]).sum::<f32>();
            let (l_power, r_power) =
                (dot(&l.re, &l.re) + dot(&l.im, &l.im), dot(&r.re, &r.re) + dot(&r.im, &r.im));
            if l_power.min(r_power) < SILENT_POWER {
                continue;
            }
            let (l_size, r_size) = (l_power.sqrt(), r_power.sqrt());
            let coherence = (dot(&l.re, &r.re) + dot(&l.im, &r.im)) / (l_size * r_size);
            let agreement = (1.0 - (1.0 - coherence) / COHERENCE_SLACK).max(0.0);
            let position = (r_size - l_size * right_gain) / (r_size + l_size * right_gain);
            let cell = position / CELL + MIDDLE as f32;
            if (0.0..(CELLS - 1) as f32).contains(&cell) {
                let (vote, beyond) =
                    (agreement * agreement * seconds / groups as f32, cell - (cell as usize) as f32);
                self.votes[cell as usize] += vote * (1.0 - beyond);
                self.votes[cell as usize + 1] += vote * beyond;
            }
        }
        self.position = self.best_peak().unwrap_or(self.position);
    }

    fn best_peak(&self) -> Option<f32> {
        let around = |cell: usize, radius: usize| cell.saturating_sub(radius)..(cell + radius + 1).min(CELLS);
        let evidence: [f32; CELLS] = std::array::from_fn(|cell| {
            let nearness = |other: usize| 1.0 - (other.abs_diff(cell) as f32 / (BLUR + 1) as f32).powi(2);
            around(cell, BLUR).map(|other| self.votes[other] * nearness(other)).sum()
        });
        let position = |cell: usize| (cell as f32 - MIDDLE as f32) * CELL;
        let score = |cell: usize| {
            evidence[cell]
                / (evidence[cell] + HALF_EVIDENCE)
                / (1.0 + (position(cell) / HALF_POSITION).powi(2))
        };
        let cell = around(MIDDLE, REACH)
            .filter(|cell| score(*cell) > LEAST_SCORE)
            .filter(|cell| {
                evidence[around(*cell, NEIGHBOURHOOD)].iter().all(|other| *other <= evidence[*cell])
            })
            .max_by(|a, b| score(*a).total_cmp(&score(*b)))?;
        Some(position(cell) + CELL * super::vertex(evidence[cell - 1], evidence[cell], evidence[cell + 1]))
    }
}
