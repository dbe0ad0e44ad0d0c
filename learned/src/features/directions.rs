//! A running histogram of where sources are panned.
//!
//! Bands that hold one source alone vote for its direction. Where that source later overlaps the center,
//! the histogram still knows how to cancel it.

use crate::row::{flushed, limited, sum};

/// Cells from the window's middle to the direction at right angles to it, 1.4° apart.
const HALF: usize = 64;
const CELLS: usize = 2 * HALF + 1;
/// How many cells away a source still attracts an estimate.
const REACH: usize = 20;

/// How many cells a direction lies right of the window's middle, from the cosine and sine of twice its angle.
/// Cheaper than an arctangent, and nearly as even.
#[inline(always)]
pub fn cell(along: f32, across: f32) -> f32 {
    let turn = 1.0 - along / (along.abs() + across.abs() + 1e-12);
    limited((0.5 * HALF as f32 * turn).copysign(across), HALF as f32 - 1e-3)
}

/// The angle of a cell from the window's middle, in radians.
fn angle(cell: usize) -> f32 {
    let turn = 2.0 * (cell as f32 - HALF as f32) / HALF as f32;
    let along = 1.0 - turn.abs();
    (0.5 * (1.0 - along.abs()).atan2(along)).copysign(turn)
}

#[derive(Clone)]
pub struct Directions {
    angles: [f32; CELLS],
    /// Mid / side of each cell, and side / mid, both held finite.
    ratios: [[f32; CELLS]; 2],
    votes: [f32; CELLS],
    /// The votes as shares of their sum.
    density: [f32; CELLS],
    /// For each cell, those ratios of the sources near it that are outside the window.
    nearest: [[f32; CELLS]; 2],
}

impl Default for Directions {
    fn default() -> Self {
        let (angles, zero): ([f32; CELLS], _) = (std::array::from_fn(angle), [0.0; CELLS]);
        let ratios = [
            angles.map(|angle| angle.sin() * angle.cos() / (angle.sin().powi(2) + 0.001)),
            angles.map(|angle| angle.sin() * angle.cos() / (angle.cos().powi(2) + 0.02)),
        ];
        Self { angles, ratios, votes: zero, density: zero, nearest: [zero; 2] }
    }
}

impl Directions {
    /// Keeps this share of the votes.
    #[inline(always)]
    pub fn fade(&mut self, keep: f32) {
        for votes in &mut self.votes {
            *votes = flushed(*votes * keep, 1e-9);
        }
    }

    /// Counts each of `weights` for its place in `cells`.
    #[inline(always)]
    pub fn vote(&mut self, cells: &[f32], weights: &[f32], half_width: f32) {
        for (&cell, weight) in cells.iter().zip(weights) {
            let (index, fraction) = split(cell);
            self.votes[index] += weight * (1.0 - fraction);
            self.votes[index + 1] += weight * fraction;
        }

        let (scale, mut pulls) = (1.0 / (sum(&self.votes) + 1e-3), [[0.0; CELLS + 2 * REACH]; 3]);
        for cell in 0..CELLS {
            let density = flushed(self.votes[cell] * scale, 1e-9);
            let outside = 0.5 + limited((self.angles[cell].abs() - half_width - 0.035) * 25.0, 0.5);
            self.density[cell] = density;
            // Squaring favours the peaks over the diffuse sound between them.
            let pull = (density * density + 1e-8) * outside + 1e-12;
            pulls[0][cell + REACH] = pull * self.ratios[0][cell];
            pulls[1][cell + REACH] = pull * self.ratios[1][cell];
            pulls[2][cell + REACH] = pull;
        }
        let mut sums = [[0.0; CELLS]; 3];
        for (sums, pulls) in sums.iter_mut().zip(&pulls) {
            for offset in 0..=2 * REACH {
                let distance = (offset as f32 - REACH as f32) / 4.0;
                let closeness = (1.0 + distance * distance).powi(-2);
                for cell in 0..CELLS {
                    sums[cell] += closeness * pulls[cell + offset];
                }
            }
        }
        for (nearest, pulled) in self.nearest.iter_mut().zip(&sums) {
            for cell in 0..CELLS {
                nearest[cell] = pulled[cell] / sums[2][cell];
            }
        }
    }

    #[inline(always)]
    pub fn density(&self, cell: f32) -> f32 {
        interpolate(&self.density, cell)
    }

    /// Mid / side for `ratio` 0, and side / mid for 1.
    #[inline(always)]
    pub fn nearest(&self, ratio: usize, cell: f32) -> f32 {
        interpolate(&self.nearest[ratio], cell)
    }
}

#[inline(always)]
fn split(cell: f32) -> (usize, f32) {
    let place = cell + HALF as f32;
    let index = usize::from(place as u8).min(CELLS - 2);
    (index, place - index as f32)
}

#[inline(always)]
fn interpolate(table: &[f32; CELLS], cell: f32) -> f32 {
    let (index, fraction) = split(cell);
    table[index] + fraction * (table[index + 1] - table[index])
}
