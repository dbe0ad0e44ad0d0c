//! One drum, sampled or synthesised, as it stands in a mix: tuned, damped, equalised and panned.

use std::f32::consts::TAU;

use crate::random::Random;
use crate::studio::clip::read;
use crate::studio::corpus::{Corpus, Kind};
use crate::studio::production::{filter, peak};
use crate::studio::sound::{Mono, RATE, Stereo, add, interpolate};

/// Its hits from soft to hard, each at the drum's level in the mix.
pub fn drum(kind: Kind, corpus: &Corpus, is_electronic: bool, random: &mut Random) -> Vec<Stereo> {
    let is_made = random.chance(match kind {
        Kind::Kick if is_electronic => 0.55,
        Kind::Kick => 0.06,
        Kind::Snare | Kind::Clap | Kind::Hat | Kind::OpenHat if is_electronic => 0.2,
        _ => 0.0,
    });
    let mut hits = if is_made { vec![synthesised(kind, random)] } else { sampled(kind, corpus, random) };
    let is_cymbal = matches!(kind, Kind::Hat | Kind::OpenHat | Kind::Ride | Kind::Crash);
    if !is_cymbal && random.chance(0.35) {
        ring(&mut hits, kind, random);
    }
    let damping = if !is_cymbal && random.chance(0.4) { 1.0 / (RATE * random.scale(0.06, 0.4)) } else { 0.0 };
    // Hz, Q and dB of each band; a high-pass; the range of a hit's energy in dB; and how far it may be panned.
    let mut any = |low, high| random.between(low, high);
    let (bands, lowest, [least, most], spread) = match kind {
        Kind::Kick => (
            [
                [any(42.0, 85.0), 1.0, any(-1.0, 11.0)],
                [any(200.0, 500.0), 0.8, any(-14.0, 2.0)],
                [any(2e3, 6e3), 0.8, any(-6.0, 12.0)],
            ],
            any(15.0, 45.0),
            [-2.0, 6.0],
            0.0,
        ),
        Kind::Snare | Kind::Clap => (
            [
                [any(150.0, 260.0), 1.2, any(-5.0, 8.0)],
                [any(400.0, 1500.0), 0.8, any(-6.0, 4.0)],
                [any(2e3, 8e3), 0.7, any(-5.0, 7.0)],
            ],
            any(50.0, 170.0),
            [-7.0, 2.0],
            0.06,
        ),
        Kind::Tom => (
            [
                [any(70.0, 160.0), 1.0, any(-3.0, 6.0)],
                [any(300.0, 700.0), 0.8, any(-10.0, 2.0)],
                [any(2e3, 6e3), 0.8, any(-3.0, 8.0)],
            ],
            any(30.0, 80.0),
            [-7.0, 2.0],
            0.6,
        ),
        _ => {
            let level = match kind {
                Kind::Hat => [-26.0, -12.0],
                Kind::Crash => [-11.0, 1.0],
                _ => [-20.0, -7.0],
            };
            (
                [
                    [any(300.0, 1e3), 0.8, any(-6.0, 4.0)],
                    [any(2e3, 5e3), 0.8, any(-6.0, 6.0)],
                    [any(7e3, 13e3), 0.7, any(-7.0, 5.0)],
                ],
                any(60.0, 600.0),
                level,
                0.6,
            )
        }
    };
    let (gain, pan) = (random.gain(least, most), spread * random.between(-1.0, 1.0));
    let width = random.sign()
        * random.between(0.0, if is_cymbal { 1.3 } else { 1.0 }).powi(if kind == Kind::Kick { 3 } else { 1 });
    for hit in &mut hits {
        for channel in &mut *hit {
            bands.iter().for_each(|&[hertz, q, db]| peak(channel, hertz, q, db));
            filter(channel, lowest, [0.0, 1.0]);
            let (length, mut envelope) = (channel.len() as f32, 1.0f32);
            for (index, x) in channel.iter_mut().enumerate() {
                *x *= envelope * ((length - index as f32) / (0.1 * length)).min(1.0);
                envelope = (envelope * (1.0 - damping)).max(1e-6);
            }
        }
        let scale = gain / (hit[0].iter().map(|x| x * x).sum::<f32>() + 1e-9).sqrt();
        let [mid, side] = hit;
        for (mid, side) in mid.iter_mut().zip(side) {
            (*mid, *side) = (scale * *mid, scale * (width * *side + pan * *mid));
        }
    }
    hits
}

/// Adds what an undamped head does: some tones that sink a little as they fade, and are no notes.
fn ring(hits: &mut [Stereo], kind: Kind, random: &mut Random) {
    let [lowest, highest] = match kind {
        Kind::Kick => [42.0, 130.0],
        Kind::Tom => [60.0, 260.0],
        _ => [170.0, 700.0],
    };
    let mut tones = vec![0.0; RATE as usize];
    for _ in 0..1 + random.below(3) {
        let (hertz, seconds, bend) =
            (random.scale(lowest, highest), random.scale(0.05, 0.25), random.between(0.0, 0.25));
        let (gain, mut turns) = (random.gain(-16.0, 0.0) * (2.0 / (seconds * RATE)).sqrt(), 0.0f32);
        let (mut envelope, keep) = (1.0, 1.0 - 1.0 / (seconds * RATE));
        for (age, x) in (0u16..).zip(&mut tones[..(4.0 * seconds * RATE) as usize]) {
            turns = (turns + hertz * (1.0 + bend * envelope) / RATE).fract();
            *x += gain * (envelope - 0.018) * (f32::from(age) / 200.0).min(1.0) * (TAU * turns).sin();
            envelope *= keep;
        }
    }
    for hit in hits {
        let size = hit[0].iter().map(|x| x * x).sum::<f32>().sqrt();
        hit.iter_mut().for_each(|channel| channel.resize(channel.len().max(tones.len()), 0.0));
        add(&mut hit[0], &tones, size);
    }
}

fn sampled(kind: Kind, corpus: &Corpus, random: &mut Random) -> Vec<Stereo> {
    let (files, speed) = (corpus.source(kind, random), random.scale(0.72, 1.25));
    let hits = files.iter().map(|file| {
        let (clip, _) = read(file);
        [[0.5, 0.5], [-0.5, 0.5]].map(|[left, right]| {
            let source: Mono =
                clip.iter().map(|&[l, r]| left * f32::from(l) + right * f32::from(r)).collect();
            let places = (0..((source.len() - 5) as f32 / speed) as usize).map(|index| index as f32 * speed);
            places.map(|place| interpolate(&source[place as usize..], place.fract())).collect()
        })
    });
    hits.collect()
}

/// A falling sine and a burst of noise, as drum machines make them.
fn synthesised(kind: Kind, random: &mut Random) -> Stereo {
    let mut any = |low, high| random.scale(low, high);
    // The tone's pitch and its decay in seconds; the noise's level, lowest pitch and decay.
    let (hertz, ring, hiss, edge, fade) = match kind {
        Kind::Kick => {
            (any(40.0, 68.0), any(0.04, 0.22), any(0.005, 0.3), any(800.0, 5000.0), any(0.002, 0.02))
        }
        Kind::Snare => {
            (any(150.0, 260.0), any(0.02, 0.08), any(0.2, 0.8), any(400.0, 3000.0), any(0.03, 0.12))
        }
        Kind::Clap => (1.0, 1e-4, 1.0, any(600.0, 1500.0), any(0.02, 0.1)),
        Kind::Hat => (1.0, 1e-4, 1.0, any(5000.0, 10_000.0), any(0.008, 0.04)),
        _ => (1.0, 1e-4, 1.0, any(5000.0, 10_000.0), any(0.05, 0.2)),
    };
    let (sweep, fall, drive) =
        (any(0.5, if kind == Kind::Kick { 9.0 } else { 1.0 }), any(0.006, 0.06), any(0.3, 4.0));
    let times = (0..(6.0 * RATE * ring.max(fade)) as usize).map(|index| index as f32 / RATE);
    let mut sound: Mono = times.clone().map(|time| hiss * random.normal() * (-time / fade).exp()).collect();
    filter(&mut sound, edge, [0.0, 1.0]);
    for (x, time) in sound.iter_mut().zip(times) {
        let turns = hertz * (time + sweep * fall * (1.0 - (-time / fall).exp()));
        *x += (drive * (TAU * turns).sin() * (-(time / ring).min(30.0)).exp()).tanh() / drive.tanh();
    }
    let side = vec![0.0; sound.len()];
    [sound, side]
}
