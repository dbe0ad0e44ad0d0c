//! Plays notes on a bank of samples, or on a subtractive synthesiser.

use std::f32::consts::{PI, TAU};
use std::path::PathBuf;

use unpan_learned::row::smoothstep;

use crate::random::Random;
use crate::studio::clip::{leading_number, read};
use crate::studio::corpus::{Corpus, Kind};
use crate::studio::sound::{LENGTH, Mono, RATE, interpolate, level, power, silence};

/// Samples over which pitch and filter are held.
const STEP: usize = 32;

#[derive(Clone, Copy)]
pub struct Note {
    /// In samples. It may start before the sound does.
    pub start: f32,
    pub length: f32,
    /// A MIDI key.
    pub key: f32,
    pub gain: f32,
    /// Semitones by which it has moved at its end.
    pub slide: f32,
}

/// How a player joins and holds notes. Times are in seconds, and depths in semitones.
#[derive(Clone, Copy)]
pub struct Touch {
    pub attack: f32,
    pub release: f32,
    /// The chance that a note is slid into from the last, with no new attack.
    pub legato: f32,
    pub vibrato: f32,
    /// How far pitch and level wander.
    pub unsteadiness: f32,
}

impl Touch {
    pub const PLAIN: Self =
        Self { attack: 0.001, release: 0.04, legato: 0.0, vibrato: 0.0, unsteadiness: 0.0 };
}

pub struct Synthesiser {
    /// From a saw at 0 to a square at 1.
    hollow: f32,
    /// The levels of a sine at the same pitch, and of two detuned copies, and how far they are detuned.
    sine: f32,
    unison: f32,
    detune: f32,
    /// The filter's corner as a multiple of the pitch, what its envelope adds, and that envelope's seconds.
    corner: f32,
    sweep: f32,
    fall: f32,
    damping: f32,
    /// Seconds in which a note falls by 1 / e.
    decay: f32,
}

pub enum Player<'a> {
    /// Each file's key, and its samples once it has been played. Then the semitones by which a note's sample is
    /// chosen too high, which makes it another instrument.
    Sampled(Vec<(f32, &'a PathBuf, Option<Mono>)>, f32),
    Synthesised(Synthesiser),
}

impl<'a> Player<'a> {
    pub fn sampled(kind: Kind, corpus: &'a Corpus, random: &mut Random) -> Self {
        let files = corpus.source(kind, random).iter();
        let bank = files.filter_map(|file| Some((leading_number(file)?, file, None))).collect();
        Self::Sampled(bank, 2.5 * random.normal())
    }

    /// `corners` is the range of its filter's, in harmonics.
    pub fn synthesiser(corners: [f32; 2], random: &mut Random) -> Self {
        let some = |chance: f32, low, high, random: &mut Random| {
            f32::from(random.chance(chance)) * random.scale(low, high)
        };
        Self::Synthesised(Synthesiser {
            hollow: some(0.45, 0.5, 1.0, random),
            sine: some(0.4, 0.3, 6.0, random),
            unison: some(0.45, 0.3, 1.0, random),
            detune: random.scale(0.002, 0.015),
            corner: random.scale(corners[0], corners[1]),
            sweep: some(0.55, 1.0, 20.0, random),
            fall: random.scale(0.02, 0.4),
            damping: random.scale(0.35, 1.6),
            decay: random.scale(0.15, 10.0),
        })
    }

    /// At a power of 1.
    pub fn play(&mut self, notes: &[Note], touch: Touch, random: &mut Random) -> Mono {
        let (mut track, mut last) = ([silence()], None);
        let (wobble, glide) = (TAU * random.between(4.5, 7.0) / RATE, RATE * random.scale(0.015, 0.08));
        let highest = match self {
            Self::Sampled(bank, _) => bank.iter().map(|sample| sample.0 + 3.0).fold(0.0, f32::max),
            Self::Synthesised(_) => 116.0,
        };
        for note in notes {
            // A note that is too high for the instrument drops by octaves.
            let note = Note { key: note.key - 12.0 * ((note.key - highest) / 12.0).ceil().max(0.0), ..*note };
            let slide =
                last.replace(note.key).filter(|_| random.chance(touch.legato)).map(|last| last - note.key);
            let (attack, release) =
                (RATE * touch.attack.max(slide.map_or(0.0, |_| 0.02)), RATE * touch.release);
            let mut voice = self.voice(note.key, slide.is_some(), random);
            let (depth, swell) = (
                touch.vibrato * random.between(0.3, 1.0),
                touch.unsteadiness * random.between(-3.0, 3.0) / note.length,
            );
            let (mut wander, mut loudness) = (0.0, 0.0);
            for age in (0..(note.length + release) as usize).step_by(STEP).map(|age| age as f32) {
                if touch.unsteadiness > 0.0 {
                    let forget = STEP as f32 / (0.15 * RATE);
                    wander += (2.0 * forget).sqrt() * random.normal() - forget * wander;
                }
                let vibrato = if depth > 0.0 {
                    depth * smoothstep(age / (0.3 * RATE)) * (wobble * age).sin()
                } else {
                    0.0
                };
                let bend = slide.map_or(0.0, |slide| slide * smoothstep(1.0 - age / glide))
                    + vibrato
                    + touch.unsteadiness * 0.5 * wander;
                let (bend, end) =
                    (bend + note.slide * (age / note.length).min(1.0).powi(2), age + STEP as f32);
                let envelope = (end / attack).min((note.length + release - end) / release).clamp(0.0, 1.0);
                let next = note.gain
                    * envelope
                    * (1.0
                        + swell * (age - 0.5 * note.length)
                        + 0.5 * touch.unsteadiness * wander
                        + 0.3 * vibrato)
                        .max(0.0);
                let Some(block) = voice.next(note.key + bend, age) else { break };
                let at = note.start + age;
                if (0.0..(LENGTH - STEP) as f32).contains(&at) {
                    for (index, (sum, x)) in (0u8..).zip(track[0][at as usize..].iter_mut().zip(block)) {
                        *sum += x * (loudness + (next - loudness) * f32::from(index) / STEP as f32);
                    }
                }
                loudness = next;
            }
        }
        level(&mut track);
        let [track] = track;
        track
    }

    fn voice(&mut self, key: f32, is_slid_into: bool, random: &mut Random) -> Voice<'_> {
        match self {
            Self::Synthesised(patch) => Voice::Synthesised {
                patch,
                phases: [0.0, random.between(0.0, 1.0), random.between(0.0, 1.0)],
                filter: [0.0; 2],
            },
            Self::Sampled(bank, shift) => {
                let distances: Vec<f32> = bank
                    .iter()
                    .map(|sample| (sample.0 - key - *shift).abs() + random.between(0.0, 1.5))
                    .collect();
                let nearest =
                    (0..bank.len()).min_by(|&a, &b| distances[a].total_cmp(&distances[b])).unwrap_or(0);
                let (own_key, file, samples) = &mut bank[nearest];
                let samples = samples.get_or_insert_with(|| {
                    let samples: Mono = read(file).0.iter().map(|&[x, _]| f32::from(x)).collect();
                    let gain = (power(&samples[..samples.len().min(12_800)]) + 1.0).sqrt().recip();
                    let length = samples.len() as f32;
                    (0..)
                        .zip(samples)
                        .map(|(index, x): (i32, f32)| {
                            gain * x * ((length - index as f32) / (0.1 * length)).min(1.0)
                        })
                        .collect()
                });
                Voice::Sampled {
                    samples,
                    own_key: *own_key,
                    place: if is_slid_into { 0.12 * f64::from(RATE) } else { 0.0 },
                }
            }
        }
    }
}

/// One note as it sounds.
enum Voice<'a> {
    Sampled { samples: &'a [f32], own_key: f32, place: f64 },
    Synthesised { patch: &'a Synthesiser, phases: [f32; 3], filter: [f32; 2] },
}

impl Voice<'_> {
    /// The next samples, `age` samples into the note. `None` once its recording has ended.
    fn next(&mut self, key: f32, age: f32) -> Option<[f32; STEP]> {
        let mut block = [0.0; STEP];
        match self {
            Self::Sampled { samples, own_key, place } => {
                let (speed, first) = (((key - *own_key) / 12.0).exp2(), place.fract() as f32);
                let source = samples.get(*place as usize..)?.get(..(speed * STEP as f32) as usize + 6)?;
                (0u8..)
                    .zip(&mut block)
                    .for_each(|(index, x)| *x = interpolate(source, first + speed * f32::from(index)));
                *place += f64::from(speed) * STEP as f64;
            }
            Self::Synthesised { patch, phases, filter: [first, second] } => {
                let step = 440.0 / RATE * ((key - 69.0) / 12.0).exp2();
                let parts =
                    [(1.0, 1.0), (1.0 + patch.detune, patch.unison), (1.0 - patch.detune, patch.unison)];
                let own_phase = phases[0];
                for (phase, (speed, gain)) in phases.iter_mut().zip(parts).filter(|(_, part)| part.1 > 0.0) {
                    let step = step * speed;
                    for (index, x) in (0u8..).zip(&mut block) {
                        let phase = *phase + step * f32::from(index);
                        *x += gain * (saw(phase, step) - patch.hollow * saw(phase + 0.5, step));
                    }
                    *phase = (*phase + step * STEP as f32).fract();
                }
                let corner = step * (patch.corner + patch.sweep * (-age / (RATE * patch.fall)).exp());
                let (tuning, gain) = ((PI * corner.min(0.4)).tan(), (-age / (RATE * patch.decay)).exp());
                let scale = 1.0 / (1.0 + tuning * (tuning + patch.damping));
                for (index, x) in (0u8..).zip(&mut block) {
                    let band = scale * (tuning * (*x - *second) + *first);
                    let low = *second + tuning * band;
                    (*first, *second) = (2.0 * band - *first, 2.0 * low - *second);
                    let sine = if patch.sine > 0.0 {
                        (TAU * (own_phase + step * f32::from(index))).sin()
                    } else {
                        0.0
                    };
                    *x = gain * (low - patch.sine * sine);
                }
            }
        }
        Some(block)
    }
}

/// With its jump rounded over two samples, against aliasing.
#[inline(always)]
fn saw(phase: f32, step: f32) -> f32 {
    let phase = phase - phase.floor();
    let (after, before) = ((1.0 - phase / step).max(0.0), (1.0 - (1.0 - phase) / step).max(0.0));
    2.0 * phase - 1.0 + after * after - before * before
}
