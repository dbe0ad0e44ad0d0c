//! The top bar: the name, the presets, undo, the comparison, the timing, the zoom and bypass.

use egui::{Align2, Painter, Rect, Ui, pos2, vec2};

use super::edits::Edits;
use super::layout::{Cut, GAP, PADDING, section};
use super::memory::Timing;
use super::presets::Presets;
use super::theme::{self, Type};
use super::widgets::{Button, Icon, menu, menu_heading, menu_item, tooltip};
use super::{Memory, param};

const HEIGHT: f32 = 28.0;
const GROUP_GAP: f32 = 16.0;
const PRESETS_WIDTH: f32 = 340.0;

/// `is_window` adds what belongs to a plugin's own window.
pub fn show(ui: &mut Ui, rect: Rect, edits: &mut Edits, presets: &mut Presets, is_window: bool) {
    let mut rest = rect.middle(vec2(rect.width(), HEIGHT));
    rest.cut_left(PADDING);
    if is_window {
        logo(ui.painter(), rest.cut_left(110.0));
    }

    let bypass = Button::new("Bypass").icon(Icon::Power).color(theme::WARNING);
    bypass.toggle(ui, rest.cut_right(88.0), edits, param("bypass"));
    if is_window {
        rest.cut_right(GAP);
        zoom(ui, rest.cut_right(56.0), edits.memory());
        timing(ui, rest.cut_right(HEIGHT), edits.memory());
    }
    rest.cut_right(GROUP_GAP);
    comparison(ui, rest.cut_right(134.0), edits);
    rest.cut_right(GROUP_GAP);
    history(ui, rest.cut_right(60.0), edits);
    rest.cut_right(GROUP_GAP);

    let left = (rect.center().x - PRESETS_WIDTH / 2.0).min(rest.right() - PRESETS_WIDTH).round();
    presets.show(ui, Rect::from_min_size(pos2(left, rest.top()), vec2(PRESETS_WIDTH, HEIGHT)), edits);
}

/// Three streaks, as on the field, and the name.
fn logo(painter: &Painter, mut rect: Rect) {
    for (color, height) in theme::STEMS.into_iter().zip([12.0, 22.0, 12.0]) {
        painter.rect_filled(rect.cut_left(4.0).middle(vec2(4.0, height)), 2.0, color);
        rect.cut_left(3.0);
    }
    Type::Title.at(painter, rect.left_center() + vec2(6.0, 0.0), Align2::LEFT_CENTER, "Unpan", theme::TEXT);
}

fn history(ui: &mut Ui, rect: Rect, edits: &mut Edits) {
    let undo = Button::new("Undo").only_icon(Icon::Undo).flat();
    if undo.show(&section(ui, !edits.history().undo.is_empty()), rect.column(0, 2, 0.0)).clicked() {
        edits.undo();
    }
    let redo = Button::new("Redo").only_icon(Icon::Redo).flat();
    if redo.show(&section(ui, !edits.history().redo.is_empty()), rect.column(1, 2, 0.0)).clicked() {
        edits.redo();
    }
}

fn comparison(ui: &Ui, mut rect: Rect, edits: &mut Edits) {
    for (name, text, is_b) in [("Setting A", "A", false), ("Setting B", "B", true)] {
        let is_heard = edits.is_on_b() == is_b;
        let button = Button::new(name).text(text).help("Switches between two settings, to compare them.");
        if button.lit(is_heard).show(ui, rect.cut_left(HEIGHT)).clicked() && !is_heard {
            edits.switch_sides();
        }
        rect.cut_left(2.0);
    }
    let copy = Button::new(if edits.is_on_b() { "Copy to A" } else { "Copy to B" });
    if copy.help("Makes the other setting the same as this one.").flat().show(ui, rect).clicked() {
        edits.copy_to_other_side();
    }
}

fn timing(ui: &Ui, rect: Rect, memory: &Memory) {
    let chosen = memory.timing();
    let button = Button::new("Automation timing").only_icon(Icon::Clock).flat().color(theme::CENTER);
    let button =
        button.help("For when the host's automation is heard early or late. It is saved with the project.");
    menu(&button.lit(chosen != Timing::Auto).show(ui, rect), 230.0, |ui| {
        menu_heading(ui, "Automation timing");
        for timing in Timing::ALL {
            let (name, help) = match timing {
                Timing::Auto if memory.host_timing() == Timing::Output => {
                    ("Auto: what suits this host", "Here that is the same as Earlier.")
                }
                Timing::Auto => ("Auto: what suits this host", "Here that is the same as Later."),
                Timing::Input => (
                    "Later: if moves are heard early",
                    "Holds each move back by the latency. Most hosts need that.",
                ),
                Timing::Output => (
                    "Earlier: if moves are heard late",
                    "Makes each move at once. Ardour and Mixbus need that, since they have held it back already.",
                ),
            };
            let item = menu_item(ui, name, timing == chosen, theme::TEXT);
            tooltip(&item, name, help);
            if item.clicked() {
                memory.set_timing(timing);
            }
        }
    });
}

fn zoom(ui: &Ui, rect: Rect, memory: &Memory) {
    let percent = |zoom: f32| format!("{:.0} %", 100.0 * zoom);
    let present = ui.ctx().zoom_factor();
    let text = percent(present);
    let button = Button::new("Zoom").text(&text).help("Makes the whole window larger or smaller.").flat();
    menu(&button.show(ui, rect), 90.0, |ui| {
        for zoom in memory.zooms() {
            if menu_item(ui, &percent(zoom), percent(zoom) == text, theme::TEXT).clicked() {
                ui.ctx().set_zoom_factor(zoom);
            }
        }
    });
}
