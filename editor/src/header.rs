//! The top bar: the name, the presets, undo, the comparison, the timing, the zoom and bypass.

use egui::{Align2, Painter, Rect, Ui, pos2, vec2};
use unpan_engine::Stem;

use super::edits::Edits;
use super::layout::{Cut, GAP, PADDING, section};
use super::live::Live;
use super::memory::Timing;
use super::presets::Presets;
use super::rack::separation;
use super::theme::{self, Type};
use super::widgets::{Button, Icon, menu, menu_heading, menu_item, segments, tooltip};
use super::{Layout, Memory, modes, param, stem};

pub const BAR_HEIGHT: f32 = 48.0;
const HEIGHT: f32 = 28.0;
const GROUP_GAP: f32 = 16.0;
const PRESETS_WIDTH: f32 = 340.0;

/// `is_window` adds what belongs to a plugin's own window.
pub fn show(ui: &mut Ui, rect: Rect, edits: &mut Edits, presets: &mut Presets, is_window: bool) {
    let mut rest = rect.middle(vec2(rect.width(), HEIGHT));
    rest.cut_left(PADDING);
    if is_window {
        logo(ui.painter(), rest.cut_left(110.0), Layout::Full);
    }
    right_end(ui, &mut rest, edits, is_window);
    rest.cut_right(GROUP_GAP);
    comparison(ui, rest.cut_right(134.0), edits);
    rest.cut_right(GROUP_GAP);
    history(ui, rest.cut_right(60.0), edits);
    rest.cut_right(GROUP_GAP);

    let left = (rect.center().x - PRESETS_WIDTH / 2.0).min(rest.right() - PRESETS_WIDTH).round();
    presets.show(ui, Rect::from_min_size(pos2(left, rest.top()), vec2(PRESETS_WIDTH, HEIGHT)), edits);
}

/// Unpan Remix has no presets, since most of them set controls that it lacks.
pub fn show_for_remix(ui: &mut Ui, rect: Rect, edits: &mut Edits, live: &Live) {
    let mut rest = rect.middle(vec2(rect.width(), HEIGHT));
    rest.cut_left(PADDING);
    logo(ui.painter(), rest, Layout::Remix);
    right_end(ui, &mut rest, edits, true);
    rest.cut_right(GROUP_GAP);
    history(ui, rest.cut_right(60.0), edits);
    rest.cut_right(GROUP_GAP);
    let choice = rest.cut_right(96.0).shrink2(vec2(0.0, 1.0));
    segments(ui, choice, edits, param("latency"), &separation::LATENCIES, None);
    rest.cut_right(GAP);
    modes::latency(ui, rest.cut_right(110.0), live);
}

fn right_end(ui: &Ui, rest: &mut Rect, edits: &mut Edits, is_window: bool) {
    let bypass = Button::new("Bypass").icon(Icon::Power).color(theme::WARNING);
    bypass.toggle(ui, rest.cut_right(88.0), edits, param("bypass"));
    if is_window {
        rest.cut_right(GAP);
        zoom(ui, rest.cut_right(56.0), edits.memory());
        timing(ui, rest.cut_right(HEIGHT), edits.memory());
    }
}

/// A streak for each stem, as on the field, and the name.
fn logo(painter: &Painter, mut rect: Rect, layout: Layout) {
    let (stems, heights, surname): (&[Stem], &[f32], _) = match layout {
        Layout::Full => (&Stem::BY_POSITION, &[12.0, 22.0, 12.0], ""),
        Layout::Remix => (&Stem::BY_INSTRUMENT, &[14.0, 22.0, 10.0, 17.0], " Remix"),
    };
    for (stem, height) in stems.iter().zip(heights) {
        painter.rect_filled(rect.cut_left(4.0).middle(vec2(4.0, *height)), 2.0, stem::color(*stem));
        rect.cut_left(3.0);
    }
    let name = Type::Title.at(
        painter,
        rect.left_center() + vec2(6.0, 0.0),
        Align2::LEFT_CENTER,
        "Unpan",
        theme::TEXT,
    );
    Type::Title.at(painter, name.right_center(), Align2::LEFT_CENTER, surname, theme::SOFT);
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
