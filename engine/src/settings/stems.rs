//! The stems, and what their faders, mutes and solos come to.

use super::{Mode, Settings};
use crate::dsp::fader_gain;

/// A stereo part of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stem {
    Left,
    /// The vocals, while [`Settings::separates_voice`].
    Center,
    Right,
    /// Silent unless [`Settings::separates_voice`].
    Drums,
    /// The same.
    Bass,
    /// What Center, Drums and Bass leave.
    Other,
}

impl Stem {
    /// Three stems that add up to the input.
    pub const BY_POSITION: [Self; 3] = [Self::Left, Self::Center, Self::Right];
    /// Four stems that add up to the input.
    pub const BY_INSTRUMENT: [Self; 4] = [Self::Center, Self::Drums, Self::Bass, Self::Other];
    pub(crate) const INSTRUMENTS: [Self; 3] = [Self::Drums, Self::Bass, Self::Other];
    pub(crate) const COUNT: usize = 6;
}

/// The stems into which all that is not the voice splits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Instrument {
    Drums,
    Bass,
    Other,
}

impl Instrument {
    pub fn stem(self) -> Stem {
        Stem::INSTRUMENTS[self as usize]
    }
}

/// One stem's fader and buttons.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Strip {
    /// Up to +24; negative infinity is silence.
    pub gain_db: f32,
    pub mute: bool,
    /// While any stem is soloed, the others are silent.
    pub solo: bool,
}

impl Strip {
    fn gain(self, is_left_out: bool) -> f32 {
        if self.mute || (is_left_out && !self.solo) { 0.0 } else { fader_gain(self.gain_db) }
    }
}

impl Settings {
    pub fn strip(&self, stem: Stem) -> Strip {
        match stem {
            Stem::Left => self.left,
            Stem::Center => self.center,
            Stem::Right => self.right,
            Stem::Drums => self.drums,
            Stem::Bass => self.bass,
            Stem::Other => self.other,
        }
    }

    /// What the faders, mutes and solos do to Left, Center and Right, as linear gains.
    pub fn stem_gains(&self) -> [f32; 3] {
        if self.mode == Mode::Chain {
            return [1.0; 3];
        }
        let (side_solo, instrument_solo) = (self.left.solo || self.right.solo, self.solos_an_instrument());
        // An instrument is heard through Left and Right, so its solo keeps them open.
        let sides_are_out = side_solo || (self.center.solo && !instrument_solo);
        let side = |strip: Strip| strip.gain(sides_are_out) * fader_gain(self.sides_gain_db);
        [side(self.left), self.center.gain(side_solo || instrument_solo), side(self.right)]
    }

    /// The same for any one stem. An instrument also passes through Left and Right, of which the louder counts.
    pub fn stem_gain(&self, stem: Stem) -> f32 {
        let ([left, center, right], [drums, bass, other, _]) = (self.stem_gains(), self.instrument_gains());
        match stem {
            Stem::Left => left,
            Stem::Center => center,
            Stem::Right => right,
            Stem::Drums => drums * left.max(right),
            Stem::Bass => bass * left.max(right),
            Stem::Other => other * left.max(right),
        }
    }

    /// The gains of Drums, of Bass, and of Other inside and outside its focus.
    pub(crate) fn instrument_gains(&self) -> [f32; 4] {
        if !self.separates_voice() {
            return [1.0; 4];
        }
        let any_solo = self.solos_an_instrument();
        [self.drums, self.bass, self.other, Strip::default()].map(|strip| strip.gain(any_solo))
    }

    fn solos_an_instrument(&self) -> bool {
        self.separates_voice() && (self.drums.solo || self.bass.solo || self.other.solo)
    }
}
