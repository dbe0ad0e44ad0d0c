//! The menu that a right-click on a control opens.

use egui::{Align2, Frame, Label, Margin, Popup, Response, RichText, Role, Sense, Ui, WidgetInfo, vec2};
use unpan_controls::Param;

use super::typing::start_typing;
use super::{menu_heading, menu_item, words};
use crate::Lane;
use crate::edits::Edits;
use crate::theme::{self, Type};

const WIDTH: f32 = 200.0;
const HIDDEN_LANE: &str = "Ardour hides this lane. In Preferences, under Performance, set “Limit automatable \
    parameters per plugin” to Unlimited. Then reopen the session.";

/// For a control of these parameters: their names in the host, reset, and typing.
pub fn control_menu(control: &Response, edits: &mut Edits, params: &[&'static Param]) {
    context_menu(control, WIDTH, |ui| {
        host_names(ui, params.iter().filter_map(|param| edits.lane(param)).collect(), params[0].automatable);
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

/// Says what the host calls a control, and how to get a lane that it does not offer.
pub fn host_names(ui: &mut Ui, lanes: Vec<Lane>, has_lane: bool) {
    if lanes.is_empty() {
        return;
    }
    menu_heading(ui, if has_lane { "Lane in the host" } else { "In the host, with no lane" });
    for Lane { name, .. } in &lanes {
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 20.0), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Status, true, format!("In the host: {name}")));
        Type::Strong.within(ui.painter(), rect.shrink2(vec2(8.0, 0.0)), Align2::LEFT_TOP, name, theme::TEXT);
    }
    if has_lane && lanes.iter().any(|lane| !lane.is_offered) {
        Frame::new().inner_margin(Margin::symmetric(8, 2)).show(ui, |ui| {
            // A menu's own layout would justify the lines.
            let text = RichText::new(HIDDEN_LANE).font(Type::Label.font()).color(theme::SOFT);
            ui.vertical(|ui| ui.add(Label::new(text).wrap()));
        });
    }
    menu_rule(ui);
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
