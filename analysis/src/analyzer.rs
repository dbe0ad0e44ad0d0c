//! Sums up a whole recording.

use crate::lag::CrossSpectrum;
use crate::{Bin, Correlation, Field, Histogram, Lag, Stft};

/// A semitone each.
const FIELD_ROWS: usize = 120;

/// Takes stereo audio in pieces of any length, in constant memory. Samples that are not finite count as
/// silence. The last piece of under a quarter of a frame, about 20 ms, reaches only the correlation.
pub struct Analyzer {
    stft: Stft<2>,
    field: Field,
    histogram: Histogram,
    correlation: Correlation,
    cross_spectrum: CrossSpectrum,
}

impl Analyzer {
    pub fn new(sample_rate: f32) -> Self {
        let stft = Stft::new(sample_rate);
        let field = Field::new(Histogram::POSITIONS, FIELD_ROWS, stft.bin_hz());
        let cross_spectrum = CrossSpectrum::new(stft.bin_hz());
        Self {
            stft,
            field,
            cross_spectrum,
            histogram: Histogram::default(),
            correlation: Correlation::default(),
        }
    }

    pub fn push(&mut self, left: &[f32], right: &[f32]) {
        self.correlation.push(left, right);
        let bin_hz = self.stft.bin_hz();
        self.stft.push([left, right], |[left, right]| {
            // Summed apart, since one quiet bin would be lost in the rounding of an hour's total.
            let mut frame = Histogram::default();
            for (index, (left, right)) in left.iter().zip(right).enumerate() {
                if let Some(bin) = Bin::new(index as f32 * bin_hz, *left, *right) {
                    self.field.add(&bin);
                    frame.add(&bin);
                }
            }
            self.histogram.merge(&frame);
            self.cross_spectrum.add(left, right);
        });
    }

    /// One column a whole position, and one row a semitone.
    pub fn field(&self) -> &Field {
        &self.field
    }

    pub fn histogram(&self) -> &Histogram {
        &self.histogram
    }

    /// See [`Correlation::value`].
    pub fn correlation(&self) -> Option<f32> {
        self.correlation.value()
    }

    /// See [`Correlation::imbalance_db`].
    pub fn imbalance_db(&self) -> Option<f32> {
        self.correlation.imbalance_db()
    }

    /// `None` when the channels have too little in common to tell.
    pub fn lag(&self) -> Option<Lag> {
        self.cross_spectrum.lag()
    }
}
