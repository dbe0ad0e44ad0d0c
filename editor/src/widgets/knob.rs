//! A rotary control with its name above and its value below.

use std::f32::consts::PI;

use egui::{Align2, Color32, Painter, Pos2, Rect, Response, Stroke, Ui, Vec2, vec2};
use unpan_controls::Param;

use super::number::{grip, readout};
use super::{acting, focus_ring, words};
use crate::edits::Edits;
use crate::layout::{Cut, section};
use crate::theme::{self, Type};

/// The drag that covers the whole range, in points.
const DRAG_LENGTH: f32 = 220.0;
const LINE_HEIGHT: f32 = 17.0;
const MAX_DIAMETER: f32 = 54.0;
const ARC_WIDTH: f32 = 3.0;

pub struct Knob<'a> {
    param: &'static Param,
    label: &'a str,
    color: Color32,
    stand_in: Option<f32>,
    text: Option<&'a str>,
    /// Where the arc starts.
    rest: f32,
    is_enabled: Option<bool>,
    widest: f32,
}

impl<'a> Knob<'a> {
    pub fn new(param: &'static Param, label: &'a str, color: Color32) -> Self {
        Self {
            param,
            label,
            color,
            stand_in: None,
            text: None,
            rest: rest_travel(param),
            is_enabled: None,
            widest: f32::INFINITY,
        }
    }

    /// For a control that does more the further it is from its default.
    pub fn resting_at_default(self) -> Self {
        Self { rest: self.param.normalize(self.param.default), ..self }
    }

    /// Shows a value that the engine uses in place of the parameter's.
    pub fn standing_in(self, stand_in: Option<f32>) -> Self {
        Self { stand_in, ..self }
    }

    /// In place of the table's word on whether the parameter acts.
    pub fn enabled(self, is_enabled: bool) -> Self {
        Self { is_enabled: Some(is_enabled), ..self }
    }

    /// Keeps the dial as small as in a cell of `width`, however much room its label has.
    pub fn sized_for(self, width: f32) -> Self {
        Self { widest: width, ..self }
    }

    /// Shows a word in place of the value.
    pub fn reading(self, text: Option<&'a str>) -> Self {
        Self { text, ..self }
    }

    pub fn show(self, ui: &mut Ui, cell: Rect, edits: &mut Edits) {
        let Self { param, label, color, .. } = self;
        let opacity = ui.opacity();
        let is_enabled = self.is_enabled.unwrap_or_else(|| edits.acts(param));
        let ui = &mut section(ui, is_enabled && self.stand_in.is_none());
        if is_enabled && self.stand_in.is_some() {
            // It cannot be turned, but is there to be read.
            ui.set_opacity(0.7 * opacity);
        }
        let diameter = (cell.height() - 2.0 * LINE_HEIGHT)
            .min(cell.width().min(self.widest) - 14.0)
            .min(MAX_DIAMETER)
            .floor();
        let mut rest = cell.middle(vec2(cell.width(), diameter + 2.0 * LINE_HEIGHT));
        let value_line = rest.cut_bottom(LINE_HEIGHT);
        let response = grip(ui, [rest, rest.union(value_line)], edits, param, DRAG_LENGTH);
        let is_active = response.hovered() || response.dragged();

        let label_color = if is_active { theme::TEXT } else { theme::SOFT };
        Type::Label.at(
            ui.painter(),
            rest.cut_top(LINE_HEIGHT).center_top(),
            Align2::CENTER_TOP,
            label,
            label_color,
        );
        let value = param.constrain(self.stand_in.unwrap_or_else(|| edits.get(param)));
        dial(
            ui.painter(),
            rest.center() + vec2(0.0, 1.0),
            (0.48 * diameter).floor(),
            [self.rest, param.normalize(value)],
            color,
            &response,
        );
        focus_ring(ui, &response, response.rect);

        let text = self.text.map_or_else(|| words::value(param, value), str::to_owned);
        readout(
            ui,
            value_line.middle(vec2(cell.width().min(64.0), LINE_HEIGHT)),
            edits,
            param,
            &text,
            theme::TEXT,
        );
    }

    /// The same in the room of one line: the name is dragged, and the value is typed.
    pub fn show_as_box(self, ui: &mut Ui, rect: Rect, edits: &mut Edits) {
        let Self { param, label, color, .. } = self;
        let ui = &mut acting(ui, edits, param);
        let response = grip(ui, [rect; 2], edits, param, DRAG_LENGTH)
            .on_hover_and_drag_cursor(egui::CursorIcon::ResizeVertical);
        let fill = if response.hovered() || response.dragged() { theme::HOVERED } else { theme::RAISED };
        ui.painter().rect_filled(rect, theme::CONTROL_RADIUS, fill);
        focus_ring(ui, &response, rect);

        let track = rect.shrink2(vec2(theme::CONTROL_RADIUS, 0.0));
        let [from, to] = [self.rest, param.normalize(edits.get(param))]
            .map(|travel| track.lerp_inside(vec2(travel, 1.0)).x);
        ui.painter().rect_filled(
            Rect::from_x_y_ranges(from.min(to)..=from.max(to), rect.bottom() - 2.0..=rect.bottom()),
            1.0,
            color,
        );

        let mut rest = rect.shrink2(vec2(3.0, 4.0));
        rest.cut_left(5.0);
        let text = self.text.map_or_else(|| words::value(param, edits.get(param)), str::to_owned);
        let value = rest.cut_right((Type::Label.width(ui.painter(), &text).ceil() + 10.0).max(44.0));
        Type::Label.within(ui.painter(), rest, Align2::LEFT_CENTER, label, theme::SOFT);
        readout(ui, value, edits, param, &text, theme::TEXT);
    }
}

/// Where the arc starts: at zero if the range has values on both sides of it, else at the start.
fn rest_travel(param: &Param) -> f32 {
    let (min, max) = param.bounds();
    if min < 0.0 && max > 0.0 { param.normalize(0.0) } else { 0.0 }
}

fn dial(
    painter: &Painter,
    center: Pos2,
    radius: f32,
    [from, to]: [f32; 2],
    color: Color32,
    response: &Response,
) {
    let direction = |travel: f32| Vec2::angled(PI * (0.75 + 1.5 * travel));
    let arc = |from: f32, to: f32, color: Color32| {
        let count = ((to - from).abs() * 40.0).ceil().max(1.0);
        let point = |step: usize| {
            center + (radius - ARC_WIDTH / 2.0) * direction(from + (to - from) * step as f32 / count)
        };
        if from != to {
            painter.line((0..=count as usize).map(point).collect(), Stroke::new(ARC_WIDTH, color));
        }
        for end in [0, count as usize] {
            painter.circle_filled(point(end), ARC_WIDTH / 2.0, color);
        }
    };
    arc(0.0, 1.0, theme::HOVERED);
    arc(from, to, color);

    let cap = radius - ARC_WIDTH - 3.5;
    painter.circle_filled(center + vec2(0.0, 1.5), cap + 1.0, Color32::from_black_alpha(90));
    let is_held = response.is_pointer_button_down_on();
    let face = if is_held || response.hovered() { theme::HOVERED } else { theme::RAISED };
    painter.circle(center, cap, face, (1.0, face.lerp_to_gamma(theme::TEXT, 0.09)));
    let pointer = [0.35 * cap, cap - 2.0].map(|reach| center + reach * direction(to));
    painter
        .line_segment(pointer, (if is_held { 3.0 } else { 2.0 }, if is_held { color } else { theme::TEXT }));
}
