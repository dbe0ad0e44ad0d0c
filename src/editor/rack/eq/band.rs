//! One band of one slot's equaliser.

use egui::Pos2;
use unpan_controls::Param;
use unpan_engine::{EQ_BANDS, EqBand, EqShape};

use super::plot::{Plot, response_db};
use crate::editor::edits::Edits;
use crate::editor::rack::slots::Slot;
use crate::editor::widgets::words;

const CONTROLS: [&str; 6] = ["on", "shape", "freq", "gain", "q", "slope"];

#[derive(Clone, Copy, Debug, Hash, PartialEq)]
pub struct Band {
    pub slot: Slot,
    pub index: usize,
}

impl Band {
    pub fn all_in(slot: Slot) -> impl Iterator<Item = Self> {
        (0..EQ_BANDS).map(move |index| Self { slot, index })
    }

    pub fn param(self, name: &str) -> &'static Param {
        self.slot.param(&format!("eq_band{}_{name}", self.index + 1))
    }

    pub fn name(self) -> String {
        format!("Band {}", self.index + 1)
    }

    pub fn settings(self, edits: &Edits) -> EqBand {
        self.slot.settings(edits).eq[self.index]
    }

    /// The value of one of its controls, in words.
    pub fn reading(self, edits: &Edits, name: &str) -> String {
        let param = self.param(name);
        words::value(param, edits.get(param))
    }

    pub fn reset(self, edits: &mut Edits) {
        edits.reset(&CONTROLS.map(|name| self.param(name)));
    }

    /// Whether it does nothing, and lies where it began.
    pub fn is_unused(self, edits: &Edits) -> bool {
        let settings = self.settings(edits);
        is_flat(&settings) && settings.freq_hz == self.param("freq").default
    }
}

pub fn has_gain(band: &EqBand) -> bool {
    matches!(band.shape, EqShape::Bell | EqShape::LowShelf | EqShape::HighShelf)
}

pub fn has_slope(band: &EqBand) -> bool {
    matches!(band.shape, EqShape::HighPass | EqShape::LowPass)
}

pub fn is_flat(band: &EqBand) -> bool {
    has_gain(band) && band.gain_db == 0.0
}

/// Makes a bell that takes the curve through `point`, of a band that does nothing. `None` if all are at work.
pub fn start(edits: &mut Edits, slot: Slot, plot: Plot, point: Pos2, sample_rate: f32) -> Option<Band> {
    let hz = plot.hz(point.x);
    // One that was never moved, a bell before a shelf, and then the nearest.
    let reluctance = |band: &Band| {
        let settings = band.settings(edits);
        let octaves = (settings.freq_hz / hz).log2().abs();
        (!band.is_unused(edits), settings.shape != EqShape::Bell, (100.0 * octaves) as u32)
    };
    let band = Band::all_in(slot).filter(|band| is_flat(&band.settings(edits))).min_by_key(reluctance)?;
    // Where a filter has taken the curve out of sight, no bell could bring it back.
    let curve_db = Some(response_db(&slot.settings(edits).eq, hz, sample_rate)).filter(|db| plot.shows(*db));
    edits.reset(&["on", "q", "slope"].map(|name| band.param(name)));
    edits.choose(band.param("shape"), "bell");
    edits.set(band.param("freq"), hz);
    edits.set(band.param("gain"), plot.db(point.y) - curve_db.unwrap_or(0.0));
    Some(band)
}
