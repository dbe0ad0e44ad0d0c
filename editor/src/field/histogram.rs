//! The histogram along the top of the field, and a marker for each source.

use egui::epaint::PathStroke;
use egui::{Align2, Color32, Id, Painter, Pos2, Rect, Role, Sense, Ui, WidgetInfo, pos2, remap_clamp, vec2};
use unpan_analysis::{Histogram, Source};

use super::plot::Plot;
use super::selection::{self, Selection};
use crate::edits::Edits;
use crate::live::Layer;
use crate::theme::{self, Type};
use crate::widgets::{focus_ring, tooltip, words};
use crate::{param, stem};

/// The room at the top that belongs to the markers.
const MARKER_LANE: f32 = 30.0;
const MARKER_SIZE: egui::Vec2 = vec2(40.0, 18.0);

/// In the colours of the stems that each position goes to.
pub fn curve(painter: &Painter, rect: Rect, layers: &[Layer], color_of: impl Fn(usize, f32) -> Color32) {
    let rect = rect.with_min_y(rect.top() + MARKER_LANE);
    let stems: Vec<_> = layers.iter().map(|layer| layer.histogram.smoothed()).collect();
    let totals: Vec<f32> =
        (0..Histogram::POSITIONS).map(|index| stems.iter().map(|stem| stem[index]).sum()).collect();
    let highest = totals.iter().copied().fold(0.0, f32::max);
    if highest == 0.0 {
        return;
    }

    // The root lets quiet sources show beside a loud one.
    let point = |index: usize| {
        let across = index as f32 / (Histogram::POSITIONS - 1) as f32;
        rect.lerp_inside(vec2(across, 1.0 - (totals[index] / highest).sqrt()))
    };
    let curve: Vec<Pos2> = (0..Histogram::POSITIONS).map(point).collect();
    let mixed = |index: usize| {
        // Squared, so that the stem with the most of a position sets its colour.
        let (mut color, mut total) = (Color32::TRANSPARENT, 0.0);
        for (layer, stem) in stems.iter().enumerate() {
            let weight = (stem[index] / highest).powi(2) + 1e-20;
            total += weight;
            color = color.lerp_to_gamma(color_of(layer, index as f32 - 100.0), weight / total);
        }
        color
    };
    let colors: [Color32; Histogram::POSITIONS] = std::array::from_fn(mixed);
    let color_at = move |x: f32| {
        colors[remap_clamp(x, rect.x_range(), 0.0..=(Histogram::POSITIONS - 1) as f32).round() as usize]
    };
    let shade =
        |point: Pos2| color_at(point.x).gamma_multiply(remap_clamp(point.y, rect.y_range(), 0.6..=0.14));
    theme::fill_to(painter, &curve, rect.bottom(), shade);
    painter.line(curve, PathStroke::new_uv(1.3, move |_, point| color_at(point.x)));
}

pub fn markers(ui: &Ui, rect: Rect, plot: Plot, edits: &mut Edits, sources: &[Source]) {
    let settings = edits.settings();
    let can_grab = edits.acts(param("mask_left"));
    let mut strongest_first = sources.to_vec();
    strongest_first.sort_by(|a, b| b.share.total_cmp(&a.share));
    let mut placed: Vec<Rect> = Vec::new();

    for (rank, source) in strongest_first.iter().enumerate() {
        // The corner beyond hard left has a button in it.
        let x = plot.x(source.position).max(rect.left() + MARKER_SIZE.x / 2.0);
        let center = pos2(x.round(), rect.top() + MARKER_LANE / 2.0 + 1.0);
        let marker = Rect::from_center_size(center, MARKER_SIZE);
        if placed.iter().any(|other| other.intersects(marker)) {
            continue;
        }
        placed.push(marker);

        let text = words::position(source.position);
        let name = format!("Source at {text}");
        let response = ui.interact(
            marker,
            Id::unique(("source", rank)),
            if can_grab { Sense::click() } else { Sense::hover() },
        );
        response.widget_info(|| WidgetInfo::labeled(Role::Button, can_grab, &name));
        let help = match (can_grab, settings.separates_voice()) {
            (true, true) => "Click to put the box on it.",
            (true, false) => "Click to send it to Center.",
            (false, _) => "Adaptive and Pan mask can lift it out.",
        };
        tooltip(&response, &name, help);
        if response.clicked() {
            selection::snap_to(edits, source);
        }

        let is_held = can_grab && stem::window(&settings).contains(source.position.round());
        let (face, ink) = match (is_held, can_grab && response.hovered()) {
            (true, _) => (Selection::window_color(&settings), theme::WINDOW),
            (false, true) => (theme::HOVERED, theme::TEXT),
            (false, false) => (theme::RAISED, theme::TEXT),
        };
        ui.painter().rect_filled(marker, 9.0, face);
        Type::Tiny.at(ui.painter(), center, Align2::CENTER_CENTER, &text, ink);
        focus_ring(ui, &response, marker);
    }
}
