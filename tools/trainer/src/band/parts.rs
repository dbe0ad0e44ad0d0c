//! What guitars, keys, pads and synthesisers play.

use super::chart::Chart;
use super::players::{Note, Player, Touch};
use super::scratches::add_scratches;
use super::solo;
use crate::random::Random;
use crate::studio::corpus::{Corpus, Kind, MID};
use crate::studio::production::{amplify, comb, compress, filter, peak, ripple};
use crate::studio::sound::{Mono, RATE, level, rest};

#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Strummed,
    PowerChords,
    Picked,
    Keys,
    Pad,
    Arpeggio,
    /// High and nearly pure tones, which would else be taken for a cymbal's ring.
    Chimes,
    Lead,
    /// The bass's own notes, mostly an octave higher.
    Doubling,
    /// A recording, in its own key and tempo.
    Recorded(Kind),
}

pub fn any_part(chart: &Chart, random: &mut Random) -> Part {
    let (by_hand, by_machine) = if chart.is_electronic { (0.2, 2.5) } else { (1.0, 0.4) };
    random.pick(&[
        (Part::Strummed, 3.0 * by_hand),
        (Part::PowerChords, 3.0 * by_hand),
        (Part::Picked, 1.5 * by_hand),
        (Part::Keys, 2.0),
        (Part::Pad, 0.7 + by_machine),
        (Part::Arpeggio, by_machine),
        (Part::Chimes, 0.6),
        (Part::Lead, 0.8),
        (Part::Doubling, 2.2),
        (Part::Recorded(Kind::Instrument), 2.2),
        (Part::Recorded(Kind::Texture), 1.0),
    ])
}

/// The same part played `count` times, each at a power of 1.
pub fn takes(part: Part, count: usize, chart: &Chart, corpus: &Corpus, random: &mut Random) -> Vec<Mono> {
    let is_synthesised = random.chance(if chart.is_electronic { 0.7 } else { 0.15 });
    let (kind, step, density, lowest) = match part {
        Part::Lead => return (0..count).map(|_| solo::line(chart, corpus, random)).collect(),
        Part::Doubling => return doubling(count, chart, corpus, random),
        Part::Recorded(kind) => {
            return (0..count)
                .flat_map(|_| corpus.draw(kind, random).play([MID], 1.0, false, random))
                .collect();
        }
        Part::Strummed => (
            Kind::GuitarNotes,
            random.pick(&[(0.5, 3.0), (0.25, 1.5), (2.0, 0.7)]),
            random.between(0.4, 1.0),
            random.between(38.0, 47.0),
        ),
        Part::PowerChords => (
            Kind::GuitarNotes,
            random.pick(&[(0.5, 3.0), (0.25, 0.8), (2.0, 1.5)]),
            random.between(0.4, 1.3),
            random.between(34.0, 45.0),
        ),
        Part::Picked => (Kind::GuitarNotes, 0.5, 0.95, random.between(40.0, 55.0)),
        Part::Keys => (
            Kind::KeyNotes,
            random.pick(&[(0.5, 2.0), (1.0, 2.0), (2.0, 1.0)]),
            random.between(0.3, 1.0),
            random.between(43.0, 60.0),
        ),
        Part::Pad => (Kind::PadNotes, 2.0, 0.2, random.between(39.0, 64.0)),
        Part::Chimes => {
            (Kind::KeyNotes, random.pick(&[(1.0, 1.0), (4.0, 1.5)]), 0.3, random.between(76.0, 104.0))
        }
        Part::Arpeggio => (
            Kind::KeyNotes,
            random.pick(&[(0.25, 2.0), (0.5, 1.0)]),
            random.between(0.6, 1.2),
            random.between(45.0, 68.0),
        ),
    };
    let is_guitar = kind == Kind::GuitarNotes;
    let mut player = if part == Part::Chimes {
        Player::synthesiser([0.5, 3.0], random)
    } else if is_synthesised && !is_guitar {
        Player::synthesiser([2.0, 40.0], random)
    } else {
        Player::sampled(kind, corpus, random)
    };
    let voicing: &[i32] = match part {
        Part::Strummed => random.pick(&[
            (&[0, 4, 7, 9, 11, 14][..], 3.0),
            (&[7, 9, 11, 14][..], 1.0),
            (&[0, 4, 7, 9][..], 1.0),
        ]),
        Part::PowerChords => random.pick(&[(&[0, 4, 7][..], 3.0), (&[0, 4][..], 2.0), (&[0][..], 0.7)]),
        Part::Keys => random.pick(&[
            (&[-7, 0, 2, 4][..], 2.0),
            (&[0, 2, 4, 7][..], 2.0),
            (&[0, 2, 4, 6][..], 1.0),
            (&[-7, -3, 2, 4][..], 1.0),
            (&[-14, -7, 2, 4, 7][..], 0.5),
        ]),
        _ => &[0, 2, 4, 7],
    };
    let pattern = [(); 8].map(|()| [0, 2, 4, 7, 9, 11][random.below(6)]);
    let (rhythm, held) = (
        chart.rhythm(step, density, random),
        if part == Part::Pad { 1.0 } else { random.pick(&[(1.0, 5.0), (0.7, 1.5), (0.35, 1.2)]) },
    );
    let strum = RATE * if is_guitar { random.scale(0.002, 0.014) } else { 0.0 };
    let touch = match part {
        Part::Pad => Touch {
            attack: random.scale(0.01, 0.5),
            release: random.scale(0.1, 0.6),
            vibrato: random.between(-0.3, 0.2),
            ..Touch::PLAIN
        },
        _ => Touch { release: random.scale(0.02, 0.15), ..Touch::PLAIN },
    };
    let is_amplified = random.chance(if part == Part::PowerChords {
        0.95
    } else if is_guitar {
        0.35
    } else {
        0.08
    });
    // Strings that are damped by the hand: the share of strokes that only scratch, and of the rest that thud.
    let [scratched, palmed] = [0.35, if part == Part::PowerChords { 0.45 } else { 0.1 }]
        .map(|chance| f32::from(is_guitar && random.chance(chance)) * random.between(0.15, 0.9));
    let (pick, thump) =
        (f32::from(is_guitar) * random.gain(-30.0, -6.0), random.between(-5.0, 15.0).max(0.0));
    let take = |_| {
        let (mut notes, mut strokes, tuning) = (Vec::new(), Vec::new(), 0.05 * random.normal());
        for (index, &[beat, length]) in rhythm.iter().enumerate() {
            let (start, gain) = (chart.time(beat, random), random.gain(-4.0, 0.0));
            let (chord, length) = match part {
                Part::Picked => (&pattern[index % 8..][..1], 3.0 * length),
                Part::Arpeggio | Part::Chimes => (&pattern[index % 8..][..1], length),
                _ => (voicing, length),
            };
            let (is_scratched, is_palmed) = (random.chance(0.6 * scratched), random.chance(palmed));
            strokes.push((start, gain * if is_scratched { 1.0 } else { pick }));
            let length = match (is_scratched, is_palmed) {
                (true, _) => 0.01 * RATE,
                (_, true) => (RATE * random.scale(0.05, 0.14)).min(length * chart.beat),
                _ => held * length * chart.beat,
            };
            // Now and then the hand slides off the chord.
            let slide = if is_guitar && random.chance(0.05) { random.between(-12.0, 3.0) } else { 0.0 };
            for (string, &steps) in chord.iter().enumerate() {
                let late = strum * if index % 2 == 0 { string } else { chord.len() - 1 - string } as f32;
                let key = chart.key(beat, steps, lowest) + tuning + 0.04 * random.normal();
                notes.push(Note { start: start + late, length, key, gain, slide });
            }
        }
        let mut track = player.play(&notes, touch, random);
        if is_guitar {
            add_scratches(&mut track, &strokes, strum * voicing.len() as f32, random);
        }
        recorded(track, is_amplified, thump, random)
    };
    (0..count).map(take).collect()
}

/// `count` takes of the bass's line on a guitar, a keyboard or a synthesiser.
fn doubling(count: usize, chart: &Chart, corpus: &Corpus, random: &mut Random) -> Vec<Mono> {
    let by_machine = if chart.is_electronic { 12.0 } else { 0.7 };
    let kind =
        random.pick(&[(Some(Kind::GuitarNotes), 6.0), (Some(Kind::KeyNotes), 2.0), (None, by_machine)]);
    let mut player = match kind {
        Some(kind) => Player::sampled(kind, corpus, random),
        None => Player::synthesiser([2.0, 30.0], random),
    };
    let is_amplified = kind == Some(Kind::GuitarNotes) && random.chance(0.75);
    let chord = random.pick(&[
        (&[0.0][..], 2.0),
        (&[0.0, 7.0][..], 2.0),
        (&[0.0, 7.0, 12.0][..], 3.0),
        (&[0.0, 12.0][..], 1.0),
    ]);
    let lowest = chart.bass.iter().map(|note| note.key()).fold(99.0, f32::min);
    let octave = if lowest >= 35.0 && random.chance(0.5) { 0.0 } else { 12.0 };
    let (touch, thump) =
        (Touch { release: random.scale(0.02, 0.15), ..Touch::PLAIN }, random.between(0.0, 12.0));
    let take = |_| {
        let (tuning, mut notes) = (0.05 * random.normal(), Vec::new());
        for note in &chart.bass {
            let root = note.played(octave + tuning, chart, random);
            notes.extend(chord.iter().map(|interval| Note { key: root.key + interval, ..root }));
        }
        let mut track = player.play(&notes, touch, random);
        if !is_amplified {
            // Its lows are left to the bass.
            filter(&mut track, random.scale(60.0, 130.0), [0.0, 1.0]);
        }
        recorded(track, is_amplified, thump, random)
    };
    (0..count).map(take).collect()
}

/// The rest of a take's way to the desk. `thump` is the dB of a cabinet's or a body's resonance in the bass's range.
fn recorded(track: Mono, is_amplified: bool, thump: f32, random: &mut Random) -> Mono {
    let mut track = [track];
    if is_amplified {
        amplify(&mut track[0], random);
        filter(&mut track[0], random.scale(60.0, 130.0), [0.0, 1.0]);
    } else if random.chance(0.4) {
        compress(&mut track[0], random);
    }
    if random.chance(0.25) {
        comb(&mut track[0], random);
    }
    peak(&mut track[0], random.scale(85.0, 220.0), random.scale(0.8, 2.5), thump);
    ripple(&mut track[0], [120.0, 6000.0], if is_amplified { 4 } else { 2 }, random);
    if random.chance(0.1) {
        rest(&mut track, random);
    }
    level(&mut track);
    let [track] = track;
    track
}
