//! The rows for separating the voice.

use unpan_engine::Target;

use super::{Builder, PERCENT};
use crate::need::Need;
use crate::{Range, Unit};

const TARGETS: &[(&str, Target)] = &[("position", Target::Position), ("voice", Target::Voice)];
const SENSITIVITY: Range = Range::new(-100.0, 100.0, 1, Unit::Percent);

#[rustfmt::skip] // One row a line.
pub fn add(t: &mut Builder) {
    t.section("Voice", "").needing(&[Need::Adaptive]);
    t.choice("target", TARGETS, "What Center holds in the adaptive mode: a position, or the voice wherever it is panned.", |s| &mut s.target);
    t.number("sensitivity", SENSITIVITY, "Higher takes more of what may be voice: less of it is left, and the band has more holes.", |s| &mut s.sensitivity).needs(&[Need::Voice]);
    t.number("keep_backing", PERCENT, "Keeps singers outside the pan window out of Center, so karaoke keeps its backing vocals.", |s| &mut s.keep_backing_percent).needs(&[Need::Voice]);
}
