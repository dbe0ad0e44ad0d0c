//! One effect's panel: what every slot has on the left, then a picture, then the effect's own controls.

use egui::{Align2, Color32, Rect, Ui, vec2};
use unpan_controls::Kind;
use unpan_engine::{ChannelMode, DelaySync, EffectType, FirShape, SlotSettings};

use super::slots::{self, Slot};
use super::{compressor, eq, pictures};
use crate::editor::edits::Edits;
use crate::editor::layout::{CONTROL_HEIGHT, Cut, GAP, PADDING, section};
use crate::editor::live::Live;
use crate::editor::theme::{self, Type};
use crate::editor::widgets::{Button, Icon, Knob, dropdown, number_box, switch, words};

const KNOB_WIDTH: f32 = 68.0;
const CHOICE_WIDTH: f32 = 116.0;

pub fn show(ui: &mut Ui, mut rect: Rect, edits: &mut Edits, live: &Live, slot: Slot, eq_band: &mut usize) {
    let settings = slot.settings(edits);
    let (_, color) = slots::badge(settings.channel);
    common(ui, rect.cut_left(CHOICE_WIDTH), edits, slot, color);
    if slot.settings(edits).effect != settings.effect {
        // It was removed or replaced just now.
        return ui.ctx().request_repaint();
    }
    rect.cut_left(PADDING);

    let ui = &mut section(ui, true);
    ui.set_opacity(if settings.on { 1.0 } else { 0.45 });
    let mut controls = |choices: &[&str], knobs: &[&str]| {
        let mut own = OwnControls { ui: &mut *ui, edits: &mut *edits, slot, settings: &settings, color };
        own.show(&mut rect, choices, knobs)
    };
    match settings.effect {
        EffectType::Fir => controls(&["shape", "length"], &["low", "high"]),
        EffectType::Saturation => controls(&["curve", "compensate"], &["drive", "asymmetry"]),
        EffectType::Compressor => {
            controls(&[], &["threshold", "ratio", "knee", "makeup", "attack", "release", "link"])
        }
        EffectType::Delay => controls(&["sync"], &["time", "feedback", "offset", "damping"]),
        EffectType::Reverb => controls(&[], &["decay", "size", "predelay", "brightness", "width"]),
        EffectType::Amp => controls(&["polarity", "swap"], &["gain", "pan"]),
        _ => {}
    }

    let painter = &ui.painter_at(rect);
    match settings.effect {
        EffectType::Eq => eq::show(ui, rect, edits, live, slot, eq_band, color),
        EffectType::Fir => pictures::fir(painter, rect, &settings.fir, live, color),
        EffectType::Saturation => pictures::saturation(painter, rect, &settings.saturation, color),
        EffectType::Compressor => compressor::show(ui, rect, &settings.compressor, live, color),
        EffectType::Delay => pictures::delay(painter, rect, &settings.delay, color),
        EffectType::Reverb => pictures::reverb(painter, rect, &settings.reverb, color),
        _ => pictures::output(painter, rect, live, color),
    }
}

fn common(ui: &mut Ui, mut rect: Rect, edits: &mut Edits, slot: Slot, color: Color32) {
    let buttons = rect.cut_bottom(CONTROL_HEIGHT);
    let on = slot.param("on");
    Button::new(&on.name).only_icon(Icon::Power).color(color).toggle(
        ui,
        buttons.column(0, 2, 4.0),
        edits,
        on,
    );
    if Button::new("Remove effect").only_icon(Icon::Cross).show(ui, buttons.column(1, 2, 4.0)).clicked() {
        slot.remove(edits);
    }

    let is_an_effect = |index: usize| (index > 0).then_some(theme::TEXT);
    dropdown(ui, rect.cut_top(CONTROL_HEIGHT), edits, slot.param("type"), is_an_effect);
    rect.cut_top(GAP);
    let (channel, settings) = (slot.param("channel"), edits.settings());
    dropdown(ui, labelled(ui, &mut rect, "Acts on"), edits, channel, |index| {
        let mut settings = settings;
        channel.apply(&mut settings, index as f32);
        Some(slots::badge(settings.slots[slot.0].channel).1)
    });
    number_box(ui, rect.cut_top(CONTROL_HEIGHT), edits, slot.param("wet"), "Wet", color);
}

/// Cuts a label and the room for a control under it off the top of `column`.
fn labelled(ui: &Ui, column: &mut Rect, label: &str) -> Rect {
    Type::Label.within(ui.painter(), column.cut_top(18.0), Align2::LEFT_TOP, label, theme::SOFT);
    let control = column.cut_top(CONTROL_HEIGHT);
    column.cut_top(GAP);
    control
}

struct OwnControls<'a> {
    ui: &'a mut Ui,
    edits: &'a mut Edits,
    slot: Slot,
    settings: &'a SlotSettings,
    color: Color32,
}

impl OwnControls<'_> {
    /// Cuts a column of choices and two rows of knobs off the right of `rect`.
    fn show(&mut self, rect: &mut Rect, choices: &[&str], knobs: &[&str]) {
        let effect = self.slot.effect_id(self.edits);
        let param = |name: &str| self.slot.param(&format!("{effect}_{name}"));

        let mut column = rect.cut_right(if choices.is_empty() { 0.0 } else { CHOICE_WIDTH });
        for name in choices {
            let ui = section(self.ui, has_effect(self.settings, name));
            if param(name).kind == Kind::Switch {
                switch(
                    &ui,
                    column.cut_top(CONTROL_HEIGHT),
                    self.edits,
                    param(name),
                    &words::choice(name),
                    self.color,
                );
            } else {
                dropdown(
                    &ui,
                    labelled(&ui, &mut column, &words::choice(name)),
                    self.edits,
                    param(name),
                    |_| Some(theme::TEXT),
                );
            }
        }
        rect.cut_right(if choices.is_empty() { 0.0 } else { GAP });

        let columns = knobs.len().div_ceil(2);
        let grid = rect.cut_right(KNOB_WIDTH * columns as f32);
        for (index, name) in knobs.iter().enumerate() {
            let height = (grid.height() / 2.0).floor() - 2.0;
            let corner =
                vec2((index % columns) as f32 * KNOB_WIDTH, (index / columns) as f32 * (height + 4.0));
            let cell = Rect::from_min_size(grid.min + corner, vec2(KNOB_WIDTH, height));
            let ui = &mut section(self.ui, has_effect(self.settings, name));
            Knob::new(param(name), &words::choice(name), self.color).show(ui, cell, self.edits);
        }
        rect.cut_right(GAP);
    }
}

/// Whether the control of this name does anything, given the slot's other controls.
fn has_effect(slot: &SlotSettings, name: &str) -> bool {
    let is_one_channel =
        matches!(slot.channel, ChannelMode::Left | ChannelMode::Right | ChannelMode::Mid | ChannelMode::Side);
    match name {
        "low" => slot.fir.shape != FirShape::LowPass,
        "high" => slot.fir.shape != FirShape::HighPass,
        "time" => slot.delay.sync == DelaySync::Off,
        "link" | "offset" | "width" | "pan" | "swap" => !is_one_channel,
        _ => true,
    }
}
