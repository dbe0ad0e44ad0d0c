//! The effect chain and its effects, measured from outside.

mod amp;
mod changes;
mod compressor;
mod delay;
mod eq;
mod fir;
mod random;
mod reverb;
mod robustness;
mod routing;
mod saturation;
mod slopes;
mod solo;
mod timing;

use unpan_engine::{ChannelMode, EffectType, EqShape, EqSlope, FirShape, Mode, Settings, SlotSettings};
use unpan_testkit::{Audio, CountingAllocator, RATE, dual_mono, impulse, render_at, settings};

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator;

const SECOND: usize = RATE as usize;
const EFFECTS: [EffectType; 7] = {
    use EffectType::*;
    [Eq, Fir, Saturation, Compressor, Delay, Reverb, Amp]
};
const CHANNELS: [ChannelMode; 8] = {
    use ChannelMode::*;
    [Stereo, Left, Right, Mid, Side, MidSide, CenterStem, SidesStem]
};
const EQ_SHAPES: [EqShape; 6] = {
    use EqShape::*;
    [Bell, LowShelf, HighShelf, HighPass, LowPass, Notch]
};
const EQ_SLOPES: [EqSlope; 6] = {
    use EqSlope::*;
    [Db6, Db12, Db18, Db24, Db36, Db48]
};
const FIR_SHAPES: [FirShape; 4] =
    [FirShape::LowPass, FirShape::HighPass, FirShape::BandPass, FirShape::BandCut];

/// Mode `chain`, with `slots` in the first slots, in this order.
fn chain(slots: &[SlotSettings]) -> Settings {
    settings(|s| {
        s.mode = Mode::Chain;
        for (place, slot) in s.slots.iter_mut().zip(slots) {
            let position = place.position;
            *place = *slot;
            place.position = position;
        }
    })
}

/// A stereo slot with `effect` at its defaults, after `change`.
fn slot(effect: EffectType, change: impl FnOnce(&mut SlotSettings)) -> SlotSettings {
    let mut slot = Settings::default().slots[0];
    slot.effect = effect;
    change(&mut slot);
    slot
}

/// A slot in which every effect plainly changes a sound at 100 to 300 Hz.
fn audible(effect: EffectType, channel: ChannelMode) -> SlotSettings {
    slot(effect, |s| {
        s.channel = channel;
        (s.eq[0].gain_db, s.eq[1].gain_db, s.eq[5].gain_db) = (-4.0, 6.0, 3.0);
        (s.fir.shape, s.fir.low_hz) = (FirShape::HighPass, 250.0);
        (s.saturation.drive_db, s.saturation.asymmetry_percent) = (6.0, 50.0);
        (s.compressor.threshold_db, s.compressor.release_ms) = (-36.0, 50.0);
        s.delay.time_ms = 31.0;
        s.reverb.decay_seconds = 0.4;
        s.amp.gain_db = -9.0;
    })
}

/// The output of one slot, in time with `input`.
fn through(slot: SlotSettings, input: &Audio) -> Audio {
    through_at(RATE, slot, input)
}

fn through_at(rate: f32, slot: SlotSettings, input: &Audio) -> Audio {
    render_at(rate, &chain(&[slot]), input).main
}

/// The answer to an impulse in both channels at sample `at`.
fn impulse_response(rate: f32, slot: SlotSettings, at: usize, length: usize) -> Audio {
    through_at(rate, slot, &dual_mono(&impulse(at, length)))
}

#[track_caller]
fn assert_near(actual: f64, expected: f64, tolerance: f64, what: impl std::fmt::Debug) {
    assert!((actual - expected).abs() <= tolerance, "{what:?}: {actual} is not {expected} ± {tolerance}");
}
