//! A few bars of a synthesised band: a singer, a bass and drums in the middle, a second singer, and four players.

use std::f32::consts::TAU;

use unpan_testkit::{mixed, panned, scaled, singer};

pub const RATE: f32 = 48_000.0;
const BEAT_SECONDS: f32 = 0.5;
const BEATS: usize = 12;
/// A minor, F major and G major, as MIDI notes.
const CHORDS: [[f32; 3]; 3] = [[57.0, 60.0, 64.0], [53.0, 57.0, 60.0], [55.0, 59.0, 62.0]];
/// Each singer's position and level. Each has a tune of their own.
const SINGERS: [(f32, f32); 2] = [(0.0, 1.3), (22.0, 0.6)];

/// How an instrument sounds.
struct Voice {
    /// −100 is hard left.
    position: f32,
    level: f32,
    /// The time to fall by 8.7 dB, in seconds.
    decay: f32,
    harmonics: u8,
    /// The level of its breath or its sticks, against its tone.
    noise: f32,
}

const BASS: Voice = Voice { position: 0.0, level: 0.16, decay: 0.4, harmonics: 5, noise: 0.0 };
const GUITAR: Voice = Voice { position: -62.0, level: 0.2, decay: 0.14, harmonics: 30, noise: 0.0 };
const PIANO: Voice = Voice { position: 44.0, level: 0.1, decay: 0.25, harmonics: 7, noise: 0.0 };
const BELLS: Voice = Voice { position: 78.0, level: 0.16, decay: 0.15, harmonics: 6, noise: 0.0 };
const SHAKER: Voice = Voice { position: -30.0, level: 0.12, decay: 0.03, harmonics: 0, noise: 1.0 };

pub fn play() -> [Vec<f32>; 2] {
    let mut mix = [0, 1].map(|_| vec![0.0; (BEATS as f32 * BEAT_SECONDS * RATE) as usize]);
    let mut random = fastrand::Rng::with_seed(1);
    for beat in 0..BEATS {
        let chord = CHORDS[beat / 4];
        let mut note = |voice: &Voice, offbeat: f32, pitch: f32| {
            add_note(&mut mix, voice, beat as f32 + offbeat, pitch, &mut random)
        };
        note(&BASS, 0.0, chord[0] - 24.0);
        note(&BELLS, 0.25, chord[beat % 3] + 24.1);
        chord.into_iter().for_each(|pitch| note(&PIANO, 0.5, pitch + 11.9));
        for half in 0..2 {
            note(&GUITAR, 0.25 + 0.5 * half as f32, chord[(2 * beat + half) % 3] - 11.85);
            note(&SHAKER, 0.5 * half as f32, 0.0);
        }
    }
    add_drums(&mut mix, &mut random);
    for (seed, (position, level)) in (1..).zip(SINGERS) {
        let sung = panned(&scaled(&singer(seed, RATE, mix[0].len()), level), position);
        mix = mixed(&[&mix, &sung]);
    }
    add_room(&mut mix, &mut random);
    mix
}

/// Phrases of four syllables a second, with pauses between them, for the sidechain.
pub fn speech(length: usize, rate: f32) -> Vec<f32> {
    let sample = |time: f32| {
        let syllables = if time % 2.5 < 1.2 { (2.0 * TAU * time).sin().powi(4) } else { 0.0 };
        (0.2 * syllables + 0.0005) * (TAU * 180.0 * time).sin()
    };
    (0..length).map(|index| sample(index as f32 / rate)).collect()
}

/// One beat long.
fn add_note(mix: &mut [Vec<f32>; 2], voice: &Voice, beat: f32, pitch: f32, random: &mut fastrand::Rng) {
    let hz = 440.0 * ((pitch - 69.0) / 12.0).exp2();
    let start = (beat * BEAT_SECONDS * RATE) as usize;
    for index in start..(start + (BEAT_SECONDS * RATE) as usize).min(mix[0].len()) {
        let time = (index - start) as f32 / RATE;
        let phase = TAU * hz * time + 0.3 * voice.decay * (TAU * 5.5 * time).sin();
        let tone: f32 = (1..=voice.harmonics).map(f32::from).map(|k| (k * phase).sin() / k).sum();
        let envelope =
            (time / 0.004).min(1.0) * ((BEAT_SECONDS - time) / 0.03).min(1.0) * (-time / voice.decay).exp();
        let sample = voice.level * envelope * (tone + voice.noise * (2.0 * random.f32() - 1.0));
        mix[0][index] += sample * (0.5 - voice.position / 200.0);
        mix[1][index] += sample * (0.5 + voice.position / 200.0);
    }
}

/// A kick and a snare in turn.
fn add_drums([left, right]: &mut [Vec<f32>; 2], random: &mut fastrand::Rng) {
    for (index, (left, right)) in left.iter_mut().zip(right).enumerate() {
        let beats = index as f32 / RATE / BEAT_SECONDS;
        let time = beats.fract() * BEAT_SECONDS;
        let fall = |seconds: f32| (-time / seconds).exp();
        let is_kick = (beats as usize).is_multiple_of(2);
        for sample in [left, right] {
            let rattle = 2.0 * random.f32() - 1.0;
            *sample += if is_kick {
                0.3 * fall(0.07) * (TAU * (48.0 * time + 2.5 * (1.0 - fall(0.02)))).sin()
            } else {
                0.14 * fall(0.04) * (TAU * 190.0 * time).sin() + 0.07 * fall(0.06) * rattle
            };
        }
    }
}

/// Faint echoes, at other times in each channel.
fn add_room(mix: &mut [Vec<f32>; 2], random: &mut fastrand::Rng) {
    let middle: Vec<f32> = mix[0].iter().zip(&mix[1]).map(|(left, right)| left + right).collect();
    for channel in mix {
        for _ in 0..8 {
            let delay = random.usize(1000..15_000);
            channel[delay..].iter_mut().zip(&middle).for_each(|(sample, earlier)| *sample += 0.003 * earlier);
        }
    }
}
