//! One band of one slot's equaliser.

use unpan_controls::Param;
use unpan_engine::{EQ_BANDS, EqBand, EqShape};

use crate::edits::Edits;
use crate::rack::slots::Slot;
use crate::widgets::words;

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

pub fn response_db(bands: &[EqBand], hz: f32, sample_rate: f32) -> f32 {
    let at_work = bands.iter().filter(|band| band.on && !is_flat(band));
    at_work.map(|band| band.response_db(hz.min(0.499 * sample_rate), sample_rate)).sum()
}
