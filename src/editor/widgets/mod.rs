//! The controls. Each is given its rectangle, and has a role, a name and a tooltip.

mod button;
mod choice;
mod context;
mod fader;
mod icon;
mod knob;
mod number;
mod tooltip;
mod typing;
pub mod words;

use egui::{Rect, Response, StrokeKind, Ui};

pub use button::{Button, switch};
pub use choice::{Segments, dropdown, menu, menu_heading, menu_item, segments};
pub use context::control_menu;
pub use fader::{Level, fader, fader_y};
pub use icon::Icon;
pub use knob::{Knob, number_box};
pub use number::{describe_number, dragged, nudge, stepped, steps};
pub use tooltip::{hush_tooltips, tooltip};
pub use typing::floating_field;

use super::theme;

/// Shows where the Tab key has taken the focus.
pub fn focus_ring(ui: &Ui, response: &Response, rect: Rect) {
    if response.has_focus() {
        ui.painter().rect_stroke(rect, theme::CONTROL_RADIUS, (1.0, theme::TEXT), StrokeKind::Outside);
    }
}
