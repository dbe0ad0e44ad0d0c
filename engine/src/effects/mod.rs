//! The seven effects, and what the chain needs to know about each.

mod amp;
mod compressor;
mod delay;
mod eq;
mod fir;
mod kaiser;
pub mod math;
mod morph;
mod reverb;
mod ring;
mod saturation;

use std::sync::Arc;

use crate::dsp::{Stereo, setting};
use crate::{EffectType, FirLength, SlotSettings};
pub use delay::usable_tempo;

/// Time in which a control covers most of a move.
pub const GLIDE_SECONDS: f32 = 0.03;
/// A tail ends when it has fallen by 120 dB. This is that fall in nepers.
const TAIL_NEPERS: f32 = 13.82;
/// Added inside feedback loops, so that they settle on it and never decay into denormals.
const DENORMAL_GUARD: f32 = 1e-20;

/// No method allocates, and the output does not depend on how the input is cut into pieces.
pub trait Effect {
    /// Forgets all sound and takes `settings` at once. With one channel, the second is silent and not heard.
    fn reset(&mut self, settings: &SlotSettings, channels: usize);

    /// Glides to `settings`. It may be called for every sample.
    fn set(&mut self, settings: &SlotSettings);

    /// Works in place on at most `MAX_BLOCK` samples.
    fn process(&mut self, audio: Stereo);

    /// For how many samples both input and output must be silent before it has nothing left to remember.
    fn memory(&self) -> usize {
        0
    }

    fn gain_reduction_db(&self) -> f32 {
        0.0
    }
}

impl EffectType {
    /// Whether it gives its input back much later.
    pub(crate) fn has_echoes(self) -> bool {
        matches!(self, Self::Delay | Self::Reverb)
    }

    pub(crate) fn depends_on_level(self) -> bool {
        matches!(self, Self::Saturation | Self::Compressor)
    }
}

/// The facts and tables that all slots share.
pub struct Catalog {
    sample_rate: f32,
    /// In beats a minute.
    pub tempo: f32,
    fir: Arc<fir::Plans>,
    saturation_latency: usize,
}

impl Catalog {
    pub fn new(sample_rate: f32) -> Self {
        Self {
            sample_rate,
            tempo: delay::DEFAULT_TEMPO,
            fir: Arc::new(fir::Plans::new(sample_rate)),
            saturation_latency: saturation::latency(sample_rate),
        }
    }

    pub fn sample_rate(&self) -> f32 {
        self.sample_rate
    }

    /// In samples.
    pub fn latency(&self, slot: &SlotSettings) -> usize {
        match slot.effect {
            EffectType::Fir => self.fir.get(slot.fir.length).latency(),
            EffectType::Saturation => self.saturation_latency,
            _ => 0,
        }
    }

    pub fn max_latency(&self) -> usize {
        self.fir.get(FirLength::Taps4095).latency().max(self.saturation_latency)
    }

    /// Samples that the slot's effect rings on for after its latency.
    pub fn tail(&self, slot: &SlotSettings) -> usize {
        match slot.effect {
            EffectType::Off | EffectType::Compressor | EffectType::Amp => 0,
            EffectType::Eq => eq::tail(&slot.eq, self.sample_rate),
            EffectType::Fir => self.fir.get(slot.fir.length).reach(),
            EffectType::Saturation => saturation::tail(&slot.saturation, self.sample_rate),
            EffectType::Delay => delay::tail(&slot.delay, self.tempo, self.sample_rate),
            EffectType::Reverb => reverb::tail(&slot.reverb, self.sample_rate),
        }
    }
}

/// One effect of every type, so that a change of type allocates nothing.
pub struct Rack {
    eq: Box<eq::Eq>,
    fir: Box<fir::Fir>,
    saturation: Box<saturation::Saturation>,
    compressor: Box<compressor::Compressor>,
    delay: Box<delay::Echo>,
    reverb: Box<reverb::Reverb>,
    amp: amp::Amp,
}

impl Rack {
    pub fn new(catalog: &Catalog, settings: &SlotSettings) -> Self {
        let sample_rate = catalog.sample_rate;
        Self {
            eq: Box::new(eq::Eq::new(settings.eq, sample_rate)),
            fir: Box::new(fir::Fir::new(settings.fir, Arc::clone(&catalog.fir))),
            saturation: Box::new(saturation::Saturation::new(sample_rate)),
            compressor: Box::new(compressor::Compressor::new(sample_rate)),
            delay: Box::new(delay::Echo::new(settings.delay, sample_rate)),
            reverb: Box::new(reverb::Reverb::new(settings.reverb, sample_rate)),
            amp: amp::Amp::new(sample_rate),
        }
    }

    pub fn effect(&mut self, effect: EffectType) -> Option<&mut dyn Effect> {
        Some(match effect {
            EffectType::Off => return None,
            EffectType::Eq => &mut *self.eq,
            EffectType::Fir => &mut *self.fir,
            EffectType::Saturation => &mut *self.saturation,
            EffectType::Compressor => &mut *self.compressor,
            EffectType::Delay => &mut *self.delay,
            EffectType::Reverb => &mut *self.reverb,
            EffectType::Amp => &mut self.amp,
        })
    }

    pub fn set_tempo(&mut self, beats_per_minute: f32) {
        self.delay.set_tempo(beats_per_minute);
    }
}

/// Drops a factor under −140 dB, whose products could be denormal.
fn audible(factor: f32) -> f32 {
    if factor < 1e-7 { 0.0 } else { factor }
}

/// A time in whole samples.
fn samples(milliseconds: f32, sample_rate: f32) -> usize {
    (f64::from(milliseconds) * f64::from(sample_rate) / 1000.0).round() as usize
}
