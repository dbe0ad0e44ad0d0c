//! What is made of each input.

use unpan_engine::{Listen, Mode, Settings};

#[derive(Clone, Copy, PartialEq)]
pub enum Product {
    /// The plugin's main output.
    Mix,
    ThreeStems,
    /// Center, and Left and Right together.
    TwoStems,
}

impl Product {
    /// What follows the input's name in each output's, before the extension.
    pub fn endings(self) -> &'static [&'static str] {
        match self {
            Self::Mix => &[""],
            Self::ThreeStems => &[".left", ".center", ".right"],
            Self::TwoStems => &[".vocals", ".instrumental"],
        }
    }

    /// The id and the value, in dB, of the gain that scales an output and comes after all else in it.
    pub fn fader(self, output: usize, settings: &Settings) -> Option<(&'static str, f32)> {
        match (self, output) {
            (Self::Mix, _)
                if settings.bypass || settings.gain_match || settings.listen == Listen::Removed =>
            {
                None
            }
            (Self::Mix, _) => Some(("output_gain", settings.output_gain_db)),
            _ if settings.mode == Mode::Chain => None,
            (Self::ThreeStems, 0) => Some(("left_gain", settings.left.gain_db)),
            (Self::ThreeStems, 1) | (Self::TwoStems, 0) => Some(("center_gain", settings.center.gain_db)),
            (Self::ThreeStems, _) => Some(("right_gain", settings.right.gain_db)),
            (Self::TwoStems, _) => Some(("sides_gain", settings.sides_gain_db)),
        }
    }
}
