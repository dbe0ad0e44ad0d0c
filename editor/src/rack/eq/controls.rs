//! The controls of the chosen band.

use egui::{Align2, Id, Rect, Role, Sense, StrokeKind, Ui, WidgetInfo, vec2};
use unpan_engine::EQ_BANDS;

use super::band::{Band, has_slope};
use super::handle;
use crate::edits::Edits;
use crate::layout::{CONTROL_HEIGHT, Cut, PADDING};
use crate::rack::slots::Slot;
use crate::theme::{self, Type};
use crate::widgets::{Button, Knob, acting, dropdown, focus_ring, switch};

/// Cuts `count` rows that fill `column`.
fn rows(mut column: Rect, count: f32) -> impl FnMut() -> Rect {
    let gap = ((column.height() - count * CONTROL_HEIGHT) / (count - 1.0)).min(10.0).floor();
    move || column.cut_top(CONTROL_HEIGHT + gap).cut_top(CONTROL_HEIGHT)
}

fn switch_and_solo(ui: &Ui, mut row: Rect, edits: &mut Edits, band: Band, is_soloed: &mut bool) {
    let color = band.slot.color(edits);
    switch(ui, row, edits, band.param("on"), &band.name(), color);
    let help = "Plays only the chosen band's region, so that you can drag it to find a sound.";
    let solo = Button::new("Solo the band").text("Solo").help(help).color(color);
    *is_soloed ^= solo.lit(*is_soloed).show(ui, row.cut_right(46.0)).clicked();
}

/// A column beside the panel's graph.
pub fn narrow(ui: &mut Ui, column: Rect, edits: &mut Edits, band: Band, is_soloed: &mut bool) {
    let (mut row, settings, color) = (rows(column, 5.0), band.settings(edits), band.slot.color(edits));
    switch_and_solo(ui, row(), edits, band, is_soloed);
    dropdown(ui, row(), edits, band.param("shape"), |_| Some(theme::TEXT));
    Knob::new(band.param("freq"), "Freq", color).show_as_box(ui, row(), edits);
    if has_slope(&settings) {
        dropdown(ui, row(), edits, band.param("slope"), |_| Some(theme::TEXT));
    } else {
        Knob::new(band.param("gain"), "Gain", color).show_as_box(ui, row(), edits);
    }
    Knob::new(band.param("q"), "Q", color).show_as_box(ui, row(), edits);
}

/// With knobs, for when the graph is in the large display.
pub fn wide(ui: &mut Ui, rect: Rect, edits: &mut Edits, band: Band, is_soloed: &mut bool) {
    let color = band.slot.color(edits);
    let mut rest = rect.middle(vec2(rect.width().min(480.0), rect.height().min(104.0)));
    let mut row = rows(rest.cut_left(150.0), 3.0);
    switch_and_solo(ui, row(), edits, band, is_soloed);
    dropdown(ui, row(), edits, band.param("shape"), |_| Some(theme::TEXT));
    dropdown(&acting(ui, edits, band.param("slope")), row(), edits, band.param("slope"), |_| {
        Some(theme::TEXT)
    });
    rest.cut_left(2.0 * PADDING);
    for (index, (name, label)) in [("freq", "Freq"), ("gain", "Gain"), ("q", "Q")].into_iter().enumerate() {
        Knob::new(band.param(name), label, color).show(ui, rest.column(index, 3, 0.0), edits);
    }
}

/// A row that sums up each band, and chooses one.
pub fn chips(ui: &Ui, rect: Rect, edits: &mut Edits, slot: Slot, chosen: &mut usize) {
    let color = slot.color(edits);
    for band in Band::all_in(slot) {
        let chip = rect.column(band.index, EQ_BANDS, 3.0);
        let response = ui.interact(chip, Id::unique(("chip", band)), Sense::click());
        if response.clicked() || response.secondary_clicked() {
            *chosen = band.index;
        }
        let is_chosen = *chosen == band.index;
        response.widget_info(|| WidgetInfo::selected(Role::RadioButton, true, is_chosen, band.name()));
        handle::menu(&response, edits, band);

        let fill = if is_chosen || response.hovered() { theme::RAISED } else { theme::WINDOW };
        let outline = color.gamma_multiply(if is_chosen { 0.7 } else { 0.0 });
        ui.painter().rect(chip, theme::CONTROL_RADIUS, fill, (1.0, outline), StrokeKind::Inside);
        focus_ring(ui, &response, chip);
        let is_at_work = band.settings(edits).on && !band.is_unused(edits);
        let (mut lines, ink) = (chip.shrink(3.0), if is_at_work { theme::TEXT } else { theme::FAINT });
        let title = format!("{}  {}", band.index + 1, band.reading(edits, "shape"));
        Type::Label.within(ui.painter(), lines.cut_top(17.0), Align2::CENTER_CENTER, &title, ink);
        let ink = if is_at_work { color } else { theme::FAINT };
        Type::Tiny.within(ui.painter(), lines, Align2::CENTER_CENTER, &band.reading(edits, "freq"), ink);
    }
}
