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
use unpan_controls::Param;

pub use button::{Button, is_pressed, switch};
pub use choice::{Segments, dropdown, list_button, menu, menu_heading, menu_item, segments};
pub use context::{context_menu, control_menu, host_names, menu_rule, typing_item};
pub use fader::{Level, fader, fader_scale, large_fader};
pub use icon::Icon;
pub use knob::Knob;
pub use number::{describe_number, dragged, nudge, stepped, steps};
pub use tag::{note, tag};
pub use tooltip::{hush_tooltips, tooltip};
pub use typing::floating_field;

use super::edits::Edits;
use super::{layout, theme};

/// A part of `ui` for a control of `param`, greyed out while that does nothing.
pub(crate) fn acting(ui: &mut Ui, edits: &Edits, param: &Param) -> Ui {
    layout::section(ui, edits.acts(param))
}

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
