//! One source of a mix as a point, and the spread that gives it width.

use std::sync::Arc;

use super::corpus::{Corpus, Kind, MID, SIDE};
use super::production::{amplify, compress, distort, double, filter, place, widen};
use super::rooms::Rooms;
use super::sound::{self, LENGTH, Mono, RATE, Stereo, add, level, power, rest, silence};
use super::vocals;
use crate::band::chart::Chart;
use crate::band::{bass, drums, other, parts};
use crate::random::Random;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Voice,
    Instrument,
    Drums,
    Bass,
}

#[derive(Clone)]
pub struct Source {
    pub role: Role,
    /// At a power of 1.
    pub dry: Arc<Mono>,
    /// Mid and side. The side has a power of 1, and does not follow `dry`.
    pub spread: [Arc<Mono>; 2],
}

pub fn record(role: Role, corpus: &Corpus, rooms: &Rooms, random: &mut Random) -> Source {
    let play = |kind, random: &mut Random| {
        corpus.draw(kind, random).play([MID, SIDE], random.scale(0.78, 1.3), random.chance(0.1), random)
    };
    let chart =
        (role != Role::Voice && corpus.has_band() && random.chance(0.6)).then(|| Chart::new(corpus, random));
    let mut sound = match (role, &chart) {
        (Role::Voice, _) => [vocals::solo(corpus, random), silence()],
        (Role::Drums, Some(chart)) => drums::play(chart, corpus, rooms, random),
        (Role::Bass, Some(chart)) => bass::play(chart, corpus, rooms, random),
        (Role::Instrument, Some(chart)) if random.chance(0.25) => other::play(chart, corpus, rooms, random),
        (Role::Instrument, Some(chart)) => {
            [parts::takes(parts::any_part(chart, random), 1, chart, corpus, random).remove(0), silence()]
        }
        (Role::Instrument, None) => {
            match random.pick(&[(Some(Kind::Instrument), 10.0), (Some(Kind::Bed), 1.2), (None, 0.6)]) {
                Some(kind) => play(kind, random),
                None => [sound::tone(random), silence()],
            }
        }
        (Role::Drums, None) => play(Kind::Drums, random),
        (Role::Bass, None) => play(Kind::Bass, random),
    };
    match role {
        _ if chart.is_some() => {}
        Role::Instrument if random.chance(0.2) => {
            amplify(&mut sound[0], random);
            sound[1].fill(0.0);
        }
        Role::Drums if random.chance(0.6) => {
            filter(&mut sound[0], random.scale(70.0, 150.0), [random.gain(2.0, 10.0), -1.0])
        }
        Role::Bass => {
            compress(&mut sound[0], random);
            distort(&mut sound[0], random.scale(0.1, 2.0), random);
            filter(&mut sound[0], random.scale(120.0, 600.0), [1.0, -random.gain(-20.0, 0.0)]);
        }
        _ => {}
    }
    if role != Role::Voice && random.chance(0.15) {
        rest(&mut sound, random);
    }
    let keeps_its_side = random.chance(0.65);
    source(role, sound, keeps_its_side, rooms, random)
}

/// The four stems of one song, whose notes and beats coincide.
pub fn song(corpus: &Corpus, rooms: &Rooms, random: &mut Random) -> [Source; 4] {
    let chart = Chart::new(corpus, random);
    let stems = [
        (Role::Voice, vocals::render(corpus, rooms, chart.sung_key(), random)),
        (Role::Instrument, other::play(&chart, corpus, rooms, random)),
        (Role::Drums, drums::play(&chart, corpus, rooms, random)),
        (Role::Bass, bass::play(&chart, corpus, rooms, random)),
    ];
    stems.map(|(role, sound)| source(role, sound, true, rooms, random))
}

fn source(role: Role, mut sound: Stereo, keeps_its_side: bool, rooms: &Rooms, random: &mut Random) -> Source {
    level(&mut sound);
    let [dry, side] = sound;
    let mut dry = [dry];
    level(&mut dry);
    let [dry] = dry;
    let mut spread = if power(&side) > 1e-3 && keeps_its_side {
        [silence(), side]
    } else {
        widening(role, &dry, rooms, random)
    };
    if random.chance(0.3) {
        level(&mut spread);
        let (more, gain) = (widening(role, &dry, rooms, random), random.gain(-10.0, 0.0));
        spread.iter_mut().zip(&more).for_each(|(sum, more)| add(sum, more, gain));
    }
    let slope = dry.iter().zip(&spread[1]).map(|(a, b)| a * b).sum::<f32>() / LENGTH as f32;
    add(&mut spread[1], &dry, -slope);
    let gain = (power(&spread[1]) + 0.1 * power(&spread[0]) + 1e-9).sqrt().recip();
    spread.iter_mut().flatten().for_each(|x| *x *= gain);
    Source { role, dry: Arc::new(dry), spread: spread.map(Arc::new) }
}

/// What one effect adds to `dry`, at a power of about 1.
fn widening(role: Role, dry: &Mono, rooms: &Rooms, random: &mut Random) -> Stereo {
    let mut wet = [silence(), silence()];
    let second_player = if role == Role::Instrument { 2.5 } else { 0.6 };
    match random.pick(&[(0, 4.0), (1, 2.0), (2, 2.0), (3, second_player), (4, 0.8)]) {
        0 => wet = rooms.ring(dry, random),
        1 => [-1.0, 1.0].into_iter().for_each(|side| place(&mut wet, &double(dry, random), side, 0, 0.7)),
        2 => widen(&mut wet[1], dry, 1.0, random),
        // Another take on each side, and echoes that change sides.
        3 => [-1.0, 1.0]
            .into_iter()
            .for_each(|side| place(&mut wet, dry, side, (RATE * random.scale(0.02, 3.0)) as usize, 0.7)),
        _ => {
            let (time, feedback) = (RATE * random.scale(0.07, 0.5), random.between(0.3, 0.8));
            (0..4).for_each(|echo| {
                place(
                    &mut wet,
                    dry,
                    (-1f32).powi(echo),
                    (time * (echo + 1) as f32) as usize,
                    feedback.powi(echo),
                )
            });
        }
    }
    if role != Role::Bass && random.chance(0.5) {
        let hertz = random.scale(80.0, 500.0);
        wet.iter_mut().for_each(|channel| filter(channel, hertz, [0.0, 1.0]));
    }
    wet
}
