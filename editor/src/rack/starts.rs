//! What an empty chain offers to begin with. Each starts out flat.

use egui::{Color32, Rect, Ui};

use super::{Tab, slots};
use crate::edits::Edits;
use crate::layout::{Cut, GAP};
use crate::theme;
use crate::widgets::Button;

struct Start {
    name: &'static str,
    help: &'static str,
    color: Color32,
    /// Each effect's id, and its channel's.
    effects: [(&'static str, &'static str); 2],
}

const STARTS: [Start; 3] = [
    Start {
        name: "M/S EQ",
        help: "One EQ on Mid and one on Side.",
        color: theme::MID_SIDE,
        effects: [("eq", "mid"), ("eq", "side")],
    },
    Start {
        name: "Mid chain",
        help: "An EQ and a compressor, on Mid only.",
        color: theme::MID,
        effects: [("eq", "mid"), ("compressor", "mid")],
    },
    Start {
        name: "Side chain",
        help: "An EQ and a compressor, on Side only.",
        color: theme::SIDE,
        effects: [("eq", "side"), ("compressor", "side")],
    },
];

/// `is_prominent` is for where there is nothing else to see.
pub fn show(ui: &Ui, rect: Rect, edits: &mut Edits, selected: &mut Tab, is_prominent: bool) {
    for (index, start) in STARTS.iter().enumerate() {
        let button =
            Button::new(start.name).one_of_many(is_prominent.into()).help(start.help).color(start.color);
        let button = if is_prominent { button.prominent() } else { button };
        if button.show(ui, rect.column(index, STARTS.len(), GAP)).clicked() {
            let [first, _] = start.effects.map(|(effect, channel)| slots::add(edits, effect, channel));
            *selected = first.map_or(*selected, Tab::Effect);
            // Two curves are seen together only there.
            *edits.large_eq() |= start.effects.iter().all(|(effect, _)| *effect == "eq");
        }
    }
}
