//! Random automation of the whole chain.

use fastrand::Rng;
use unpan_engine::{DelaySync, FirLength, Instrument, MatrixScale, Polarity, SLOTS, SaturationCurve};

use crate::*;

/// Picks a value for a control with this range.
pub type Pick = fn(&mut Rng, f32, f32) -> f32;

/// Often an end of the range.
pub fn in_range(rng: &mut Rng, min: f32, max: f32) -> f32 {
    (min + (max - min) * (1.4 * rng.f32() - 0.2)).clamp(min, max)
}

/// Often no value that the control can take.
pub fn wild(rng: &mut Rng, min: f32, max: f32) -> f32 {
    let awkward = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX, -1e30, 1e-40, 0.0];
    if rng.u8(..3) == 0 { rng.choice(awkward).unwrap() } else { in_range(rng, min, max) }
}

fn turn_every_knob(s: &mut SlotSettings, rng: &mut Rng, pick: Pick) {
    for band in &mut s.eq {
        (band.on, band.shape) = (rng.u8(..3) == 0, rng.choice(EQ_SHAPES).unwrap());
        band.slope = rng.choice(EQ_SLOPES).unwrap();
        (band.freq_hz, band.gain_db, band.q) =
            (pick(rng, 20.0, 2e4), pick(rng, -24.0, 24.0), pick(rng, 0.1, 18.0));
    }
    let knobs = [
        (&mut s.wet_percent, 0.0, 100.0),
        (&mut s.fir.low_hz, 20.0, 2e4),
        (&mut s.fir.high_hz, 20.0, 2e4),
        (&mut s.saturation.drive_db, 0.0, 36.0),
        (&mut s.saturation.asymmetry_percent, 0.0, 100.0),
        (&mut s.compressor.threshold_db, -60.0, 0.0),
        (&mut s.compressor.ratio, 1.0, 20.0),
        (&mut s.compressor.knee_db, 0.0, 24.0),
        (&mut s.compressor.attack_ms, 0.1, 200.0),
        (&mut s.compressor.release_ms, 5.0, 2000.0),
        (&mut s.compressor.makeup_db, 0.0, 24.0),
        (&mut s.compressor.link_percent, 0.0, 100.0),
        (&mut s.delay.time_ms, 1.0, 200.0),
        (&mut s.delay.feedback_percent, 0.0, 95.0),
        (&mut s.delay.damping_percent, 0.0, 100.0),
        (&mut s.delay.offset_ms, -100.0, 100.0),
        (&mut s.reverb.decay_seconds, 0.1, 20.0),
        (&mut s.reverb.size_percent, 0.0, 100.0),
        (&mut s.reverb.brightness_percent, 0.0, 100.0),
        (&mut s.reverb.predelay_ms, 0.0, 250.0),
        (&mut s.reverb.width_percent, 0.0, 100.0),
        (&mut s.amp.gain_db, -30.0, 24.0),
        (&mut s.amp.pan, -100.0, 100.0),
    ];
    knobs.into_iter().for_each(|(knob, min, max)| *knob = pick(rng, min, max));
    s.fir.shape = rng.choice(FIR_SHAPES).unwrap();
    s.saturation.curve = rng.choice([SaturationCurve::Tanh, SaturationCurve::Exponential]).unwrap();
    s.delay.sync =
        rng.choice([DelaySync::Off, DelaySync::Off, DelaySync::Sixteenth, DelaySync::Whole]).unwrap();
    s.amp.polarity =
        rng.choice([Polarity::Normal, Polarity::Both, Polarity::First, Polarity::Second]).unwrap();
    (s.saturation.compensate, s.amp.swap) = (rng.bool(), rng.bool());
}

fn change_something(settings: &mut Settings, rng: &mut Rng, pick: Pick) {
    let slot = &mut settings.slots[rng.usize(..SLOTS)];
    match rng.u8(..24) {
        0..2 => slot.effect = rng.choice(EFFECTS).unwrap(),
        2 => slot.effect = EffectType::Off,
        3..5 => slot.channel = rng.choice(CHANNELS).unwrap(),
        5..7 => slot.position = rng.u8(..10),
        7..11 => slot.on = rng.u8(..3) > 0,
        11 => {
            slot.fir.length =
                rng.choice([FirLength::Taps255, FirLength::Taps1023, FirLength::Taps4095]).unwrap()
        }
        12 => settings.matrix_scale = rng.choice([MatrixScale::Half, MatrixScale::Orthonormal]).unwrap(),
        13 => {
            slot.instrument =
                rng.choice([None, None, Some(Instrument::Bass), Some(Instrument::Other)]).unwrap()
        }
        _ => turn_every_knob(slot, rng, pick),
    }
}

/// A full chain at sample 0, then changes at random samples, some of them at the same or the next sample.
pub fn automation(seed: u64, length: usize, pick: Pick) -> Vec<(usize, Settings)> {
    let (mut rng, mut settings) = (Rng::with_seed(seed), chain(&[]));
    (0..200).for_each(|_| change_something(&mut settings, &mut rng, pick));
    let (mut at, mut changes) = (0, Vec::new());
    while at < length {
        changes.push((at, settings));
        change_something(&mut settings, &mut rng, pick);
        at += if rng.bool() { rng.usize(..3) } else { rng.usize(..1500) };
    }
    changes
}
