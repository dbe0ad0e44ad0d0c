//! The field in which a number is typed.

use egui::text::{CCursor, CCursorRange};
use egui::{Align2, Id, Key, Rect, TextEdit, Ui, Vec2};
use unpan_controls::Param;

use super::words;
use crate::editor::edits::Edits;
use crate::editor::theme::{self, Type};

/// A number beyond the range goes to the range's end.
pub fn parse(param: &Param, text: &str) -> Option<f32> {
    let is_center = text.trim().eq_ignore_ascii_case(&words::position(0.0));
    crate::state::typed(param, if is_center { "0" } else { text })
}

#[derive(Clone)]
struct Typing {
    param_index: usize,
    text: String,
    has_started: bool,
    /// The last pass in which it was drawn.
    pass: u64,
}

fn typing_id() -> Id {
    Id::unique("typing")
}

pub fn start_typing(ui: &Ui, edits: &Edits, param: &Param) {
    let (text, pass) = (param.format(edits.get(param)), ui.ctx().cumulative_pass_nr());
    ui.data_mut(|data| {
        data.insert_temp(typing_id(), Typing { param_index: param.index, text, has_started: false, pass })
    });
    ui.ctx().request_repaint();
}

/// Shows the field, if `param` is being typed.
pub fn type_in(ui: &mut Ui, rect: Rect, edits: &mut Edits, param: &'static Param) -> bool {
    let pass = ui.ctx().cumulative_pass_nr();
    let typing = ui.data(|data| data.get_temp::<Typing>(typing_id()));
    let Some(mut typing) =
        typing.filter(|typing| typing.param_index == param.index && pass <= typing.pass + 1)
    else {
        return false;
    };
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
    let response = response.accessible_name(format!("New {}", param.name));

    let value = parse(param, &typing.text);
    let (enter, escape) = ui.input(|input| (input.key_pressed(Key::Enter), input.key_pressed(Key::Escape)));
    if enter && value.is_none() {
        // It stays, in red, to be put right.
        response.request_focus();
    } else if !response.has_focus() {
        value.filter(|_| !escape).inspect(|value| edits.set(param, *value));
        ui.data_mut(|data| data.remove::<Typing>(typing_id()));
        return true;
    }
    if value.is_none() {
        response.show_tooltip_text(format!("{} takes {}.", param.name, param.expected()));
    }
    ui.data_mut(|data| data.insert_temp(typing_id(), Typing { has_started: true, pass, ..typing }));
    true
}
