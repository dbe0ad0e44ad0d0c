//! Echoes. A new time crossfades in, so it bends no pitch, and whole-sample taps lose no treble.

use std::f32::consts::TAU;

use super::math::lerp;
use super::morph::Morph;
use super::ring::Ring;
use super::{DENORMAL_GUARD, Effect, TAIL_NEPERS, audible, samples, setting};
use crate::dsp::{MAX_BLOCK, Stereo, share};
use crate::{DelaySettings, DelaySync, SlotSettings};

/// Beats a minute, until the host says otherwise.
pub const DEFAULT_TEMPO: f32 = 120.0;
/// A whole note at 60 beats a minute. A longer note is halved until it fits, so it stays on the beat.
const LONGEST_NOTE_MS: f32 = 4000.0;
const MAX_OFFSET_MS: f32 = 100.0;
/// Corner of the feedback's low pass at full damping. It rises with the inverse square of the control.
const DULLEST_HZ: f32 = 1000.0;

/// A host's tempo within sensible bounds, or `None` if it is no tempo at all.
pub fn usable_tempo(beats_per_minute: f32) -> Option<f32> {
    (beats_per_minute.is_finite() && beats_per_minute > 0.0).then(|| beats_per_minute.clamp(1.0, 1000.0))
}

fn beats(note: DelaySync) -> Option<f32> {
    Some(match note {
        DelaySync::Off => return None,
        DelaySync::Sixteenth => 0.25,
        DelaySync::EighthTriplet => 1.0 / 3.0,
        DelaySync::Eighth => 0.5,
        DelaySync::QuarterTriplet => 2.0 / 3.0,
        DelaySync::DottedEighth => 0.75,
        DelaySync::Quarter => 1.0,
        DelaySync::DottedQuarter => 1.5,
        DelaySync::Half => 2.0,
        DelaySync::Whole => 4.0,
    })
}

#[derive(Clone, Copy, PartialEq)]
struct Design {
    /// Samples between echoes.
    period: usize,
    /// Samples before each channel's first echo.
    taps: [usize; 2],
    feedback: f32,
    /// Of the feedback's low pass.
    pole: f32,
}

impl Design {
    fn new(settings: &DelaySettings, tempo: f32, channels: usize, sample_rate: f32) -> Self {
        let free_time = setting(settings.time_ms, 1.0, 2000.0, 250.0);
        let mut time = beats(settings.sync).map_or(free_time, |beats| beats * 60_000.0 / tempo);
        while time > LONGEST_NOTE_MS {
            time /= 2.0;
        }
        let period = samples(time, sample_rate).max(1);
        let offset = setting(settings.offset_ms, -MAX_OFFSET_MS, MAX_OFFSET_MS, 0.0);
        let lateness = if channels == 2 { [-offset, offset] } else { [0.0; 2] };
        let pole = (-TAU * DULLEST_HZ / share(settings.damping_percent).powi(2) / sample_rate).exp();
        Self {
            period,
            taps: lateness.map(|late| period + samples(late.max(0.0), sample_rate)),
            feedback: audible(share(settings.feedback_percent).min(0.95)),
            pole: audible(pole),
        }
    }

    fn longest_tap(&self) -> usize {
        self.taps[0].max(self.taps[1])
    }
}

pub fn tail(settings: &DelaySettings, tempo: f32, sample_rate: f32) -> usize {
    let design = Design::new(settings, tempo, 2, sample_rate);
    let repeats = (TAIL_NEPERS / -design.feedback.ln()).ceil();
    // The low pass holds each repeat back a little.
    let round_trip = design.period as f32 + design.pole / (1.0 - design.pole);
    design.longest_tap() + (repeats * round_trip) as usize
}

pub struct Echo {
    sample_rate: f32,
    settings: DelaySettings,
    tempo: f32,
    channels: usize,
    morph: Morph<Design>,
    rings: [Ring; 2],
    low_passes: [f32; 2],
    /// The longest tap asked for since the last reset.
    memory: usize,
    scratch: [[f32; MAX_BLOCK]; 3],
}

impl Echo {
    pub fn new(settings: DelaySettings, sample_rate: f32) -> Self {
        let capacity = samples(LONGEST_NOTE_MS, sample_rate) + samples(MAX_OFFSET_MS, sample_rate);
        Self {
            sample_rate,
            settings,
            tempo: DEFAULT_TEMPO,
            channels: 2,
            morph: Morph::new(Design::new(&settings, DEFAULT_TEMPO, 2, sample_rate), sample_rate),
            rings: std::array::from_fn(|_| Ring::new(capacity)),
            low_passes: [0.0; 2],
            memory: 0,
            scratch: [[0.0; MAX_BLOCK]; 3],
        }
    }

    pub fn set_tempo(&mut self, beats_per_minute: f32) {
        if beats_per_minute != self.tempo {
            self.tempo = beats_per_minute;
            self.retime();
        }
    }

    fn design(&self) -> Design {
        Design::new(&self.settings, self.tempo, self.channels, self.sample_rate)
    }

    fn retime(&mut self) {
        self.morph.invalidate();
        self.memory = self.memory.max(self.design().longest_tap());
    }

    /// `audio` is no longer than the period, so all its feedback is already in the ring.
    fn echo(&mut self, channel: usize, audio: &mut [f32]) {
        let (Morph { from, to, .. }, ring) = (&self.morph, &mut self.rings[channel]);
        let [weights, spare, feed] = self.scratch.each_mut().map(|row| &mut row[..audio.len()]);
        ring.read_between([from.period, to.period], weights, spare, feed);
        let mut low_pass = self.low_passes[channel];
        if from.pole > 0.0 || to.pole > 0.0 {
            for (sample, weight) in feed.iter_mut().zip(&*weights) {
                let pole = lerp(from.pole, to.pole, *weight);
                low_pass = pole * low_pass + ((1.0 - pole) * *sample + DENORMAL_GUARD);
                *sample = low_pass;
            }
        }
        self.low_passes[channel] = feed.last().copied().unwrap_or(low_pass);
        for ((sample, input), weight) in feed.iter_mut().zip(&*audio).zip(&*weights) {
            *sample = (input + DENORMAL_GUARD) + *sample * lerp(from.feedback, to.feedback, *weight);
        }
        ring.read_between([from.taps[channel], to.taps[channel]], weights, spare, audio);
        ring.write(feed);
    }
}

impl Effect for Echo {
    fn reset(&mut self, settings: &SlotSettings, channels: usize) {
        (self.settings, self.channels, self.low_passes) = (settings.delay, channels, [0.0; 2]);
        self.morph.jump_to(self.design());
        self.memory = self.morph.to.longest_tap();
        self.rings.iter_mut().for_each(Ring::clear);
    }

    fn set(&mut self, settings: &SlotSettings) {
        if settings.delay != self.settings {
            self.settings = settings.delay;
            self.retime();
        }
    }

    fn process(&mut self, mut audio: Stereo) {
        let (length, mut start) = (audio[0].len(), 0);
        while start < length {
            let design = || Design::new(&self.settings, self.tempo, self.channels, self.sample_rate);
            let steady_for = self.morph.prepare(design);
            let count =
                (length - start).min(steady_for).min(self.morph.from.period).min(self.morph.to.period);
            self.morph.advance(&mut self.scratch[0][..count]);
            for (channel, samples) in audio.iter_mut().enumerate().take(self.channels) {
                self.echo(channel, &mut samples[start..start + count]);
            }
            start += count;
        }
    }

    fn memory(&self) -> usize {
        self.memory
    }
}
