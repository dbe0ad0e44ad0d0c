//! The rows of the effect chain.

use unpan_engine::{
    ChannelMode, DelaySync, EQ_BANDS, EffectType, EqShape, EqSlope, FirLength, FirShape, Polarity, SLOTS,
    SaturationCurve,
};

use super::{Builder, FREQUENCY, GAIN, PERCENT, POSITION, id_of};
use crate::need::Need;
use crate::{Range, Unit};

const TYPES: &[(&str, EffectType)] = &[
    ("off", EffectType::Off),
    ("eq", EffectType::Eq),
    ("fir", EffectType::Fir),
    ("saturation", EffectType::Saturation),
    ("compressor", EffectType::Compressor),
    ("delay", EffectType::Delay),
    ("reverb", EffectType::Reverb),
    ("amp", EffectType::Amp),
];
const CHANNELS: &[(&str, ChannelMode)] = &[
    ("stereo", ChannelMode::Stereo),
    ("left", ChannelMode::Left),
    ("right", ChannelMode::Right),
    ("mid", ChannelMode::Mid),
    ("side", ChannelMode::Side),
    ("mid-side", ChannelMode::MidSide),
    ("center-stem", ChannelMode::CenterStem),
    ("sides-stem", ChannelMode::SidesStem),
];
const POSITIONS: &[(&str, u8); SLOTS] =
    &[("1", 0), ("2", 1), ("3", 2), ("4", 3), ("5", 4), ("6", 5), ("7", 6), ("8", 7)];
const EQ_SHAPES: &[(&str, EqShape)] = &[
    ("bell", EqShape::Bell),
    ("low-shelf", EqShape::LowShelf),
    ("high-shelf", EqShape::HighShelf),
    ("high-pass", EqShape::HighPass),
    ("low-pass", EqShape::LowPass),
    ("notch", EqShape::Notch),
];
const EQ_SLOPES: &[(&str, EqSlope)] = &[
    ("6", EqSlope::Db6),
    ("12", EqSlope::Db12),
    ("18", EqSlope::Db18),
    ("24", EqSlope::Db24),
    ("36", EqSlope::Db36),
    ("48", EqSlope::Db48),
];
const FIR_SHAPES: &[(&str, FirShape)] = &[
    ("low-pass", FirShape::LowPass),
    ("high-pass", FirShape::HighPass),
    ("band-pass", FirShape::BandPass),
    ("band-cut", FirShape::BandCut),
];
const FIR_LENGTHS: &[(&str, FirLength)] =
    &[("255", FirLength::Taps255), ("1023", FirLength::Taps1023), ("4095", FirLength::Taps4095)];
const CURVES: &[(&str, SaturationCurve)] =
    &[("tanh", SaturationCurve::Tanh), ("exponential", SaturationCurve::Exponential)];
const NOTES: &[(&str, DelaySync)] = &[
    ("off", DelaySync::Off),
    ("1/16", DelaySync::Sixteenth),
    ("1/8t", DelaySync::EighthTriplet),
    ("1/8", DelaySync::Eighth),
    ("1/4t", DelaySync::QuarterTriplet),
    ("1/8d", DelaySync::DottedEighth),
    ("1/4", DelaySync::Quarter),
    ("1/4d", DelaySync::DottedQuarter),
    ("1/2", DelaySync::Half),
    ("1/1", DelaySync::Whole),
];
const POLARITIES: &[(&str, Polarity)] = &[
    ("normal", Polarity::Normal),
    ("invert", Polarity::Both),
    ("invert-first", Polarity::First),
    ("invert-second", Polarity::Second),
];

pub fn effect_id(effect: EffectType) -> &'static str {
    id_of(TYPES, effect)
}

const fn decibels(min: f32, max: f32) -> Range {
    Range::new(min, max, 2, Unit::Decibels)
}

const fn milliseconds(min: f32, max: f32) -> Range {
    Range::new(min, max, 2, Unit::Milliseconds)
}

#[rustfmt::skip] // One row a line.
pub fn add(t: &mut Builder) {
    for i in 0..SLOTS {
        let n = i + 1;
        let effect = |t: &mut Builder, group: &str, effect| {
            t.section(&format!("FX{n}/{group}"), &format!("fx{n}_{}_", effect_id(effect))).needing(&[Need::Effect(i, effect)]);
        };

        t.section(&format!("FX{n}"), &format!("fx{n}_"));
        t.choice("type", TYPES, "The effect in this slot.", move |s| &mut s.slots[i].effect);
        t.needing(&[Need::AnyEffect(i)]);
        t.choice("channel", CHANNELS, "The part of the signal that the effect acts on.", move |s| &mut s.slots[i].channel).needs(&[Need::NoInstrument(i)]);
        t.switch("on", "Switches the effect in and out, with the same latency.", move |s| &mut s.slots[i].on);
        t.number("wet", PERCENT, "How much of the slot's output is the effect; the rest is its input. Turn it down for delay and reverb.", move |s| &mut s.slots[i].wet_percent);
        t.choice("position", POSITIONS, "The slot's place in the chain. Equal places run in slot order.", move |s| &mut s.slots[i].position);

        for b in 0..EQ_BANDS {
            band_section(t, i, b);
            t.switch("on", "Switches the band in and out.", move |s| &mut s.slots[i].eq[b].on);
            t.choice("shape", EQ_SHAPES, "The band's filter.", move |s| &mut s.slots[i].eq[b].shape);
            t.number("freq", FREQUENCY, "The band's center or corner.", move |s| &mut s.slots[i].eq[b].freq_hz);
            t.number("gain", decibels(-24.0, 24.0), "Boost or cut of a bell or shelf.", move |s| &mut s.slots[i].eq[b].gain_db).needs(&[Need::BandWithGain(i, b)]);
            t.number("q", Range::new(0.1, 18.0, 3, Unit::None).skewed(0.3), "Higher is narrower, or more resonant.", move |s| &mut s.slots[i].eq[b].q).needs(&[Need::BandWithQ(i, b)]);
        }

        effect(t, "FIR", EffectType::Fir);
        t.choice("shape", FIR_SHAPES, "The linear-phase filter.", move |s| &mut s.slots[i].fir.shape);
        t.number("low", FREQUENCY, "Corner of the high pass, and lower edge of the band.", move |s| &mut s.slots[i].fir.low_hz).needs(&[Need::FirShapeBut(i, FirShape::LowPass)]);
        t.number("high", FREQUENCY, "Corner of the low pass, and upper edge of the band.", move |s| &mut s.slots[i].fir.high_hz).needs(&[Need::FirShapeBut(i, FirShape::HighPass)]);
        t.choice("length", FIR_LENGTHS, "More taps give steeper edges and more latency.", move |s| &mut s.slots[i].fir.length).automatable = false;

        effect(t, "Saturation", EffectType::Saturation);
        t.choice("curve", CURVES, "The shape that rounds the peaks.", move |s| &mut s.slots[i].saturation.curve);
        t.number("drive", decibels(0.0, 36.0), "Gain into the curve.", move |s| &mut s.slots[i].saturation.drive_db);
        t.number("asymmetry", PERCENT, "Bends one half of the wave more, which adds even harmonics.", move |s| &mut s.slots[i].saturation.asymmetry_percent);
        t.switch("compensate", "Takes back the loudness that the drive adds.", move |s| &mut s.slots[i].saturation.compensate);

        effect(t, "Compressor", EffectType::Compressor);
        t.number("threshold", decibels(-60.0, 0.0), "The level above which the gain falls.", move |s| &mut s.slots[i].compressor.threshold_db);
        t.number("ratio", Range::new(1.0, 20.0, 2, Unit::Ratio).skewed(0.4), "Decibels in for each decibel out, above the threshold.", move |s| &mut s.slots[i].compressor.ratio);
        t.number("knee", decibels(0.0, 24.0), "Width of the bend around the threshold.", move |s| &mut s.slots[i].compressor.knee_db);
        t.number("attack", milliseconds(0.1, 200.0).skewed(0.3), "How fast the gain falls.", move |s| &mut s.slots[i].compressor.attack_ms);
        t.number("release", milliseconds(5.0, 2000.0).skewed(0.3), "How fast the gain comes back.", move |s| &mut s.slots[i].compressor.release_ms);
        t.number("makeup", decibels(0.0, 24.0), "Gain after the compression.", move |s| &mut s.slots[i].compressor.makeup_db);
        t.number("link", PERCENT, "How far both channels follow the louder one.", move |s| &mut s.slots[i].compressor.link_percent).needs(&[Need::TwoChannels(i)]);

        effect(t, "Delay", EffectType::Delay);
        t.number("time", milliseconds(1.0, 2000.0).skewed(0.4), "Time between echoes while sync is off.", move |s| &mut s.slots[i].delay.time_ms).needs(&[Need::NoSync(i)]);
        t.choice("sync", NOTES, "Time between echoes as a note at the host's tempo; t is a triplet, d is dotted.", move |s| &mut s.slots[i].delay.sync);
        t.number("feedback", Range { max: 95.0, ..PERCENT }, "Level of each echo against the one before.", move |s| &mut s.slots[i].delay.feedback_percent);
        t.number("damping", PERCENT, "Makes each echo duller than the one before.", move |s| &mut s.slots[i].delay.damping_percent);
        t.number("offset", milliseconds(-100.0, 100.0), "How much later the second channel's echo is than the first's.", move |s| &mut s.slots[i].delay.offset_ms).needs(&[Need::TwoChannels(i)]);

        effect(t, "Reverb", EffectType::Reverb);
        t.number("decay", Range::new(0.1, 20.0, 2, Unit::Seconds).skewed(0.3), "Time to fall by 60 dB.", move |s| &mut s.slots[i].reverb.decay_seconds);
        t.number("size", PERCENT, "From a booth to a hall.", move |s| &mut s.slots[i].reverb.size_percent);
        t.number("brightness", PERCENT, "How long the highs last against the lows.", move |s| &mut s.slots[i].reverb.brightness_percent);
        t.number("predelay", milliseconds(0.0, 250.0).skewed(0.5), "Gap before the reverb starts.", move |s| &mut s.slots[i].reverb.predelay_ms);
        t.number("width", PERCENT, "From a mono tail to a fully stereo one.", move |s| &mut s.slots[i].reverb.width_percent).needs(&[Need::TwoChannels(i)]);

        effect(t, "Amp", EffectType::Amp);
        t.number("gain", GAIN, "Level.", move |s| &mut s.slots[i].amp.gain_db);
        t.number("pan", POSITION, "Balance of the two channels; in mid-side, of Mid against Side. Idle on one channel.", move |s| &mut s.slots[i].amp.pan).needs(&[Need::TwoChannels(i)]);
        t.switch("swap", "Exchanges the two channels; in mid-side, turns the mix inside out. Idle on one channel.", move |s| &mut s.slots[i].amp.swap).needs(&[Need::TwoChannels(i)]);
        t.choice("polarity", POLARITIES, "Inverts both channels, or only the first (Left or Mid) or the second (Right or Side).", move |s| &mut s.slots[i].amp.polarity);
    }
}

/// These stand apart from their bands' other rows, whose places in the table are fixed.
#[rustfmt::skip] // One row a line.
pub fn add_slopes(t: &mut Builder) {
    for i in 0..SLOTS {
        for b in 0..EQ_BANDS {
            band_section(t, i, b);
            t.choice("slope", EQ_SLOPES, "Steepness of a high or low pass, in dB an octave.", move |s| &mut s.slots[i].eq[b].slope).needs(&[Need::BandWithSlope(i, b)]);
        }
    }
}

fn band_section(t: &mut Builder, slot: usize, band: usize) {
    t.section(&format!("FX{}/EQ", slot + 1), &format!("fx{}_eq_band{}_", slot + 1, band + 1))
        .needing(&[Need::Effect(slot, EffectType::Eq)]);
}
