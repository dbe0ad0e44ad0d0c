//! Controls that pick one of several.

use egui::{Align2, Color32, Id, Popup, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};
use unpan_controls::{Kind, Param};

use super::{Icon, control_menu, focus_ring, steps, tooltip, words};
use crate::edits::Edits;
use crate::layout::{CONTROL_HEIGHT, Cut};
use crate::theme::{self, Type};

fn ids(param: &Param) -> &[&'static str] {
    match &param.kind {
        Kind::Choice(ids) => ids,
        _ => &[],
    }
}

/// Options side by side, each as its id and what it does.
pub struct Segments<'a> {
    name: &'a str,
    options: &'a [(&'a str, &'a str)],
    chosen: &'a str,
    /// Lights the chosen one.
    color: Option<Color32>,
}

impl<'a> Segments<'a> {
    pub fn new(name: &'a str, options: &'a [(&'a str, &'a str)], chosen: &'a str) -> Self {
        Self { name, options, chosen, color: None }
    }

    /// Returns each option's id and response.
    pub fn show(self, ui: &Ui, rect: Rect) -> Vec<(&'a str, Response)> {
        let painter = ui.painter();
        painter.rect_filled(rect, theme::CONTROL_RADIUS + 1.0, theme::WELL);
        let style = if rect.height() > CONTROL_HEIGHT { Type::Body } else { Type::Label };
        let segment = |(index, &(id, help)): (usize, &(&'a str, &str))| {
            let (cell, label) = (rect.shrink(2.0).column(index, self.options.len(), 2.0), words::choice(id));
            let response = ui.interact(cell, Id::unique(("segment", self.name, id)), Sense::click());
            let (name, is_chosen) = (format!("{}: {label}", self.name), self.chosen == id);
            response
                .widget_info(|| WidgetInfo::selected(Role::RadioButton, ui.is_enabled(), is_chosen, &name));
            tooltip(&response, &name, help);
            let (face, ink) = match (is_chosen, self.color) {
                (true, Some(color)) => (color, theme::WINDOW),
                (true, None) => (theme::HOVERED, theme::TEXT),
                (false, _) => {
                    (Color32::TRANSPARENT, if response.hovered() { theme::TEXT } else { theme::SOFT })
                }
            };
            painter.rect_filled(cell, theme::CONTROL_RADIUS - 1.0, face);
            focus_ring(ui, &response, cell);
            style.within(painter, cell, Align2::CENTER_CENTER, &label, ink);
            (id, response)
        };
        self.options.iter().enumerate().map(segment).collect()
    }
}

/// [`Segments`] for a parameter. With a `color`, the chosen one is lit in it.
pub fn segments(
    ui: &Ui,
    rect: Rect,
    edits: &mut Edits,
    param: &'static Param,
    options: &[(&str, &str)],
    color: Option<Color32>,
) {
    let chosen = param.format(edits.get(param));
    for (id, response) in (Segments { color, ..Segments::new(&param.name, options, &chosen) }).show(ui, rect)
    {
        if response.clicked() {
            edits.choose(param, id);
        }
        control_menu(&response, edits, &[param]);
    }
}

/// A button that opens a list. `color_of` gives the ink of an option, by its index, or `None` to leave it out.
pub fn dropdown(
    ui: &Ui,
    rect: Rect,
    edits: &mut Edits,
    param: &'static Param,
    color_of: impl Fn(usize) -> Option<Color32>,
) {
    let chosen = edits.get(param) as usize;
    let label = |index: usize| words::value(param, index as f32);
    let response = list_button(ui, rect, param, &label(chosen), color_of(chosen).unwrap_or(theme::TEXT));
    control_menu(&response, edits, &[param]);
    // Up is towards the top of the list.
    let stepped = param.constrain(chosen as f32 - steps(ui, &response).round());
    if stepped != chosen as f32 && color_of(stepped as usize).is_some() {
        edits.nudge(param, stepped);
    }

    menu(&response, rect.width().max(120.0), |ui| {
        for index in 0..ids(param).len() {
            if color_of(index)
                .is_some_and(|color| menu_item(ui, &label(index), index == chosen, color).clicked())
            {
                edits.set(param, index as f32);
            }
        }
    });
}

/// The face of a list that sets `param`.
pub fn list_button(ui: &Ui, rect: Rect, param: &Param, text: &str, color: Color32) -> Response {
    let response = ui.interact(rect, Id::unique(("dropdown", param.index)), Sense::click());
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(text.to_owned()),
        ..WidgetInfo::labeled(Role::ComboBox, ui.is_enabled(), &param.name)
    });
    tooltip(&response, &param.name, param.help);
    let face = if response.hovered() { theme::HOVERED } else { theme::RAISED };
    ui.painter().rect_filled(rect, theme::CONTROL_RADIUS, face);
    focus_ring(ui, &response, rect);
    let mut rest = rect;
    rest.cut_left(8.0);
    Icon::Down.paint(ui.painter(), rest.cut_right(20.0).center() - vec2(1.0, 0.0), theme::SOFT);
    Type::Label.within(ui.painter(), rest, Align2::LEFT_CENTER, text, color);
    response
}

/// The list that a click on `button` opens.
pub fn menu(button: &Response, width: f32, add_items: impl FnOnce(&mut Ui)) {
    Popup::menu(button).gap(4.0).show(|ui| {
        ui.set_width(width);
        ui.spacing_mut().item_spacing.y = 0.0;
        add_items(ui);
    });
}

pub fn menu_heading(ui: &mut Ui, text: &str) {
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), CONTROL_HEIGHT));
    Type::Caption.within(ui.painter(), rect.shrink2(vec2(8.0, 0.0)), Align2::LEFT_CENTER, text, theme::FAINT);
}

pub fn menu_item(ui: &mut Ui, text: &str, is_chosen: bool, color: Color32) -> Response {
    let (mut rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 24.0), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::MenuItem, true, is_chosen, text));
    if response.clicked() {
        // The pointer closes a menu by itself, but the keyboard does not.
        ui.close();
    }
    if response.hovered() || response.has_focus() {
        ui.painter().rect_filled(rect, theme::CONTROL_RADIUS, theme::HOVERED);
    }
    rect.cut_left(8.0);
    let tick = rect.cut_right(22.0);
    if is_chosen {
        Icon::Tick.paint(ui.painter(), tick.center(), theme::CENTER);
    }
    Type::Body.within(ui.painter(), rect, Align2::LEFT_CENTER, text, color);
    response
}
