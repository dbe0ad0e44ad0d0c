//! Which effect sits where.

use std::ops::Range;

use super::form::Form;
use crate::effects::Catalog;
use crate::{ChannelMode, EffectType, Instrument, SLOTS, Settings, SlotSettings};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    /// Six channels: two each of Drums, Bass and Other.
    Instruments,
    /// Four channels: Center's two, then the Sides' two.
    Stems,
    Bus,
}

impl Section {
    /// In running order.
    const ALL: [Self; 3] = [Self::Instruments, Self::Stems, Self::Bus];

    pub const fn channel_count(self) -> usize {
        match self {
            Self::Instruments => 6,
            Self::Stems => 4,
            Self::Bus => 2,
        }
    }
}

/// What a slot can change only while it is faded out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Placement {
    pub effect: EffectType,
    /// Stereo on an instrument.
    channel: ChannelMode,
    instrument: Option<Instrument>,
    /// In samples, whether the slot is on or off.
    pub latency: usize,
}

impl Placement {
    pub const EMPTY: Self =
        Self { effect: EffectType::Off, channel: ChannelMode::Stereo, instrument: None, latency: 0 };

    pub fn new(slot: &SlotSettings, catalog: &Catalog) -> Self {
        let channel = if slot.instrument.is_some() { ChannelMode::Stereo } else { slot.channel };
        Self { effect: slot.effect, channel, instrument: slot.instrument, latency: catalog.latency(slot) }
    }

    pub fn is_empty(self) -> bool {
        self.effect == EffectType::Off
    }

    pub fn section(self) -> Section {
        match self.channel {
            _ if self.instrument.is_some() => Section::Instruments,
            ChannelMode::CenterStem | ChannelMode::SidesStem => Section::Stems,
            _ => Section::Bus,
        }
    }

    pub fn form(self) -> Form {
        match self.channel {
            ChannelMode::Mid | ChannelMode::Side | ChannelMode::MidSide => Form::MidSide,
            _ => Form::LeftRight,
        }
    }

    /// The channels of its section that the effect acts on.
    pub fn channels(self) -> Range<usize> {
        if let Some(instrument) = self.instrument {
            return 2 * instrument as usize..2 * instrument as usize + 2;
        }
        match self.channel {
            ChannelMode::Stereo | ChannelMode::MidSide | ChannelMode::CenterStem => 0..2,
            ChannelMode::Left | ChannelMode::Mid => 0..1,
            ChannelMode::Right | ChannelMode::Side => 1..2,
            ChannelMode::SidesStem => 2..4,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Layout {
    pub placements: [Placement; SLOTS],
    /// The slots, from the first to run to the last.
    order: [usize; SLOTS],
}

impl Layout {
    pub fn new(settings: &Settings, catalog: &Catalog) -> Self {
        let mut order = std::array::from_fn(|index| index);
        order.sort_unstable_by_key(|&index| (settings.slots[index].position, index));
        Self { placements: settings.slots.each_ref().map(|slot| Placement::new(slot, catalog)), order }
    }

    /// Whether it is the layout of `settings`. This is quicker than making that.
    pub fn matches(&self, settings: &Settings, catalog: &Catalog) -> bool {
        self.order.is_sorted_by_key(|&index| (settings.slots[index].position, index))
            && self
                .placements
                .iter()
                .zip(&settings.slots)
                .all(|(it, slot)| *it == Placement::new(slot, catalog))
    }

    /// The slots that hold an effect in `section`, in running order.
    pub fn slots_in(&self, section: Section) -> impl Iterator<Item = usize> {
        self.order.iter().copied().filter(move |&index| {
            let placement = self.placements[index];
            !placement.is_empty() && placement.section() == section
        })
    }

    /// Samples from the chain's input to the output of each slot that holds an effect.
    pub fn latencies(&self) -> [usize; SLOTS] {
        let (mut latencies, mut total) = ([0; SLOTS], 0);
        for index in Section::ALL.into_iter().flat_map(|section| self.slots_in(section)) {
            total += self.placements[index].latency;
            latencies[index] = total;
        }
        latencies
    }

    pub fn is_empty(&self) -> bool {
        self.placements.iter().all(|placement| placement.is_empty())
    }

    /// Whether the same slots delay the same sections, by as much and in the same order.
    pub fn has_delays_of(&self, other: &Self) -> bool {
        Section::ALL.into_iter().all(|it| self.delays_in(it).eq(other.delays_in(it)))
    }

    /// The slots that must stop for this layout to become `wanted`, which has the same delays: those whose
    /// placement changes, and the cheapest set without which the rest keep their order.
    pub fn movers(&self, wanted: &Self, running: [bool; SLOTS]) -> [bool; SLOTS] {
        let changes = |index: usize| self.placements[index] != wanted.placements[index];
        // Each class outweighs any number of slots of the classes under it.
        let worth = |index: usize| match self.placements[index] {
            // Sound runs through its delay even while it is stopped, so it cannot move.
            Placement { latency: 1.., .. } => 1000,
            _ if changes(index) || !running[index] => 0,
            // It would lose its tail.
            Placement { effect, .. } if effect.has_echoes() => 10,
            _ => 1,
        };
        let rank = |index: usize| wanted.order.iter().position(|&other| other == index);
        let mut stays = [false; SLOTS];
        for section in Section::ALL {
            // For each slot, the worthiest run of slots that ends on it and is in order in both layouts.
            let mut runs = [(0, [false; SLOTS]); SLOTS];
            for index in self.slots_in(section) {
                let before = (0..SLOTS).filter(|&other| rank(other) < rank(index));
                let (total, mut members) = before.map(|other| runs[other]).max().unwrap_or_default();
                members[index] = true;
                runs[index] = (total + worth(index), members);
            }
            let (_, members) = runs.into_iter().max().unwrap_or_default();
            stays = std::array::from_fn(|index| stays[index] || members[index]);
        }
        std::array::from_fn(|index| changes(index) || !stays[index])
    }

    fn delays_in(&self, section: Section) -> impl Iterator<Item = (usize, usize)> {
        let latencies = self.slots_in(section).map(|index| (index, self.placements[index].latency));
        latencies.filter(|&(_, latency)| latency > 0)
    }
}
