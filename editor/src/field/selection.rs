//! The box on the field: the mask window across, and the band limits up.

use egui::{CursorIcon, Id, Mesh, Painter, Rangef, Rect, Response, Role, Sense, Ui, WidgetInfo, pos2};
use unpan_analysis::{Field, Source};
use unpan_engine::Settings;

use super::Plot;
use super::edge::{self, Edge};
use crate::edits::Edits;
use crate::widgets::{control_menu, dragged, nudge, steps};
use crate::{modes, param, theme};

/// How far from a source, in positions, a click still means it.
const SNAP_REACH: f32 = 12.0;

pub fn window(settings: &Settings) -> Rangef {
    Rangef::new(settings.mask_left, settings.mask_right).as_positive()
}

pub fn snap_to(edits: &mut Edits, source: &Source) {
    edits.set(param("mask_left"), source.mask_left);
    edits.set(param("mask_right"), source.mask_right);
}

/// `background` is the response of the field behind the box.
pub fn show(ui: &Ui, plot: Plot, background: &Response, edits: &mut Edits, sources: &[Source]) {
    let settings = edits.settings();
    if !settings.mode.is_spectral() {
        return;
    }
    let has_window = modes::uses_window(&settings);
    let rect = outline(plot, &settings);
    let mut is_body_active = false;
    if has_window {
        let body = ui.interact(rect, Id::unique("window"), Sense::CLICK | Sense::DRAG);
        body.widget_info(|| WidgetInfo::labeled(Role::Group, true, "Window"));
        is_body_active = body.hovered() || body.dragged();
        handle_body(ui, plot, &body.clone().on_hover_and_drag_cursor(CursorIcon::Move), edits);
        for response in
            [background, &body].into_iter().filter(|response| response.clicked() && !body.double_clicked())
        {
            response.interact_pointer_pos().inspect(|click| aim(edits, plot.position(click.x), sources));
        }
    }
    let edges = Edge::ALL.into_iter().filter(|edge| has_window || !edge.is_upright());
    let edges: Vec<_> = edges.map(|edge| (edge, edge::handle(ui, plot, rect, edge, edits))).collect();

    let settings = edits.settings();
    let rect = outline(plot, &settings);
    if has_window {
        let skirt = plot.x(settings.mask_skirt()) - plot.x(0.0);
        tint(&ui.painter_at(plot.0), rect, skirt, if is_body_active { 0.09 } else { 0.055 });
    }
    for (edge, response) in edges {
        edge::paint(ui, plot, rect, edge, &response, edits);
    }
}

fn outline(plot: Plot, settings: &Settings) -> Rect {
    let across = if modes::uses_window(settings) { window(settings) } else { Rangef::new(-100.0, 100.0) };
    let low = plot.y(settings.band_low_hz);
    Rect::from_x_y_ranges(
        plot.x(across.min)..=plot.x(across.max),
        plot.y(settings.band_high_hz).min(low)..=low,
    )
}

/// Snaps to the nearest source, or else puts the window's middle at `position`.
fn aim(edits: &mut Edits, position: f32, sources: &[Source]) {
    let distance = |source: &&Source| (source.position - position).abs();
    let near = sources.iter().filter(|source| distance(source) <= SNAP_REACH);
    match near.min_by(|a, b| distance(a).total_cmp(&distance(b))) {
        Some(source) => snap_to(edits, source),
        None => shift_window(edits, position - window(&edits.settings()).center()),
    }
}

/// Moves the window from where the drag found it, keeping its width.
fn shift_window(edits: &mut Edits, by: f32) {
    let ends = Edge::Left.params(edits);
    let [left, right] = ends.map(|end| edits.origin(end));
    let by = by.clamp(-100.0 - left, 100.0 - right);
    edits.set(ends[0], left + by);
    edits.set(ends[1], right + by);
}

fn handle_body(ui: &Ui, plot: Plot, body: &Response, edits: &mut Edits) {
    let ([left, right], band) = (Edge::Left.params(edits), Edge::Bottom.params(edits));
    control_menu(body, edits, &[left, right, band[0], band[1]]);
    if let Some(moved) = dragged(ui, body) {
        shift_window(edits, plot.position(plot.x(0.0) + moved.x));
        // An open end stays open, so the box moves up and down only when it has both limits.
        let [low, high] = band.map(|limit| edits.origin(limit));
        if low > Field::LOWEST_HZ && high < Field::HIGHEST_HZ {
            let factor = plot.hz(moved.y) / plot.hz(0.0);
            let factor = factor.clamp(Field::LOWEST_HZ / low, Field::HIGHEST_HZ / high);
            edits.set(band[0], low * factor);
            edits.set(band[1], high * factor);
        }
    } else if body.double_clicked() {
        edits.reset(&[left, right, band[0], band[1]]);
    } else {
        // An edit in this frame can have crossed the ends, and that must not count as a step.
        let width = (edits.get(right) - edits.get(left)).max(0.0);
        let widening = steps(ui, body).max(-width / 2.0);
        nudge(edits, left, -widening);
        nudge(edits, right, widening);
    }
}

/// Fills the box, and fades out over `skirt` points to each side.
fn tint(painter: &Painter, rect: Rect, skirt: f32, opacity: f32) {
    let mut mesh = Mesh::default();
    let stops = [
        (rect.left() - skirt, 0.0),
        (rect.left(), opacity),
        (rect.right(), opacity),
        (rect.right() + skirt, 0.0),
    ];
    for (x, opacity) in stops {
        for y in [rect.top(), rect.bottom()] {
            mesh.colored_vertex(pos2(x, y), theme::CENTER.gamma_multiply(opacity));
        }
    }
    (0..6).for_each(|first| mesh.add_triangle(first, first + 1, first + 2));
    painter.add(mesh);
}
