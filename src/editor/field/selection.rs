//! The box on the field: the mask window across, and the band limits up.

use egui::{
    Align2, CursorIcon, Id, Mesh, Painter, Pos2, Rangef, Rect, Response, Role, Sense, Ui, WidgetInfo, pos2,
    vec2,
};
use unpan_analysis::{Field, Source};
use unpan_controls::Param;
use unpan_engine::Settings;

use super::Plot;
use crate::editor::edits::Edits;
use crate::editor::param;
use crate::editor::theme::{self, Type};
use crate::editor::widgets::{describe_number, dragged, focus_ring, nudge, steps, words};

/// How far from a source, in positions, a click still means it.
const SNAP_REACH: f32 = 12.0;
/// How far an edge can be grabbed from outside the box, and from inside, in points.
const GRAB_OUTSIDE: f32 = 8.0;
const GRAB_INSIDE: f32 = 4.0;

pub fn window(settings: &Settings) -> Rangef {
    Rangef::new(settings.mask_left, settings.mask_right).as_positive()
}

pub fn snap_to(edits: &mut Edits, source: &Source) {
    edits.set(param("mask_left"), source.mask_left);
    edits.set(param("mask_right"), source.mask_right);
}

#[derive(Clone, Copy, Debug, Hash, PartialEq)]
enum Edge {
    Left,
    Right,
    Bottom,
    Top,
}

impl Edge {
    const ALL: [Self; 4] = [Self::Bottom, Self::Top, Self::Left, Self::Right];

    fn is_upright(self) -> bool {
        matches!(self, Self::Left | Self::Right)
    }

    /// The edge's parameter, and that of the edge opposite. Crossed ends of the window act as if swapped.
    fn params(self, edits: &Edits) -> [&'static Param; 2] {
        let mut pair =
            if self.is_upright() { ["mask_left", "mask_right"] } else { ["band_low", "band_high"] }
                .map(param);
        let is_crossed = self.is_upright() && edits.origin(pair[0]) > edits.origin(pair[1]);
        if is_crossed != matches!(self, Self::Right | Self::Top) {
            pair.reverse();
        }
        pair
    }

    fn ends(self, rect: Rect) -> [Pos2; 2] {
        match self {
            Self::Left => [rect.left_top(), rect.left_bottom()],
            Self::Right => [rect.right_top(), rect.right_bottom()],
            Self::Bottom => [rect.left_bottom(), rect.right_bottom()],
            Self::Top => [rect.left_top(), rect.right_top()],
        }
    }

    fn outwards(self) -> egui::Vec2 {
        match self {
            Self::Left => vec2(-1.0, 0.0),
            Self::Right => vec2(1.0, 0.0),
            Self::Bottom => vec2(0.0, 1.0),
            Self::Top => vec2(0.0, -1.0),
        }
    }
}

/// `background` is the response of the field behind the box.
pub fn show(ui: &Ui, plot: Plot, background: &Response, edits: &mut Edits, sources: &[Source]) {
    let settings = edits.settings();
    if !settings.mode.is_spectral() {
        return;
    }
    let has_window = settings.mode.has_window();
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
    let edges: Vec<_> = edges.map(|edge| (edge, handle_edge(ui, plot, rect, edge, edits))).collect();

    let settings = edits.settings();
    let rect = outline(plot, &settings);
    if has_window {
        let skirt = plot.x(settings.mask_skirt()) - plot.x(0.0);
        tint(&ui.painter_at(plot.0), rect, skirt, if is_body_active { 0.09 } else { 0.055 });
    }
    for (edge, response) in edges {
        let [param, _] = edge.params(edits);
        let label = (response.hovered() || response.dragged()).then(|| words::value(param, edits.get(param)));
        paint_edge(ui, plot, rect, edge, &response, label);
    }
}

fn outline(plot: Plot, settings: &Settings) -> Rect {
    let across = if settings.mode.has_window() { window(settings) } else { Rangef::new(-100.0, 100.0) };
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
        [left, right, band[0], band[1]].into_iter().for_each(|param| edits.set(param, param.default));
    } else {
        let widening = steps(ui, body).max((edits.get(left) - edits.get(right)) / 2.0);
        nudge(edits, left, -widening);
        nudge(edits, right, widening);
    }
}

fn handle_edge(ui: &Ui, plot: Plot, rect: Rect, edge: Edge, edits: &mut Edits) -> Response {
    let [start, end] = edge.ends(rect);
    let inside = GRAB_INSIDE.min(rect.size().dot(edge.outwards().abs()) / 4.0);
    let zone = Rect::from_points(&[start + GRAB_OUTSIDE * edge.outwards(), end - inside * edge.outwards()]);
    let cursor = if edge.is_upright() { CursorIcon::ResizeHorizontal } else { CursorIcon::ResizeVertical };
    let response = ui
        .interact(zone, Id::unique(("edge", edge)), Sense::click_and_drag())
        .on_hover_and_drag_cursor(cursor);

    let [param, opposite] = edge.params(edits);
    if let Some(moved) = dragged(ui, &response) {
        edits.touch(param);
        let origin = edits.origin(param);
        let value = match plot.y(origin) + moved.y {
            _ if edge.is_upright() => plot.position(plot.x(origin) + moved.x),
            y if y >= plot.0.bottom() => 0.0,
            y => plot.hz(y),
        };
        let limit = edits.get(opposite);
        edits.set(
            param,
            if matches!(edge, Edge::Left | Edge::Bottom) { value.min(limit) } else { value.max(limit) },
        );
    } else if response.double_clicked() {
        edits.set(param, param.default);
    } else {
        nudge(edits, param, steps(ui, &response));
    }
    describe_number(ui, &response, &format!("{edge:?} edge"), edits, param);
    response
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

/// `label` is there while the edge is under the pointer.
fn paint_edge(ui: &Ui, plot: Plot, rect: Rect, edge: Edge, response: &Response, label: Option<String>) {
    let painter = ui.painter();
    let ends = edge
        .ends(rect)
        .map(|end| pos2(painter.round_to_pixel_center(end.x), painter.round_to_pixel_center(end.y)));
    let color = if label.is_some() { theme::TEXT } else { theme::CENTER };
    painter.line_segment(ends, (1.0, color.gamma_multiply(0.75)));

    let middle = ends[0].lerp(ends[1], 0.5);
    let handle =
        Rect::from_center_size(middle, if edge.is_upright() { vec2(5.0, 27.0) } else { vec2(27.0, 5.0) });
    painter.rect(handle, 2.5, color, (1.5, theme::WELL), egui::StrokeKind::Outside);
    focus_ring(ui, response, handle.expand(2.0));

    if let Some(label) = label {
        let size = vec2(Type::Label.width(painter, &label) + 16.0, 20.0);
        let center = middle + edge.outwards() * (size / 2.0 + vec2(10.0, 10.0));
        let tag = Rect::from_center_size(plot.0.shrink2(size / 2.0 + vec2(6.0, 6.0)).clamp(center), size);
        painter.rect_filled(tag, theme::CONTROL_RADIUS, theme::HOVERED);
        Type::Label.at(painter, tag.center(), Align2::CENTER_CENTER, &label, theme::TEXT);
    }
}
