//! How alike the two channels are.

use crate::usable;

/// The sums behind a correlation meter.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Correlation {
    left: f64,
    right: f64,
    product: f64,
}

impl Correlation {
    pub fn push(&mut self, left: &[f32], right: &[f32]) {
        for (left, right) in left.iter().zip(right) {
            let (left, right) = (f64::from(usable(*left)), f64::from(usable(*right)));
            self.left += left * left;
            self.right += right * right;
            self.product += left * right;
        }
    }

    /// Scales the weight of all that was pushed so far by `factor`.
    pub fn fade(&mut self, factor: f32) {
        for sum in [&mut self.left, &mut self.right, &mut self.product] {
            *sum *= f64::from(factor);
        }
    }

    /// 1 for the same signal in both channels, at any two levels; 0 for unrelated ones; −1 for anti-phase.
    /// `None` while a channel is silent.
    pub fn value(&self) -> Option<f32> {
        let norm = (self.left * self.right).sqrt();
        (norm > 1e-12).then(|| (self.product / norm).clamp(-1.0, 1.0) as f32)
    }

    /// How much louder the right channel is than the left. `None` while a channel is silent.
    pub fn imbalance_db(&self) -> Option<f32> {
        self.value().map(|_| (10.0 * (self.right / self.left).log10()) as f32)
    }
}
