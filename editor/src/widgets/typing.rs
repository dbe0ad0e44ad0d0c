//! The field in which a value is typed.

use egui::text::{CCursor, CCursorRange};
use egui::{Align2, Area, Frame, Id, Key, Order, Pos2, Rect, TextEdit, Ui, Vec2, vec2};
use unpan_controls::{Param, params};

use super::words;
use crate::edits::Edits;
use crate::theme::{self, Type};

/// A number beyond the range goes to the range's end.
pub fn parse(param: &Param, text: &str) -> Option<f32> {
    let is_center = text.trim().eq_ignore_ascii_case(&words::position(0.0));
    param.parse(if is_center { "0" } else { text }).map_or_else(|error| error.nearest, Some)
}

#[derive(Clone)]
struct Typing {
    param_index: usize,
    text: String,
    has_started: bool,
    /// The last pass in which it was drawn.
    pass: u64,
    /// Where it floats. Without a place, it stands in for the value of its control.
    place: Option<Pos2>,
}

fn typing_id() -> Id {
    Id::unique("typing")
}

pub fn start_typing(ui: &Ui, edits: &Edits, param: &Param, place: Option<Pos2>) {
    let (text, pass) = (param.format(edits.get(param)), ui.ctx().cumulative_pass_nr());
    ui.data_mut(|data| {
        data.insert_temp(
            typing_id(),
            Typing { param_index: param.index, text, has_started: false, pass, place },
        )
    });
    ui.ctx().request_repaint();
}

fn typing(ui: &Ui) -> Option<Typing> {
    let pass = ui.ctx().cumulative_pass_nr();
    ui.data(|data| data.get_temp::<Typing>(typing_id())).filter(|typing| pass <= typing.pass + 1)
}

/// Shows the field in `rect`, if `param` is being typed there.
pub fn type_in(ui: &mut Ui, rect: Rect, edits: &mut Edits, param: &'static Param) -> bool {
    let typing = typing(ui).filter(|typing| typing.param_index == param.index && typing.place.is_none());
    typing.map(|typing| field(ui, rect, edits, typing)).is_some()
}

/// Shows the field that a control's menu has asked for, where the menu was.
pub fn floating_field(ui: &Ui, edits: &mut Edits) {
    let Some(typing @ Typing { place: Some(place), .. }) = typing(ui) else { return };
    if typing.pass == ui.ctx().cumulative_pass_nr() {
        // The click that asked for it would take its focus away.
        return;
    }
    Area::new(typing_id().with("floating")).order(Order::Foreground).fixed_pos(place).show(ui.ctx(), |ui| {
        Frame::popup(ui.style()).inner_margin(10.0).show(ui, |ui| {
            ui.set_width(180.0);
            ui.label(edits.name(&params()[typing.param_index]));
            let (_, rect) = ui.allocate_space(vec2(180.0, 24.0));
            if ui.is_sizing_pass() {
                // It is not yet seen, and cannot take the focus.
                let pass = ui.ctx().cumulative_pass_nr();
                ui.data_mut(|data| data.insert_temp(typing_id(), Typing { pass, ..typing }));
            } else {
                field(ui, rect, edits, typing);
            }
        });
    });
}

fn field(ui: &mut Ui, rect: Rect, edits: &mut Edits, mut typing: Typing) {
    let (param, pass) = (&params()[typing.param_index], ui.ctx().cumulative_pass_nr());
    let id = typing_id().with(param.index);
    if !typing.has_started {
        let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
        let all = CCursorRange::two(CCursor::new(0), CCursor::new(typing.text.chars().count()));
        state.cursor.set_char_range(Some(all));
        state.store(ui.ctx(), id);
        ui.memory_mut(|memory| memory.request_focus(id));
    }
    let color = if parse(param, &typing.text).is_some() { theme::TEXT } else { theme::WARNING };
    let field = TextEdit::singleline(&mut typing.text).id(id).font(Type::Label.font()).text_color(color);
    let response = ui.place(rect, field.align(Align2::CENTER_CENTER).margin(Vec2::ZERO).char_limit(24));
    let response = response.accessible_name(format!("New {}", edits.name(param)));

    let value = parse(param, &typing.text);
    let (enter, escape) = ui.input(|input| (input.key_pressed(Key::Enter), input.key_pressed(Key::Escape)));
    if enter && value.is_none() {
        // It stays, in red, to be put right.
        response.request_focus();
    } else if !response.has_focus() {
        value.filter(|_| !escape).inspect(|value| edits.set(param, *value));
        ui.data_mut(|data| data.remove::<Typing>(typing_id()));
        return;
    }
    if value.is_none() {
        response.show_tooltip_text(format!("{} takes {}.", edits.name(param), param.expected()));
    }
    ui.data_mut(|data| data.insert_temp(typing_id(), Typing { has_started: true, pass, ..typing }));
}
