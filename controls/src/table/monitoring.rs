//! The rows for hearing and levelling the output.

use unpan_engine::Listen;

use super::{Builder, GAIN};

const LISTENS: &[(&str, Listen)] =
    &[("output", Listen::Output), ("mid", Listen::Mid), ("side", Listen::Side), ("removed", Listen::Removed)];

#[rustfmt::skip] // One row a line.
pub fn add(t: &mut Builder) {
    t.section("Output", "");
    t.choice("listen", LISTENS, "Plays the output, its Mid or Side alone, or what was removed from the input.", |s| &mut s.listen);
    t.number("mid_trim", GAIN, "Level of Mid, after the effects.", |s| &mut s.mid_trim_db);
    t.number("side_trim", GAIN, "Level of Side, after the effects.", |s| &mut s.side_trim_db);
    t.switch("gain_match", "Brings the output to the input's loudness, so that Bypass compares fairly. It lifts by 12 dB at most.", |s| &mut s.gain_match);
}
