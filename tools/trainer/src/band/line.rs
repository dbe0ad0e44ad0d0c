//! The bass's notes, which a guitar or a keyboard may play along.

use super::chart::Chart;
use super::players::Note;
use crate::random::Random;
use crate::studio::corpus::Kind;

/// The lowest string of a five-string bass, as a MIDI key.
const LOWEST_KEY: f32 = 23.0;

/// A note as it is written. Its start and length are in beats.
#[derive(Clone, Copy)]
pub struct Written {
    beat: f32,
    length: f32,
    key: f32,
    slide: f32,
}

impl Written {
    /// One player's, `semitones` higher.
    pub fn played(&self, semitones: f32, chart: &Chart, random: &mut Random) -> Note {
        let out_of_tune = if chart.is_electronic { 0.0 } else { 0.04 * random.normal() };
        Note {
            start: chart.time(self.beat, random),
            length: self.length * chart.beat - 300.0,
            key: self.key + semitones + out_of_tune,
            gain: random.gain(-4.0, 0.0),
            slide: self.slide,
        }
    }

    pub fn key(&self) -> f32 {
        self.key
    }
}

pub fn write(chart: &Chart, random: &mut Random) -> Vec<Written> {
    let (lowest, roaming) = (
        random.pick(&[(23.0, 1.5), (28.0, 5.0), (31.0, 2.2), (35.0, 1.3), (40.0, 0.7)]),
        random.pick(&[(0.05, 2.0), (0.3, 2.0), (0.7, 1.0)]),
    );
    let held = random.pick(&[(1.0, 5.0), (0.85, 2.5), (0.55, 1.3)]);
    // Some beats up the neck.
    let fill =
        random.chance(0.15).then(|| random.between(0.0, 12.0)).map(|at| at..at + random.scale(1.0, 6.0));
    let rhythm = rhythm(chart, random);
    let note = |&[beat, length]: &[f32; 2]| {
        let is_fill = fill.as_ref().is_some_and(|fill| fill.contains(&beat));
        let steps = if is_fill || random.chance(roaming) {
            random.pick(&[(4, 3.0), (7, 3.0), (2, 1.5), (-1, 1.0), (1, 1.0), (5, 1.0), (-3, 1.0)])
        } else {
            0
        };
        let key = chart.key(beat, steps, lowest).max(LOWEST_KEY);
        let slide =
            if random.chance(if is_fill { 0.25 } else { 0.05 }) { random.between(-12.0, 7.0) } else { 0.0 };
        Written {
            beat,
            length: held * length,
            key: if is_fill && key < 46.0 { key + 12.0 } else { key },
            slide,
        }
    };
    rhythm.iter().map(note).collect()
}

/// Starts and lengths in beats: the kick's, or its own.
fn rhythm(chart: &Chart, random: &mut Random) -> Vec<[f32; 2]> {
    let kicks: Vec<f32> =
        chart.hits.iter().filter(|hit| hit.drum == Kind::Kick).map(|hit| hit.beat).collect();
    match random.pick(&[
        (None, 3.5),
        (Some((0.5, 1.0)), 3.0),
        (Some((0.5, 0.5)), 2.5),
        (Some((1.0, 0.8)), 1.0),
        (Some((0.25, 0.4)), 1.2),
        (Some((0.25, 0.9)), 0.5),
        (Some((2.0, 0.4)), 2.0),
        (Some((4.0, 0.0)), 1.2),
    ]) {
        None if kicks.len() > 3 => {
            kicks.windows(2).map(|pair| [pair[0], pair[1] - pair[0]]).filter(|note| note[1] > 0.15).collect()
        }
        None => chart.rhythm(1.0, 0.5, random),
        Some((step, density)) => chart.rhythm(step, density, random),
    }
}
