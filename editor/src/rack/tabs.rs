//! The row of tabs: the separation and the ducking, then the effects, which can be dragged into another order.

use egui::{
    Align2, Color32, Id, Key, Modifiers, Painter, Rect, Response, Role, Sense, StrokeKind, Ui, WidgetInfo,
    vec2,
};
use unpan_engine::SLOTS;

use super::place::Place;
use super::slots::{self, EFFECTS, Slot};
use super::{Tab, ducking, starts};
use crate::edits::Edits;
use crate::layout::Cut;
use crate::live::Live;
use crate::modes;
use crate::theme::{self, Type};
use crate::widgets::{Button, Icon, control_menu, focus_ring, menu, menu_heading, menu_item, tooltip, words};

const GAP: f32 = 3.0;
const WIDEST_TAB: f32 = 110.0;

pub fn show(ui: &Ui, rect: Rect, edits: &mut Edits, live: &Live, selected: &mut Tab) {
    theme::well(ui.painter(), rect);
    let mut rest = rect.shrink(GAP);
    let mode = (&*words::choice(&modes::chosen(edits)), theme::SOFT);
    if fixed_tab(ui, rest.cut_left(80.0), "Separation", mode, *selected == Tab::Separation) {
        *selected = Tab::Separation;
    }
    rest.cut_left(GAP);
    let (state, ink) = ducking::summary(edits, live);
    if fixed_tab(ui, rest.cut_left(66.0), "Ducking", (&state, ink), *selected == Tab::Ducking) {
        *selected = Tab::Ducking;
    }
    Icon::Next.paint(ui.painter(), rest.cut_left(14.0).center(), theme::FAINT);

    let mut order = slots::in_order(edits);
    let pitch = ((rest.width() + GAP) / (order.len() + 1).min(SLOTS) as f32).min(WIDEST_TAB).floor();
    let place = |x: f32| Rect::from_min_size(rest.min + vec2(x, 0.0), vec2(pitch - GAP, rest.height()));
    let respond = |(index, slot): (usize, &Slot)| {
        (*slot, ui.interact(place(index as f32 * pitch), Id::unique(("tab", slot)), Sense::click_and_drag()))
    };
    let mut tabs: Vec<(Slot, Response)> = order.iter().enumerate().map(respond).collect();

    // The others make way while a tab is dragged. The parameters move only once, when it is dropped.
    let mut held = None;
    for (index, (slot, response)) in tabs.iter().enumerate() {
        if response.clicked() || response.drag_started() {
            *selected = Tab::Effect(*slot);
        }
        if let Some(x) = carried_to(ui, response, index as f32 * pitch, pitch) {
            let x = x.clamp(0.0, (order.len() - 1) as f32 * pitch);
            order.retain(|other| other != slot);
            order.insert((x / pitch).round() as usize, *slot);
            if response.dragged() { held = Some((*slot, x)) } else { slots::reorder(edits, &order) }
        }
    }

    tabs.sort_by_key(|(_, response)| response.dragged());
    for (slot, response) in &tabs {
        let home = order.iter().position(|other| other == slot).unwrap_or(0) as f32 * pitch;
        let (x, seconds) = held.filter(|(held, _)| held == slot).map_or((home, 0.1), |(_, x)| (x, 0.0));
        let x = ui.ctx().animate_value_with_time(response.id, x, seconds).round();
        effect_tab(ui, place(x), response, edits, *slot, *selected == Tab::Effect(*slot));
    }
    if order.len() < SLOTS {
        add_button(ui, place(order.len() as f32 * pitch), edits, selected);
    }
    // The large equaliser offers them itself while it is empty.
    if !(order.is_empty() && *edits.large_eq()) {
        rest.cut_left((order.len() + 1) as f32 * pitch);
        starts::in_row(ui, rest.shrink2(vec2(GAP, 6.0)), edits, selected);
    }
}

/// Where a drag, or an arrow key with Alt, takes a tab that lies at `home`.
fn carried_to(ui: &Ui, tab: &Response, home: f32, pitch: f32) -> Option<f32> {
    if let Some(moved) = tab.total_drag_delta() {
        ui.data_mut(|data| data.insert_temp(tab.id, moved.x));
    }
    if tab.dragged() || tab.drag_stopped() {
        return ui.data(|data| data.get_temp::<f32>(tab.id)).map(|moved| home + moved);
    }
    let pressed = |key| tab.has_focus() && ui.input_mut(|input| input.consume_key(Modifiers::ALT, key));
    [(Key::ArrowLeft, -pitch), (Key::ArrowRight, pitch)]
        .into_iter()
        .find(|(key, _)| pressed(*key))
        .map(|(_, by)| home + by)
}

/// The tab of a step that is always there, with its state under its name. Returns whether it was clicked.
pub fn fixed_tab(ui: &Ui, rect: Rect, name: &str, (state, ink): (&str, Color32), is_selected: bool) -> bool {
    let response = ui.interact(rect, Id::unique(("tab", name)), Sense::click());
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(state.to_owned()),
        ..WidgetInfo::selected(Role::Tab, true, is_selected, name)
    });
    let [title, under] = face(ui, rect, &response, is_selected, theme::CENTER);
    Type::Body.within(ui.painter(), title, Align2::CENTER_CENTER, name, theme::TEXT);
    Type::Tiny.within(ui.painter(), under, Align2::CENTER_CENTER, state, ink);
    response.clicked()
}

fn effect_tab(ui: &Ui, rect: Rect, response: &Response, edits: &mut Edits, slot: Slot, is_selected: bool) {
    let (settings, id) = (slot.settings(edits), slot.effect_id(edits));
    let name = format!("FX{} {}", slot.0 + 1, words::choice(&id));
    response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_selected, &name));
    let number = slot.0 + 1;
    let help = format!(
        "Its lanes in the host start with FX{number}. Drag to reorder. Effects on the stems always run before the others."
    );
    tooltip(response, &name, &help);
    control_menu(response, edits, &[slot.param("position")]);

    let (channel, color) = (slot.place(edits).name(&edits.settings()), slot.color(edits));
    let [title, under] = face(ui, rect, response, is_selected, color);
    let mut painter = ui.painter().clone();
    painter.set_opacity(if settings.on { 1.0 } else { 0.35 });
    numbered_title(&painter, title, number, &id);
    badge(&painter, under, channel, color);
}

/// The slot's number and the effect's name, in the longest form that fits.
fn numbered_title(painter: &Painter, rect: Rect, number: usize, effect_id: &str) {
    let (tag, style) = if rect.width() < 70.0 {
        (format!("{number} "), Type::Label)
    } else {
        (format!("FX{number} "), Type::Body)
    };
    let width = |name: &str| Type::Tiny.width(painter, &tag) + style.width(painter, name);
    let long = words::choice(effect_id);
    let short = EFFECTS.iter().find(|(id, ..)| *id == effect_id).map_or("", |(_, short, _)| short);
    let name = if width(&long) + 6.0 <= rect.width() { &long } else { short };
    let start = rect.center() - vec2(width(name) / 2.0, 0.0);
    let tag = Type::Tiny.at(painter, start + vec2(0.0, 1.0), Align2::LEFT_CENTER, &tag, theme::SOFT);
    style.at(painter, start + vec2(tag.width(), 0.0), Align2::LEFT_CENTER, name, theme::TEXT);
}

/// Returns the two lines.
fn face(ui: &Ui, rect: Rect, response: &Response, is_selected: bool, color: Color32) -> [Rect; 2] {
    let fill = if is_selected || response.hovered() { theme::RAISED } else { theme::CARD };
    let outline = color.gamma_multiply(if is_selected { 0.7 } else { 0.0 });
    ui.painter().rect(rect, theme::CONTROL_RADIUS - 1.0, fill, (1.0, outline), StrokeKind::Inside);
    focus_ring(ui, response, rect);
    let mut rest = rect.middle(vec2(rect.width() - 4.0, 32.0));
    [rest.cut_top(17.0), rest]
}

fn badge(painter: &Painter, rect: Rect, text: &str, color: Color32) {
    let pill = rect.middle(vec2((Type::Tiny.width(painter, text) + 12.0).round(), 13.0));
    painter.rect_filled(pill, 6.5, color.gamma_multiply(0.18));
    Type::Tiny.at(painter, pill.center(), Align2::CENTER_CENTER, text, color);
}

fn add_button(ui: &Ui, rect: Rect, edits: &mut Edits, selected: &mut Tab) {
    let button = Button::new("Add effect").flat();
    let button = if rect.width() > 96.0 { button.icon(Icon::Plus) } else { button.only_icon(Icon::Plus) };
    menu(&button.show(ui, rect.shrink2(vec2(0.0, 3.0))), 140.0, |ui| {
        // A chain grows on the channel that is being worked on.
        let place = match *selected {
            Tab::Effect(slot) => slot.place(edits),
            _ => Place::STEREO,
        };
        menu_heading(ui, &format!("On {}", place.name(&edits.settings())));
        for (id, _, help) in EFFECTS {
            let item = menu_item(ui, &words::choice(id), false, theme::TEXT);
            tooltip(&item, &words::choice(id), help);
            if item.clicked() {
                *selected = slots::add(edits, id, place).map_or(*selected, Tab::Effect);
            }
        }
        starts::in_menu(ui, edits, selected);
    });
}
