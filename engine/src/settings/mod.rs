//! The plain data that carries every control into the engine.
//!
//! Start from [`Settings::default`], which is a pure delay, and assign fields. The engine clamps what is
//! out of range.

mod ducking;
mod effects;
mod monitoring;
mod stems;
mod timing;

use crate::dsp::share;
pub use ducking::DuckSettings;
pub use effects::*;
pub use monitoring::Listen;
pub use stems::{Instrument, Stem, Strip};
pub use timing::Timing;
pub use unpan_learned::{FftSize, Latency};

/// How Center is told from the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Mid and side, in the time domain.
    Matrix,
    /// No separation and no stem gains: the effect chain alone.
    Chain,
    /// The quieter channel of each bin, as far as the phases agree.
    MinBin,
    /// What leaves the two remainders of each bin perpendicular.
    CenterCut,
    /// The bins whose position lies in the mask window.
    PanMask,
    /// A learned estimate of the sources in the mask window.
    Adaptive,
}

impl Mode {
    /// Whether the mode works on FFT frames, and so has latency.
    pub fn is_spectral(self) -> bool {
        !matches!(self, Self::Matrix | Self::Chain)
    }

    /// Whether the mode aims at the mask window.
    pub fn has_window(self) -> bool {
        matches!(self, Self::PanMask | Self::Adaptive)
    }
}

/// What Center holds in [`Mode::Adaptive`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// The sources in the mask window.
    Position,
    /// The singing voice, in stereo and with its effects, wherever it is panned.
    Voice,
}

/// The format at the two ends of [`Mode::Matrix`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatrixIo {
    /// L/R in, L/R out.
    Inline,
    /// L/R in, M/S out.
    Encode,
    /// M/S in, L/R out.
    Decode,
}

/// The level of M and S.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatrixScale {
    /// M = (L+R)/2.
    Half,
    /// M = (L+R)/√2, which keeps the energy.
    Orthonormal,
}

impl MatrixScale {
    /// k in M = k(L+R), S = k(L−R). The way back scales by 1/(2k).
    pub(crate) fn encode_factor(self) -> f32 {
        match self {
            Self::Half => 0.5,
            Self::Orthonormal => std::f32::consts::FRAC_1_SQRT_2,
        }
    }
}

/// Every control of the engine.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    pub mode: Mode,
    pub left: Strip,
    pub center: Strip,
    pub right: Strip,
    /// Added to the gains of Left and Right.
    pub sides_gain_db: f32,
    /// The three act while [`Settings::separates_voice`], before Left and Right.
    pub drums: Strip,
    pub bass: Strip,
    pub other: Strip,
    /// How much of Other outside the mask window its strip and its effects leave alone.
    pub other_focus_percent: f32,
    /// How wide a source may be and still count as lying at its position, in [`Mode::Adaptive`].
    pub source_width_percent: f32,
    /// One end of the mask window: −100 is hard left, 100 hard right.
    pub mask_left: f32,
    /// The other end. Crossed ends act as if swapped.
    pub mask_right: f32,
    /// How far Center fades out beyond the window's ends.
    pub mask_softness_percent: f32,
    /// Bins at or under this level, in dBFS, stay out of Center.
    pub mask_floor_db: f32,
    /// Lower sound stays out of Center. 0 is no limit.
    pub band_low_hz: f32,
    /// Higher sound stays out of Center. [`Settings::NO_BAND_LIMIT_HZ`] and above is no limit.
    pub band_high_hz: f32,
    pub fft_size: FftSize,
    pub latency: Latency,
    /// Matrix and chain keep the spectral modes' latency.
    pub hold_latency: bool,
    pub matrix_io: MatrixIo,
    pub matrix_scale: MatrixScale,
    /// Gain given to the right channel, against the left, for the separation only. ±12.
    pub balance_db: f32,
    /// Delay given to the right channel, against the left, for the separation only. ±5.
    pub align_ms: f32,
    /// Finds balance and delay from the sound, starting from the two controls.
    pub auto_align: bool,
    /// How much of the percussive sound stays out of Center.
    pub keep_drums_percent: f32,
    pub target: Target,
    /// ±100. Higher takes more of what may be voice.
    pub sensitivity: f32,
    /// How much of the voice outside the mask window stays out of Center.
    pub keep_backing_percent: f32,
    pub duck: DuckSettings,
    pub slots: [SlotSettings; SLOTS],
    /// The level of Mid after the chain, up to +24. Negative infinity is silence.
    pub mid_trim_db: f32,
    /// The same for Side.
    pub side_trim_db: f32,
    pub mix_percent: f32,
    pub output_gain_db: f32,
    /// Brings the main output to the input's loudness.
    pub gain_match: bool,
    pub listen: Listen,
    pub bypass: bool,
    /// While an EQ band is soloed, its slot's channel. It overrides `listen`.
    pub(crate) soloed_channel: Option<ChannelMode>,
}

impl Settings {
    /// The value of `band_high_hz` that lifts the limit.
    pub const NO_BAND_LIMIT_HZ: f32 = 20_000.0;

    /// Whether Center is the voice, and not a position.
    pub fn separates_voice(&self) -> bool {
        self.mode == Mode::Adaptive && self.target == Target::Voice
    }

    /// The controls of slot `index` as they are heard: an effect on an instrument is off without the voice.
    pub(crate) fn slot_as_heard(&self, index: usize) -> SlotSettings {
        let slot = self.slots[index];
        SlotSettings { on: slot.on && (slot.instrument.is_none() || self.separates_voice()), ..slot }
    }

    /// How many positions beyond each end of the mask window Center has faded to nothing.
    pub fn mask_skirt(&self) -> f32 {
        50.0 * share(self.mask_softness_percent)
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            mode: Mode::Adaptive,
            left: Strip::default(),
            center: Strip::default(),
            right: Strip::default(),
            sides_gain_db: 0.0,
            drums: Strip::default(),
            bass: Strip::default(),
            other: Strip::default(),
            other_focus_percent: 0.0,
            source_width_percent: 100.0,
            mask_left: -10.0,
            mask_right: 10.0,
            mask_softness_percent: 10.0,
            mask_floor_db: f32::NEG_INFINITY,
            band_low_hz: 0.0,
            band_high_hz: Self::NO_BAND_LIMIT_HZ,
            fft_size: FftSize::N4096,
            latency: Latency::Full,
            hold_latency: false,
            matrix_io: MatrixIo::Inline,
            matrix_scale: MatrixScale::Half,
            balance_db: 0.0,
            align_ms: 0.0,
            auto_align: false,
            keep_drums_percent: 0.0,
            target: Target::Position,
            sensitivity: 0.0,
            keep_backing_percent: 0.0,
            duck: DuckSettings::default(),
            slots: std::array::from_fn(SlotSettings::empty),
            mid_trim_db: 0.0,
            side_trim_db: 0.0,
            mix_percent: 100.0,
            output_gain_db: 0.0,
            gain_match: false,
            listen: Listen::Output,
            bypass: false,
            soloed_channel: None,
        }
    }
}
