//! A running histogram of where sources are panned.
//!
//! Bands that hold one source alone vote for its direction. Where that source later overlaps the center,
//! the histogram still knows how to cancel it.

use super::covariance::Moments;
use crate::row::{flushed, limited, sum};

/// Cells from the window's middle to the direction at right angles to it, 1.4° apart.
const HALF: usize = 64;
const CELLS: usize = 2 * HALF + 1;
/// How many cells away a source still attracts an estimate.
const REACH: usize = 20;

/// Where a band's dominant direction lies among the cells. Cheaper than an arctangent, and nearly as even.
#[inline(always)]
pub fn cell(moments: Moments) -> f32 {
    let (along, across) = (moments.mid - moments.side, 2.0 * moments.re);
    let turn = 1.0 - along / (along.abs() + across.abs() + 1e-12);
    HALF as f32 + limited((0.5 * HALF as f32 * turn).copysign(across), HALF as f32 - 1e-3)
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
    /// Side / mid of each cell, and its inverse, both held under 9.
    tangents: [f32; CELLS],
    slopes: [f32; CELLS],
    votes: [f32; CELLS],
    /// The votes as shares of their sum.
    density: [f32; CELLS],
    /// For each cell, mid / side of the sources near it that are outside the window.
    nearest_slope: [f32; CELLS],
    /// The share of the votes that is inside the window, and their mean side / mid.
    pub inside_share: f32,
    pub inside_tangent: f32,
}

impl Default for Directions {
    fn default() -> Self {
        let angles = std::array::from_fn(angle);
        let tangents = angles.map(|angle: f32| limited(angle.abs().min(1.5).tan(), 9.0).copysign(angle));
        let slopes = angles.map(|angle| angle.sin() * angle.cos() / (angle.sin().powi(2) + 0.001));
        let zero = [0.0; CELLS];
        let (inside_share, inside_tangent) = (0.0, 0.0);
        Self {
            angles,
            tangents,
            slopes,
            votes: zero,
            density: zero,
            nearest_slope: zero,
            inside_share,
            inside_tangent,
        }
    }
}

impl Directions {
    pub fn forget(&mut self) {
        self.votes.fill(0.0);
    }

    /// Fades the old votes by `keep`, and counts each of `weights` for its place in `cells`.
    #[inline(always)]
    pub fn vote(&mut self, cells: &[f32], weights: &[f32], keep: f32, half_width: f32) {
        for votes in &mut self.votes {
            *votes = flushed(*votes * keep, 1e-9);
        }
        for (&cell, weight) in cells.iter().zip(weights) {
            let (index, fraction) = split(cell);
            self.votes[index] += weight * (1.0 - fraction);
            self.votes[index + 1] += weight * fraction;
        }

        let scale = 1.0 / (sum(&self.votes) + 1e-3);
        let (mut inside, mut moment) = ([0.0; CELLS], [0.0; CELLS]);
        let (mut pull, mut pulled) = ([0.0; CELLS + 2 * REACH], [0.0; CELLS + 2 * REACH]);
        for cell in 0..CELLS {
            let density = flushed(self.votes[cell] * scale, 1e-9);
            let outside = 0.5 + limited((self.angles[cell].abs() - half_width - 0.035) * 25.0, 0.5);
            self.density[cell] = density;
            inside[cell] = density * (1.0 - outside);
            moment[cell] = inside[cell] * self.tangents[cell];
            // Squaring favours the peaks over the diffuse sound between them.
            pull[cell + REACH] = (density * density + 1e-8) * outside + 1e-12;
            pulled[cell + REACH] = pull[cell + REACH] * self.slopes[cell];
        }
        self.inside_share = sum(&inside);
        self.inside_tangent = flushed(sum(&moment), 1e-9) / (self.inside_share + 0.01);

        let (mut weight, mut slope) = ([0.0; CELLS], [0.0; CELLS]);
        for offset in 0..=2 * REACH {
            let distance = (offset as f32 - REACH as f32) / 4.0;
            let closeness = (1.0 + distance * distance).powi(-2);
            for cell in 0..CELLS {
                weight[cell] += closeness * pull[cell + offset];
                slope[cell] += closeness * pulled[cell + offset];
            }
        }
        for cell in 0..CELLS {
            self.nearest_slope[cell] = slope[cell] / weight[cell];
        }
    }

    #[inline(always)]
    pub fn density(&self, cell: f32) -> f32 {
        interpolate(&self.density, cell)
    }

    #[inline(always)]
    pub fn nearest_slope(&self, cell: f32) -> f32 {
        interpolate(&self.nearest_slope, cell)
    }
}

#[inline(always)]
fn split(cell: f32) -> (usize, f32) {
    let index = usize::from(cell as u8).min(CELLS - 2);
    (index, cell - index as f32)
}

#[inline(always)]
fn interpolate(table: &[f32; CELLS], cell: f32) -> f32 {
    let (index, fraction) = split(cell);
    table[index] + fraction * (table[index + 1] - table[index])
}
