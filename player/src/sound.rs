//! What is done to a song: the parameters, the key and the speed.

use std::sync::{Arc, Mutex};

use unpan_controls::{Param, Values, factory_preset, find};
use unpan_editor::Host;
use unpan_stretch::Change;

use crate::locked;

#[derive(Clone, Debug, PartialEq)]
pub struct Sound {
    pub values: Values,
    pub change: Change,
}

impl Default for Sound {
    /// The song as it is, with its four stems at hand.
    fn default() -> Self {
        let mut sound = Self { values: Values::default(), change: Change::NONE };
        sound.use_stems();
        sound
    }
}

impl Sound {
    pub fn karaoke() -> Self {
        let values = factory_preset("karaoke").expect("a factory preset").values.clone();
        Self { values, change: Change::NONE }
    }

    pub fn removes_vocal(&self) -> bool {
        let settings = self.values.settings();
        let [left, center, right] = settings.stem_gains();
        settings.separates_voice() && center == 0.0 && left + right > 0.0
    }

    /// Takes the vocal out, or brings it back.
    pub fn switch_vocal(&mut self) {
        self.choose("center_gain", if self.removes_vocal() { "0" } else { "-inf" });
        self.choose("center_mute", "off");
        self.choose("center_solo", "off");
        self.use_stems();
    }

    /// Separates by instrument, and not by position.
    pub(crate) fn use_stems(&mut self) {
        self.choose("mode", "adaptive");
        self.choose("target", "voice");
    }

    /// For an id and a choice that are written in this crate's source.
    pub(crate) fn choose(&mut self, id: &str, choice: &str) {
        self.values.set_text(id, choice).expect("a choice of the table");
    }
}

/// The sound that plays now. The window sets it, and the rendering thread follows.
#[derive(Clone, Default)]
pub struct Controls(Arc<Mutex<Sound>>);

impl Controls {
    pub fn get(&self) -> Sound {
        locked(&self.0).clone()
    }

    pub fn edit(&self, edit: impl FnOnce(&mut Sound)) {
        let mut sound = locked(&self.0);
        edit(&mut sound);
        sound.change = sound.change.clamped();
    }
}

impl Host for Controls {
    fn value(&self, param: &Param) -> f32 {
        locked(&self.0).values.get(param)
    }

    fn set(&self, param: &Param, value: f32) {
        locked(&self.0).values.set(param, value);
    }
}

/// What the command line asks for. It goes before what is remembered.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    pub preset: Option<Values>,
    pub settings: Vec<(usize, f32)>,
    pub semitones: Option<f32>,
    pub speed_percent: Option<f32>,
}

impl Overrides {
    /// Takes `ID=VALUE`.
    pub fn add_setting(&mut self, pair: &str) -> anyhow::Result<()> {
        let Some((id, text)) = pair.split_once('=') else {
            anyhow::bail!("--set takes ID=VALUE, like center_gain=-6, not {pair:?}");
        };
        let param = find(id)?;
        self.settings.push((param.index, param.parse(text)?));
        Ok(())
    }

    pub fn applied_to(&self, sound: Sound) -> Sound {
        let mut values = self.preset.clone().unwrap_or(sound.values);
        for (index, value) in &self.settings {
            values.set(&unpan_controls::params()[*index], *value);
        }
        let change = Change {
            semitones: self.semitones.unwrap_or(sound.change.semitones),
            speed_percent: self.speed_percent.unwrap_or(sound.change.speed_percent),
        };
        Sound { values, change }
    }
}
