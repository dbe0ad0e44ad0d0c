//! Makes up for an input and an output whose clocks differ, by slipping single frames.

/// Frames over which one frame is slipped. Meanwhile the pitch is 3.4 cents off.
const SLIP_FRAMES: i32 = 512;
/// Frames are left out only if this many checks in a row could spare them. Or else the pitch would sway with
/// every jitter of a busy computer.
const CHECKS: usize = 5;

/// Between slips it only delays, by two frames.
#[derive(Default)]
pub struct Drift {
    /// Frames still to be left out, or if negative to be added.
    excess: i64,
    /// What the last checks found.
    found: [i64; CHECKS],
    recent: [[f32; 2]; 4],
    /// How far the next output lies from `recent[1]` towards `recent[2]`, in parts of [`SLIP_FRAMES`].
    phase: i32,
    direction: i32,
}

impl Drift {
    /// A check has found `excess` frames too many in hand. Up to `tolerance` either way is left alone.
    pub fn steer(&mut self, excess: i64, tolerance: i64) {
        self.found.rotate_left(1);
        self.found[CHECKS - 1] = excess;
        let spare = self.found.into_iter().min().unwrap_or(0);
        self.excess = match (excess < -tolerance, spare > tolerance) {
            (true, _) => excess,
            (_, true) => spare,
            _ => 0,
        };
    }

    pub fn pass(&mut self, frame: [f32; 2], mut put: impl FnMut([f32; 2])) {
        self.recent = [self.recent[1], self.recent[2], self.recent[3], frame];
        while self.phase < SLIP_FRAMES {
            put([0, 1].map(|channel| self.interpolated(channel)));
            if self.phase == 0 {
                self.direction = self.excess.signum() as i32;
                self.excess -= self.excess.signum();
            }
            self.phase += SLIP_FRAMES + self.direction;
        }
        self.phase -= SLIP_FRAMES;
    }

    /// Catmull and Rom's cubic.
    fn interpolated(&self, channel: usize) -> f32 {
        let ([a, b, c, d], t) =
            (self.recent.map(|frame| frame[channel]), self.phase as f32 / SLIP_FRAMES as f32);
        b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
    }
}

#[cfg(test)]
mod tests {
    use unpan_testkit::{click_db, tone};

    use super::*;

    #[test]
    fn a_shortfall_is_made_up_at_once_and_a_surplus_only_if_it_lasts() {
        let mut drift = Drift::default();
        let asked = [-300, 400, 50, 400, 300, 200, 500, 400].map(|found| {
            drift.steer(found, 100);
            drift.excess
        });
        assert_eq!(asked, [-300, 0, 0, 0, 0, 0, 0, 200]);
    }

    #[test]
    fn it_slips_as_many_frames_as_asked_without_a_click_and_then_only_delays() {
        let input = tone(440.0, 0.5, 20_000);
        for excess in [-20, 0, 20] {
            let (mut drift, mut output) = (Drift { excess, ..Drift::default() }, Vec::new());
            input.iter().for_each(|sample| drift.pass([*sample; 2], |frame| output.push(frame[0])));
            assert_eq!(output.len() as i64, 20_000 - excess);
            assert!(click_db(&output[10..]) < -80.0, "{excess}");
            assert!(output.ends_with(&input[15_000..19_998]), "{excess}");
        }
    }
}
