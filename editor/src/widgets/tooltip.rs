//! What a control says while the pointer rests on it.

use egui::{Context, Id, Rect, Response, RichText, Tooltip};

use crate::theme::{self, Type};

fn hushed_id() -> Id {
    Id::unique("tooltips are hushed")
}

/// While a value is being changed no tooltip shows, since one could lie on it.
pub fn hush_tooltips(egui: &Context, is_hushed: bool) {
    egui.data_mut(|data| data.insert_temp(hushed_id(), is_hushed));
}

/// Explains a control, greyed out or not.
pub fn tooltip(response: &Response, title: &str, help: &str) {
    tooltip_clear_of(response.rect, response, title, help);
}

/// For a control whose value stands beside it: `rect` holds both.
pub fn tooltip_clear_of(rect: Rect, response: &Response, title: &str, help: &str) {
    let is_hushed = || response.ctx.data(|data| data.get_temp(hushed_id())).unwrap_or(false);
    if !response.contains_pointer() || is_hushed() {
        return;
    }
    let mut tooltip =
        if response.enabled() { Tooltip::for_enabled(response) } else { Tooltip::for_disabled(response) };
    tooltip.popup = tooltip.popup.anchor(rect);
    tooltip.show(|ui| {
        ui.label(RichText::new(title).font(Type::Strong.font()));
        if !help.is_empty() {
            ui.label(RichText::new(help).color(theme::SOFT));
        }
        if !response.enabled() && response.sense.senses_drag() {
            ui.label(RichText::new("It does nothing with the present settings.").color(theme::CENTER));
        }
    });
}
