//! Drums, Bass and Other: their effects and gains, which come before all that is done to Left and Right.

use super::parts::{Block, Parts, stereo};
use super::separator::Separator;
use crate::chain::{Chain, ChainLatency};
use crate::dsp::MAX_BLOCK;
use crate::dsp::delay::Delay;
use crate::dsp::delayed_gains::{DelayedGains, Gains, with_gains};
use crate::dsp::fade::Fade;
use crate::dsp::standby::Standby;
use crate::{EffectType, Probe, Settings, Stem, Timing};

const UNCHANGED: [f32; 4] = [1.0; 4];

/// At rest it leaves every bit of the sound as it is, so whether it runs for a meter cannot be heard.
pub struct Instruments {
    /// Awake while the main output depends on the instruments.
    standby: Standby,
    gains: DelayedGains<4>,
    /// From the input to the gains.
    latency: usize,
    /// Drums, Bass, and Other inside and outside its focus.
    signals: Box<[[Block; 2]; 4]>,
    /// Keep Center, the crossed parts and what lies outside the focus in time with the instruments' effects.
    bystanders: [[Delay; 2]; 3],
    /// Keep the three stems in time with the effects on Center and the sides.
    finished: [[Delay; 2]; 3],
}

impl Instruments {
    pub fn new(sample_rate: f32, max_chain_latency: usize) -> Self {
        let delays = || [(); 3].map(|()| [(); 2].map(|()| Delay::new(max_chain_latency)));
        Self {
            standby: Standby::new(sample_rate),
            gains: DelayedGains::new(sample_rate),
            latency: 0,
            signals: Box::new([[[0.0; MAX_BLOCK]; 2]; 4]),
            bystanders: delays(),
            finished: delays(),
        }
    }

    /// Takes `settings` at once. The input takes `separated` samples to reach the chain.
    pub fn restart(&mut self, settings: &Settings, separated: usize, chain: ChainLatency) {
        self.latency = separated + chain.instruments;
        self.standby.jump_to(are_heard(settings));
        self.gains.reset(settings.instrument_gains());
        self.bystanders.iter_mut().flatten().for_each(|delay| delay.reset(chain.instruments));
        self.finished.iter_mut().flatten().for_each(|delay| delay.reset(chain.stems));
    }

    /// It wakes at once, so every frame that holds the move's input sample has the instruments.
    pub fn set(&mut self, settings: &Settings, now: u64, timing: Timing) {
        self.standby.switch(are_heard(settings), now, self.latency);
        self.gains.glide_to(settings.instrument_gains(), timing.wait(self.latency));
    }

    #[inline(always)]
    pub fn is_awake(&self, now: u64) -> bool {
        self.standby.is_awake(now)
    }

    /// The first step: takes the piece that `separator` has just written to `parts`.
    pub fn read(&mut self, separator: &Separator, fade_in: &Fade, parts: &Parts) {
        let [drums, bass, other, outside] = self.signals.each_mut().map(|it| stereo(it, parts.len()));
        let mut found = [drums, bass, outside];
        separator.read_instruments(&mut found);
        fade_in.apply(found.iter_mut().flatten().map(|channel| &mut **channel));
        for (channel, other) in other.into_iter().enumerate() {
            let sides = parts.total[channel].iter().zip(&*parts.center[channel]);
            other.iter_mut().zip(sides).for_each(|(other, (total, center))| *other = total - center);
            found.iter().for_each(|signal| add(other, -1.0, signal[channel]));
        }
    }

    /// Shows `probe` what `read` has taken.
    pub fn report(&self, count: usize, room: &mut [Block; 2], probe: &mut dyn Probe) {
        let [drums, bass, other, outside] = &*self.signals;
        *room = *other;
        room.iter_mut().zip(outside).for_each(|(whole, outside)| add(whole, 1.0, outside));
        for (stem, [left, right]) in Stem::INSTRUMENTS.into_iter().zip([drums, bass, room]) {
            probe.stem(stem, [&left[..count], &right[..count]]);
        }
    }

    /// The second step: runs the effects on the instruments, and adds `parts` up anew.
    pub fn run_effects(
        &mut self,
        chain: &mut Chain,
        parts: &mut Parts,
        probe: Option<&mut (dyn Probe + '_)>,
    ) {
        let [drums, bass, other, mut outside] = self.signals.each_mut().map(|it| stereo(it, parts.len()));
        chain.process_instruments([drums, bass, other], probe);
        let bystanders = [&mut parts.center, &mut parts.crossed].into_iter().flatten().map(|it| &mut **it);
        let bystanders = bystanders.chain(outside.iter_mut().map(|it| &mut **it));
        self.bystanders
            .iter_mut()
            .flatten()
            .zip(bystanders)
            .for_each(|(delay, signal)| delay.process(signal));
        for (channel, total) in parts.total.iter_mut().enumerate() {
            total.copy_from_slice(parts.center[channel]);
            self.signals.iter().for_each(|signal| add(total, 1.0, &signal[channel]));
        }
    }

    /// The third step.
    pub fn apply_gains(&mut self, parts: &mut Parts) {
        let gains = self.gains.next(parts.len());
        if matches!(gains, Gains::Steady(UNCHANGED)) {
            return;
        }
        with_gains!(gains, |gains_at| {
            for (index, signal) in self.signals.iter_mut().enumerate() {
                for (total, channel) in parts.total.iter_mut().zip(signal) {
                    for (i, (total, sample)) in total.iter_mut().zip(channel).enumerate() {
                        let gain = gains_at(i)[index];
                        *total += (gain - 1.0) * *sample;
                        *sample *= gain;
                    }
                }
            }
        });
    }

    /// Writes Drums, Bass and Other, in time with what comes out of the stem effects.
    pub fn write_stems(&mut self, stems: &mut [[Block; 2]], count: usize) {
        for (index, (stem, delays)) in stems.iter_mut().zip(&mut self.finished).enumerate() {
            for (channel, (output, delay)) in stereo(stem, count).into_iter().zip(delays).enumerate() {
                output.copy_from_slice(&self.signals[index][channel][..count]);
                if Stem::INSTRUMENTS[index] == Stem::Other {
                    add(output, 1.0, &self.signals[index + 1][channel]);
                }
                delay.process(output);
            }
        }
    }
}

/// A focus counts by itself: it follows Other over time, and must not start afresh with a move.
fn are_heard(settings: &Settings) -> bool {
    settings.separates_voice()
        && (settings.instrument_gains() != UNCHANGED
            || settings.other_focus_percent > 0.0
            || settings.slots.iter().any(|it| it.instrument.is_some() && it.effect != EffectType::Off))
}

#[inline(always)]
fn add(sum: &mut [f32], sign: f32, signal: &[f32]) {
    sum.iter_mut().zip(signal).for_each(|(sum, sample)| *sum += sign * sample);
}
