//! The equaliser: a curve with a handle for each band, over the spectrum that it puts out.

use egui::{Align2, Color32, CursorIcon, Id, Painter, Rect, Role, Sense, Ui, WidgetInfo, pos2, remap};
use unpan_analysis::Field;
use unpan_controls::Param;
use unpan_engine::{EQ_BANDS, EqBand, EqShape};

use super::graph;
use super::slots::Slot;
use crate::editor::edits::Edits;
use crate::editor::layout::{CONTROL_HEIGHT, Cut, PADDING, section};
use crate::editor::live::Live;
use crate::editor::theme::{self, Type};
use crate::editor::widgets::{dragged, dropdown, focus_ring, nudge, number_box, steps, switch, tooltip};

/// The gain at the graph's top edge. It leaves room for a handle at the end of its range.
const EDGE_DB: f32 = 28.0;
const HANDLE_RADIUS: f32 = 8.0;

#[derive(Clone, Copy, Debug, Hash)]
struct Band(Slot, usize);

impl Band {
    fn param(self, name: &str) -> &'static Param {
        self.0.param(&format!("eq_band{}_{name}", self.1 + 1))
    }

    fn settings(self, edits: &Edits) -> EqBand {
        self.0.settings(edits).eq[self.1]
    }
}

fn has_gain(band: &EqBand) -> bool {
    matches!(band.shape, EqShape::Bell | EqShape::LowShelf | EqShape::HighShelf)
}

fn y_of(rect: Rect, db: f32) -> f32 {
    remap(db, EDGE_DB..=-EDGE_DB, rect.y_range())
}

pub fn show(
    ui: &mut Ui,
    mut rect: Rect,
    edits: &mut Edits,
    live: &Live,
    slot: Slot,
    selected: &mut usize,
    color: Color32,
) {
    let column = rect.cut_right(116.0);
    rect.cut_right(PADDING);
    let painter = ui.painter_at(rect);
    graph::spectrum(&painter, rect, &live.slot_spectrum, theme::SOFT);
    for (db, text) in [(12.0, "+12"), (0.0, ""), (-12.0, "−12")] {
        let y = painter.round_to_pixel_center(y_of(rect, db));
        painter.hline(rect.x_range(), y, (1.0, theme::GRID));
        Type::Tiny.at(&painter, pos2(rect.left() + 6.0, y), Align2::LEFT_CENTER, text, theme::FAINT);
    }
    curves(&painter, rect, &slot.settings(edits).eq, *selected, live.sample_rate, color);

    // The chosen band goes last, so that it can be grabbed where it lies on another.
    let chosen = *selected;
    for index in (0..EQ_BANDS).filter(|index| *index != chosen).chain([chosen]) {
        handle(ui, rect, edits, Band(slot, index), selected, color);
    }
    controls(ui, column, edits, Band(slot, *selected), color);
}

fn curves(
    painter: &Painter,
    rect: Rect,
    bands: &[EqBand],
    selected: usize,
    sample_rate: f32,
    color: Color32,
) {
    let response = |bands: &[EqBand]| {
        graph::trace(rect, |across| {
            let hz = Field::frequency_at(across).min(0.499 * sample_rate);
            let db: f32 =
                bands.iter().filter(|band| band.on).map(|band| band.response_db(hz, sample_rate)).sum();
            y_of(rect, db.clamp(-2.0 * EDGE_DB, 2.0 * EDGE_DB))
        })
    };
    theme::fill_to(painter, &response(&bands[selected..=selected]), y_of(rect, 0.0), |_| {
        color.gamma_multiply(0.14)
    });
    graph::filled_curve(painter, response(bands), y_of(rect, 0.0), color);
}

fn handle(ui: &Ui, rect: Rect, edits: &mut Edits, band: Band, selected: &mut usize, color: Color32) {
    let center = |band: EqBand| {
        let point = pos2(
            graph::x_of(rect, band.freq_hz),
            y_of(rect, if has_gain(&band) { band.gain_db } else { 0.0 }),
        );
        rect.shrink(HANDLE_RADIUS).clamp(point)
    };
    let zone =
        Rect::from_center_size(center(band.settings(edits)), egui::Vec2::splat(2.0 * HANDLE_RADIUS + 6.0));
    let response = ui
        .interact(zone, Id::unique(("band", band)), Sense::click_and_drag())
        .on_hover_and_drag_cursor(CursorIcon::Move);
    let name = format!("Band {}", band.1 + 1);
    response.widget_info(|| WidgetInfo::selected(Role::RadioButton, true, *selected == band.1, &name));
    tooltip(&response, &name, "Drag for frequency and gain, scroll for Q, and double-click to reset.");

    let [freq, gain, q] = ["freq", "gain", "q"].map(|name| band.param(name));
    let steps = steps(ui, &response);
    if response.clicked() || response.dragged() || steps != 0.0 {
        *selected = band.1;
    }
    if let Some(moved) = dragged(ui, &response) {
        edits.set(freq, graph::hz_at(rect, graph::x_of(rect, edits.origin(freq)) + moved.x));
        if has_gain(&band.settings(edits)) {
            edits.set(gain, edits.origin(gain) - moved.y * 2.0 * EDGE_DB / rect.height());
        }
    } else if response.double_clicked() {
        [freq, gain, q].into_iter().for_each(|param| edits.set(param, param.default));
    }
    nudge(edits, q, 2.0 * steps);

    let settings = band.settings(edits);
    let color = if settings.on { color } else { theme::FAINT };
    let (fill, ink) = if *selected == band.1 { (color, theme::WINDOW) } else { (theme::CARD, color) };
    let radius = if response.hovered() { HANDLE_RADIUS + 1.0 } else { HANDLE_RADIUS };
    ui.painter().circle(center(settings), radius - 0.5, fill, (1.2, color));
    Type::Tiny.at(ui.painter(), center(settings), Align2::CENTER_CENTER, &(band.1 + 1).to_string(), ink);
    focus_ring(ui, &response, zone);
}

fn controls(ui: &mut Ui, mut column: Rect, edits: &mut Edits, band: Band, color: Color32) {
    let gap = ((column.height() - 5.0 * CONTROL_HEIGHT) / 4.0).min(10.0).floor();
    let mut row = || column.cut_top(CONTROL_HEIGHT + gap).cut_top(CONTROL_HEIGHT);
    let name = format!("Band {}", band.1 + 1);
    switch(ui, row(), edits, band.param("on"), &name, color);
    dropdown(ui, row(), edits, band.param("shape"), |_| Some(theme::TEXT));
    number_box(ui, row(), edits, band.param("freq"), "Freq", color);
    number_box(
        &mut section(ui, has_gain(&band.settings(edits))),
        row(),
        edits,
        band.param("gain"),
        "Gain",
        color,
    );
    number_box(ui, row(), edits, band.param("q"), "Q", color);
}
