//! Starts a band where the user double-clicks.

use egui::Pos2;
use unpan_engine::EqShape;

use super::band::{Band, is_flat, response_db};
use super::plot::Plot;
use crate::edits::Edits;
use crate::rack::slots::Slot;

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
