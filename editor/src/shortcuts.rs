//! The two things that most people come for, one click each.
//!
//! A second click puts back only the fader. A host that records that fader's lane plays it back with all else as
//! the last click left it, so the mode and the tuning must stay what they were while the button was on.

use egui::{Rect, Ui};
use unpan_controls::{Preset, Values, factory_preset, params};
use unpan_engine::{Settings, Stem};

use super::edits::{Edits, is_bypass};
use super::layout::{Cut, GAP};
use super::session::WayBack;
use super::widgets::{Button, Icon};
use super::{param, stem, theme};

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
        shortcut.show(ui, rect.shrink(10.0).column(index, 2, GAP), edits);
    }
}

pub fn remove_vocal(ui: &Ui, rect: Rect, edits: &mut Edits) {
    SHORTCUTS[0].show(ui, rect, edits);
}

impl Shortcut {
    fn show(&self, ui: &Ui, rect: Rect, edits: &mut Edits) {
        let button = Button::new(self.name).icon(self.icon).help(self.help).color(theme::CENTER);
        if button.lit(self.is_on(&edits.settings())).show(ui, rect).clicked() {
            self.press(edits);
        }
    }

    fn is_on(&self, settings: &Settings) -> bool {
        let mut settings = *settings;
        if !self.heard[1] {
            // An instrument's solo silences the voice too, but is not this button's to undo.
            [settings.drums.solo, settings.bass.solo, settings.other.solo] = [false; 3];
        }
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
        if self.heard[1] {
            Stem::BY_INSTRUMENT.into_iter().for_each(|stem| values.set(stem::control(stem, "solo"), 0.0));
        }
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
    for (stem, heard) in Stem::BY_POSITION.into_iter().zip(heard) {
        values.set(stem::control(stem, "solo"), 0.0);
        if !heard {
            continue;
        }
        values.set(stem::control(stem, "mute"), 0.0);
        let group = (stem != Stem::Center).then(|| param("sides_gain"));
        for fader in [stem::control(stem, "gain")].into_iter().chain(group) {
            if values.get(fader) == fader.bounds().0 {
                values.set(fader, fader.default);
            }
        }
    }
}
