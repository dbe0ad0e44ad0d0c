//! How much sound lies at each pan position.

use crate::{Bin, Field, Source, fade, sources};

/// Bins count by their magnitude rather than their power, so that the bass does not hide everything else,
/// and less as their phases disagree, so that reverb and overlaps do not hide the sources.
#[derive(Clone, Debug, PartialEq)]
pub struct Histogram {
    weights: [f32; Self::POSITIONS],
    /// The plain energy, which says how loud a source is once it is found.
    powers: [f32; Self::POSITIONS],
}

impl Default for Histogram {
    fn default() -> Self {
        Self { weights: [0.0; Self::POSITIONS], powers: [0.0; Self::POSITIONS] }
    }
}

impl Histogram {
    /// One for each whole position from −100 to 100.
    pub const POSITIONS: usize = 201;

    pub fn add(&mut self, bin: &Bin) {
        if (Field::LOWEST_HZ..=Field::HIGHEST_HZ).contains(&bin.frequency_hz) {
            let weight = bin.power.sqrt() * bin.focus.powi(16);
            let (index, to_next) = bin.between(Self::POSITIONS);
            for (sums, amount) in [(&mut self.weights, weight), (&mut self.powers, bin.power)] {
                sums[index] += amount * (1.0 - to_next);
                sums[index + 1] += amount * to_next;
            }
        }
    }

    /// Adds all that `other` holds.
    pub fn merge(&mut self, other: &Self) {
        for (sums, others) in [(&mut self.weights, &other.weights), (&mut self.powers, &other.powers)] {
            sums.iter_mut().zip(others).for_each(|(sum, more)| *sum += more);
        }
    }

    /// Scales all that was added so far by `factor`.
    pub fn fade(&mut self, factor: f32) {
        fade(&mut self.weights, factor);
        fade(&mut self.powers, factor);
    }

    /// The weight at each position, from −100 up.
    pub fn weights(&self) -> &[f32; Self::POSITIONS] {
        &self.weights
    }

    /// The weights without their grain: each is averaged with its neighbours within three positions.
    pub fn smoothed(&self) -> [f32; Self::POSITIONS] {
        const BINOMIAL: [f32; 7] = [1.0, 6.0, 15.0, 20.0, 15.0, 6.0, 1.0];
        std::array::from_fn(|index| {
            let neighbours = sources::around(&self.weights, index, BINOMIAL.len() / 2);
            neighbours.zip(BINOMIAL).map(|(weight, share)| weight * share).sum::<f32>() / 64.0
        })
    }

    /// The sources that stand out, from left to right. Silence and diffuse sound have none.
    pub fn sources(&self) -> Vec<Source> {
        sources::find(&self.smoothed(), &self.powers)
    }
}
