//! A feedback delay network (after Jot) behind a multichannel diffuser (after Geraint Luff).
//!
//! The feedback matrix turns slowly (after Schlecht and Habets). That keeps resonances from standing
//! still and, unlike a swept delay, loses no treble and leaves the decay time exact.

mod design;

use super::math::{lerp, vectorized};
use super::morph::Morph;
use super::ring::Ring;
use super::{DENORMAL_GUARD, Effect};
use crate::dsp::Stereo;
use crate::{ReverbSettings, SlotSettings};
pub use design::tail;
use design::{BRANCHES, Design, LINES, STEPS};

/// The most samples worked on at once. Every stage runs along whole rows of them.
const ROW: usize = 128;
type Row = [f32; ROW];

/// How fast each pair of lines turns. At one common rate, resonances would move together and still stand out.
const TURN_HZ: [f64; LINES / 2] = [0.41, 0.87, 0.56, 0.69, 0.77, 0.61, 0.53, 0.47];
/// The output's share of each line. These signs are a bent function, which the Hadamard matrix leaves
/// evenly spread, so no line's echo is louder than another's.
const OUTPUT_SIGNS: [[f32; BRANCHES]; 2] =
    [[1.0, 1.0, 1.0, -1.0, 1.0, 1.0, 1.0, -1.0], [1.0, 1.0, 1.0, -1.0, -1.0, -1.0, -1.0, 1.0]];
/// Signs before each mix of the diffuser, so that no output is the plain sum of its inputs.
const SIGNS: [[f32; BRANCHES]; STEPS] = [
    [1.0, -1.0, 1.0, 1.0, -1.0, -1.0, -1.0, -1.0],
    [1.0, 1.0, -1.0, 1.0, -1.0, 1.0, 1.0, -1.0],
    [-1.0, 1.0, 1.0, -1.0, 1.0, 1.0, -1.0, 1.0],
];

pub struct Reverb {
    sample_rate: f32,
    settings: ReverbSettings,
    channels: usize,
    morph: Morph<Design>,
    /// No longer than the shortest line, so that a row's feedback is all in the rings.
    row_length: usize,
    memory: usize,
    predelays: [Ring; 2],
    diffuser: [[Ring; BRANCHES]; STEPS],
    rings: [Ring; LINES],
    low_passes: [f32; LINES],
    /// Samples since the reset, and each pair's phase step. Both wrap round.
    age: i32,
    turn_steps: [i32; LINES / 2],
    weights: Row,
    spare: Row,
    branches: [Row; BRANCHES],
    lines: [Row; LINES],
}

impl Reverb {
    pub fn new(settings: ReverbSettings, sample_rate: f32) -> Self {
        let [smallest, largest] = [0.0, 100.0].map(|end| Design::at_extreme(end, settings, sample_rate));
        let ring = |length: usize| Ring::new(length + ROW);
        Self {
            sample_rate,
            settings,
            channels: 2,
            morph: Morph::new(largest, sample_rate),
            row_length: smallest.lines.into_iter().fold(ROW, usize::min),
            memory: design::memory(sample_rate),
            predelays: [largest.predelay; 2].map(ring),
            diffuser: largest.branches.map(|step| step.map(ring)),
            rings: largest.lines.map(ring),
            low_passes: [0.0; LINES],
            age: 0,
            turn_steps: TURN_HZ.map(|hz| (hz / f64::from(sample_rate) * 2f64.powi(32)) as i32),
            weights: [0.0; ROW],
            spare: [0.0; ROW],
            branches: [[0.0; ROW]; BRANCHES],
            lines: [[0.0; ROW]; LINES],
        }
    }

    /// Spreads the input over the branches: the pre-delay, then steps that each delay them apart and mix them.
    #[inline(always)]
    fn diffuse(&mut self, input: [&[f32]; 2]) {
        let (Morph { from, to, .. }, length) = (&self.morph, input[0].len());
        let (weights, spare) = (&self.weights[..length], &mut self.spare);
        for (side, ring) in self.predelays.iter_mut().enumerate() {
            let row = &mut self.branches[side][..length];
            ring.write(input[side.min(self.channels - 1)]);
            ring.read_between([from.predelay + length, to.predelay + length], weights, spare, row);
            for (sample, weight) in row.iter_mut().zip(weights) {
                *sample *= lerp(from.input_gain, to.input_gain, *weight);
            }
        }
        let scale = (BRANCHES as f32).sqrt().recip();
        for (step, rings) in self.diffuser.iter_mut().enumerate() {
            for (branch, ring) in rings.iter_mut().enumerate() {
                ring.write(&self.branches[if step == 0 { branch % 2 } else { branch }][..length]);
            }
            for (branch, (ring, row)) in rings.iter().zip(&mut self.branches).enumerate() {
                let ages = [from.branches[step][branch] + length, to.branches[step][branch] + length];
                ring.read_between(ages, weights, spare, &mut row[..length]);
            }
            hadamard(&mut self.branches, SIGNS[step].map(|sign| sign * scale), length);
        }
    }

    /// Takes the lines once round the loop, adding the branches.
    #[inline(always)]
    fn circulate(&mut self, length: usize) {
        let Morph { from, to, .. } = &self.morph;
        for (line, (ring, row)) in self.rings.iter().zip(&mut self.lines).enumerate() {
            let ages = [from.lines[line], to.lines[line]];
            ring.read_between(ages, &self.weights[..length], &mut self.spare, &mut row[..length]);
        }
        self.absorb(length);
        self.turn(length);
        // A Hadamard matrix of 16 is two of 8 and one round of sums and differences.
        let (halves, _) = self.lines.as_chunks_mut::<BRANCHES>();
        for half in halves {
            hadamard(half, [(LINES as f32).sqrt().recip(); BRANCHES], length);
        }
        let (upper, lower) = self.lines.split_at_mut(BRANCHES);
        for ((upper, lower), branch) in upper.iter_mut().zip(lower).zip(&self.branches) {
            for ((a, b), input) in upper[..length].iter_mut().zip(lower).zip(branch) {
                (*a, *b) = (*a + *b + input, *a - *b + input);
            }
        }
        for (ring, row) in self.rings.iter_mut().zip(&self.lines) {
            ring.write(&row[..length]);
        }
    }

    /// Applies each line's loss. The lines take turns at each sample, so that their recursions overlap.
    #[inline(always)]
    fn absorb(&mut self, length: usize) {
        let Morph { from, to, .. } = &self.morph;
        let (mut gains, mut poles, mut state) = (to.gains, to.poles, self.low_passes);
        let is_moving = from.gains != gains || from.poles != poles;
        for (i, weight) in self.weights[..length].iter().enumerate() {
            if is_moving {
                for line in 0..LINES {
                    gains[line] = lerp(from.gains[line], to.gains[line], *weight);
                    poles[line] = lerp(from.poles[line], to.poles[line], *weight);
                }
            }
            for line in 0..LINES {
                state[line] =
                    poles[line] * state[line] + (gains[line] * self.lines[line][i] + DENORMAL_GUARD);
            }
            for (row, sample) in self.lines.iter_mut().zip(state) {
                row[i] = sample;
            }
        }
        self.low_passes = state;
    }

    /// Rotates the lines, in pairs, by angles that swing between ±90°.
    #[inline(always)]
    fn turn(&mut self, length: usize) {
        for ([first, second], step) in self.lines.as_chunks_mut().0.iter_mut().zip(self.turn_steps) {
            let mut phase = self.age.wrapping_mul(step);
            for (a, b) in first[..length].iter_mut().zip(second) {
                let x = phase as f32 / -(i32::MIN as f32);
                phase = phase.wrapping_add(step);
                // Of half the angle. Two parabolas make its wave.
                let tangent = 4.0 * x * (1.0 - x.abs());
                let scale = 2.0 / (1.0 + tangent * tangent);
                let (cosine, sine) = (scale - 1.0, scale * tangent);
                (*a, *b) = (cosine * *a - sine * *b, sine * *a + cosine * *b);
            }
        }
        self.age = self.age.wrapping_add(length as i32);
    }

    /// The sum and the difference of the network's two halves are uncorrelated, so the halves are the
    /// tail's Mid and Side.
    #[inline(always)]
    fn listen(&self, [first, second]: Stereo) {
        let Morph { from, to, .. } = &self.morph;
        for i in 0..first.len().min(second.len()).min(ROW) {
            let mut halves = [0.0; 2];
            for (half, sum) in halves.iter_mut().enumerate() {
                for (line, sign) in OUTPUT_SIGNS[half].into_iter().enumerate() {
                    *sum += sign * self.lines[half * BRANCHES + line][i];
                }
                *sum *= lerp(from.output_gains[half], to.output_gains[half], self.weights[i]);
            }
            (first[i], second[i]) = (halves[0] + halves[1], halves[0] - halves[1]);
        }
    }
}

/// Scales eight rows by `gains`, and mixes each into all the others.
#[inline(always)]
fn hadamard(rows: &mut [Row; BRANCHES], gains: [f32; BRANCHES], length: usize) {
    #[inline(always)]
    fn butterflies([a, b, c, d, e, f, g, h]: [f32; BRANCHES]) -> [f32; BRANCHES] {
        [a + b, c + d, e + f, g + h, a - b, c - d, e - f, g - h]
    }
    for i in 0..length.min(ROW) {
        let mut column = gains;
        for (value, row) in column.iter_mut().zip(&*rows) {
            *value *= row[i];
        }
        for (row, value) in rows.iter_mut().zip(butterflies(butterflies(butterflies(column)))) {
            row[i] = value;
        }
    }
}

impl Effect for Reverb {
    fn reset(&mut self, settings: &SlotSettings, channels: usize) {
        (self.settings, self.channels, self.low_passes, self.age) =
            (settings.reverb, channels, [0.0; LINES], 0);
        self.morph.jump_to(Design::new(&self.settings, channels, self.sample_rate));
        let rings = self.predelays.iter_mut().chain(self.diffuser.as_flattened_mut()).chain(&mut self.rings);
        rings.for_each(Ring::clear);
    }

    fn set(&mut self, settings: &SlotSettings) {
        if settings.reverb != self.settings {
            self.settings = settings.reverb;
            self.morph.invalidate();
        }
    }

    fn process(&mut self, [mut first, mut second]: Stereo) {
        while !first.is_empty() {
            let steady_for =
                self.morph.prepare(|| Design::new(&self.settings, self.channels, self.sample_rate));
            let count = first.len().min(self.row_length).min(steady_for);
            self.morph.advance(&mut self.weights[..count]);
            vectorized(
                #[inline(always)]
                || {
                    self.diffuse([&first[..count], &second[..count]]);
                    self.circulate(count);
                    self.listen([&mut first[..count], &mut second[..count]]);
                },
            );
            (first, second) = (&mut first[count..], &mut second[count..]);
        }
    }

    fn memory(&self) -> usize {
        self.memory
    }
}
