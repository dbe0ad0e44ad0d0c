//! The signal chain as a row of tabs, and the panel of the one that is chosen.

mod compressor;
pub mod ducking;
mod eq;
mod graph;
pub mod groups;
mod panel;
mod pictures;
mod place;
pub mod separation;
mod slots;
mod starts;
mod tabs;

use egui::{Rect, Ui};
use unpan_engine::{EffectType, Mode};

use super::edits::Edits;
use super::layout::Cut;
use super::live::Live;
use super::theme;
use eq::Equalizer;
pub use eq::large_eq_button;
use slots::Slot;
pub use tabs::fixed_tab;

const TABS_HEIGHT: f32 = 44.0;

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Separation,
    Ducking,
    Effect(Slot),
}

#[derive(Default)]
pub struct Rack {
    selected: Tab,
    equalizer: Equalizer,
    /// Whether the last frame was in chain mode, with effects.
    was_a_chain: bool,
}

impl Rack {
    /// The slot whose output its panel shows.
    pub fn watched_slot(&self, edits: &Edits, large_eq: bool) -> Option<usize> {
        match self.selected {
            Tab::Effect(slot) if !(large_eq && slot.settings(edits).effect == EffectType::Eq) => Some(slot.0),
            _ => None,
        }
    }

    pub fn end_solo(&mut self) {
        self.equalizer.end_solo();
    }

    /// The slot and the band that are soloed in this frame.
    pub fn take_soloed_band(&mut self) -> Option<(usize, usize)> {
        self.equalizer.take_soloed_band()
    }

    pub fn show_large_eq(&mut self, ui: &Ui, rect: Rect, edits: &mut Edits, live: &Live) {
        self.equalizer.show_large(ui, rect, edits, live, &mut self.selected);
    }

    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, edits: &mut Edits, live: &Live) {
        theme::card(ui.painter(), rect);
        rect = rect.shrink(6.0);
        tabs::show(ui, rect.cut_top(TABS_HEIGHT), edits, live, &mut self.selected);
        rect.cut_top(4.0);
        rect = rect.shrink(6.0);

        self.leave_an_empty_panel(edits);
        match self.selected {
            Tab::Separation => separation::show(ui, rect, edits, live),
            Tab::Ducking => ducking::show(ui, rect, edits, live),
            Tab::Effect(slot) => panel::show(ui, rect, edits, live, slot, &mut self.equalizer),
        }
    }

    /// Chain mode separates nothing, so it starts on its first effect.
    fn leave_an_empty_panel(&mut self, edits: &Edits) {
        let first = slots::in_order(edits).first().copied().filter(|_| edits.settings().mode == Mode::Chain);
        let is_empty = match self.selected {
            Tab::Separation => !self.was_a_chain,
            Tab::Ducking => false,
            Tab::Effect(slot) => slot.settings(edits).effect == EffectType::Off,
        };
        if is_empty {
            self.selected = first.map_or(Tab::Separation, Tab::Effect);
        }
        self.was_a_chain = first.is_some();
    }
}
