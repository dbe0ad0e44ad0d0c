//! A record's accompaniment: a finished instrumental, a band of single tracks, or both.

use super::corpus::{Corpus, Kind, MID, SIDE};
use super::production::{compress, distort, filter, place, produce, reverberate};
use crate::random::Random;
use crate::rooms::Rooms;
use crate::sound::{LENGTH, Mono, RATE, Stereo, add, level, rest, silence};

fn add_stereo(mix: &mut Stereo, track: &Stereo, gain: f32, width: f32) {
    add(&mut mix[0], &track[0], gain);
    add(&mut mix[1], &track[1], gain * width);
}

/// Bends and slides, as on a guitar or a fiddle: not all that glides is a voice.
fn bend(track: &[f32], random: &mut Random) -> Mono {
    let (mut bent, mut place, pace) = (silence(), 0.0, random.scale(0.12, 0.8));
    let (mut semitones, mut aim, mut ease) = (0.0f32, 0.0, 0.0);
    for block in bent.chunks_exact_mut(64) {
        if random.chance(64.0 / (pace * RATE)) {
            let reach =
                random.pick(&[(0.0, 4.0), (1.0, 1.5), (2.0, 2.5), (-2.0, 1.0), (5.0, 0.3), (-7.0, 0.4)]);
            (aim, ease) = (reach, 64.0 / (RATE * random.scale(0.02, 0.15)));
        }
        semitones += ease * (aim - semitones);
        let speed = f64::from((semitones / 12.0).exp2());
        for x in block {
            let (before, after) = (track[place as usize % LENGTH], track[(place as usize + 1) % LENGTH]);
            *x = before + (place - (place as usize) as f64) as f32 * (after - before);
            place += speed;
        }
    }
    bent
}

/// `amplified` is the chance that it is distorted.
fn add_instrument(mix: &mut Stereo, corpus: &Corpus, speed: f32, amplified: f32, random: &mut Random) {
    let (recording, gain) = (corpus.draw(Kind::Instrument, random), random.gain(-9.0, 0.0));
    if random.chance(0.3 * (1.0 - amplified)) {
        let track = recording.play([MID, SIDE], speed, false, random);
        return add_stereo(mix, &track, gain, random.sign() * random.between(0.3, 1.5));
    }
    let [mut track] = recording.play([MID], speed, random.chance(0.1), random);
    if random.chance(0.15) {
        track = bend(&track, random);
    }
    if random.chance(0.3) {
        compress(&mut track, random);
    }
    if random.chance(amplified) {
        // A guitar amplifier and its cabinet.
        filter(&mut track, random.scale(70.0, 400.0), [0.0, 1.0]);
        distort(&mut track, random.scale(0.7, 25.0), random);
        let edge = random.scale(3000.0, 6000.0);
        (0..2).for_each(|_| filter(&mut track, edge, [1.0, 0.0]));
    }
    if random.chance(0.2) {
        rest(&mut track, random);
    }
    if random.chance(0.1 + 0.3 * amplified) {
        // Played twice, once on each side.
        let (mut track, width) = ([track], random.between(0.6, 1.0));
        level(&mut track);
        place(mix, &track[0], -width, 0, 0.7 * gain);
        return place(mix, &track[0], width, (RATE * random.scale(0.015, 2.0)) as usize, 0.7 * gain);
    }
    let position = if random.chance(0.35) { 0.0 } else { random.between(-1.0, 1.0) };
    produce(mix, &track, position, gain, random);
}

pub fn render(corpus: &Corpus, rooms: &Rooms, random: &mut Random) -> Stereo {
    // One speed for all keeps the made-up parts in one key.
    let (mut mix, speed) = ([silence(), silence()], random.scale(0.78, 1.25));
    let (bed, instruments, rhythm) = match corpus.has(Kind::Instrument) {
        true => random.pick(&[
            ((true, 0, 0.1), 4.0),
            ((true, 1, 0.3), 2.0),
            ((false, 3, 0.9), 2.2),
            ((false, 2, 0.7), 1.2),
            ((false, 1, 0.3), 0.6),
        ]),
        false => (true, 0, 0.0),
    };
    let amplified = if random.chance(0.45) { 0.8 } else { 0.1 };
    for _ in 0..instruments {
        add_instrument(&mut mix, corpus, speed, amplified, random);
    }
    if instruments > 0 {
        if random.chance(0.7) {
            reverberate(&mut mix, rooms, [-22.0, -2.0], random);
        }
        level(&mut mix);
    }
    if bed {
        let track = corpus.draw(Kind::Bed, random).play([MID, SIDE], speed, false, random);
        add_stereo(&mut mix, &track, random.gain(0.0, 9.0), random.gain(-7.0, 3.0));
    }
    if random.chance(rhythm) {
        let mut drums = corpus.draw(Kind::Drums, random).play([MID, SIDE], speed, false, random);
        if random.chance(0.3) {
            reverberate(&mut drums, rooms, [-20.0, -6.0], random);
        }
        add_stereo(&mut mix, &drums, random.gain(-7.0, 3.0), random.sign());
    }
    if !bed && random.chance(rhythm) {
        let [mut bass] = corpus.draw(Kind::Bass, random).play([MID], speed, false, random);
        compress(&mut bass, random);
        if random.chance(0.3) {
            distort(&mut bass, random.scale(0.5, 4.0), random);
        }
        let mut bass = [bass];
        level(&mut bass);
        add(&mut mix[0], &bass[0], random.gain(-7.0, 2.0));
    }
    mix
}
