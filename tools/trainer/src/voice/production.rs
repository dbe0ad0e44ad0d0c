//! What a studio does to a track. Voices and instruments get the same, so that no effect gives either away.

use std::f32::consts::{PI, TAU};

use crate::random::Random;
use crate::rooms::Rooms;
use crate::sound::{LENGTH, Mono, RATE, Stereo, add, level, power, silence};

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
fn double(sound: &[f32], random: &mut Random) -> Mono {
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
        let delay = (RATE * random.between(0.003, 0.025)) as usize;
        add(&mut mix[1][delay..], sound, gain * random.sign() * random.gain(-16.0, -2.0));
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
