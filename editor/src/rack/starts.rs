//! Two effects at one click. Each starts out flat.

use egui::{Color32, Rect, Ui};
use unpan_engine::ChannelMode::{self, Mid, Side};
use unpan_engine::SLOTS;

use super::Tab;
use super::place::Place;
use super::slots;
use crate::edits::Edits;
use crate::layout::{Cut, GAP};
use crate::theme;
use crate::widgets::{Button, menu_item, menu_rule, tooltip};

const BUTTON_WIDTH: f32 = 82.0;

struct Start {
    name: &'static str,
    help: &'static str,
    color: Color32,
    /// Each effect's id, and its channel.
    effects: [(&'static str, ChannelMode); 2],
}

const STARTS: [Start; 3] = [
    Start {
        name: "M/S EQ",
        help: "One EQ on Mid and one on Side.",
        color: theme::MID_SIDE,
        effects: [("eq", Mid), ("eq", Side)],
    },
    Start {
        name: "Mid strip",
        help: "An EQ and a compressor, on Mid only.",
        color: theme::MID,
        effects: [("eq", Mid), ("compressor", Mid)],
    },
    Start {
        name: "Side strip",
        help: "An EQ and a compressor, on Side only.",
        color: theme::SIDE,
        effects: [("eq", Side), ("compressor", Side)],
    },
];

impl Start {
    /// Each is offered until one of its channels has an effect.
    fn offered(edits: &Edits) -> Vec<&'static Self> {
        let taken: Vec<Place> = slots::in_order(edits).into_iter().map(|slot| slot.place(edits)).collect();
        let is_free = |start: &&Self| {
            start.effects.iter().all(|(_, channel)| !taken.contains(&Place::channel(*channel)))
        };
        STARTS.iter().filter(is_free).filter(|start| taken.len() + start.effects.len() <= SLOTS).collect()
    }

    fn button(&self) -> Button<'_> {
        Button::new(self.name).help(self.help).color(self.color)
    }

    fn take(&self, edits: &mut Edits, selected: &mut Tab) {
        let [first, _] =
            self.effects.map(|(effect, channel)| slots::add(edits, effect, Place::channel(channel)));
        *selected = first.map_or(*selected, Tab::Effect);
        // Two curves are seen together only there.
        *edits.large_eq() |= self.effects.iter().all(|(effect, _)| *effect == "eq");
    }
}

/// For where there is nothing else to see.
pub fn prominently(ui: &Ui, rect: Rect, edits: &mut Edits, selected: &mut Tab) {
    for (index, start) in STARTS.iter().enumerate() {
        if start.button().one_of_many(1).prominent().show(ui, rect.column(index, STARTS.len(), GAP)).clicked()
        {
            start.take(edits, selected);
        }
    }
}

/// As many as `room` holds, at its right end.
pub fn in_row(ui: &Ui, mut room: Rect, edits: &mut Edits, selected: &mut Tab) {
    for start in Start::offered(edits).into_iter().rev() {
        if room.width() >= BUTTON_WIDTH && start.button().show(ui, room.cut_right(BUTTON_WIDTH)).clicked() {
            start.take(edits, selected);
        }
        room.cut_right(GAP);
    }
}

pub fn in_menu(ui: &mut Ui, edits: &mut Edits, selected: &mut Tab) {
    for (index, start) in Start::offered(edits).into_iter().enumerate() {
        if index == 0 {
            menu_rule(ui);
        }
        let item = menu_item(ui, start.name, false, start.color);
        tooltip(&item, start.name, start.help);
        if item.clicked() {
            start.take(edits, selected);
        }
    }
}
