//! The rows for Drums, Bass and Other.

use unpan_engine::{Instrument, SLOTS};

use super::separation::strip;
use super::{Builder, PERCENT};
use crate::need::Need;

const GROUP: &str = "Instruments";
const NEEDS: &[Need] = &[Need::Adaptive, Need::Voice];
const INSTRUMENTS: &[(&str, Option<Instrument>)] = &[
    ("off", None),
    ("drums", Some(Instrument::Drums)),
    ("bass", Some(Instrument::Bass)),
    ("other", Some(Instrument::Other)),
];

#[rustfmt::skip] // One row a line.
pub fn add(t: &mut Builder) {
    strip(t.section(GROUP, "drums_").needing(NEEDS), |s| &mut s.drums);
    strip(t.section(GROUP, "bass_").needing(NEEDS), |s| &mut s.bass);
    strip(t.section(GROUP, "other_").needing(NEEDS), |s| &mut s.other);
    t.number("focus", PERCENT, "From all of Other to only its part in the pan window: what its fader, buttons and effects act on.", |s| &mut s.other_focus_percent);

    for i in 0..SLOTS {
        t.section("Effect Instruments", &format!("fx{}_", i + 1)).needing(&[Need::AnyEffect(i), Need::Adaptive, Need::Voice]);
        t.choice("instrument", INSTRUMENTS, "The stem that the effect acts on, in place of its channel. It needs the voice as the target.", move |s| &mut s.slots[i].instrument);
    }
}
