//! A record's vocal track: a lead, by chance with doubles, harmonies and other singers.

use super::corpus::{Corpus, Kind, MID};
use super::production::{compress, distort, excite, filter, place, produce, resonate, reverberate};
use super::singer::{Key, Line, Tune};
use crate::random::Random;
use crate::studio::rooms::Rooms;
use crate::studio::sound::{Mono, RATE, Stereo, enter, level, rest, silence};

fn recording(corpus: &Corpus, kind: Kind, speed: f32, random: &mut Random) -> Mono {
    // The corpus has few truly deep voices.
    let depth = if random.chance(0.1) { random.scale(0.62, 0.85) } else { 1.0 };
    let mut sound = corpus.draw(kind, random).play([MID], depth * speed, false, random);
    filter(&mut sound[0], depth * random.scale(60.0, 130.0), [0.0, 1.0]);
    level(&mut sound);
    if random.chance(0.7) {
        compress(&mut sound[0], random);
    }
    if random.chance(0.55) {
        excite(&mut sound[0], random);
    }
    if random.chance(0.35) {
        rest(&mut sound, random);
    }
    level(&mut sound);
    let [sound] = sound;
    sound
}

fn line(corpus: &Corpus, key: Key, random: &mut Random) -> Line {
    let (invented, held) = (Tune::Invented(random.scale(0.2, 0.7)), Tune::Invented(random.scale(0.7, 2.5)));
    let (kind, tune, stretch) = random.pick(&[
        ((Kind::Singing, Tune::Transposed, 1.6), 3.0),
        ((Kind::Singing, Tune::Corrected, 2.5), 3.0),
        ((Kind::Singing, invented, 2.5), 1.5),
        ((Kind::Speech, invented, 6.0), 2.0),
        ((Kind::Singing, held, 9.0), 2.0),
    ]);
    let recording = recording(corpus, kind, random.scale(0.86, 1.2), random);
    Line::new(recording, key, tune, random.between(0.4 + 0.3 * stretch, stretch).max(1.0), random)
}

/// Adds one or two takes of a line, apart in the field.
fn add_takes(mix: &mut Stereo, line: &Line, interval: i32, gain: f32, random: &mut Random) {
    let position = random.sign() * random.between(0.0, 1.3).min(1.0);
    for side in [position, -position].into_iter().take(1 + random.below(2)) {
        place(mix, &line.sing(interval, RATE * random.between(0.0, 0.04), random), side, 0, gain);
    }
}

fn add_lead(mix: &mut Stereo, lead: Mono, random: &mut Random) {
    let position = if random.chance(0.85) { random.between(-0.02, 0.02) } else { random.between(-1.0, 1.0) };
    add_singer(mix, lead, position, 1.0, random);
}

fn add_singer(mix: &mut Stereo, mut lead: Mono, position: f32, gain: f32, random: &mut Random) {
    if random.chance(0.3) {
        // A belted voice, or a thin mix of one, has little of its fundamental.
        filter(&mut lead, random.scale(300.0, 1100.0), [-random.gain(-18.0, -4.0), 1.0]);
    }
    if random.chance(0.09) {
        // Muffled, as on an old record or in a far microphone.
        let edge = random.scale(1500.0, 4500.0);
        (0..2).for_each(|_| filter(&mut lead, edge, [1.0, 0.0]));
    }
    if random.chance(0.15) {
        resonate(&mut lead, random);
    }
    if random.chance(0.2) {
        distort(&mut lead, random.scale(0.3, 2.5), random);
    }
    produce(mix, &lead, position, gain, random);
}

/// One singer alone.
pub fn solo(corpus: &Corpus, random: &mut Random) -> Mono {
    match random.pick(&[(Some(Kind::Singing), 4.0), (Some(Kind::Speech), 2.5), (None, 4.0)]) {
        Some(kind) => recording(corpus, kind, random.scale(0.82, 1.35), random),
        None => line(corpus, Key::any(random), random).sing(0, 0.0, random),
    }
}

pub fn render(corpus: &Corpus, rooms: &Rooms, key: Key, random: &mut Random) -> Stereo {
    let mut mix = [silence(), silence()];
    if random.chance(0.42) {
        let (kind, speeds) =
            random.pick(&[((Kind::Singing, [0.82, 1.4]), 6.0), ((Kind::Speech, [0.8, 1.2]), 1.0)]);
        add_lead(&mut mix, recording(corpus, kind, random.scale(speeds[0], speeds[1]), random), random);
    } else {
        let line = line(corpus, key, random);
        add_lead(&mut mix, line.sing(0, 0.0, random), random);
        if random.chance(0.25) {
            add_takes(&mut mix, &line, 0, random.gain(-12.0, -1.0), random);
        }
        for chance in [0.3, 0.12] {
            if random.chance(chance) {
                let interval =
                    random.pick(&[(2, 4.0), (-2, 2.0), (4, 1.5), (-3, 1.5), (3, 1.0), (7, 0.5), (-7, 0.5)]);
                add_takes(&mut mix, &line, interval, random.gain(-14.0, -2.0), random);
            }
        }
    }
    if random.chance(0.18) {
        add_takes(&mut mix, &line(corpus, key, random), 0, random.gain(-12.0, 0.0), random);
    }
    if random.chance(0.18) {
        // Backing singers who hold chords.
        let recording = recording(corpus, Kind::Singing, random.scale(0.9, 1.15), random);
        let (line, gain) =
            (Line::new(recording, key, Tune::Invented(1.8), 8.0, random), random.gain(-14.0, -2.0));
        for interval in [0, 2, -3].into_iter().take(1 + random.below(3)) {
            add_takes(&mut mix, &line, interval, gain, random);
        }
    }
    if random.chance(0.14) {
        // One who holds long notes at the side, as loudly as the lead, and who may join in late.
        let recording = recording(corpus, Kind::Singing, random.scale(0.9, 1.2), random);
        let tune = random.pick(&[(Tune::Invented(2.5), 2.0), (Tune::Corrected, 1.0)]);
        let mut take =
            [Line::new(recording, key, tune, random.scale(3.0, 14.0), random).sing(0, 0.0, random)];
        if random.chance(0.5) {
            enter(&mut take, random);
        }
        let ([take], position) = (take, random.sign() * random.between(0.25, 1.2).min(1.0));
        add_singer(&mut mix, take, position, random.gain(-6.0, 3.0), random);
    }
    if random.chance(0.8) {
        let range = if random.chance(0.2) { [-8.0, 0.0] } else { [-22.0, -7.0] };
        reverberate(&mut mix, rooms, range, random);
    }
    mix
}
