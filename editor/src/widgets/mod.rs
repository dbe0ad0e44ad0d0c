//! The controls. Each is given its rectangle, and has a role, a name and a tooltip.

mod button;
mod choice;
mod context;
mod fader;
mod icon;
mod knob;
mod number;
mod tag;
mod tooltip;
mod typing;
pub mod words;

use egui::{Id, Rect, Response, Role, Sense, StrokeKind, Ui, WidgetInfo};

pub use button::{Button, is_pressed, switch};
pub use choice::{Segments, dropdown, menu, menu_heading, menu_item, segments};
pub use context::{context_menu, control_menu, host_names, menu_rule, typing_item};
pub use fader::{Level, fader, fader_y};
pub use icon::Icon;
pub use knob::{Knob, number_box};
pub use number::{describe_number, dragged, nudge, stepped, steps};
pub use tag::tag;
pub use tooltip::{hush_tooltips, tooltip};
pub use typing::floating_field;

use super::theme;

/// Tells screen readers what a drawing in `rect` shows.
pub fn describe(ui: &Ui, rect: Rect, role: Role, text: &str) -> Response {
    let response =
        ui.interact(rect, Id::unique(("drawing", rect.min.x as i32, rect.min.y as i32)), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(role, true, text));
    response
}

/// Shows where the Tab key has taken the focus.
pub fn focus_ring(ui: &Ui, response: &Response, rect: Rect) {
    if response.has_focus() {
        ui.painter().rect_stroke(rect, theme::CONTROL_RADIUS, (1.0, theme::TEXT), StrokeKind::Outside);
    }
}
