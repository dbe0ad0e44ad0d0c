//! Adding, removing and ordering effects.

use egui::Color32;
use unpan_controls::{Param, Values};
use unpan_engine::{EffectType, SLOTS, SlotSettings};

use super::place::Place;
use crate::edits::Edits;
use crate::param;

/// Each effect's id, its name where there is little room, and what it is.
pub const EFFECTS: [(&str, &str, &str); 7] = [
    ("eq", "EQ", "Six bands on a curve."),
    ("fir", "FIR", "A steep filter that leaves the phase alone."),
    ("saturation", "Sat", "Warmth or distortion."),
    ("compressor", "Comp", "Evens out the level."),
    ("delay", "Delay", "Echoes, free or at the host's tempo."),
    ("reverb", "Reverb", "A room or a hall."),
    ("amp", "Amp", "Gain, balance, swap and polarity."),
];

/// Fully wet, these two would replace the sound rather than add to it.
const STARTING_WET_PERCENT: [(&str, f32); 2] = [("delay", 25.0), ("reverb", 20.0)];

/// A slot, by its index. That never changes; its place in the chain is a parameter.
#[derive(Clone, Copy, Debug, Hash, PartialEq)]
pub struct Slot(pub usize);

impl Slot {
    /// `name` is the id without `fx1_`.
    pub fn param(self, name: &str) -> &'static Param {
        param(&format!("fx{}_{name}", self.0 + 1))
    }

    pub fn settings(self, edits: &Edits) -> SlotSettings {
        edits.settings().slots[self.0]
    }

    pub fn effect_id(self, edits: &Edits) -> String {
        self.param("type").format(edits.get(self.param("type")))
    }

    pub fn place(self, edits: &Edits) -> Place {
        Place::of(&self.settings(edits))
    }

    pub fn color(self, edits: &Edits) -> Color32 {
        self.place(edits).color()
    }

    /// Leaves the other controls alone: undo needs only one step back, and nothing is heard to jump.
    pub fn remove(self, edits: &mut Edits) {
        edits.choose(self.param("type"), "off");
    }
}

/// The slots that hold an effect, in the chain's order.
pub fn in_order(edits: &Edits) -> Vec<Slot> {
    let slots = edits.settings().slots;
    let mut order: Vec<Slot> =
        (0..SLOTS).filter(|index| slots[*index].effect != EffectType::Off).map(Slot).collect();
    order.sort_by_key(|Slot(index)| slots[*index].position);
    order
}

pub fn reorder(edits: &mut Edits, order: &[Slot]) {
    if in_order(edits) != order {
        order.iter().enumerate().for_each(|(place, slot)| edits.set(slot.param("position"), place as f32));
    }
}

/// Puts a fresh effect after the others of its channel, if a slot is free. A stereo one goes last of all.
pub fn add(edits: &mut Edits, effect_id: &str, place: Place) -> Option<Slot> {
    let mut order = in_order(edits);
    let slot = (0..SLOTS).map(Slot).find(|slot| !order.contains(slot))?;
    let mut fresh = Values::default();
    let (name, id) = place.setting();
    fresh.set_text(&slot.param(name).id, id).expect("the editor names only choices of the table");
    if let Some((_, wet)) = STARTING_WET_PERCENT.iter().find(|(id, _)| *id == effect_id) {
        fresh.set(slot.param("wet"), *wet);
    }
    let (prefix, kind) = (format!("fx{}_", slot.0 + 1), slot.param("type"));
    edits.set_all(&fresh, |param| param.id.starts_with(&prefix));
    // After the rest, so that the effect is never heard with what the slot held before.
    edits.choose(kind, effect_id);
    let last_alike = order.iter().rposition(|other| place != Place::STEREO && other.place(edits) == place);
    order.insert(last_alike.map_or(order.len(), |index| index + 1), slot);
    reorder(edits, &order);
    Some(slot)
}
