//! The rows for ducking from the sidechain.

use super::{Builder, PERCENT};
use crate::need::Need;
use crate::{Range, Unit};

const DEPTH: Range = Range::new(0.0, 60.0, 1, Unit::Decibels).skewed(0.6);
const THRESHOLD: Range = Range::new(-80.0, 0.0, 1, Unit::Decibels);

const fn time(min: f32, max: f32) -> Range {
    Range::new(min, max, 1, Unit::Milliseconds).skewed(0.4)
}

#[rustfmt::skip] // One row a line.
pub fn add(t: &mut Builder) {
    t.section("Ducking", "duck_");
    t.number("depth", DEPTH, "How far Center goes down while the sidechain sounds. 0 dB is off.", |s| &mut s.duck.depth_db);
    t.needing(&[Need::Ducking]);
    t.number("threshold", THRESHOLD, "The sidechain's level, in dBFS, above which Center goes down.", |s| &mut s.duck.threshold_db);
    t.number("attack", time(1.0, 500.0), "Time to go down. It ends as the sidechain is heard, as far as the latency allows.", |s| &mut s.duck.attack_ms);
    t.number("hold", time(0.0, 2000.0), "How long Center stays down after the sidechain stops, which bridges the gaps between words.", |s| &mut s.duck.hold_ms);
    t.number("release", time(10.0, 5000.0), "Time to come back up.", |s| &mut s.duck.release_ms);
    t.needing(&[Need::Spectral, Need::Ducking]);
    t.number("focus", PERCENT, "From all of Center to only the bands in which the sidechain sounds. Idle in matrix and chain.", |s| &mut s.duck.focus_percent);
}

#[rustfmt::skip] // One row a line.
pub fn add_sides(t: &mut Builder) {
    t.section("Side Ducking", "duck_").needing(&[Need::Ducking]);
    t.number("sides", PERCENT, "The share of the depth, in dB, that all but Center gets too. At 100 % the whole mix dips.", |s| &mut s.duck.sides_percent);
}
