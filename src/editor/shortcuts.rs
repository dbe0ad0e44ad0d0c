//! The two things that most people come for, one click each.

use egui::{Rect, Ui};
use unpan_controls::{Param, Values, factory_preset, params};

use super::edits::Edits;
use super::layout::{Cut, GAP};
use super::theme;
use super::widgets::{Button, Icon};

pub fn show(ui: &Ui, rect: Rect, edits: &mut Edits) {
    theme::card(ui.painter(), rect);
    let rect = rect.shrink(10.0);
    let is_heard = edits.settings().stem_gains().map(|gain| gain > 0.0);

    let remove = Button::new("Remove vocal").icon(Icon::NoMicrophone).prominent();
    let remove = remove.help(
        "Silences what sits in the middle, and keeps the bass and drums. Click again to bring it back.",
    );
    let isolate = Button::new("Isolate vocal").icon(Icon::Microphone);
    let isolate = isolate.help("Keeps only what sits in the middle. Click again to bring the rest back.");
    let shortcuts =
        [(remove, "karaoke", [true, false, true]), (isolate, "isolate-center", [false, true, false])];

    for (index, (button, preset, outcome)) in shortcuts.into_iter().enumerate() {
        let is_on = is_heard == outcome;
        if !button.color(theme::CENTER).lit(is_on).show(ui, rect.column(index, 2, GAP)).clicked() {
            continue;
        }
        let Some(preset) = factory_preset(preset) else { continue };
        if is_on {
            let is_set_by_preset = |param: &Param| preset.values.get(param) != param.default;
            edits.set_all(&Values::default(), |param| param.group == "Stems" || is_set_by_preset(param));
        } else {
            // The effects, the alignment, the latency and the output stay as the user has them.
            edits.set_all(&preset.values, |param| param.group == "Stems" || param.group == "Separation");
        }
        if params().iter().all(|param| edits.get(param) == preset.values.get(param)) {
            edits.set_preset_name(&preset.name);
        } else if is_on && edits.preset_name() == preset.name {
            edits.set_preset_name("");
        }
    }
}
