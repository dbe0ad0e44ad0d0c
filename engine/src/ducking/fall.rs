//! Measures how far the dips lower the whole mix, which depends on how much of it is Center.

/// The time constant of the measurement.
const SECONDS: f32 = 0.1;
/// An energy under this is silence.
const FAINTEST: f32 = 1e-20;

/// The two points of the path at which something dips.
#[derive(Clone, Copy)]
pub enum Point {
    Focused,
    Broad,
}

pub struct Fall {
    /// Of the mix before and after each point's dips, smoothed.
    energies: [[f32; 2]; 2],
    samples: f32,
}

impl Fall {
    pub fn new(sample_rate: f32) -> Self {
        Self { energies: [[0.0; 2]; 2], samples: SECONDS * sample_rate }
    }

    pub fn clear(&mut self) {
        self.energies = [[0.0; 2]; 2];
    }

    /// Takes the mix's energy in `count` samples, before and after the dips at `point`.
    pub fn add(&mut self, point: Point, energies: [f32; 2], count: usize) {
        let decay = (-(count as f32) / self.samples).exp();
        for (smoothed, energy) in self.energies[point as usize].iter_mut().zip(energies) {
            *smoothed = (decay * *smoothed + energy).max(FAINTEST);
        }
    }

    pub fn db(&self) -> f32 {
        let heard = self.energies.iter().filter(|[before, _]| *before > FAINTEST);
        heard.map(|[before, after]| 10.0 * (before.log10() - after.log10())).fold(0.0, |sum, db| sum + db)
    }
}
