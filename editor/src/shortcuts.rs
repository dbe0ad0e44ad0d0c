//! The two things that most people come for, one click each.
//!
//! A second click puts back only the fader. A host that records that fader's lane plays it back with all else as
//! the last click left it, so the mode and the tuning must stay what they were while the button was on.

use egui::{Rect, Ui};
use unpan_controls::{Preset, Values, factory_preset, params};
use unpan_engine::Settings;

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
    /// The one that it pulls down.
    fader: &'static str,
    /// Whether Left, Center and Right are heard while it is on.
    heard: [bool; 3],
}

const SHORTCUTS: [Shortcut; 2] = [
    Shortcut {
        name: "Remove vocal",
        help: "Takes the singing out, wherever it is panned. Click again to bring it back.",
        icon: Icon::NoMicrophone,
        preset: "karaoke",
        fader: "center_gain",
        heard: [true, false, true],
    },
    Shortcut {
        name: "Isolate vocal",
        help: "Keeps only the singing, with its effects. Click again to bring the band back.",
        icon: Icon::Microphone,
        preset: "isolate-vocal",
        fader: "sides_gain",
        heard: [false, true, false],
    },
];

pub fn show(ui: &Ui, rect: Rect, edits: &mut Edits) {
    theme::card(ui.painter(), rect);
    for (index, shortcut) in SHORTCUTS.iter().enumerate() {
        let button = Button::new(shortcut.name).icon(shortcut.icon).help(shortcut.help).color(theme::CENTER);
        if button
            .lit(shortcut.is_on(&edits.settings()))
            .show(ui, rect.shrink(10.0).column(index, 2, GAP))
            .clicked()
        {
            shortcut.press(edits);
        }
    }
}

impl Shortcut {
    fn is_on(&self, settings: &Settings) -> bool {
        settings.separates_voice() && settings.stem_gains().map(|gain| gain > 0.0) == self.heard
    }

    /// Works out the whole result first, so that the host hears of nothing in between.
    fn press(&self, edits: &mut Edits) {
        let Some(preset) = factory_preset(self.preset) else { return };
        let settings = edits.settings();
        let (mut values, mut name) = match SHORTCUTS.iter().find(|shortcut| shortcut.is_on(&settings)) {
            Some(lit) => lit.switched_off(edits),
            None => (edits.values().clone(), edits.preset_name()),
        };
        let mut way_back = None;
        if !self.is_on(&settings) {
            let fader = param(self.fader);
            way_back = Some(WayBack { fader, gain_db: values.get(fader), preset: name.clone() });
            values = self.switched_on(&values, preset);
            if params().iter().all(|param| is_bypass(param) || values.get(param) == preset.values.get(param))
            {
                name.clone_from(&preset.name);
            }
        }
        edits.set_all(&values, |_| true);
        edits.set_preset_name(&name);
        edits.set_way_back(way_back);
    }

    /// The preset's tuning goes only to controls that the user has left at their default.
    fn switched_on(&self, before: &Values, preset: &Preset) -> Values {
        let mut values = before.clone();
        for (param, value) in preset.values.changed() {
            if param.id == self.fader || before.get(param) == param.default {
                values.set(param, value);
            }
        }
        values.set(param("mode"), preset.values.get(param("mode")));
        make_heard(&mut values, self.heard);
        values
    }

    /// The values and the preset's name.
    fn switched_off(&self, edits: &Edits) -> (Values, String) {
        let (mut values, mut name) = (edits.values().clone(), edits.preset_name());
        let fader = param(self.fader);
        let is_ours =
            |way_back: &&WayBack| way_back.fader.index == fader.index && edits.get(fader) == fader.bounds().0;
        if let Some(way_back) = edits.way_back().filter(is_ours) {
            values.set(fader, way_back.gain_db);
            name.clone_from(&way_back.preset);
        }
        if self.is_on(&values.settings()) {
            // A preset, a project or the mixer switched it on, so all that can come back is the stems.
            make_heard(&mut values, [true; 3]);
        }
        (values, name)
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
