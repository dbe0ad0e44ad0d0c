//! The two things that most people come for, one click each.

use egui::{Rect, Ui};
use unpan_controls::{Param, Preset, Values, factory_preset, params};

use super::edits::{Edits, is_bypass};
use super::layout::{Cut, GAP};
use super::session::WayBack;
use super::widgets::{Button, Icon};
use super::{param, theme};

const STEMS: [&str; 3] = ["left", "center", "right"];

struct Shortcut {
    name: &'static str,
    help: &'static str,
    icon: Icon,
    preset: &'static str,
    /// Whether Left, Center and Right are heard while it is on.
    heard: [bool; 3],
}

const SHORTCUTS: [Shortcut; 2] = [
    Shortcut {
        name: "Remove vocal",
        help: "Takes the singing out, wherever it is panned. Click again to put back what was there.",
        icon: Icon::NoMicrophone,
        preset: "karaoke",
        heard: [true, false, true],
    },
    Shortcut {
        name: "Isolate vocal",
        help: "Keeps only the singing, with its effects. Click again to put back what was there.",
        icon: Icon::Microphone,
        preset: "isolate-vocal",
        heard: [false, true, false],
    },
];

pub fn show(ui: &Ui, rect: Rect, edits: &mut Edits) {
    theme::card(ui.painter(), rect);
    for (index, shortcut) in SHORTCUTS.iter().enumerate() {
        let button = Button::new(shortcut.name).icon(shortcut.icon).help(shortcut.help).color(theme::CENTER);
        if button.lit(shortcut.is_on(edits)).show(ui, rect.shrink(10.0).column(index, 2, GAP)).clicked() {
            shortcut.press(edits);
        }
    }
}

impl Shortcut {
    fn is_on(&self, edits: &Edits) -> bool {
        let settings = edits.settings();
        settings.separates_voice() && settings.stem_gains().map(|gain| gain > 0.0) == self.heard
    }

    /// Works out the whole result first, so that the host hears of nothing in between.
    fn press(&self, edits: &mut Edits) {
        let Some(preset) = factory_preset(self.preset) else { return };
        let (mut values, mut name) = match SHORTCUTS.iter().find(|shortcut| shortcut.is_on(edits)) {
            Some(lit) => lit.switched_off(edits),
            None => (edits.values().clone(), edits.preset_name()),
        };
        if !self.is_on(edits) {
            let after = self.switched_on(&values, preset);
            let is_preset = params().iter().all(|p| is_bypass(p) || after.get(p) == preset.values.get(p));
            *edits.way_back() =
                Some(WayBack { before: values, after: after.clone(), preset_before: name.clone() });
            values = after;
            if is_preset {
                name.clone_from(&preset.name);
            }
        }
        edits.set_all(&values, |_| true);
        edits.set_preset_name(&name);
    }

    /// The preset's tuning goes only to controls that the user has left at their default.
    fn switched_on(&self, before: &Values, preset: &Preset) -> Values {
        let mut values = before.clone();
        for (param, value) in preset.values.changed() {
            if param.group == "Stems" || before.get(param) == param.default {
                values.set(param, value);
            }
        }
        values.set(param("mode"), preset.values.get(param("mode")));
        make_heard(&mut values, self.heard);
        values
    }

    /// The values and the preset's name. What was tuned while it was on stays.
    fn switched_off(&self, edits: &mut Edits) -> (Values, String) {
        let (now, name) = (edits.values().clone(), edits.preset_name());
        let is_own =
            |way_back: &WayBack| way_back.after.settings().stem_gains().map(|gain| gain > 0.0) == self.heard;
        let Some(WayBack { before, after, preset_before }) =
            edits.way_back().as_ref().filter(|way| is_own(way))
        else {
            // A preset, a project or the faders switched it on, so all that can come back is the stems.
            let mut values = now;
            make_heard(&mut values, [true; 3]);
            return (values, name);
        };
        let untouched = |param: &Param| now.get(param) == after.get(param);
        (
            Values::from_fn(|param| if untouched(param) { before.get(param) } else { now.get(param) }),
            preset_before.clone(),
        )
    }
}

/// Lifts whatever silences the stems that are to be `heard`. Faders that are up stay where they are.
fn make_heard(values: &mut Values, heard: [bool; 3]) {
    for (stem, heard) in STEMS.into_iter().zip(heard) {
        values.set(param(&format!("{stem}_solo")), 0.0);
        if !heard {
            continue;
        }
        values.set(param(&format!("{stem}_mute")), 0.0);
        let group = (stem != "center").then_some("sides");
        for fader in [stem].into_iter().chain(group).map(|name| param(&format!("{name}_gain"))) {
            if values.get(fader) == fader.bounds().0 {
                values.set(fader, fader.default);
            }
        }
    }
}
