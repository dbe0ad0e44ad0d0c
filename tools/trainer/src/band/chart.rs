//! What the band agrees on: tempo, key, chords, the drummer's hits and the bass's notes.

use super::line::{self, Written};
use crate::random::Random;
use crate::studio::clip::leading_number;
use crate::studio::corpus::{Corpus, Kind, kind_named};
use crate::studio::singer::Key;
use crate::studio::sound::{LENGTH, RATE};

/// Beats that are written, enough for the fastest tempo.
pub const BEATS: usize = 24;

#[derive(Clone, Copy)]
pub struct Hit {
    pub beat: f32,
    pub drum: Kind,
    /// In 0…1.
    pub strength: f32,
}

pub struct Chart {
    /// Samples in a beat, and how far into the first bar the sound starts.
    pub beat: f32,
    lead_in: f32,
    /// Whether machines play: synthesisers, exactly in time.
    pub is_electronic: bool,
    key: Key,
    /// The degree of the chord's root in each half beat.
    roots: [i32; 2 * BEATS],
    /// A rhythm that most of the band plays together.
    figure: Option<Vec<[f32; 2]>>,
    pub hits: Vec<Hit>,
    pub(super) bass: Vec<Written>,
}

impl Chart {
    pub fn new(corpus: &Corpus, random: &mut Random) -> Self {
        let is_electronic = random.chance(0.25);
        let (tempo, hits) = if !is_electronic && random.chance(0.6) {
            groove(corpus, random)
        } else {
            programmed(is_electronic, random)
        };
        let is_riff = random.chance(0.2);
        let roots = if is_riff { riff(random) } else { chords(random) };
        let beat = RATE * 60.0 / tempo.clamp(55.0, 190.0);
        // Most bands tune to one pitch, but recordings are played at other speeds.
        let key = Key { tonic: random.below(12) as f32 + random.between(-0.5, 0.5) };
        let lead_in = random.between(0.0, 4.0) * beat;
        let mut chart =
            Self { beat, lead_in, is_electronic, key, roots, figure: None, hits, bass: Vec::new() };
        if random.chance(if is_riff { 0.9 } else { 0.2 }) {
            let (step, density) =
                random.pick(&[((0.5, 1.0), 2.0), ((0.5, 0.6), 3.0), ((0.25, 0.6), 1.0), ((1.0, 0.2), 1.0)]);
            chart.figure = Some(chart.rhythm(step, density, random));
        }
        chart.bass = line::write(&chart, random);
        chart
    }

    /// The sample at which a player means to play `beat`, which may lie before the start.
    pub fn time(&self, beat: f32, random: &mut Random) -> f32 {
        beat * self.beat - self.lead_in
            + if self.is_electronic { 0.0 } else { 0.008 * RATE * random.normal() }
    }

    /// Its key as singers count it, from 1 Hz.
    pub fn sung_key(&self) -> Key {
        Key { tonic: self.key.tonic + 12.0 * 440f32.log2() - 69.0 }
    }

    /// The samples at which the kick drum strikes.
    pub fn kicks(&self, random: &mut Random) -> Vec<f32> {
        self.hits.iter().filter(|hit| hit.drum == Kind::Kick).map(|hit| self.time(hit.beat, random)).collect()
    }

    /// Whether `beat` lies before the end.
    pub fn has(&self, beat: f32) -> bool {
        beat * self.beat - self.lead_in < LENGTH as f32 && beat < BEATS as f32
    }

    /// The MIDI key `steps` degrees above the root of the chord at `beat`, which lies in the octave from `lowest` up.
    pub fn key(&self, beat: f32, steps: i32, lowest: f32) -> f32 {
        let root = self.roots[((2.0 * beat + 0.4) as usize).min(2 * BEATS - 1)];
        lowest + (self.key.pitch(root) - lowest).rem_euclid(12.0) + self.key.pitch(root + steps)
            - self.key.pitch(root)
    }

    /// The MIDI key of a degree of the scale, from the tonic in the octave from `lowest` up.
    pub fn scale(&self, degree: i32, lowest: f32) -> f32 {
        lowest + (self.key.tonic - lowest).rem_euclid(12.0) + self.key.pitch(degree) - self.key.tonic
    }

    /// The starts and lengths, in beats, of a bar's rhythm played over and over. It has notes on this share of
    /// the points that are `step` beats apart, unless it is the band's own figure.
    pub fn rhythm(&self, step: f32, density: f32, random: &mut Random) -> Vec<[f32; 2]> {
        if let Some(figure) = self.figure.as_ref().filter(|_| random.chance(0.75)) {
            return figure.clone();
        }
        let bar: Vec<f32> = (0..(4.0 / step) as usize)
            .filter(|&point| point == 0 || random.chance(density))
            .map(|point| point as f32 * step)
            .collect();
        let starts: Vec<f32> =
            (0..=BEATS / 4).flat_map(|index| bar.iter().map(move |beat| 4.0 * index as f32 + beat)).collect();
        starts.windows(2).filter(|pair| self.has(pair[0])).map(|pair| [pair[0], pair[1] - pair[0]]).collect()
    }
}

fn any_root(random: &mut Random) -> i32 {
    random.pick(&[(0, 3.0), (1, 1.0), (2, 1.0), (3, 2.0), (4, 2.0), (5, 2.5)])
}

/// Roots that last two beats or more.
fn chords(random: &mut Random) -> [i32; 2 * BEATS] {
    let (length, mut root) = (2 * random.pick(&[(2, 1.0), (4, 4.0), (8, 2.0), (BEATS, 0.5)]), 0);
    std::array::from_fn(|at| {
        if at % length == 0 {
            root = any_root(random);
        }
        root
    })
}

/// A bar of quickly moving roots, over and over.
fn riff(random: &mut Random) -> [i32; 2 * BEATS] {
    let (home, roaming) = (any_root(random), random.between(0.25, 0.7));
    let bar = [(); 8].map(|()| if random.chance(roaming) { any_root(random) } else { home });
    std::array::from_fn(|at| bar[at % 8])
}

/// Some bars of a real drummer, and their tempo.
fn groove(corpus: &Corpus, random: &mut Random) -> (f32, Vec<Hit>) {
    let path = corpus.file(Kind::Groove, random);
    let text = std::fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    let hit = |line: &str| {
        let [beat, drum, strength] = line.split(' ').collect::<Vec<_>>()[..] else { return None };
        Some(Hit { beat: beat.parse().ok()?, drum: kind_named(drum)?, strength: strength.parse().ok()? })
    };
    let mut hits: Vec<Hit> = text.lines().filter_map(hit).collect();
    let bars = hits.last().map_or(0, |last| (last.beat as usize).saturating_sub(BEATS) / 4);
    let (first, force) = (4.0 * random.below(bars + 1) as f32, random.between(0.4, 1.0));
    hits.retain(|hit| (first - 0.1..first + BEATS as f32).contains(&hit.beat));
    for hit in &mut hits {
        // On records the kick is always firm.
        (hit.beat, hit.strength) =
            (hit.beat - first, hit.strength.powf(if hit.drum == Kind::Kick { 0.4 * force } else { force }));
    }
    (leading_number(path).unwrap_or(120.0) * random.scale(0.85, 1.25), hits)
}

/// A plain beat of rock, dance or hip-hop.
fn programmed(is_electronic: bool, random: &mut Random) -> (f32, Vec<Hit>) {
    let is_dance = random.chance(if is_electronic { 0.45 } else { 0.15 });
    let (busy, is_half_time) = (random.between(0.1, 0.5), !is_dance && random.chance(0.15));
    // Metal's two kick drums.
    let doubled = random.pick(&[(0, 13.0), (1, 1.0), (2, 0.8)]);
    let kicks: [bool; 32] = std::array::from_fn(|at| match at % 16 {
        _ if is_dance => at % 4 == 0,
        _ if doubled > 0 => at % doubled == 0,
        0 => true,
        4 | 12 => false,
        8 => random.chance(0.65),
        _ => random.chance(if at % 2 == 0 { busy } else { 0.2 * busy }),
    });
    let backbeat = random.pick(&[
        (Kind::Snare, 8.0),
        (Kind::Clap, if is_electronic { 5.0 } else { 0.3 }),
        (Kind::Percussion, 0.5),
    ]);
    let cymbal = random.pick(&[
        (Kind::Hat, 5.0),
        (Kind::OpenHat, 2.0),
        (Kind::Ride, 1.3),
        (Kind::Crash, 0.7),
        (Kind::Tom, 1.1),
    ]);
    let every = if matches!(cymbal, Kind::Hat | Kind::Tom) {
        random.pick(&[(1, 2.0), (2, 5.0), (4, 0.7)])
    } else {
        random.pick(&[(2, 1.0), (4, 1.0)])
    };
    let (shaker, fill) = (random.pick(&[(1, 1.0), (2, 1.0), (usize::MAX, 6.0)]), 16 * (1 + random.below(12)));
    // Ghost notes, or a march's or a blast beat's rattle.
    let (ghosts, ghost_strength) = random.pick(&[((0.04, 0.3), 8.0), ((0.4, 0.35), 1.0), ((0.7, 0.7), 0.7)]);
    let mut hits = Vec::new();
    for at in 0..4 * BEATS {
        let is_fill = (fill - 6..fill).contains(&at);
        let struck = [
            (Kind::Kick, kicks[at % 32], 1.0),
            (backbeat, if is_half_time { at % 16 == 8 } else { at % 8 == 4 }, 1.0),
            (Kind::Snare, !is_electronic && random.chance(ghosts), ghost_strength),
            (cymbal, !is_fill && at % every == 0, if at % 4 == 0 { 0.9 } else { 0.7 }),
            (Kind::OpenHat, is_dance && at % 4 == 2, 0.7),
            (Kind::Percussion, at % shaker == 0 && at > 0, 0.5),
            (if random.chance(0.4) { Kind::Snare } else { Kind::Tom }, is_fill && random.chance(0.8), 0.85),
            (Kind::Crash, at == fill || (at % 16 == 0 && random.chance(0.2)), 1.0),
        ];
        let hand = if is_electronic { 1.0 } else { random.between(0.85, 1.0) };
        hits.extend(struck.into_iter().filter(|hit| hit.1).map(|(drum, _, strength)| Hit {
            beat: at as f32 / 4.0,
            drum,
            strength: hand * strength,
        }));
    }
    (if is_dance { random.between(105.0, 140.0) } else { random.scale(68.0, 175.0) }, hits)
}
