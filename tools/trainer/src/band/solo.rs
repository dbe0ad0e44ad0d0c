//! Lead instruments that glide, swell and waver as a singer does: not all that does so is a voice.

use super::chart::Chart;
use super::players::{Note, Player, Touch};
use crate::random::Random;
use crate::studio::corpus::{Corpus, Kind, MID};
use crate::studio::production::{amplify, compress, excite, filter, produce, resonate, reverberate, ripple};
use crate::studio::rooms::Rooms;
use crate::studio::singer::{Key, Line, Tune};
use crate::studio::sound::{Mono, Stereo, level, silence};

/// A solo in the middle, produced as a lead vocal is.
pub fn play(corpus: &Corpus, rooms: &Rooms, random: &mut Random) -> Stereo {
    let (mut mix, track) = ([silence(), silence()], line(&Chart::new(corpus, random), corpus, random));
    let position = if random.chance(0.75) { 0.0 } else { random.between(-0.8, 0.8) };
    produce(&mut mix, &track, position, 1.0, random);
    if random.chance(0.6) {
        reverberate(&mut mix, rooms, [-22.0, -6.0], random);
    }
    mix
}

/// At a power of 1.
pub fn line(chart: &Chart, corpus: &Corpus, random: &mut Random) -> Mono {
    let kind = random.pick(&[
        (Some(Kind::LeadNotes), 6.5),
        (Some(Kind::Solo), 2.2),
        (Some(Kind::GuitarNotes), 1.6),
        (None, 0.7),
    ]);
    let mut track = match kind {
        // Slowed, a violin stands in for a viola or a cello.
        Some(Kind::Solo) => {
            corpus.draw(Kind::Solo, random).play([MID], random.scale(0.35, 1.15), random.chance(0.3), random)
        }
        Some(kind) => [improvise(Player::sampled(kind, corpus, random), chart, random)],
        None => [improvise(Player::synthesiser([3.0, 30.0], random), chart, random)],
    };
    if kind == Some(Kind::LeadNotes) && random.chance(0.3) {
        // As the voices are, so that being resung gives nothing away.
        let (key, tune) =
            (Key::any(random), random.pick(&[(Tune::Transposed, 2.0), (Tune::Invented(0.5), 1.0)]));
        track = [Line::new(std::mem::take(&mut track[0]), key, tune, 1.5, random).sing(0, 0.0, random)];
    } else if kind == Some(Kind::GuitarNotes) && random.chance(0.8) {
        amplify(&mut track[0], random);
    }
    // Another body, and another microphone.
    if random.chance(0.4) {
        resonate(&mut track[0], random);
    }
    ripple(&mut track[0], [200.0, 5000.0], 4, random);
    filter(&mut track[0], random.scale(800.0, 4000.0), [1.0, -random.gain(-14.0, 4.0)]);
    level(&mut track);
    if random.chance(0.4) {
        compress(&mut track[0], random);
    }
    if random.chance(0.25) {
        excite(&mut track[0], random);
    }
    level(&mut track);
    let [track] = track;
    track
}

fn improvise(mut player: Player, chart: &Chart, random: &mut Random) -> Mono {
    let (lowest, pace) = (random.between(43.0, 64.0), random.pick(&[(0.25, 1.0), (0.5, 3.0), (1.0, 2.0)]));
    let (mut notes, mut beat, mut degree) = (Vec::new(), 0.0, random.below(7) as i32);
    while chart.has(beat) {
        let length = pace * random.pick(&[(1.0, 5.0), (2.0, 3.0), (3.0, 1.0), (5.0, 1.0)]);
        degree = (degree + random.below(5) as i32 - 2).clamp(-2, 9);
        if random.chance(0.9) {
            let key = chart.scale(degree, lowest) + 0.1 * random.normal();
            notes.push(Note {
                start: chart.time(beat, random),
                length: length * chart.beat,
                key,
                gain: random.gain(-5.0, 0.0),
                slide: 0.0,
            });
        }
        beat += length;
    }
    let touch = Touch {
        attack: random.scale(0.003, 0.06),
        release: random.scale(0.02, 0.1),
        legato: random.between(0.0, 0.9),
        vibrato: random.between(-0.15, 0.55),
        unsteadiness: random.between(0.0, 0.2),
    };
    player.play(&notes, touch, random)
}
