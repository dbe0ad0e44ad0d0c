//! The engine with an empty effect chain, measured from outside.

mod adaptive;
mod alignment;
mod automation;
mod determinism;
mod drums;
mod ducking;
mod focus;
mod gain_match;
mod instruments;
mod mixing;
mod modes;
mod monitoring;
mod reconstruction;
mod recording;
mod robustness;
mod timing;
mod voice;

use unpan_engine::{FftSize, Latency, Listen, MatrixIo, MatrixScale, Mode, Settings, Target};
use unpan_testkit::{Audio, CountingAllocator, RATE, bursts, noise, settings, tone};

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator;

const MODES: [Mode; 6] =
    [Mode::Matrix, Mode::Chain, Mode::MinBin, Mode::CenterCut, Mode::PanMask, Mode::Adaptive];
const SPECTRAL_MODES: [Mode; 4] = [Mode::MinBin, Mode::CenterCut, Mode::PanMask, Mode::Adaptive];
const SIZES: [FftSize; 6] =
    [FftSize::N512, FftSize::N1024, FftSize::N2048, FftSize::N4096, FftSize::N8192, FftSize::N16384];
const LATENCIES: [Latency; 2] = [Latency::Full, Latency::Low];
const SILENT: f32 = f32::NEG_INFINITY;
const SECOND: usize = RATE as usize;
const MS: usize = SECOND / 1000;

#[track_caller]
fn assert_near(actual: f64, expected: f64, tolerance: f64, what: impl std::fmt::Debug) {
    assert!((actual - expected).abs() <= tolerance, "{what:?}: {actual} is not {expected} ± {tolerance}");
}

fn in_mode(mode: Mode, change: impl FnOnce(&mut Settings)) -> Settings {
    settings(|s| {
        s.mode = mode;
        change(s);
    })
}

/// Any settings outside the chain. `number` picks each value from its range.
fn random_settings(rng: &mut fastrand::Rng, number: fn(&mut fastrand::Rng, f32, f32) -> f32) -> Settings {
    settings(|s| {
        s.mode = rng.choice(MODES).unwrap();
        for strip in [&mut s.left, &mut s.center, &mut s.right, &mut s.drums, &mut s.bass, &mut s.other] {
            (strip.gain_db, strip.mute, strip.solo) =
                (number(rng, -40.0, 24.0), rng.u8(..8) == 0, rng.u8(..8) == 0);
        }
        (s.sides_gain_db, s.output_gain_db) = (number(rng, -40.0, 24.0), number(rng, -40.0, 24.0));
        (s.mask_left, s.mask_right) = (number(rng, -100.0, 100.0), number(rng, -100.0, 100.0));
        (s.mask_softness_percent, s.mask_floor_db) = (number(rng, 0.0, 100.0), number(rng, -140.0, 0.0));
        (s.band_low_hz, s.band_high_hz) = (number(rng, 0.0, 2000.0), number(rng, 20.0, 20_000.0));
        (s.balance_db, s.align_ms) = (number(rng, -12.0, 12.0), number(rng, -5.0, 5.0));
        (s.keep_drums_percent, s.mix_percent) = (number(rng, 0.0, 100.0), number(rng, 0.0, 100.0));
        s.target = rng.choice([Target::Position, Target::Voice]).unwrap();
        (s.sensitivity, s.keep_backing_percent) = (number(rng, -100.0, 100.0), number(rng, -50.0, 100.0));
        (s.auto_align, s.hold_latency, s.bypass) = (rng.bool(), rng.bool(), rng.u8(..8) == 0);
        s.matrix_io = rng.choice([MatrixIo::Inline, MatrixIo::Encode, MatrixIo::Decode]).unwrap();
        s.matrix_scale = rng.choice([MatrixScale::Half, MatrixScale::Orthonormal]).unwrap();
        let duck = &mut s.duck;
        (duck.depth_db, duck.threshold_db) = (number(rng, -30.0, 60.0), number(rng, -80.0, 0.0));
        (duck.attack_ms, duck.hold_ms) = (number(rng, 1.0, 100.0), number(rng, 0.0, 50.0));
        (duck.release_ms, duck.focus_percent) = (number(rng, 10.0, 100.0), number(rng, -50.0, 150.0));
        (s.mid_trim_db, s.side_trim_db) = (number(rng, -40.0, 24.0), number(rng, -40.0, 24.0));
        s.listen = rng.choice([Listen::Output, Listen::Mid, Listen::Side, Listen::Removed]).unwrap();
        (s.other_focus_percent, s.source_width_percent) =
            (number(rng, -50.0, 100.0), number(rng, 0.0, 100.0));
        (s.duck.sides_percent, s.gain_match) = (number(rng, -50.0, 100.0), rng.bool());
        if rng.u8(..4) == 0 {
            (s.fft_size, s.latency) = (rng.choice(SIZES).unwrap(), rng.choice(LATENCIES).unwrap());
        }
    })
}

/// Bursts of noise on the left and of a tone on the right, at random times.
fn random_sidechain(seed: u64, length: usize) -> Audio {
    let mut rng = fastrand::Rng::with_seed(seed);
    [noise(seed, 0.3, length), tone(700.0, 0.1, length)].map(|signal| {
        let mut span = || {
            let start = rng.usize(..length);
            (start, start + rng.usize(..4000))
        };
        bursts(&signal, &(0..length / 12_000).map(|_| span()).collect::<Vec<_>>())
    })
}

fn in_range(rng: &mut fastrand::Rng, min: f32, max: f32) -> f32 {
    min + (max - min) * rng.f32()
}

/// Random settings at random samples, some of them one sample apart.
fn random_changes(
    seed: u64,
    length: usize,
    number: fn(&mut fastrand::Rng, f32, f32) -> f32,
) -> Vec<(usize, Settings)> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let (mut at, mut changes) = (0, Vec::new());
    while at < length {
        changes.push((at, random_settings(&mut rng, number)));
        at += if rng.bool() { rng.usize(..3) } else { rng.usize(..9000) };
    }
    changes
}
