//! Counts the samples that lie beyond full scale.

#[derive(Clone, Copy, Default)]
pub struct Clipping {
    pub samples: u64,
    /// The highest of them; 0 if there are none.
    pub peak: f32,
}

impl Clipping {
    pub(crate) fn measure(&mut self, channel: &[f32]) {
        for over in channel.iter().map(|sample| sample.abs()).filter(|&level| level > 1.0) {
            self.samples += 1;
            self.peak = self.peak.max(over);
        }
    }
}
