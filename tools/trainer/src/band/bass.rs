//! The bass's stem.

use super::chart::Chart;
use super::players::{Note, Player, Touch};
use super::scratches::add_scratches;
use crate::random::Random;
use crate::studio::corpus::{Corpus, Kind, MID};
use crate::studio::production::{
    comb, compress, distort, double, filter, peak, place, pump, reverberate, ripple,
};
use crate::studio::rooms::Rooms;
use crate::studio::sound::{Mono, Stereo, add, level, power, silence};

pub fn play(chart: &Chart, corpus: &Corpus, rooms: &Rooms, random: &mut Random) -> Stereo {
    let mut track = if random.chance(0.05) {
        corpus.draw(Kind::Bass, random).play([MID], random.scale(0.85, 1.2), false, random)
    } else {
        [line(chart, corpus, random)]
    };
    if random.chance(0.35) {
        comb(&mut track[0], random);
        level(&mut track);
    }
    if random.chance(0.8) {
        compress(&mut track[0], random);
    }
    if random.chance(0.4) {
        // An amplifier, mixed with the direct sound.
        let mut driven = [track[0].clone()];
        distort(&mut driven[0], random.scale(0.5, 8.0), random);
        filter(&mut driven[0], random.scale(800.0, 4500.0), [1.0, 0.0]);
        level(&mut driven);
        level(&mut track);
        add(&mut track[0], &driven[0], random.gain(-10.0, 12.0));
    }
    peak(&mut track[0], random.scale(50.0, 130.0), 0.9, random.between(-4.0, 7.0));
    ripple(&mut track[0], [60.0, 1200.0], 3, random);
    // A small cabinet gives little of a low note's fundamental.
    let [lowest, highest] = random.pick(&[([18.0, 60.0], 3.0), ([60.0, 150.0], 1.2)]);
    filter(&mut track[0], random.scale(lowest, highest), [0.0, 1.0]);
    darken(&mut track[0], random);
    if random.chance(0.4) {
        level(&mut track);
        compress(&mut track[0], random);
    }
    distort(&mut track[0], random.scale(0.08, 0.5), random);
    level(&mut track);
    let mut mix = [silence(), silence()];
    place(&mut mix, &track[0], if random.chance(0.9) { 0.0 } else { random.between(-0.3, 0.3) }, 0, 1.0);
    match random.pick(&[(0, 6.0), (1, 2.0), (2, 1.0), (3, 1.0)]) {
        1 => add(&mut mix[1], &double(&track[0], random), random.gain(-26.0, -5.0)),
        // A chorus, whose voices beat against the note.
        2 => {
            let gain = random.gain(-12.0, -1.0);
            [-0.6, 0.6]
                .into_iter()
                .for_each(|side| place(&mut mix, &double(&track[0], random), side, 0, gain));
        }
        3 => reverberate(&mut mix, rooms, [-24.0, -9.0], random),
        _ => {}
    }
    if chart.is_electronic && random.chance(0.4) {
        pump(&mut mix, &chart.kicks(random), random);
    }
    mix
}

/// On records, about nine tenths of a bass's energy lies under 180 Hz, but some are far brighter.
fn darken(track: &mut Mono, random: &mut Random) {
    let allowed = random.scale(0.05, 0.9);
    for _ in 0..3 {
        let mut highs = track.clone();
        filter(&mut highs, 180.0, [0.0, 1.0]);
        if power(&highs) > allowed * power(track) {
            filter(track, random.scale(90.0, 170.0), [1.0, -random.gain(-11.0, -5.0)]);
        } else {
            break;
        }
    }
}

fn line(chart: &Chart, corpus: &Corpus, random: &mut Random) -> Mono {
    let tuning = if chart.is_electronic { 0.0 } else { 0.07 * random.normal() };
    let mut notes: Vec<Note> = chart.bass.iter().map(|note| note.played(tuning, chart, random)).collect();
    if random.chance(0.07) {
        // A second string, or a second oscillator.
        let interval = random.pick(&[(7.0, 1.0), (12.0, 2.0)]);
        notes.extend(chart.bass.iter().map(|note| note.played(interval, chart, random)));
    }
    let touch = Touch {
        release: random.scale(0.012, 0.08),
        legato: random.pick(&[(0.0, 2.0), (0.15, 2.0), (0.6, 0.5)]),
        attack: random.scale(0.001, 0.012),
        ..Touch::PLAIN
    };
    let is_synthesised = random.chance(if chart.is_electronic { 0.85 } else { 0.06 });
    let mut player = if is_synthesised {
        Player::synthesiser([1.0, 16.0], random)
    } else {
        Player::sampled(Kind::BassNotes, corpus, random)
    };
    let mut track = player.play(&notes, touch, random);
    if !is_synthesised && random.chance(0.5) {
        let gain = random.gain(-18.0, 2.0);
        add_scratches(
            &mut track,
            &notes.iter().map(|note| (note.start, gain * note.gain)).collect::<Vec<_>>(),
            0.0,
            random,
        );
    }
    track
}
