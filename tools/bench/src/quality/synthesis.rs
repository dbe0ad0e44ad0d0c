//! Scenes made of synthetic melodies, for when there are no recordings at hand.

use fastrand::Rng;
use unpan_testkit::{Audio, RATE, delayed, dual_mono, melody, mixed, noise, panned, scaled, sum};

use super::folders::Set;

const LENGTH: usize = 6 * RATE as usize;
const SCENES_OF_A_KIND: usize = 3;

/// Makes everything but the voice.
type Backing = fn(&mut Rng, &[f32]) -> Audio;

/// Each is a true center, and the rest.
pub fn scenes() -> Vec<Set<2>> {
    let kinds: [(&str, Backing); 4] = [
        ("hard", |rng, _| band(rng, &[-100.0, 100.0])),
        ("panned", |rng, _| band(rng, &[-80.0, -35.0, 30.0, 75.0])),
        ("room", |rng, voice| {
            let band = band(rng, &[-80.0, -35.0, 75.0]);
            let everything = sum(&[voice, &scaled(&band[0], 0.5), &scaled(&band[1], 0.5)]);
            mixed(&[&band, &[(); 2].map(|()| reverb(rng, &everything))])
        }),
        ("shellac", |rng, _| [(); 2].map(|()| surface_noise(rng))),
    ];
    let mut rng = Rng::with_seed(1);
    let scene = |(kind, backing): (&str, Backing)| {
        let voice = melody(rng.u64(..), LENGTH);
        let rest = backing(&mut rng, &voice);
        Set { name: kind.to_owned(), rate: RATE, parts: [dual_mono(&voice), rest] }
    };
    kinds.into_iter().flat_map(|kind| [kind; SCENES_OF_A_KIND]).map(scene).collect()
}

/// A melody at each position, none in step with another.
fn band(rng: &mut Rng, positions: &[f32]) -> Audio {
    let player =
        |position: &f32| panned(&delayed(&melody(rng.u64(..), LENGTH), rng.usize(..12_000)), *position);
    mixed(&positions.iter().map(player).collect::<Vec<_>>().iter().collect::<Vec<_>>())
}

/// Random echoes from 20 ms on, 6 dB under `signal` in all, falling by 60 dB in 1.2 s.
fn reverb(rng: &mut Rng, signal: &[f32]) -> Vec<f32> {
    let echo = |_| {
        let seconds = 0.02 + 0.6 * rng.f32();
        ((seconds * RATE) as usize, 10f32.powf(-2.5 * seconds) * (rng.f32() - 0.5))
    };
    let echoes: Vec<(usize, f32)> = (0..400).map(echo).collect();
    let level = 0.5 / echoes.iter().map(|(_, gain)| gain * gain).sum::<f32>().sqrt();
    let mut tail = vec![0.0; signal.len()];
    for (delay, gain) in echoes {
        tail[delay..].iter_mut().zip(signal).for_each(|(sum, sample)| *sum += level * gain * sample);
    }
    tail
}

/// Hiss, and about fifteen clicks a second.
fn surface_noise(rng: &mut Rng) -> Vec<f32> {
    noise(rng.u64(..), 0.05, LENGTH)
        .iter()
        .map(|hiss| if rng.f32() < 3e-4 { hiss * 80.0 } else { *hiss })
        .collect()
}
