//! The box on the field: the mask window across, and the band limits up.

use egui::{
    Color32, CursorIcon, Id, Mesh, Painter, Rangef, Rect, Response, Role, Sense, Ui, WidgetInfo, pos2,
};
use unpan_analysis::{Field, Source};
use unpan_engine::{Settings, Stem};

use super::edge::{self, Edge};
use super::plot::Plot;
use crate::edits::Edits;
use crate::stem::{self, window};
use crate::widgets::{control_menu, dragged, nudge, steps};
use crate::{param, theme};

/// How far from a source, in positions, a click still means it.
const SNAP_REACH: f32 = 12.0;

pub fn snap_to(edits: &mut Edits, source: &Source) {
    edits.set(param("mask_left"), source.mask_left);
    edits.set(param("mask_right"), source.mask_right);
}

/// What one picture shows of the box.
#[derive(Clone, Copy)]
pub struct Selection {
    name: &'static str,
    color: Color32,
    has_window: bool,
    has_band: bool,
}

impl Selection {
    /// One box; or the band and the window apart, while the one is the vocals' and the other only Other's.
    pub fn of_the_mix(edits: &Edits) -> impl Iterator<Item = Self> + use<> {
        let [has_window, has_band] = ["mask_left", "band_low"].map(|id| edits.acts(param(id)));
        let both = Self { name: "Window", color: theme::CENTER, has_window, has_band };
        let other = Self::of(Stem::Other, &edits.settings());
        let are_apart = has_window && Self::window_color(&edits.settings()) == other.color;
        [Some(Self { has_window: has_window && !are_apart, ..both }), are_apart.then_some(other)]
            .into_iter()
            .flatten()
    }

    pub fn window_color(settings: &Settings) -> Color32 {
        if settings.separates_voice() && settings.keep_backing_percent == 0.0 {
            theme::OTHER
        } else {
            theme::CENTER
        }
    }

    /// The window, while it divides `stem`.
    pub fn of(stem: Stem, settings: &Settings) -> Self {
        let (name, percent) = match stem {
            Stem::Center => ("Lead singer's window", settings.keep_backing_percent),
            Stem::Other => ("Other's window", settings.other_focus_percent),
            _ => ("", 0.0),
        };
        Self { name, color: stem::color(stem), has_window: percent > 0.0, has_band: false }
    }

    /// `background` is the response of the field behind the box.
    pub fn show(self, ui: &Ui, plot: Plot, background: &Response, edits: &mut Edits, sources: &[Source]) {
        let (rect, id) = (self.outline(plot, &edits.settings()), Id::unique(("selection", self.name)));
        let mut is_body_active = false;
        if self.has_window {
            let body = ui.interact(rect, id, Sense::CLICK | Sense::DRAG);
            body.widget_info(|| WidgetInfo::labeled(Role::Group, true, self.name));
            is_body_active = body.hovered() || body.dragged();
            handle_body(
                ui,
                plot,
                &body.clone().on_hover_and_drag_cursor(CursorIcon::Move),
                self.has_band,
                edits,
            );
            for response in [background, &body]
                .into_iter()
                .filter(|response| response.clicked() && !body.double_clicked())
            {
                response.interact_pointer_pos().inspect(|click| aim(edits, plot.position(click.x), sources));
            }
        }
        let edges = Edge::ALL
            .into_iter()
            .filter(|edge| if edge.is_upright() { self.has_window } else { self.has_band });
        let edges: Vec<_> = edges.map(|edge| (edge, edge::handle(ui, plot, rect, edge, id, edits))).collect();

        let settings = edits.settings();
        let rect = self.outline(plot, &settings);
        if self.has_window {
            let (skirt, opacity) =
                (plot.x(settings.mask_skirt()) - plot.x(0.0), if is_body_active { 0.09 } else { 0.055 });
            tint(&ui.painter_at(plot.0), rect, skirt, self.color.gamma_multiply(opacity));
        }
        for (edge, response) in edges {
            edge::paint(ui, plot, rect, edge, &response, self.color, edits);
        }
    }

    fn outline(self, plot: Plot, settings: &Settings) -> Rect {
        let across = if self.has_window { window(settings) } else { Rangef::new(-100.0, 100.0) };
        let low = plot.y(settings.band_low_hz);
        let band = Rangef::new(plot.y(settings.band_high_hz).min(low), low);
        Rect::from_x_y_ranges(
            plot.x(across.min)..=plot.x(across.max),
            if self.has_band { band } else { plot.0.y_range() },
        )
    }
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

fn handle_body(ui: &Ui, plot: Plot, body: &Response, has_band: bool, edits: &mut Edits) {
    let ([left, right], band) = (Edge::Left.params(edits), Edge::Bottom.params(edits));
    let params = &[left, right, band[0], band[1]][..if has_band { 4 } else { 2 }];
    control_menu(body, edits, params);
    if let Some(moved) = dragged(ui, body) {
        shift_window(edits, plot.position(plot.x(0.0) + moved.x));
        // An open end stays open, so the box moves up and down only when it has both limits.
        let [low, high] = band.map(|limit| edits.origin(limit));
        if has_band && low > Field::LOWEST_HZ && high < Field::HIGHEST_HZ {
            let factor = plot.hz(moved.y) / plot.hz(0.0);
            let factor = factor.clamp(Field::LOWEST_HZ / low, Field::HIGHEST_HZ / high);
            edits.set(band[0], low * factor);
            edits.set(band[1], high * factor);
        }
    } else if body.double_clicked() {
        edits.reset(params);
    } else {
        // An edit in this frame can have crossed the ends, and that must not count as a step.
        let width = (edits.get(right) - edits.get(left)).max(0.0);
        let widening = steps(ui, body).max(-width / 2.0);
        nudge(edits, left, -widening);
        nudge(edits, right, widening);
    }
}

/// Fills the box, and fades out over `skirt` points to each side.
fn tint(painter: &Painter, rect: Rect, skirt: f32, color: Color32) {
    let mut mesh = Mesh::default();
    let stops =
        [(rect.left() - skirt, 0.0), (rect.left(), 1.0), (rect.right(), 1.0), (rect.right() + skirt, 0.0)];
    for (x, opacity) in stops {
        for y in [rect.top(), rect.bottom()] {
            mesh.colored_vertex(pos2(x, y), color.gamma_multiply(opacity));
        }
    }
    (0..6).for_each(|first| mesh.add_triangle(first, first + 1, first + 2));
    painter.add(mesh);
}
