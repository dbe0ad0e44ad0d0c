//! One slot: its effect, and the dry path around it.

use super::form::Form;
use super::gate::{Gate, Phase};
use super::layout::{Placement, Section};
use super::sleep::Sleep;
use crate::dsp::delay::Delay;
use crate::dsp::ramp::Ramp;
use crate::dsp::schedule::Schedule;
use crate::dsp::{MAX_BLOCK, share};
use crate::effects::{Catalog, GLIDE_SECONDS, Rack};
use crate::{MatrixScale, Probe, Settings, SlotSettings};

/// No effect puts out more than this, +100 dBFS, so that no row of them can overflow.
const CEILING: f32 = 1e5;
/// Smaller samples become zero on their way into and out of an effect, well before they are denormal.
const FLOOR: f32 = 1e-15;
/// Moves that can be on their way to a slot.
const PLACES: usize = 64;

/// Working space that the slots share.
pub struct Scratch {
    wet: [[f32; MAX_BLOCK]; 2],
    gains: [f32; MAX_BLOCK],
    mix: [f32; MAX_BLOCK],
}

impl Default for Scratch {
    fn default() -> Self {
        Self { wet: [[0.0; MAX_BLOCK]; 2], gains: [0.0; MAX_BLOCK], mix: [0.0; MAX_BLOCK] }
    }
}

pub struct Slot {
    index: usize,
    settings: SlotSettings,
    matrix_scale: MatrixScale,
    /// Settings that wait for their sound to come through the latency of the slots up to here.
    waiting: Schedule<(SlotSettings, MatrixScale)>,
    placement: Placement,
    rack: Rack,
    gate: Gate,
    sleep: Sleep,
    wet: Ramp,
    /// Gain into the effect, which is taken back after it.
    level: Ramp,
    /// Keeps every channel of the section in time with the effect.
    dry: [Delay; Section::Instruments.channel_count()],
    /// The form of what `dry` holds.
    dry_form: Form,
}

impl Slot {
    pub fn new(index: usize, catalog: &Catalog) -> Self {
        let settings = Settings::default();
        let unity = Ramp::new(1.0, GLIDE_SECONDS, catalog.sample_rate());
        Self {
            index,
            settings: settings.slots[index],
            matrix_scale: settings.matrix_scale,
            waiting: Schedule::new(PLACES),
            placement: Placement::EMPTY,
            rack: Rack::new(catalog, &settings.slots[index]),
            gate: Gate::new(catalog.sample_rate()),
            sleep: Sleep::default(),
            wet: unity,
            level: unity,
            dry: std::array::from_fn(|_| Delay::new(catalog.max_latency())),
            dry_form: Form::LeftRight,
        }
    }

    pub fn reset(&mut self, settings: &Settings, placement: Placement) {
        (self.settings, self.matrix_scale) = (settings.slot_as_heard(self.index), settings.matrix_scale);
        self.waiting.clear();
        self.placement = placement;
        self.gate.reset(self.settings.on, self.warm_up());
        self.stop();
        let channels = placement.section().channel_count();
        self.dry[..channels].iter_mut().for_each(|delay| delay.reset(placement.latency));
    }

    /// Glides to `settings` after `wait` samples. A slot that `moves` fades out at once, and stays out until
    /// it is placed.
    pub fn set(&mut self, settings: &Settings, moves: bool, now: u64, wait: usize) {
        if self.placement.is_empty() {
            self.settings = settings.slot_as_heard(self.index);
            self.matrix_scale = settings.matrix_scale;
            return;
        }
        let new = (settings.slot_as_heard(self.index), settings.matrix_scale);
        // A fade that ends just now must count as over, wherever the last block ended.
        self.advance_gate(now);
        let newest = self.waiting.newest().copied().unwrap_or((self.settings, self.matrix_scale));
        let wait = if new.0.on && !newest.0.on { wait.saturating_sub(self.warm_up()) } else { wait };
        if moves || wait == 0 {
            self.waiting.clear();
            return self.glide_to(new, moves);
        }
        self.gate.want(self.settings.on);
        if new != newest {
            self.waiting.add(now, wait, new);
        }
    }

    fn glide_to(&mut self, (own, matrix_scale): (SlotSettings, MatrixScale), moves: bool) {
        self.gate.want(own.on && !moves);
        if self.settings == own && self.matrix_scale == matrix_scale {
            return;
        }
        (self.settings, self.matrix_scale) = (own, matrix_scale);
        if self.gate.phase() == Phase::Closed {
            return self.stop();
        }
        self.wet.glide_to(share(own.wet_percent));
        self.level.glide_to(self.level_seen());
        if self.sleep.is_awake()
            && let Some(effect) = self.rack.effect(self.placement.effect)
        {
            effect.set(&own);
        }
    }

    pub fn set_tempo(&mut self, beats_per_minute: f32) {
        self.rack.set_tempo(beats_per_minute);
    }

    /// Gives a stopped slot a new placement with the same latency. If it is on, it fades in at `start`.
    pub fn place(&mut self, placement: Placement, start: u64) {
        self.placement = placement;
        if placement.is_empty() {
            // The clock of an empty chain stands still, so no wait may be left running.
            self.gate.reset(false, 0);
        } else {
            self.gate.close_until(start, self.warm_up());
            self.gate.want(self.settings.on);
        }
        self.stop();
    }

    pub fn is_running(&self, now: u64) -> bool {
        self.stops_at(now) > now
    }

    /// When the effect will be out of the sound, if it is told to stop at `now`.
    pub fn stops_at(&self, now: u64) -> u64 {
        if self.placement.is_empty() { now } else { self.gate.closes_at(now) }
    }

    /// Gets ready for the samples from `now` on, and returns the time at which it must be called again.
    pub fn advance(&mut self, now: u64) -> u64 {
        if self.waiting.next_due() <= now {
            self.advance_gate(now);
            if let Some(due) = self.waiting.take(now) {
                self.glide_to(due, false);
            }
        }
        self.advance_gate(now).min(self.waiting.next_due())
    }

    fn advance_gate(&mut self, now: u64) -> u64 {
        let before = self.gate.phase();
        let next_change = self.gate.advance(now);
        // It may have closed and started again at once.
        if self.gate.phase() != before && (before == Phase::Closing || self.gate.phase() == Phase::Closed) {
            self.stop();
        }
        next_change
    }

    /// `audio` is the section's channels from `now` on, in the form `form`.
    pub fn process(
        &mut self,
        audio: &mut [&mut [f32]],
        form: &mut Form,
        now: u64,
        scratch: &mut Scratch,
        probe: Option<&mut (dyn Probe + '_)>,
    ) {
        if self.gate.phase() == Phase::Closed {
            return self.delay_dry(audio, *form);
        }
        form.convert(self.placement.form(), audio);
        let (length, channels) = (audio[0].len(), self.placement.channels());
        let (gains, mix) = (&mut scratch.gains[..length], &mut scratch.mix[..length]);
        let mut wet = scratch.wet.each_mut().map(|channel| &mut channel[..length]);

        self.level.fill(gains);
        wet[1].fill(0.0);
        for (wet, input) in wet.iter_mut().zip(&audio[channels.clone()]) {
            for ((wet, input), gain) in wet.iter_mut().zip(&**input).zip(&*gains) {
                *wet = flushed(*input) * gain;
            }
            // An abrupt start of the input would come back as a click in the echo.
            if self.gate.phase() == Phase::Opening && self.placement.effect.has_echoes() {
                self.gate.apply(now, wet);
            }
        }
        self.run_effect(&mut wet, channels.len(), probe);
        self.delay_dry(audio, *form);

        self.wet.fill(mix);
        self.gate.apply(now, mix);
        for (gain, mix) in gains.iter_mut().zip(&*mix) {
            *gain = mix / *gain;
        }
        for (output, wet) in audio[channels].iter_mut().zip(wet) {
            for (((output, wet), gain), mix) in output.iter_mut().zip(&*wet).zip(&*gains).zip(&*mix) {
                *output = *output * (1.0 - mix) + wet * gain;
            }
        }
    }

    fn run_effect(
        &mut self,
        wet: &mut [&mut [f32]; 2],
        channels: usize,
        probe: Option<&mut (dyn Probe + '_)>,
    ) {
        let Some(effect) = self.rack.effect(self.placement.effect) else { return };
        self.sleep.run(effect, &self.settings, channels, wet.each_mut().map(|channel| &mut **channel));
        for channel in &mut wet[..channels] {
            channel.iter_mut().for_each(|sample| *sample = flushed(*sample).clamp(-CEILING, CEILING));
        }
        if let Some(probe) = probe {
            let reduction = if self.sleep.is_awake() { effect.gain_reduction_db() } else { 0.0 };
            probe.slot(self.index, [wet[0], wet[channels - 1]], reduction);
        }
    }

    fn delay_dry(&mut self, audio: &mut [&mut [f32]], form: Form) {
        if self.placement.latency > 0 {
            let [first, second, ..] = &mut self.dry;
            self.dry_form.convert(form, &mut [first.held_mut(), second.held_mut()]);
            self.dry.iter_mut().zip(audio).for_each(|(delay, channel)| delay.process(channel));
        }
    }

    /// Forgets the sound, and ends all glides.
    fn stop(&mut self) {
        self.sleep.fall_asleep();
        self.wet.jump_to(share(self.settings.wet_percent));
        self.level.jump_to(self.level_seen());
    }

    /// A linear-phase response is twice as long as its latency.
    fn warm_up(&self) -> usize {
        2 * self.placement.latency
    }

    /// How much louder than the chain's own M and S the effect must see them. Linear effects cannot tell.
    fn level_seen(&self) -> f32 {
        let matters = self.placement.form() == Form::MidSide && self.placement.effect.depends_on_level();
        if matters { 2.0 * self.matrix_scale.encode_factor() } else { 1.0 }
    }
}

/// NaN becomes zero too.
fn flushed(sample: f32) -> f32 {
    if sample.abs() >= FLOOR { sample } else { 0.0 }
}
