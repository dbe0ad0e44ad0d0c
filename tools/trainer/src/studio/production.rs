//! What a studio does to a track. Voices and instruments get the same, so that no effect gives either away.

use std::f32::consts::{PI, TAU};

use unpan_learned::row::smoothstep;

use crate::random::Random;
use crate::studio::rooms::Rooms;
use crate::studio::sound::{LENGTH, Mono, RATE, Stereo, add, level, power, silence};

/// Replaces `sound` by a mix of the low and high outputs of a two-pole filter at `hertz`.
pub fn filter(sound: &mut [f32], hertz: f32, [low, high]: [f32; 2]) {
    const DAMPING: f32 = 1.3;
    let tuning = (PI * hertz / RATE).tan();
    let scale = tuning / (1.0 + tuning * (tuning + DAMPING));
    let (mut first, mut second) = (0.0, 0.0);
    for x in sound {
        // The offset keeps the filter clear of denormals in digital silence.
        let band = scale * (*x + 1e-7 - second) + scale / tuning * first;
        let lows = second + tuning * band;
        (first, second) = (2.0 * band - first, 2.0 * lows - second);
        *x = low * lows + high * (*x - DAMPING * band - lows);
    }
}

/// Evens out the level of a sound at a power of 1.
pub fn compress(sound: &mut [f32], random: &mut Random) {
    let (threshold, slope) = (random.gain(-22.0, 0.0).powi(2), random.between(0.2, 0.45));
    let (attack, release) = (random.scale(0.1, 0.9), random.scale(0.006, 0.05));
    let (mut envelope, mut gain) = (threshold, 1.0);
    for block in sound.chunks_exact_mut(64) {
        let now = power(block).max(threshold);
        envelope += (now - envelope) * if now > envelope { attack } else { release };
        let rise = ((envelope / threshold).powf(-slope) - gain) / 64.0;
        (0u8..).zip(block).for_each(|(index, x)| *x *= gain + rise * f32::from(index));
        gain += 64.0 * rise;
    }
}

pub fn distort(sound: &mut [f32], drive: f32, random: &mut Random) {
    let (drive, bias) = (drive / (power(sound) + 1e-9).sqrt(), random.between(0.0, 0.3));
    let curve = |x: f32| x / (1.0 + x * x).sqrt();
    sound.iter_mut().for_each(|x| *x = curve(drive * *x + bias) - curve(bias));
    // The bias leaves an offset, which no record has.
    filter(sound, 18.0, [0.0, 1.0]);
}

/// Adds the breath and sheen that cheap microphones and codecs lose.
pub fn excite(sound: &mut [f32], random: &mut Random) {
    let mut air = sound.to_vec();
    filter(&mut air, random.scale(1500.0, 4000.0), [0.0, 1.0]);
    let noisiness = random.between(0.2, 1.5);
    air.iter_mut().for_each(|x| *x = x.abs() * (1.0 + noisiness * random.between(-1.7, 1.7)));
    let edge = random.scale(3500.0, 7000.0);
    (0..2).for_each(|_| filter(&mut air, edge, [0.0, 1.0]));
    filter(&mut air, random.scale(7000.0, 15_000.0), [1.0, 0.0]);
    let gain = random.gain(-30.0, -13.0) * (power(sound) / (power(&air) + 1e-12)).sqrt();
    add(sound, &air, gain);
}

/// Adds `sound` to `mix` at a position in −1…1, `delay` samples late. The end wraps round to the start.
pub fn place(mix: &mut Stereo, sound: &[f32], position: f32, delay: usize, gain: f32) {
    let gain = gain / (1.0 + position * position).sqrt();
    for (channel, gain) in mix.iter_mut().zip([gain, gain * position]) {
        add(&mut channel[delay % LENGTH..], sound, gain);
        add(channel, &sound[LENGTH - delay % LENGTH..], gain);
    }
}

/// A copy whose delay of 2 to 35 ms sways.
pub fn double(sound: &[f32], random: &mut Random) -> Mono {
    let middle = RATE * random.between(0.002, 0.035);
    let (hertz, phase) = (random.scale(0.2, 2.5), random.between(0.0, TAU));
    let depth = (RATE * random.between(0.001, 0.012) / (TAU * hertz)).min(0.9 * middle);
    let delay = |index: usize| middle + depth * (phase + TAU * hertz * index as f32 / RATE).sin();
    let mut copy = silence();
    for (block, start) in copy.chunks_exact_mut(128).zip((0..).step_by(128)) {
        let (first, rise) = (delay(start), (delay(start + 128) - delay(start)) / 128.0);
        for (index, x) in (0u8..128).zip(block) {
            let back = first + rise * f32::from(index);
            let at = start + usize::from(index) + LENGTH - usize::from(back as u16);
            *x = sound[at % LENGTH]
                + (back - f32::from(back as u16)) * (sound[(at - 1) % LENGTH] - sound[at % LENGTH]);
        }
    }
    copy
}

/// Adds a track at `position` to `mix`, by chance with a widener, doubles and a delay.
pub fn produce(mix: &mut Stereo, sound: &[f32], position: f32, gain: f32, random: &mut Random) {
    let gain = gain / (power(sound) + 1e-6).sqrt();
    place(mix, sound, position, 0, gain);
    if random.chance(0.12) {
        widen(&mut mix[1], sound, gain * random.sign() * random.gain(-16.0, -2.0), random);
    }
    if random.chance(0.18) {
        let (width, gain) = (random.between(0.5, 1.0), gain * random.gain(-16.0, -2.0));
        for side in [-width, width] {
            place(mix, &double(sound, random), side, 0, gain);
        }
    }
    if random.chance(0.25) {
        let (mut echo, time) = (sound.to_vec(), RATE * random.scale(0.07, 0.5));
        filter(&mut echo, random.scale(1500.0, 9000.0), [1.0, 0.0]);
        let (mut side, mut gain) =
            (random.sign() * random.between(-0.3, 1.0).max(0.0), gain * random.gain(-22.0, -6.0));
        let feedback = random.between(0.1, 0.6);
        for repeat in 1..=4 {
            place(mix, &echo, side, (time * repeat as f32) as usize, gain);
            (side, gain) = (-side, gain * feedback);
        }
    }
}

/// Brings `mix` to a power of 1, and adds a room at a level from between these, in dB.
pub fn reverberate(mix: &mut Stereo, rooms: &Rooms, [least, most]: [f32; 2], random: &mut Random) {
    level(mix);
    let mut send = mix[0].clone();
    filter(&mut send, random.scale(60.0, 500.0), [0.0, 1.0]);
    let gain = random.gain(least, most);
    for (channel, wet) in mix.iter_mut().zip(rooms.ring::<2>(&send, random)) {
        add(channel, &wet, gain);
    }
}

/// What two microphones or a widener do, to a kick as to a bass: each frequency lies somewhere else.
pub fn widen(side: &mut [f32], sound: &[f32], gain: f32, random: &mut Random) {
    add(&mut side[(RATE * random.scale(0.0004, 0.025)) as usize..], sound, gain);
}

/// A guitar amplifier and its cabinet.
pub fn amplify(sound: &mut [f32], random: &mut Random) {
    filter(sound, random.scale(70.0, 400.0), [0.0, 1.0]);
    distort(sound, random.scale(0.7, 25.0), random);
    let edge = random.scale(3000.0, 6000.0);
    (0..2).for_each(|_| filter(sound, edge, [1.0, 0.0]));
}

/// A bell of `db` at `hertz`.
pub fn peak(sound: &mut [f32], hertz: f32, q: f32, db: f32) {
    let (tuning, root) = ((PI * hertz / RATE).tan(), 10f32.powf(db / 40.0));
    let damping = 1.0 / (q * root);
    let (scale, mut first, mut second) = (1.0 / (1.0 + tuning * (tuning + damping)), 0.0, 0.0);
    for x in sound {
        let band = scale * tuning * (*x + 1e-7 - second) + scale * first;
        (first, second) = (2.0 * band - first, second + 2.0 * tuning * band);
        *x += damping * (root * root - 1.0) * band;
    }
}

/// Some bells between two frequencies, as a body, a cabinet or a microphone has.
pub fn ripple(sound: &mut [f32], [low, high]: [f32; 2], count: usize, random: &mut Random) {
    (0..count)
        .for_each(|_| peak(sound, random.scale(low, high), random.scale(0.7, 4.0), 4.5 * random.normal()));
}

/// The notches of a pickup's place on the string, or of a wall near the microphone.
pub fn comb(sound: &mut [f32], random: &mut Random) {
    let (delay, copy) = ((RATE * random.scale(0.0006, 0.006)) as usize, sound.to_vec());
    add(&mut sound[delay..], &copy, random.between(-0.9, 0.6));
}

/// A wooden body, or a small room: so many resonances that each harmonic of a vibrato swells in its own way.
pub fn resonate(sound: &mut [f32], random: &mut Random) {
    let (copy, strength) = (sound.to_vec(), random.between(0.15, 0.5));
    for _ in 0..6 {
        add(&mut sound[(RATE * random.scale(0.001, 0.03)) as usize..], &copy, strength * random.normal());
    }
}

/// A drum bus at a power of 1: compressed, which brings up the room and the cymbals, and then softly clipped.
pub fn squash([mid, side]: &mut Stereo, random: &mut Random) {
    let (threshold, slope) = (random.gain(-14.0, 6.0).powi(2), random.between(0.1, 0.42));
    let (attack, release, ceiling) =
        (random.scale(0.02, 0.6), random.scale(0.004, 0.04), random.gain(8.0, 22.0));
    let (mut envelope, mut gain) = (threshold, 1.0);
    for (mid, side) in mid.chunks_exact_mut(64).zip(side.chunks_exact_mut(64)) {
        let now = power(mid).max(threshold);
        envelope += (now - envelope) * if now > envelope { attack } else { release };
        let rise = ((envelope / threshold).powf(-slope) - gain) / 64.0;
        for (index, (mid, side)) in (0u8..).zip(mid.iter_mut().zip(side)) {
            let gain = gain + rise * f32::from(index);
            let gain = gain / (1.0 + (gain * *mid / ceiling).powi(2)).sqrt();
            (*mid, *side) = (gain * *mid, gain * *side);
        }
        gain += 64.0 * rise;
    }
}

/// Turns `mix` down at each of `kicks`, as dance music's compressors do.
pub fn pump(mix: &mut Stereo, kicks: &[f32], random: &mut Random) {
    let (depth, length) = (random.between(0.4, 0.95), RATE * random.scale(0.08, 0.35));
    for &kick in kicks.iter().filter(|kick| (0.0..LENGTH as f32).contains(*kick)) {
        for channel in &mut *mix {
            for (age, x) in (0..length as i32).zip(&mut channel[kick as usize..]) {
                *x *= 1.0 - depth * (age as f32 / 200.0).min(1.0) * smoothstep(1.0 - age as f32 / length);
            }
        }
    }
}
