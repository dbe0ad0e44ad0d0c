//! What is made of each input.

use unpan_engine::{ChannelMode, EffectType, Listen, Mode, Settings, Stem};

use super::stretcher::Drums;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Product {
    /// The plugin's main output.
    Mix,
    ThreeStems,
    /// Center, and Left and Right together.
    TwoStems,
    /// Vocals, drums, bass and other. The settings must separate the voice.
    FourStems,
}

impl Product {
    /// What follows the input's name in each output's, before the extension.
    pub fn endings(self) -> &'static [&'static str] {
        match self {
            Self::Mix => &[""],
            Self::ThreeStems => &[".left", ".center", ".right"],
            Self::TwoStems => &[".vocals", ".instrumental"],
            Self::FourStems => &[".vocals", ".drums", ".bass", ".other"],
        }
    }

    /// The stems that each output is the sum of. The mix has none.
    pub fn stems(self) -> &'static [&'static [Stem]] {
        use Stem::*;
        match self {
            Self::Mix => &[],
            Self::ThreeStems => &[&[Left], &[Center], &[Right]],
            Self::TwoStems => &[&[Center], &[Left, Right]],
            Self::FourStems => &[&[Center], &[Drums], &[Bass], &[Other]],
        }
    }

    /// What an output's title says that it is.
    pub(super) fn stem_name(self, output: usize) -> Option<String> {
        let name = self.endings()[output].strip_prefix('.')?;
        Some(name[..1].to_uppercase() + &name[1..])
    }

    /// Where more than a gain lies between the Drums stem and an output, that counts as having none.
    pub(super) fn drums_in(self, output: usize, settings: &Settings) -> Drums {
        let sides = f32::from(
            settings.separates_voice()
                && !has_effect_on(settings, |channel| channel == ChannelMode::SidesStem),
        );
        Drums::Among(match (self, output) {
            (Self::Mix, _) => [drums_in_mix(settings); 2],
            (Self::ThreeStems, 0) => [sides, 0.0],
            (Self::ThreeStems, 2) => [0.0, sides],
            (Self::TwoStems, 1) => [sides; 2],
            (Self::FourStems, 1) => return Drums::Alone,
            _ => [0.0; 2],
        })
    }

    /// The id and the value, in dB, of the gain that scales an output and comes after all else in it.
    pub(super) fn fader(self, output: usize, settings: &Settings) -> Option<(&'static str, f32)> {
        match (self, output) {
            (Self::Mix, _)
                if settings.bypass || settings.gain_match || settings.listen == Listen::Removed =>
            {
                None
            }
            (Self::Mix, _) => Some(("output_gain", settings.output_gain_db)),
            _ if settings.mode == Mode::Chain => None,
            (Self::ThreeStems, 0) => Some(("left_gain", settings.left.gain_db)),
            (Self::ThreeStems, 1) | (Self::TwoStems | Self::FourStems, 0) => {
                Some(("center_gain", settings.center.gain_db))
            }
            (Self::ThreeStems, _) => Some(("right_gain", settings.right.gain_db)),
            (Self::TwoStems, _) => Some(("sides_gain", settings.sides_gain_db)),
            (Self::FourStems, 1) => Some(("drums_gain", settings.drums.gain_db)),
            (Self::FourStems, 2) => Some(("bass_gain", settings.bass.gain_db)),
            (Self::FourStems, _) => {
                (settings.other_focus_percent == 0.0).then_some(("other_gain", settings.other.gain_db))
            }
        }
    }
}

/// The gain with which the Drums stem lies in the main output, or 0 if more than a gain lies between them. Only
/// then can the drums be taken out, and keep their pitch.
pub fn drums_in_mix(settings: &Settings) -> f32 {
    let is_plain = settings.separates_voice()
        && !has_effect_on(settings, |channel| channel != ChannelMode::CenterStem)
        && [settings.mid_trim_db, settings.side_trim_db, settings.mix_percent] == [0.0, 0.0, 100.0]
        && settings.listen == Listen::Output
        && !(settings.gain_match || settings.bypass);
    if is_plain { 10f32.powf(settings.output_gain_db / 20.0) } else { 0.0 }
}

fn has_effect_on(settings: &Settings, is_meant: impl Fn(ChannelMode) -> bool) -> bool {
    let mut slots = settings.slots.iter();
    slots.any(|slot| {
        slot.on && slot.effect != EffectType::Off && slot.instrument.is_none() && is_meant(slot.channel)
    })
}
