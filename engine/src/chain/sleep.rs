//! Skips an effect while it has nothing to say.

use crate::SlotSettings;
use crate::dsp::{MAX_BLOCK, Stereo};
use crate::effects::Effect;

/// Samples under this level, −180 dBFS, count as silence.
const SILENCE: f32 = 1e-9;

/// Puts an effect to sleep once its input and output have both been silent for as long as it can hide a
/// sound, and wakes it, cleared, on the first sample that is not silent. Listening to the output, rather than
/// counting a tail, stays right after a loud burst and while the controls move.
#[derive(Default)]
pub struct Sleep {
    /// Silent samples in a row. `None` while asleep.
    quiet: Option<usize>,
}

impl Sleep {
    pub fn is_awake(&self) -> bool {
        self.quiet.is_some()
    }

    pub fn fall_asleep(&mut self) {
        self.quiet = None;
    }

    /// Runs `effect` on those parts of `audio` that need it, and silences the rest.
    pub fn run(&mut self, effect: &mut dyn Effect, settings: &SlotSettings, channels: usize, audio: Stereo) {
        let [mut first, mut second] = audio;
        while !first.is_empty() {
            let count = if let Some(quiet) = self.quiet {
                // No shorter than a piece, so that a silence which starts inside one cannot run out in it.
                let patience = effect.memory().max(MAX_BLOCK);
                let count = first.len().min(patience.saturating_sub(quiet));
                let (first, second) = (&mut first[..count], &mut second[..count]);
                let silent_input = silent_end(first, second);
                effect.process([&mut *first, &mut *second]);
                let silent = silent_end(&first[count - silent_input..], &second[count - silent_input..]);
                let quiet = if silent == count { quiet + count } else { silent };
                self.quiet = (quiet < patience).then_some(quiet);
                count
            } else {
                let count = silent_start(first, second);
                first[..count].fill(0.0);
                second[..count].fill(0.0);
                if count < first.len() {
                    effect.reset(settings, channels);
                    self.quiet = Some(0);
                }
                count
            };
            (first, second) = (&mut first[count..], &mut second[count..]);
        }
    }
}

fn is_silent((first, second): &(&f32, &f32)) -> bool {
    first.abs() + second.abs() < SILENCE
}

/// Unlike a search, this vectorises. Sound nearly always shows in the last sample, which saves the rest.
fn is_all_silent(first: &[f32], second: &[f32]) -> bool {
    let frames = first.iter().zip(second);
    frames.clone().next_back().is_none_or(|last| is_silent(&last))
        && frames.fold(true, |silent, frame| silent & is_silent(&frame))
}

fn silent_start(first: &[f32], second: &[f32]) -> usize {
    if is_all_silent(first, second) {
        first.len()
    } else {
        first.iter().zip(second).take_while(is_silent).count()
    }
}

fn silent_end(first: &[f32], second: &[f32]) -> usize {
    if is_all_silent(first, second) {
        first.len()
    } else {
        first.iter().zip(second).rev().take_while(is_silent).count()
    }
}
