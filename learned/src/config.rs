//! What an estimator finds, what it is told, and how large its network is.

use std::str::FromStr;

use crate::Framing;

/// It is stored with the weights, as text.
#[derive(Clone, Debug, PartialEq)]
pub struct Config {
    /// The first has a filter of its own, and the others share what that leaves.
    pub stems: Vec<String>,
    pub inputs: Inputs,
    /// Added to the first stem's gate in use, and not in training.
    pub resting_bias: f32,
    /// The channels of each view.
    pub fine: usize,
    pub pitch: usize,
    pub coarse: usize,
    /// The recurrent states of each.
    pub fine_states: usize,
    pub pitch_states: usize,
    pub coarse_states: usize,
    /// The pitch view's columns, which go down from 900 Hz in thirds of a semitone.
    pub pitches: usize,
    pub coarse_blocks: usize,
    /// The low view's channels, and its blocks. With none of those it is left out.
    pub low: usize,
    pub low_blocks: usize,
}

/// What an estimator is told besides the frame that it takes apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Inputs {
    Nothing,
    /// An [`Aim`](crate::aim::Aim): the window, and the width of a source.
    Aim,
    /// The frame after it, where there is one.
    NextFrame,
}

impl Inputs {
    fn name(self) -> &'static str {
        match self {
            Self::Nothing => "",
            Self::Aim => "window,source_width",
            Self::NextFrame => "next_frame",
        }
    }

    fn parse(text: &str) -> Result<Self, String> {
        let all = [Self::Aim, Self::NextFrame, Self::Nothing];
        all.into_iter().find(|inputs| inputs.name() == text).ok_or_else(|| {
            format!("`inputs` is `{text}`, and must be `{}`, `{}` or empty", all[0].name(), all[1].name())
        })
    }
}

impl Config {
    pub fn is_aimed(&self) -> bool {
        self.inputs == Inputs::Aim
    }

    pub fn hears_ahead(&self) -> bool {
        self.inputs == Inputs::NextFrame
    }

    /// Samples by which its frames lag behind the input, so that it hears the next.
    pub fn lag(&self, framing: Framing) -> usize {
        if self.hears_ahead() { framing.lookahead() } else { 0 }
    }

    pub fn entries(&self) -> Vec<(&'static str, String)> {
        vec![
            ("stems", self.stems.join(",")),
            ("inputs", self.inputs.name().into()),
            ("resting_bias", self.resting_bias.to_string()),
            ("fine", self.fine.to_string()),
            ("pitch", self.pitch.to_string()),
            ("coarse", self.coarse.to_string()),
            ("fine_states", self.fine_states.to_string()),
            ("pitch_states", self.pitch_states.to_string()),
            ("coarse_states", self.coarse_states.to_string()),
            ("pitches", self.pitches.to_string()),
            ("coarse_blocks", self.coarse_blocks.to_string()),
            ("low", self.low.to_string()),
            ("low_blocks", self.low_blocks.to_string()),
        ]
    }

    /// From what [`Config::entries`] gave.
    pub fn parse<'a>(entry: impl Fn(&str) -> Option<&'a str>) -> Result<Self, String> {
        let text = |key: &str| entry(key).ok_or_else(|| format!("the configuration lacks `{key}`"));
        let size = |key: &str, unit: usize| match number::<usize>(key, text(key)?)? {
            size if size > 0 && size % unit == 0 => Ok(size),
            size => Err(format!("`{key}` is {size}, and must be a positive multiple of {unit}")),
        };
        let config = Self {
            stems: text("stems")?.split(',').map(String::from).collect(),
            inputs: Inputs::parse(text("inputs")?)?,
            resting_bias: number("resting_bias", text("resting_bias")?)?,
            fine: size("fine", 16)?,
            pitch: size("pitch", 16)?,
            coarse: size("coarse", 32)?,
            fine_states: size("fine_states", 8)?,
            pitch_states: size("pitch_states", 8)?,
            coarse_states: size("coarse_states", 8)?,
            pitches: size("pitches", 16)?,
            coarse_blocks: size("coarse_blocks", 1)?,
            low: entry("low").map_or(Ok(16), |_| size("low", 16))?,
            low_blocks: entry("low_blocks").map_or(Ok(0), |text| number("low_blocks", text))?,
        };
        match config.stems.len() {
            1 => Err("`stems` must name two at least".into()),
            2 | 4.. if config.is_aimed() => Err("a window has three `stems`: in it, left and right".into()),
            _ => Ok(config),
        }
    }
}

fn number<T: FromStr>(key: &str, text: &str) -> Result<T, String> {
    text.parse().map_err(|_| format!("`{key}` is `{text}`, which is no fitting number"))
}
