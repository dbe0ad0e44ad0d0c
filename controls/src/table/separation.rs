//! The rows for everything but the effect chain.

use unpan_engine::{FftSize, Latency, MatrixIo, MatrixScale, Mode, Settings, Strip};

use super::{Builder, FREQUENCY, GAIN, PERCENT, POSITION, id_of};
use crate::need::Need;
use crate::{Range, Unit};

const MODES: &[(&str, Mode)] = &[
    ("matrix", Mode::Matrix),
    ("chain", Mode::Chain),
    ("min-bin", Mode::MinBin),
    ("center-cut", Mode::CenterCut),
    ("pan-mask", Mode::PanMask),
    ("adaptive", Mode::Adaptive),
];
const FFT_SIZES: &[(&str, FftSize)] = &[
    ("512", FftSize::N512),
    ("1024", FftSize::N1024),
    ("2048", FftSize::N2048),
    ("4096", FftSize::N4096),
    ("8192", FftSize::N8192),
    ("16384", FftSize::N16384),
];
const LATENCIES: &[(&str, Latency)] = &[("full", Latency::Full), ("low", Latency::Low)];
const MATRIX_IOS: &[(&str, MatrixIo)] =
    &[("inline", MatrixIo::Inline), ("encode", MatrixIo::Encode), ("decode", MatrixIo::Decode)];
const MATRIX_SCALES: &[(&str, MatrixScale)] =
    &[("half", MatrixScale::Half), ("orthonormal", MatrixScale::Orthonormal)];

const FLOOR: Range = Range::new(-140.0, 0.0, 1, Unit::DecibelsFromSilence);
const BAND_LOW: Range = Range { min: 0.0, ..FREQUENCY };
const BALANCE: Range = Range::new(-12.0, 12.0, 2, Unit::Decibels);
const ALIGN: Range = Range::new(-5.0, 5.0, 3, Unit::Milliseconds);

const WINDOW: &[Need] = &[Need::WindowedMode, Need::Window];

pub fn mode_id(mode: Mode) -> &'static str {
    id_of(MODES, mode)
}

#[rustfmt::skip] // One row a line.
pub fn add(t: &mut Builder) {
    t.section("Separation", "");
    t.choice("mode", MODES, "How Center is told from the rest.", |s| &mut s.mode);

    strip(t.section("Stems", "left_").needing(&[Need::Stems]), |s| &mut s.left);
    strip(t.section("Stems", "center_").needing(&[Need::Stems]), |s| &mut s.center);
    strip(t.section("Stems", "right_").needing(&[Need::Stems]), |s| &mut s.right);
    t.section("Stems", "").needing(&[Need::Stems]);
    t.number("sides_gain", GAIN, "Level of Left and Right together, on top of their own.", |s| &mut s.sides_gain_db);

    t.section("Separation", "").needing(&[Need::Spectral]);
    t.number("mask_left", POSITION, "Left end of the window of pan positions that go to Center.", |s| &mut s.mask_left).needs(WINDOW);
    t.number("mask_right", POSITION, "Right end of the window of pan positions that go to Center.", |s| &mut s.mask_right).needs(WINDOW);
    t.number("mask_softness", PERCENT, "How gradually Center fades out beyond the window.", |s| &mut s.mask_softness_percent).needs(WINDOW);
    t.number("mask_floor", FLOOR, "Sound quieter than this, in dBFS, stays out of Center.", |s| &mut s.mask_floor_db).needs(&[Need::WindowedMode]);
    t.number("band_low", BAND_LOW, "Lower sound stays out of Center, which keeps the bass. 0 Hz is no limit.", |s| &mut s.band_low_hz);
    t.number("band_high", FREQUENCY, "Higher sound stays out of Center. 20 kHz is no limit.", |s| &mut s.band_high_hz);
    t.number("keep_drums", PERCENT, "Keeps percussive sound out of Center, so karaoke keeps its kick and snare.", |s| &mut s.keep_drums_percent).needs(&[Need::NoVoice]);

    t.section("Alignment", "").needing(&[Need::Spectral]);
    t.number("balance", BALANCE, "Raises the right channel against the left, for the separation only.", |s| &mut s.balance_db);
    t.number("align", ALIGN, "Delays the right channel against the left, for the separation only.", |s| &mut s.align_ms);
    t.switch("auto_align", "Finds balance and align from the sound, starting from the two controls.", |s| &mut s.auto_align);

    t.section("Latency", "");
    t.choice("fft_size", FFT_SIZES, "Longer frames tell pitches apart better; shorter ones follow attacks better.", |s| &mut s.fft_size).needs(&[Need::Frames]).automatable = false;
    t.choice("latency", LATENCIES, "Low is about 11 ms, for live use, and separates a little less well.", |s| &mut s.latency).needs(&[Need::Frames]).automatable = false;
    t.switch("hold_latency", "Matrix and chain keep the spectral latency, so automating the mode never moves it.", |s| &mut s.hold_latency).automatable = false;

    t.section("Matrix", "");
    t.choice("matrix_io", MATRIX_IOS, "Encode puts out Mid on the left and Side on the right; decode takes that in.", |s| &mut s.matrix_io).needs(&[Need::Matrix]);
    t.choice("matrix_scale", MATRIX_SCALES, "The level of Mid and Side: half of the sum, or the same energy as L and R.", |s| &mut s.matrix_scale).needs(&[Need::MidSide]);

    t.section("Output", "");
    t.number("mix", PERCENT, "How much of the output is processed; the rest is the input.", |s| &mut s.mix_percent);
    t.number("output_gain", GAIN, "Level of the main output.", |s| &mut s.output_gain_db);
    t.switch("bypass", "Passes the input, with the same latency.", |s| &mut s.bypass);
}

#[rustfmt::skip] // One row a line.
pub fn add_source_width(t: &mut Builder) {
    t.section("Sources", "").needing(&[Need::Adaptive, Need::Window]);
    t.number("source_width", PERCENT, "How wide a source may be and still count as lying at its position: from a point to a produced vocal or drum kit.", |s| &mut s.source_width_percent).legacy = Some((2, 0.0));
}

#[rustfmt::skip] // One row a line.
pub fn strip(t: &mut Builder, strip: fn(&mut Settings) -> &mut Strip) {
    t.number("gain", GAIN, "Level of the stem.", move |s| &mut strip(s).gain_db);
    t.switch("mute", "Silences the stem.", move |s| &mut strip(s).mute);
    t.switch("solo", "Silences the stems that are not soloed.", move |s| &mut strip(s).solo);
}
