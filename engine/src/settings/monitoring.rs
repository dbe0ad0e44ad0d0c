//! Ways to hear a part of the output alone.

use std::f32::consts::FRAC_1_SQRT_2;

use super::{ChannelMode, EffectType, EqBand, EqShape, EqSlope, Instrument, MatrixIo, Mode, Settings};

/// What the main output plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Listen {
    Output,
    /// (L+R)/2 of the output, in both channels.
    Mid,
    /// (L−R)/2 of the output, in both channels.
    Side,
    /// The delayed input minus the output.
    Removed,
}

impl Settings {
    /// The settings that play only the region of one band, in its slot's channel. None if the slot holds
    /// no equalizer with such a band, or is on an instrument that is not separated.
    pub(crate) fn soloing(&self, (slot, band): (usize, usize)) -> Option<Self> {
        let mut solo = *self;
        let slot = solo.slots.get_mut(slot).filter(|slot| slot.effect == EffectType::Eq)?;
        let band = slot.eq.get_mut(band)?;
        *band = band.region();
        (slot.on, slot.wet_percent, solo.mix_percent) = (true, 100.0, 100.0);
        if let Some(instrument) = slot.instrument {
            (solo.left.solo, solo.center.solo, solo.right.solo) = (false, false, false);
            solo.drums.solo = instrument == Instrument::Drums;
            solo.bass.solo = instrument == Instrument::Bass;
            solo.other.solo = instrument == Instrument::Other;
            solo.soloed_channel = Some(ChannelMode::Stereo);
            return self.separates_voice().then_some(solo);
        }
        let channel = match (slot.channel, solo.mode) {
            (ChannelMode::CenterStem, Mode::Chain) => ChannelMode::Mid,
            (ChannelMode::SidesStem, Mode::Chain) => ChannelMode::Side,
            (channel, _) => channel,
        };
        solo.center.mute |= channel == ChannelMode::SidesStem;
        solo.left.mute |= channel == ChannelMode::CenterStem;
        solo.right.mute |= channel == ChannelMode::CenterStem;
        if solo.matrix_io == MatrixIo::Encode {
            solo.matrix_io = MatrixIo::Inline;
        }
        solo.soloed_channel = Some(channel);
        Some(solo)
    }
}

impl EqBand {
    /// The filter that keeps what this band acts on. For a high or low pass, that is what it takes away.
    fn region(self) -> Self {
        let pass = |shape| Self { on: true, shape, slope: EqSlope::Db24, q: FRAC_1_SQRT_2, ..self };
        match self.shape {
            EqShape::LowShelf | EqShape::HighPass => pass(EqShape::LowPass),
            EqShape::HighShelf | EqShape::LowPass => pass(EqShape::HighPass),
            EqShape::Bell | EqShape::Notch => Self { on: true, is_band_pass: true, ..self },
        }
    }
}
