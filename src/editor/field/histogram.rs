//! The histogram along the top of the field, and a marker for each source.

use egui::{
    Align2, Color32, Id, Painter, Pos2, Rect, Role, Sense, StrokeKind, Ui, WidgetInfo, pos2, remap_clamp,
    vec2,
};
use unpan_analysis::{Histogram, Source};

use super::Plot;
use super::selection::{self, has_window};
use crate::editor::edits::Edits;
use crate::editor::theme::{self, Type};
use crate::editor::widgets::{focus_ring, tooltip, words};

/// The room at the top that belongs to the markers.
const MARKER_LANE: f32 = 30.0;
const MARKER_SIZE: egui::Vec2 = vec2(40.0, 18.0);

pub fn curves(painter: &Painter, rect: Rect, histograms: &[Histogram; 3], colors: [Color32; 3]) {
    let rect = rect.with_min_y(rect.top() + MARKER_LANE);
    let stems = histograms.each_ref().map(Histogram::smoothed);
    let totals: Vec<f32> =
        (0..Histogram::POSITIONS).map(|index| stems.iter().map(|stem| stem[index]).sum()).collect();
    let highest = totals.iter().copied().fold(0.0, f32::max);
    if highest == 0.0 {
        return;
    }

    // The root lets quiet sources show beside a loud one. The stems share out each column's height.
    let point = |index: usize, share: f32| {
        let across = index as f32 / (Histogram::POSITIONS - 1) as f32;
        rect.lerp_inside(vec2(across, 1.0 - share * (totals[index] / highest).sqrt()))
    };
    for (stem, color) in stems.iter().zip(colors) {
        let share = |index: usize| stem[index] / totals[index].max(f32::MIN_POSITIVE);
        let curve: Vec<Pos2> = (0..Histogram::POSITIONS).map(|index| point(index, share(index))).collect();
        let shade = |y: f32| color.gamma_multiply(remap_clamp(y, rect.y_range(), 0.65..=0.16));
        theme::fill_to(painter, &curve, rect.bottom(), shade);
        // No outline along the floor, where the three would lie on top of each other.
        for run in curve.chunk_by(|a, b| a.y.min(b.y) < rect.bottom() - 0.7).filter(|run| run.len() > 1) {
            painter.line(run.to_vec(), egui::Stroke::new(1.2, color));
        }
    }
}

pub fn markers(ui: &Ui, rect: Rect, plot: Plot, edits: &mut Edits, sources: &[Source]) {
    let settings = edits.settings();
    let can_grab = has_window(settings.mode);
    let mut strongest_first = sources.to_vec();
    strongest_first.sort_by(|a, b| b.share.total_cmp(&a.share));
    let mut placed: Vec<Rect> = Vec::new();

    for (rank, source) in strongest_first.iter().enumerate() {
        let center = pos2(plot.x(source.position).round(), rect.top() + MARKER_LANE / 2.0 + 1.0);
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
        let help =
            if can_grab { "Click to send it to Center." } else { "Adaptive and Pan mask can lift it out." };
        tooltip(&response, &name, help);
        if response.clicked() {
            selection::snap_to(edits, source);
        }

        let is_held = can_grab && selection::window(&settings).contains(source.position.round());
        let (face, ink) = match (is_held, can_grab && response.hovered()) {
            (true, _) => (theme::CENTER, theme::WINDOW),
            (false, true) => (theme::HOVERED, theme::TEXT),
            (false, false) => (theme::RAISED, theme::TEXT),
        };
        ui.painter().rect(marker, 9.0, face, egui::Stroke::NONE, StrokeKind::Inside);
        Type::Tiny.at(ui.painter(), center, Align2::CENTER_CENTER, &text, ink);
        focus_ring(ui, &response, marker);
    }
}
