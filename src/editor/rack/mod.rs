//! The signal chain as a row of tabs, and the panel of the one that is chosen.

mod compressor;
mod eq;
mod graph;
mod panel;
mod pictures;
mod separation;
mod slots;
mod tabs;

use egui::{Rect, Ui};
use unpan_engine::{EffectType, SLOTS};

use super::edits::Edits;
use super::layout::Cut;
use super::live::Live;
use super::theme;
use slots::Slot;

const TABS_HEIGHT: f32 = 44.0;

#[derive(Default)]
pub struct Rack {
    /// `None` is the separation.
    selected: Option<Slot>,
    /// For each slot, the band whose controls its equaliser shows.
    eq_bands: [usize; SLOTS],
}

impl Rack {
    pub fn selected_slot(&self) -> Option<usize> {
        self.selected.map(|Slot(index)| index)
    }

    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, edits: &mut Edits, live: &Live) {
        theme::card(ui.painter(), rect);
        rect = rect.shrink(6.0);
        tabs::show(ui, rect.cut_top(TABS_HEIGHT), edits, &mut self.selected);
        rect.cut_top(4.0);
        rect = rect.shrink(6.0);

        self.selected = self.selected.filter(|slot| slot.settings(edits).effect != EffectType::Off);
        match self.selected {
            Some(slot) => panel::show(ui, rect, edits, live, slot, &mut self.eq_bands[slot.0]),
            None => separation::show(ui, rect, edits, live),
        }
    }
}
