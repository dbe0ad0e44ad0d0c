//! The four edges of the box on the field, each the handle of one parameter.

use egui::{Color32, CursorIcon, Id, Pos2, Rect, Response, Sense, Ui, pos2, vec2};
use unpan_controls::Param;

use super::plot::Plot;
use crate::edits::Edits;
use crate::param;
use crate::theme;
use crate::widgets::{control_menu, describe_number, dragged, focus_ring, stepped, steps, tag, words};

/// How far an edge can be grabbed from outside the box, and from inside, in points.
const GRAB_OUTSIDE: f32 = 8.0;
const GRAB_INSIDE: f32 = 4.0;

#[derive(Clone, Copy, Debug, Hash, PartialEq)]
pub enum Edge {
    Left,
    Right,
    Bottom,
    Top,
}

impl Edge {
    pub const ALL: [Self; 4] = [Self::Bottom, Self::Top, Self::Left, Self::Right];

    pub fn is_upright(self) -> bool {
        matches!(self, Self::Left | Self::Right)
    }

    /// The edge's parameter, and that of the edge opposite. Crossed ends of the window act as if swapped.
    pub fn params(self, edits: &Edits) -> [&'static Param; 2] {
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

/// Lets the user move `edge` of the box `rect`, which `id` tells from other boxes.
pub fn handle(ui: &Ui, plot: Plot, rect: Rect, edge: Edge, id: Id, edits: &mut Edits) -> Response {
    let [start, end] = edge.ends(rect);
    let inside = GRAB_INSIDE.min(rect.size().dot(edge.outwards().abs()) / 4.0);
    let zone = Rect::from_points(&[start + GRAB_OUTSIDE * edge.outwards(), end - inside * edge.outwards()]);
    let cursor = if edge.is_upright() { CursorIcon::ResizeHorizontal } else { CursorIcon::ResizeVertical };
    let response = ui.interact(zone, id.with(edge), Sense::click_and_drag()).on_hover_and_drag_cursor(cursor);

    let [param, opposite] = edge.params(edits);
    let limit = edits.get(opposite);
    let stop_at_opposite = |value: f32| {
        if matches!(edge, Edge::Left | Edge::Bottom) { value.min(limit) } else { value.max(limit) }
    };
    if let Some(moved) = dragged(ui, &response) {
        edits.touch(param);
        let origin = edits.origin(param);
        let value = match plot.y(origin) + moved.y {
            _ if edge.is_upright() => plot.position(plot.x(origin) + moved.x),
            y if y >= plot.0.bottom() => 0.0,
            y => plot.hz(y),
        };
        edits.set(param, stop_at_opposite(value));
    } else if response.double_clicked() {
        edits.set(param, param.default);
    } else if let Some(value) = stepped(param, edits.get(param), steps(ui, &response)) {
        edits.nudge(param, stop_at_opposite(value));
    }
    describe_number(ui, &response, &format!("{edge:?} edge"), edits, param);
    control_menu(&response, edits, &[param]);
    response
}

/// With its value, while it is under the pointer.
pub fn paint(
    ui: &Ui,
    plot: Plot,
    rect: Rect,
    edge: Edge,
    response: &Response,
    color: Color32,
    edits: &Edits,
) {
    let [param, _] = edge.params(edits);
    let label = (response.hovered() || response.dragged()).then(|| words::value(param, edits.get(param)));
    let painter = ui.painter();
    let ends = edge
        .ends(rect)
        .map(|end| pos2(painter.round_to_pixel_center(end.x), painter.round_to_pixel_center(end.y)));
    let color = if label.is_some() { theme::TEXT } else { color };
    painter.line_segment(ends, (1.0, color.gamma_multiply(0.75)));

    let middle = ends[0].lerp(ends[1], 0.5);
    let handle =
        Rect::from_center_size(middle, if edge.is_upright() { vec2(5.0, 27.0) } else { vec2(27.0, 5.0) });
    painter.rect(handle, 2.5, color, (1.5, theme::WELL), egui::StrokeKind::Outside);
    focus_ring(ui, response, handle.expand(2.0));

    if let Some(label) = label {
        tag(painter, plot.0, middle, edge.outwards(), &label);
    }
}
