//! The controls. Each is given its rectangle, and has a role, a name and a tooltip.

mod button;
mod choice;
mod fader;
mod icon;
mod knob;
mod number;
mod typing;
pub mod words;

use egui::{Rect, Response, RichText, StrokeKind, Ui};

pub use button::{Button, switch};
pub use choice::{dropdown, menu, menu_heading, menu_item, segments};
pub use fader::{Level, fader, fader_y};
pub use icon::Icon;
pub use knob::{Knob, number_box};
pub use number::{describe_number, dragged, nudge, stepped, steps};

use super::theme::{self, Type};

/// Explains a control while the pointer rests on it, greyed out or not.
pub fn tooltip(response: &Response, title: &str, help: &str) {
    let show = |ui: &mut Ui| {
        ui.label(RichText::new(title).font(Type::Strong.font()));
        if !help.is_empty() {
            ui.label(RichText::new(help).color(theme::SOFT));
        }
        if !response.enabled() && response.sense.senses_drag() {
            ui.label(RichText::new("It does nothing with the present settings.").color(theme::CENTER));
        }
    };
    response.clone().on_hover_ui(show).on_disabled_hover_ui(show);
}

/// Shows where the Tab key has taken the focus.
pub fn focus_ring(ui: &Ui, response: &Response, rect: Rect) {
    if response.has_focus() {
        ui.painter().rect_stroke(rect, theme::CONTROL_RADIUS, (1.0, theme::TEXT), StrokeKind::Outside);
    }
}
