//! The band limits: which frequencies may enter Center.

use crate::Settings;
use crate::dsp::{bounded, smoothstep};

/// Each edge fades over this many octaves, half of them on either side of its frequency.
const EDGE_OCTAVES: f32 = 1.0 / 3.0;
/// An edge over fewer bins than this would ring beyond the frame.
const MIN_EDGE_BINS: f32 = 2.0;

#[derive(Clone, Copy, Default)]
pub struct Band {
    low_hz: Option<f32>,
    high_hz: Option<f32>,
}

impl Band {
    pub fn new(settings: &Settings) -> Self {
        let [a, b] = [settings.band_low_hz, settings.band_high_hz]
            .map(|hz| bounded(hz, 0.0, Settings::NO_BAND_LIMIT_HZ));
        Self {
            low_hz: Some(a.min(b)).filter(|hz| *hz > 0.0),
            high_hz: Some(a.max(b)).filter(|hz| *hz < Settings::NO_BAND_LIMIT_HZ),
        }
    }

    /// Scales one value for each bin by the band's gain there.
    pub fn apply(&self, values: &mut [f32], bin_hz: f32) {
        if let Some(edge) = self.low_hz.map(|hz| Edge::new(hz / bin_hz, values.len())) {
            values[..edge.bins.start].fill(0.0);
            edge.bins.clone().for_each(|bin| values[bin] *= edge.rise(bin));
        }
        if let Some(edge) = self.high_hz.map(|hz| Edge::new(hz / bin_hz, values.len())) {
            edge.bins.clone().for_each(|bin| values[bin] *= 1.0 - edge.rise(bin));
            values[edge.bins.end..].fill(0.0);
        }
    }
}

struct Edge {
    start: f32,
    width: f32,
    /// The bins on the slope.
    bins: std::ops::Range<usize>,
}

impl Edge {
    fn new(middle_bin: f32, bin_count: usize) -> Self {
        let width = (middle_bin * EDGE_OCTAVES * std::f32::consts::LN_2).max(MIN_EDGE_BINS);
        let start = middle_bin - width / 2.0;
        let [first, end] = [start, start + width].map(|bin| (bin.ceil() as usize).min(bin_count));
        Self { start, width, bins: first..end }
    }

    fn rise(&self, bin: usize) -> f32 {
        smoothstep((bin as f32 - self.start) / self.width)
    }
}
