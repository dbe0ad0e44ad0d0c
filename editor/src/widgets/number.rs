//! The habits that every control of a number shares: drag, fine drag, reset, wheel, arrow keys and typing.

use egui::accesskit::{Action, ActionData};
use egui::{
    Align2, Color32, CursorIcon, Event, EventFilter, Id, Key, Modifiers, MouseWheelUnit, Rect, Response,
    Role, Sense, Ui, Vec2, WidgetInfo,
};
use unpan_controls::{Kind, Param, Unit};

use super::control_menu;
use super::tooltip::tooltip_clear_of;
use super::typing::{start_typing, type_in};
use crate::edits::Edits;
use crate::theme::{self, Type};

/// How much slower everything moves while Shift is held.
const FINE: f32 = 0.1;
/// How far a touchpad scrolls for one step, in points.
const POINTS_A_STEP: f32 = 24.0;

/// While `response` is dragged: how far, with Shift slowing it.
pub fn dragged(ui: &Ui, response: &Response) -> Option<Vec2> {
    if !response.dragged_by(egui::PointerButton::Primary) {
        return None;
    }
    let speed = if ui.input(|input| input.modifiers.shift) { FINE } else { 1.0 };
    // A drag starts only once the pointer has left the place of the press, and that way counts too.
    let first = response.drag_started().then(|| response.total_drag_delta().unwrap_or_default());
    let step = speed * first.unwrap_or_else(|| response.drag_delta());
    ui.data_mut(|data| {
        let total = data.get_temp_mut_or_default::<Vec2>(response.id);
        *total = if first.is_some() { step } else { *total + step };
        Some(*total)
    })
}

/// The steps up that the wheel, the arrow keys or a screen reader ask of `response` in this frame.
pub fn steps(ui: &Ui, response: &Response) -> f32 {
    let (hovered, focused) = (response.hovered(), response.has_focus());
    if focused {
        let arrows = EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
    }
    let pace = |modifiers: &Modifiers| if modifiers.shift { FINE } else { 1.0 };
    let steps_of = |event: &Event| match event {
        Event::MouseWheel { unit, delta, modifiers, .. } if hovered => {
            // Some systems turn the wheel sideways while Shift is held.
            let amount = if modifiers.shift { delta.x + delta.y } else { delta.y };
            pace(modifiers) * if *unit == MouseWheelUnit::Point { amount / POINTS_A_STEP } else { amount }
        }
        Event::Key { key, pressed: true, modifiers, .. } if focused => match key {
            Key::ArrowUp | Key::ArrowRight => pace(modifiers),
            Key::ArrowDown | Key::ArrowLeft => -pace(modifiers),
            _ => 0.0,
        },
        _ => 0.0,
    };
    ui.input(|input| {
        let asked = |action| input.num_accesskit_action_requests(response.id, action) as f32;
        input.events.iter().map(steps_of).sum::<f32>() + asked(Action::Increment) - asked(Action::Decrement)
    })
}

/// Moves `param` by steps of a size that suits its unit.
pub fn nudge(edits: &mut Edits, param: &'static Param, steps: f32) {
    if let Some(value) = stepped(param, edits.get(param), steps) {
        edits.nudge(param, value);
    }
}

/// Where [`nudge`] would take `value`. `None` if there is no step to take.
pub fn stepped(param: &Param, value: f32, steps: f32) -> Option<f32> {
    let Kind::Number(range) = &param.kind else { return None };
    if steps == 0.0 {
        return None;
    }
    let target = match range.unit {
        Unit::Decibels | Unit::DecibelsFromSilence if value > -60.0 => value + 0.5 * steps,
        Unit::Position | Unit::Percent => value + steps,
        _ => param.denormalize(param.normalize(value) + 0.01 * steps),
    };
    // At the slow end of a skewed range, a step can be smaller than the value's last digit.
    let last_digit = 0.1f32.powi(range.decimals.into()).copysign(steps);
    Some(if param.constrain(target) == value { value + last_digit } else { target })
}

/// Presents `response` to screen readers as a slider of `param`, and takes a value from them.
pub fn describe_number(ui: &Ui, response: &Response, name: &str, edits: &mut Edits, param: &'static Param) {
    let value = edits.get(param);
    response.widget_info(|| WidgetInfo::slider(response.enabled(), value.into(), name));
    ui.ctx().accesskit_node_builder(response.id, |node| {
        node.set_min_numeric_value(param.bounds().0.into());
        node.set_max_numeric_value(param.bounds().1.into());
        node.set_value(param.format(value));
        [Action::Increment, Action::Decrement, Action::SetValue]
            .into_iter()
            .for_each(|action| node.add_action(action));
    });
    let asked =
        ui.input(|input| input.accesskit_action_requests(response.id, Action::SetValue).last().cloned());
    if let Some(ActionData::NumericValue(value)) = asked.and_then(|request| request.data) {
        edits.set(param, value as f32);
    }
}

/// A knob or a fader: dragging up by `length` points covers the whole range. `whole` holds its value too.
pub fn grip(
    ui: &Ui,
    [rect, whole]: [Rect; 2],
    edits: &mut Edits,
    param: &'static Param,
    length: f32,
) -> Response {
    let response = ui.interact(rect, Id::unique(("grip", param.index)), Sense::click_and_drag());
    if let Some(moved) = dragged(ui, &response) {
        edits.touch(param);
        // The way there and back would round the value.
        let origin = edits.origin(param);
        let target = param.denormalize(param.normalize(origin) - moved.y / length);
        edits.set(param, if moved.y == 0.0 { origin } else { target });
    } else if response.double_clicked() {
        edits.set(param, param.default);
    } else if response.has_focus() && ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter)) {
        start_typing(ui, edits, param, None);
    } else if response.enabled() {
        nudge(edits, param, steps(ui, &response));
    }
    let name = edits.name(param);
    describe_number(ui, &response, &name, edits, param);
    tooltip_clear_of(whole, &response, &name, param.help);
    control_menu(&response, edits, &[param]);
    response
}

/// The value in words. A click turns it into a field to type in.
pub fn readout(
    ui: &mut Ui,
    rect: Rect,
    edits: &mut Edits,
    param: &'static Param,
    text: &str,
    color: Color32,
) {
    if type_in(ui, rect, edits, param) {
        return;
    }
    let response = ui.interact(rect, Id::unique(("readout", param.index)), Sense::CLICK);
    let response = response.on_hover_cursor(CursorIcon::Text);
    response.widget_info(|| {
        WidgetInfo::labeled(Role::Button, ui.is_enabled(), format!("Type {}", edits.name(param)))
    });
    if response.clicked() {
        start_typing(ui, edits, param, None);
    }
    control_menu(&response, edits, &[param]);
    nudge(edits, param, steps(ui, &response));
    if response.hovered() {
        ui.painter().rect_filled(rect, 4.0, theme::HOVERED);
    }
    Type::Label.at(ui.painter(), rect.center(), Align2::CENTER_CENTER, text, color);
}
