//! Seeded draws from a few distributions.

pub struct Random(fastrand::Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    pub fn chance(&mut self, probability: f32) -> bool {
        self.0.f32() < probability
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.u32(..count as u32) as usize
    }

    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.0.f32()
    }

    /// Evenly spread on a log scale.
    pub fn scale(&mut self, low: f32, high: f32) -> f32 {
        self.between(low.ln(), high.ln()).exp()
    }

    /// A linear gain from between two levels in dB.
    pub fn gain(&mut self, low_db: f32, high_db: f32) -> f32 {
        10f32.powf(self.between(low_db, high_db) / 20.0)
    }

    pub fn sign(&mut self) -> f32 {
        if self.0.bool() { 1.0 } else { -1.0 }
    }

    /// Nearly Gaussian, with variance 1: the sum of four uniform draws.
    pub fn normal(&mut self) -> f32 {
        let bits = self.0.u64(..);
        let sum: u32 = (0..4).map(|part| u32::from((bits >> (16 * part)) as u16)).sum();
        (sum as f32 / 65535.0 - 2.0) * 3f32.sqrt()
    }

    /// One of `options`, each as likely as its weight.
    pub fn pick<T: Copy>(&mut self, options: &[(T, f32)]) -> T {
        let mut left = self.between(0.0, options.iter().map(|option| option.1).sum());
        for &(option, weight) in options {
            left -= weight;
            if left < 0.0 {
                return option;
            }
        }
        options[0].0
    }
}
