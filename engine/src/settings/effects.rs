//! The controls of the effect chain.

use super::Instrument;

/// Slots in the chain.
pub const SLOTS: usize = 8;
/// Bands in one equaliser.
pub const EQ_BANDS: usize = 6;

/// What a slot holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EffectType {
    Off,
    Eq,
    Fir,
    Saturation,
    Compressor,
    Delay,
    Reverb,
    Amp,
}

/// The part of the signal that a slot acts on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChannelMode {
    Stereo,
    Left,
    Right,
    Mid,
    Side,
    /// M and S as the effect's two channels.
    MidSide,
    /// The separated Center, before its gain.
    CenterStem,
    /// The separated Left and Right together, before their gains.
    SidesStem,
}

/// One slot. It keeps the controls of every effect type, so a change of type loses nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SlotSettings {
    pub effect: EffectType,
    pub channel: ChannelMode,
    /// Takes the place of `channel`. The effect is then heard only while the voice is separated.
    pub instrument: Option<Instrument>,
    pub on: bool,
    pub wet_percent: f32,
    /// Slots run in rising position, ties in slot order. So reordering moves no other control.
    pub position: u8,
    pub eq: [EqBand; EQ_BANDS],
    pub fir: FirSettings,
    pub saturation: SaturationSettings,
    pub compressor: CompressorSettings,
    pub delay: DelaySettings,
    pub reverb: ReverbSettings,
    pub amp: AmpSettings,
}

impl SlotSettings {
    pub(super) fn empty(index: usize) -> Self {
        let band = |shape, freq_hz| EqBand {
            on: true,
            shape,
            freq_hz,
            gain_db: 0.0,
            q: 0.707,
            slope: EqSlope::Db12,
            is_band_pass: false,
        };
        Self {
            effect: EffectType::Off,
            channel: ChannelMode::Stereo,
            instrument: None,
            on: true,
            wet_percent: 100.0,
            position: index as u8,
            eq: [
                band(EqShape::LowShelf, 80.0),
                band(EqShape::Bell, 250.0),
                band(EqShape::Bell, 700.0),
                band(EqShape::Bell, 1800.0),
                band(EqShape::Bell, 4500.0),
                band(EqShape::HighShelf, 10_000.0),
            ],
            fir: FirSettings {
                shape: FirShape::LowPass,
                low_hz: 200.0,
                high_hz: 20_000.0,
                length: FirLength::Taps1023,
            },
            saturation: SaturationSettings {
                curve: SaturationCurve::Tanh,
                drive_db: 0.0,
                asymmetry_percent: 0.0,
                compensate: true,
            },
            compressor: CompressorSettings {
                threshold_db: 0.0,
                ratio: 4.0,
                knee_db: 6.0,
                attack_ms: 10.0,
                release_ms: 120.0,
                makeup_db: 0.0,
                link_percent: 100.0,
            },
            delay: DelaySettings {
                time_ms: 250.0,
                sync: DelaySync::Off,
                feedback_percent: 30.0,
                damping_percent: 0.0,
                offset_ms: 0.0,
            },
            reverb: ReverbSettings {
                decay_seconds: 1.8,
                size_percent: 50.0,
                brightness_percent: 60.0,
                predelay_ms: 10.0,
                width_percent: 100.0,
            },
            amp: AmpSettings { gain_db: 0.0, pan: 0.0, swap: false, polarity: Polarity::Normal },
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EqShape {
    Bell,
    LowShelf,
    HighShelf,
    HighPass,
    LowPass,
    Notch,
}

/// The steepness of a high or low pass, in dB an octave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EqSlope {
    Db6 = 6,
    Db12 = 12,
    Db18 = 18,
    Db24 = 24,
    Db36 = 36,
    Db48 = 48,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct EqBand {
    pub on: bool,
    pub shape: EqShape,
    pub freq_hz: f32,
    /// Bells and shelves only.
    pub gain_db: f32,
    /// For a high or low pass, the gain at the corner: 0.707 is Butterworth. [`EqSlope::Db6`] ignores it.
    pub q: f32,
    /// High and low passes only.
    pub slope: EqSlope,
    /// Overrides the shape, while a bell or notch is soloed.
    pub(crate) is_band_pass: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FirShape {
    /// Keeps what lies under `high_hz`.
    LowPass,
    /// Keeps what lies over `low_hz`.
    HighPass,
    BandPass,
    BandCut,
}

/// The length at 44.1 and 48 kHz. Other rates scale it by a power of two to keep its duration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FirLength {
    Taps255 = 255,
    Taps1023 = 1023,
    Taps4095 = 4095,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FirSettings {
    pub shape: FirShape,
    pub low_hz: f32,
    pub high_hz: f32,
    pub length: FirLength,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SaturationCurve {
    Tanh,
    Exponential,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SaturationSettings {
    pub curve: SaturationCurve,
    pub drive_db: f32,
    pub asymmetry_percent: f32,
    /// Takes back the loudness that the drive adds.
    pub compensate: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CompressorSettings {
    pub threshold_db: f32,
    pub ratio: f32,
    pub knee_db: f32,
    pub attack_ms: f32,
    pub release_ms: f32,
    pub makeup_db: f32,
    pub link_percent: f32,
}

/// The delay time as a note value at the host's tempo.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DelaySync {
    Off,
    Sixteenth,
    EighthTriplet,
    Eighth,
    QuarterTriplet,
    DottedEighth,
    Quarter,
    DottedQuarter,
    Half,
    Whole,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DelaySettings {
    pub time_ms: f32,
    pub sync: DelaySync,
    pub feedback_percent: f32,
    pub damping_percent: f32,
    /// How much later the second channel's echo is than the first's.
    pub offset_ms: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ReverbSettings {
    /// Time to fall by 60 dB.
    pub decay_seconds: f32,
    pub size_percent: f32,
    pub brightness_percent: f32,
    pub predelay_ms: f32,
    pub width_percent: f32,
}

/// Which of the effect's channels are inverted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Polarity {
    Normal,
    Both,
    First,
    Second,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AmpSettings {
    pub gain_db: f32,
    /// −100 is the first channel alone, 100 the second.
    pub pan: f32,
    pub swap: bool,
    pub polarity: Polarity,
}
