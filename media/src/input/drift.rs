//! Compares packets' timestamps with the sound that has come, to find where a recording dropped out.

use crate::clock::duration;

/// A longer gap is a wrong timestamp.
pub const MAX_GAP_SECONDS: u64 = 600;
/// Timestamps that have kept within 2 ms for this many packets show a gap of 10 ms. Others waver, and show one of 50.
const STEADY_PACKETS: u32 = 8;

#[derive(Default)]
pub struct Drift {
    steady_packets: u32,
    wavers: bool,
    gaps: Tally,
    leaps: Tally,
}

/// Where the first of them lies, and their length in all, in frames.
#[derive(Default)]
struct Tally(Option<(u64, u64)>);

impl Tally {
    fn add(&mut self, place: u64, frames: u64) {
        let (_, sum) = self.0.get_or_insert((place, 0));
        *sum = sum.saturating_add(frames);
    }
}

pub enum Verdict {
    InStep,
    /// Silence belongs before the packet.
    Gap,
    /// The timestamps must be counted anew from this packet.
    Leap,
}

impl Drift {
    /// `lag` is how many frames later than the sound before it a packet is stamped, give or take `step`.
    pub fn judge(&mut self, lag: i64, step: u64, place: u64, rate: u32) -> Verdict {
        let (size, millisecond) = (lag.unsigned_abs().saturating_sub(step), u64::from(rate / 1000));
        // An MP4 file with no edit list starts late by the length of its first packet, which is no news.
        let is_at_start = self.steady_packets == 1 && step == 0;
        let is_steady = is_at_start || (!self.wavers && self.steady_packets >= STEADY_PACKETS);
        if size < millisecond * if is_steady && lag > 0 { 10 } else { 50 } {
            self.wavers |= size > 2 * millisecond;
            self.steady_packets = self.steady_packets.saturating_add(1);
            Verdict::InStep
        } else if lag > 0 && size < MAX_GAP_SECONDS * u64::from(rate) {
            if !is_at_start {
                self.gaps.add(place, lag.unsigned_abs());
            }
            self.steady_packets = self.steady_packets.saturating_add(1);
            Verdict::Gap
        } else {
            self.leaps.add(place, lag.unsigned_abs());
            Verdict::Leap
        }
    }

    pub fn take_warnings(&mut self, rate: u32) -> impl Iterator<Item = String> + use<> {
        let [gaps, leaps] = [&mut self.gaps, &mut self.leaps]
            .map(|tally| Some(<[u64; 2]>::from(tally.0.take()?).map(|frames| duration(frames, rate))));
        let gaps = gaps.map(|[first, sum]| {
            format!("its timestamps have gaps, first at {first}; silence fills them for {sum}")
        });
        let leaps = leaps.map(|[first, sum]| {
            format!(
                "its timestamps leap by {sum}, first at {first}; the sound runs on without regard to that"
            )
        });
        gaps.into_iter().chain(leaps)
    }
}
