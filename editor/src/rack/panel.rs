//! One effect's panel: what every slot has on the left, then a picture, then the effect's own controls.

use egui::{Align2, Color32, Rect, Ui, vec2};
use unpan_controls::Kind;
use unpan_engine::EffectType;

use super::eq::Equalizer;
use super::place::Place;
use super::slots::Slot;
use super::{compressor, pictures};
use crate::edits::Edits;
use crate::layout::{CONTROL_HEIGHT, Cut, GAP, PADDING, section};
use crate::live::Live;
use crate::theme::{self, Type};
use crate::widgets::{
    Button, Icon, Knob, acting, control_menu, dropdown, list_button, menu, menu_heading, menu_item, steps,
    switch, words,
};

const COMMON_WIDTH: f32 = 116.0;
const KNOB_WIDTH: f32 = 66.0;
const CHOICES_WIDTH: f32 = 160.0;

pub fn show(
    ui: &mut Ui,
    mut rect: Rect,
    edits: &mut Edits,
    live: &Live,
    slot: Slot,
    equalizer: &mut Equalizer,
) {
    let settings = slot.settings(edits);
    let color = slot.color(edits);
    common(ui, rect.cut_left(COMMON_WIDTH), edits, slot, color);
    if slot.settings(edits).effect != settings.effect {
        // It was removed or replaced just now.
        return ui.ctx().request_repaint();
    }
    rect.cut_left(PADDING);

    let ui = &mut section(ui, true);
    ui.set_opacity(if settings.on { 1.0 } else { 0.45 });
    let mut controls = |choices: &[&str], knobs: &[&str]| {
        let mut own = OwnControls { ui: &mut *ui, edits: &mut *edits, slot, color };
        own.show(&mut rect, choices, knobs)
    };
    match settings.effect {
        EffectType::Fir => controls(&["shape", "length"], &["low", "high"]),
        EffectType::Saturation => controls(&["curve", "compensate"], &["drive", "asymmetry"]),
        EffectType::Compressor => {
            controls(&[], &["threshold", "ratio", "knee", "makeup", "attack", "release", "link"])
        }
        EffectType::Delay => controls(&["sync"], &["time", "feedback", "damping", "offset"]),
        EffectType::Reverb => controls(&[], &["decay", "size", "predelay", "brightness", "width"]),
        EffectType::Amp => controls(&["polarity", "swap"], &["gain", "pan"]),
        _ => {}
    }

    let painter = &ui.painter_at(rect);
    match settings.effect {
        EffectType::Eq => equalizer.show_panel(ui, rect, edits, live, slot),
        EffectType::Fir => pictures::fir(painter, rect, &settings.fir, live, color),
        EffectType::Saturation => pictures::saturation(painter, rect, &settings.saturation, color),
        EffectType::Compressor => compressor::show(ui, rect, &settings.compressor, live, color),
        EffectType::Delay => pictures::delay(painter, rect, &settings.delay, color),
        EffectType::Reverb => pictures::reverb(painter, rect, &settings.reverb, color),
        _ => pictures::output(painter, rect, live, color),
    }
}

fn common(ui: &mut Ui, mut rect: Rect, edits: &mut Edits, slot: Slot, color: Color32) {
    let mut buttons = rect.cut_bottom(CONTROL_HEIGHT);
    let on = slot.param("on");
    Button::new(&on.name).only_icon(Icon::Power).color(color).toggle(ui, buttons.cut_left(40.0), edits, on);
    buttons.cut_left(4.0);
    if Button::new("Remove effect").text("Remove").show(ui, buttons).clicked() {
        slot.remove(edits);
    }

    let is_an_effect = |index: usize| (index > 0).then_some(theme::TEXT);
    dropdown(ui, rect.cut_top(CONTROL_HEIGHT), edits, slot.param("type"), is_an_effect);
    rect.cut_top(GAP);
    Type::Label.within(ui.painter(), rect.cut_top(18.0), Align2::LEFT_TOP, "Acts on", theme::SOFT);
    place_list(ui, rect.cut_top(CONTROL_HEIGHT), edits, slot);
    rect.cut_top(GAP);
    Knob::new(slot.param("wet"), "Wet", color).show_as_box(ui, rect.cut_top(CONTROL_HEIGHT), edits);
}

/// One list for the slot's channel and its instrument.
fn place_list(ui: &Ui, rect: Rect, edits: &mut Edits, slot: Slot) {
    let (settings, chosen, places) = (edits.settings(), slot.place(edits), Place::all().collect::<Vec<_>>());
    let response = list_button(ui, rect, slot.param("channel"), chosen.name(&settings), chosen.color());
    control_menu(&response, edits, &[slot.param("channel"), slot.param("instrument")]);
    // Up is towards the top of the list.
    let row = places.iter().position(|place| *place == chosen).unwrap_or(0) as f32;
    let mut picked = places[((row - steps(ui, &response).round()) as usize).min(places.len() - 1)];
    menu(&response, 130.0, |ui| {
        for (heading, is_a_stem) in [("Channels", false), ("Stems", true)] {
            menu_heading(ui, heading);
            for place in places.iter().filter(|place| place.is_a_stem() == is_a_stem) {
                if menu_item(ui, place.name(&settings), *place == chosen, place.color()).clicked() {
                    picked = *place;
                }
            }
        }
    });
    if picked != chosen {
        let (name, id) = picked.setting();
        edits.choose(slot.param(name), id);
        if name == "channel" {
            edits.reset(&[slot.param("instrument")]);
        }
    }
}

struct OwnControls<'a> {
    ui: &'a mut Ui,
    edits: &'a mut Edits,
    slot: Slot,
    color: Color32,
}

impl OwnControls<'_> {
    /// Cuts its room off the right of `rect`: a row of knobs over the choices, or two rows if there are none.
    fn show(&mut self, rect: &mut Rect, choices: &[&str], knobs: &[&str]) {
        let effect = self.slot.effect_id(self.edits);
        let param = |name: &str| self.slot.param(&format!("{effect}_{name}"));
        let rows = if choices.is_empty() { 2 } else { 1 };
        let columns = knobs.len().div_ceil(rows);
        let mut grid = rect.cut_right((KNOB_WIDTH * columns as f32).max(CHOICES_WIDTH));
        rect.cut_right(PADDING);

        for name in choices.iter().rev() {
            let mut line = grid.cut_bottom(CONTROL_HEIGHT).middle(vec2(CHOICES_WIDTH, CONTROL_HEIGHT));
            grid.cut_bottom(6.0);
            let (ui, label) = (acting(self.ui, self.edits, param(name)), words::choice(name));
            if param(name).kind == Kind::Switch {
                switch(&ui, line, self.edits, param(name), &label, self.color);
            } else {
                Type::Label.within(
                    ui.painter(),
                    line.cut_left(50.0),
                    Align2::LEFT_CENTER,
                    &label,
                    theme::SOFT,
                );
                dropdown(&ui, line, self.edits, param(name), |_| Some(theme::TEXT));
            }
        }

        let height = ((grid.height() + GAP) / rows as f32).floor() - GAP;
        for names in knobs.chunks(columns) {
            let row = grid.cut_top(height);
            grid.cut_top(GAP);
            for (index, name) in names.iter().enumerate() {
                let cell = row.column(index, columns, 0.0);
                Knob::new(param(name), &words::choice(name), self.color).show(self.ui, cell, self.edits);
            }
        }
    }
}
