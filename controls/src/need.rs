//! What the other settings must be for a parameter to be heard.

use unpan_engine::{
    ChannelMode, DelaySync, EffectType, EqShape, EqSlope, FirShape, MatrixIo, Mode, Settings, SlotSettings,
};

use crate::table::{effect_id, mode_id};

/// One condition. The numbers are a slot's index, and a band's.
#[derive(Clone, Copy)]
pub enum Need {
    Stems,
    Spectral,
    Frames,
    WindowedMode,
    /// With the voice, the window only tells the lead from the backing, and aims Other's focus.
    Window,
    Adaptive,
    Voice,
    NoVoice,
    Matrix,
    MidSide,
    Ducking,
    AnyEffect(usize),
    Effect(usize, EffectType),
    NoInstrument(usize),
    TwoChannels(usize),
    FirShapeBut(usize, FirShape),
    NoSync(usize),
    BandWithGain(usize, usize),
    BandWithSlope(usize, usize),
    BandWithQ(usize, usize),
}

impl Need {
    pub fn is_met(self, settings: &Settings) -> bool {
        let (mode, voice, slots) = (settings.mode, settings.separates_voice(), &settings.slots);
        let is_pass = |slot: usize, band: usize| {
            matches!(slots[slot].eq[band].shape, EqShape::HighPass | EqShape::LowPass)
        };
        match self {
            Self::Stems => mode != Mode::Chain,
            Self::Spectral => mode.is_spectral(),
            Self::Frames => mode.is_spectral() || settings.hold_latency,
            Self::WindowedMode => mode.has_window(),
            Self::Window => {
                !voice || settings.keep_backing_percent > 0.0 || settings.other_focus_percent > 0.0
            }
            Self::Adaptive => mode == Mode::Adaptive,
            Self::Voice => voice,
            Self::NoVoice => !voice,
            Self::Matrix => mode == Mode::Matrix,
            Self::MidSide => {
                slots.iter().any(is_on_mid_or_side)
                    || (mode == Mode::Matrix && settings.matrix_io != MatrixIo::Inline)
            }
            Self::Ducking => settings.duck.depth_db > 0.0,
            Self::AnyEffect(slot) => slots[slot].effect != EffectType::Off,
            Self::Effect(slot, effect) => slots[slot].effect == effect,
            Self::NoInstrument(slot) => slots[slot].instrument.is_none(),
            Self::TwoChannels(slot) => !is_on_one_channel(&slots[slot]),
            Self::FirShapeBut(slot, shape) => slots[slot].fir.shape != shape,
            Self::NoSync(slot) => slots[slot].delay.sync == DelaySync::Off,
            Self::BandWithGain(slot, band) => {
                !is_pass(slot, band) && slots[slot].eq[band].shape != EqShape::Notch
            }
            Self::BandWithSlope(slot, band) => is_pass(slot, band),
            Self::BandWithQ(slot, band) => !is_pass(slot, band) || slots[slot].eq[band].slope != EqSlope::Db6,
        }
    }

    /// Ends the sentence "it does nothing", for `settings` that do not meet it.
    pub fn explain(self, settings: &Settings) -> String {
        match self {
            Self::Stems
            | Self::Spectral
            | Self::Frames
            | Self::WindowedMode
            | Self::Adaptive
            | Self::Matrix => {
                format!("in mode {}", mode_id(settings.mode))
            }
            Self::Window => "with target=voice, unless keep_backing or other_focus is over 0".into(),
            Self::Voice => "without target=voice".into(),
            Self::NoVoice => "with target=voice".into(),
            Self::MidSide => "unless matrix_io or an effect's channel is mid/side".into(),
            Self::Ducking => "while duck_depth is 0".into(),
            Self::AnyEffect(slot) | Self::Effect(slot, _) => {
                format!("while fx{}_type is {}", slot + 1, effect_id(settings.slots[slot].effect))
            }
            Self::NoInstrument(slot) => format!("unless fx{}_instrument is off", slot + 1),
            Self::TwoChannels(slot) => format!("while fx{}_channel is a single channel", slot + 1),
            Self::FirShapeBut(slot, _) => format!("with this fx{}_fir_shape", slot + 1),
            Self::NoSync(slot) => format!("unless fx{}_delay_sync is off", slot + 1),
            Self::BandWithGain(..) => "unless the band is a bell or a shelf".into(),
            Self::BandWithSlope(..) => "unless the band is a high or low pass".into(),
            Self::BandWithQ(..) => "at a slope of 6 dB".into(),
        }
    }
}

fn is_on_mid_or_side(slot: &SlotSettings) -> bool {
    slot.effect != EffectType::Off
        && slot.instrument.is_none()
        && matches!(slot.channel, ChannelMode::Mid | ChannelMode::Side | ChannelMode::MidSide)
}

fn is_on_one_channel(slot: &SlotSettings) -> bool {
    slot.instrument.is_none()
        && matches!(
            slot.channel,
            ChannelMode::Left | ChannelMode::Right | ChannelMode::Mid | ChannelMode::Side
        )
}
