//! The menu that a right-click on a control opens.

use egui::{Align2, Popup, Response, Role, Sense, Ui, WidgetInfo, vec2};
use unpan_controls::Param;

use super::typing::start_typing;
use super::{menu_heading, menu_item, words};
use crate::editor::edits::Edits;
use crate::editor::theme::{self, Type};

const WIDTH: f32 = 200.0;

/// For a control of these parameters: their names in the host, reset, and typing.
pub fn control_menu(control: &Response, edits: &mut Edits, params: &[&'static Param]) {
    context_menu(control, WIDTH, |ui| {
        host_names(ui, params.iter().map(|param| param.name.as_str()), params[0].automatable);
        menu_rule(ui);
        let reset = match params {
            [only] => format!("Reset to {}", words::value(only, only.default)),
            _ => "Reset".to_owned(),
        };
        if menu_item(ui, &reset, false, theme::TEXT).clicked() {
            edits.reset(params);
        }
        for param in params {
            let what = if params.len() == 1 { "a value" } else { &param.name };
            typing_item(ui, edits, param, what);
        }
    });
}

pub fn context_menu(control: &Response, width: f32, add_items: impl FnOnce(&mut Ui)) {
    // A list has a menu of its own under the usual id.
    Popup::context_menu(control).id(control.id.with("context")).show(|ui| {
        ui.set_width(width);
        ui.spacing_mut().item_spacing.y = 0.0;
        add_items(ui);
    });
}

/// Says what the host calls a control.
pub fn host_names<'a>(ui: &mut Ui, names: impl IntoIterator<Item = &'a str>, has_lane: bool) {
    menu_heading(ui, if has_lane { "Lane in the host" } else { "In the host, with no lane" });
    for name in names {
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 20.0), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Status, true, format!("In the host: {name}")));
        Type::Strong.within(ui.painter(), rect.shrink2(vec2(8.0, 0.0)), Align2::LEFT_TOP, name, theme::TEXT);
    }
}

/// The item that starts typing `param`, which it calls `what`.
pub fn typing_item(ui: &mut Ui, edits: &Edits, param: &Param, what: &str) {
    if menu_item(ui, &format!("Type {what}…"), false, theme::TEXT).clicked() {
        start_typing(ui, edits, param, Some(ui.min_rect().min));
    }
}

pub fn menu_rule(ui: &mut Ui) {
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), 9.0));
    let y = ui.painter().round_to_pixel_center(rect.center().y);
    ui.painter().hline(rect.x_range(), y, (1.0, theme::HOVERED));
}
