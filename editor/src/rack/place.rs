//! What an effect acts on: a channel, or an instrument in its place.

use egui::Color32;
use unpan_engine::{ChannelMode, Instrument, Settings, SlotSettings, Stem};

use crate::{stem, theme};

/// Each with its id, its name and its colour.
const CHANNELS: [(ChannelMode, &str, &str, Color32); 8] = [
    (ChannelMode::Stereo, "stereo", "Stereo", theme::NEUTRAL),
    (ChannelMode::Left, "left", "Left", theme::LEFT),
    (ChannelMode::Right, "right", "Right", theme::RIGHT),
    (ChannelMode::Mid, "mid", "Mid", theme::MID),
    (ChannelMode::Side, "side", "Side", theme::SIDE),
    (ChannelMode::MidSide, "mid-side", "M / S", theme::MID_SIDE),
    (ChannelMode::SidesStem, "sides-stem", "Sides", theme::SIDES),
    (ChannelMode::CenterStem, "center-stem", "Center", theme::CENTER),
];
const INSTRUMENTS: [(Instrument, &str); 3] =
    [(Instrument::Drums, "drums"), (Instrument::Bass, "bass"), (Instrument::Other, "other")];

/// Each holds a row of its table.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Channel(usize),
    Instrument(usize),
}

impl Place {
    pub const STEREO: Self = Self::Channel(0);

    /// In the order of a menu.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..CHANNELS.len()).map(Self::Channel).chain((0..INSTRUMENTS.len()).map(Self::Instrument))
    }

    pub fn channel(channel: ChannelMode) -> Self {
        Self::Channel(CHANNELS.iter().position(|(other, ..)| *other == channel).unwrap_or(0))
    }

    pub fn of(slot: &SlotSettings) -> Self {
        let row = INSTRUMENTS.iter().position(|(instrument, _)| Some(*instrument) == slot.instrument);
        row.map_or(Self::channel(slot.channel), Self::Instrument)
    }

    /// The slot's parameter that chooses it, and the choice's id.
    pub fn setting(self) -> (&'static str, &'static str) {
        match self {
            Self::Channel(row) => ("channel", CHANNELS[row].1),
            Self::Instrument(row) => ("instrument", INSTRUMENTS[row].1),
        }
    }

    pub fn is_a_stem(self) -> bool {
        matches!(self, Self::Instrument(_)) || self.setting().1.ends_with("stem")
    }

    pub fn name(self, settings: &Settings) -> &'static str {
        match self {
            Self::Channel(row) if CHANNELS[row].0 == ChannelMode::CenterStem => {
                stem::name(Stem::Center, settings)
            }
            Self::Channel(row) => CHANNELS[row].2,
            Self::Instrument(row) => stem::name(INSTRUMENTS[row].0.stem(), settings),
        }
    }

    pub fn color(self) -> Color32 {
        match self {
            Self::Channel(row) => CHANNELS[row].3,
            Self::Instrument(row) => stem::color(INSTRUMENTS[row].0.stem()),
        }
    }
}
