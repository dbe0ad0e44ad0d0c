//! Sings a recorded voice again, on the notes of a scale, by pitch-synchronous overlap-add (Moulines and
//! Charpentier, 1990). Chant and speech so become the high, held, tuned and harmonised lines of pop.

use std::f32::consts::TAU;

use unpan_learned::row::smoothstep;

use super::pulses::{self, Pulse};
use crate::random::Random;
use crate::studio::sound::{LENGTH, Mono, RATE, level, silence};

const MAJOR: [f32; 7] = [0.0, 2.0, 4.0, 5.0, 7.0, 9.0, 11.0];

#[derive(Clone, Copy)]
pub struct Key {
    /// Semitones above 1 Hz.
    pub tonic: f32,
}

impl Key {
    pub fn any(random: &mut Random) -> Self {
        Self { tonic: random.between(0.0, 12.0) }
    }

    pub fn pitch(self, degree: i32) -> f32 {
        self.tonic + 12.0 * degree.div_euclid(7) as f32 + MAJOR[degree.rem_euclid(7) as usize]
    }

    fn nearest(self, pitch: f32) -> i32 {
        let guess = ((pitch - self.tonic) * 7.0 / 12.0).round() as i32;
        let miss = |degree: &i32| (self.pitch(*degree) - pitch).abs();
        (guess - 1..=guess + 1).min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(guess)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Tune {
    /// The recording's own, moved to another register.
    Transposed,
    /// The same, pulled to the scale.
    Corrected,
    /// A new one, with notes of about this many seconds.
    Invented(f32),
}

/// A pulse's place in the new line.
struct Step {
    pulse: Pulse,
    /// The output sample until which it is repeated.
    until: f32,
    degree: i32,
    /// Semitones off the note: slow, and the recording's own quick wavering.
    detune: f32,
    waver: f32,
}

/// Words, rhythm and tune, which several voices can sing together.
pub struct Line {
    recording: Mono,
    key: Key,
    steps: Vec<Step>,
}

impl Line {
    /// Vowels are held up to `stretch` times as long.
    pub fn new(recording: Mono, key: Key, tune: Tune, stretch: f32, random: &mut Random) -> Self {
        let needed = (LENGTH as f32 / (0.8 + 0.2 * stretch)) as usize;
        let pulses = pulses::find(&recording[..needed]);
        let mut pitches: Vec<f32> = pulses.iter().filter(|pulse| pulse.voiced).map(Pulse::pitch).collect();
        pitches.sort_by(f32::total_cmp);
        let usual = pitches.get(pitches.len() / 2).copied().unwrap_or(90.0);
        let hertz = if random.chance(0.1) { random.scale(80.0, 140.0) } else { random.scale(140.0, 480.0) };
        // Far from its own register, a voice stops sounding like one.
        let register = (12.0 * hertz.log2()).clamp(usual - 4.0, usual + 13.0);
        let (range, middle) = (random.between(0.9, 1.6), key.nearest(register));

        let (mut until, mut hold, mut degree, mut note_ends, mut slow) = (0.0, 1.0, middle, 0.0, usual);
        let (mut steps, mut was_voiced) = (Vec::new(), false);
        for &pulse in pulses.iter().cycle() {
            let onset = pulse.voiced && !was_voiced;
            if onset {
                (hold, slow) = (random.scale(1.0, stretch.max(1.001)), pulse.pitch());
            }
            let own = if pulse.voiced { pulse.pitch() } else { slow };
            slow += (own - slow) * (pulse.period / (0.04 * RATE));
            let wanted = register + range * (slow - usual).clamp(-9.0, 9.0);
            match tune {
                Tune::Invented(seconds) if until > note_ends || (onset && random.chance(0.15 / seconds)) => {
                    let leap = random.pick(&[(0, 1.0), (1, 3.0), (2, 1.5), (3, 0.5), (4, 0.3)]);
                    degree += if random.chance(0.5 + 0.1 * (middle - degree) as f32) { leap } else { -leap };
                    note_ends = until + seconds * RATE * random.scale(0.5, 2.5);
                }
                Tune::Invented(_) => {}
                _ if onset || (wanted - key.pitch(degree)).abs() > 1.2 => degree = key.nearest(wanted),
                _ => {}
            }
            until += pulse.period * if pulse.voiced { hold } else { 1.0 };
            let detune = if tune == Tune::Transposed { wanted - key.pitch(degree) } else { 0.0 };
            steps.push(Step { pulse, until, degree, detune, waver: (own - slow).clamp(-1.5, 1.5) });
            was_voiced = pulse.voiced;
            if until > LENGTH as f32 {
                break;
            }
        }
        Self { recording, key, steps }
    }

    /// One singer's take, `interval` degrees above the tune and `late` samples behind it.
    pub fn sing(&self, interval: i32, late: f32, random: &mut Random) -> Mono {
        // Some are tuned hard, and keep next to nothing of a human's unsteadiness.
        let human = if random.chance(0.2) { random.between(0.05, 0.3) } else { random.between(0.4, 1.1) };
        let (glide, drift) = (RATE * human * random.scale(0.015, 0.07), human * random.between(0.05, 0.3));
        let depth = if random.chance(0.45) { human * random.between(0.1, 0.8) } else { 0.0 };
        let (wobble, scoop) = (TAU * random.between(4.5, 7.0) / RATE, human * random.between(0.0, 2.0));

        // Pulses that differ in strength make a rough, shouted voice.
        let rasp = if random.chance(0.15) { random.between(0.1, 0.4) } else { 0.04 };
        // Some sing next to no consonants.
        let diction = if random.chance(0.15) { random.scale(0.03, 0.4) } else { 1.0 };

        let (mut take, mut time) = ([silence()], random.between(0.0, 100.0));
        let (mut pitch, mut wander, mut note) = (0.0, 0.0, None);
        for step in &self.steps {
            let Pulse { period, voiced, .. } = step.pulse;
            let wanted = self.key.pitch(step.degree + interval) + step.detune;
            while time < step.until {
                let mut spacing = period;
                if voiced {
                    if note.is_none() {
                        pitch = wanted - scoop * random.between(-0.3, 1.0);
                    }
                    let began =
                        note.filter(|(degree, _)| *degree == step.degree).map_or(time, |(_, began)| began);
                    note = Some((step.degree, began));
                    let vibrato = depth * smoothstep((time - began) / (0.35 * RATE)) * (wobble * time).sin();
                    let sung =
                        pitch + human * (step.waver + 0.06 * random.normal()) + drift * wander + vibrato;
                    spacing = (RATE * (-sung / 12.0).exp2()).clamp(35.0, 700.0);
                    pitch += (wanted - pitch) * spacing / (spacing + glide);
                    let forget = spacing / (0.12 * RATE);
                    wander += (2.0 * forget).sqrt() * random.normal() - forget * wander;
                } else {
                    note = None;
                }
                let gain = (spacing / period).sqrt().min(1.0) * (1.0 + rasp * random.normal());
                self.add_grain(
                    &mut take[0],
                    time + late,
                    step.pulse,
                    gain * if voiced { 1.0 } else { diction },
                );
                time += spacing;
            }
        }
        level(&mut take);
        let [take] = take;
        take
    }

    /// Adds the two periods around `pulse` at `time`.
    fn add_grain(&self, take: &mut [f32], time: f32, pulse: Pulse, gain: f32) {
        let first = (time - pulse.period).max(0.0).ceil();
        let from = (pulse.time + first - time).max(0.0);
        let (Some(take), Some(source)) =
            (take.get_mut(first as usize..), self.recording.get(from as usize..))
        else {
            return;
        };
        let (fraction, start, step) = (from.fract(), (first - time) / pulse.period, pulse.period.recip());
        let pairs = source.iter().zip(source.get(1..).unwrap_or_default());
        for (index, (x, (a, b))) in (0..(2.0 * pulse.period) as i32).zip(take.iter_mut().zip(pairs)) {
            *x += gain * smoothstep(1.0 - (start + step * index as f32).abs()) * (a + fraction * (b - a));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_corrected_voice_sings_in_the_key() {
        let hertz = 151.0;
        let pulse = |n: usize| {
            (1..12).map(|h| (TAU * (h as f32 * hertz * n as f32 / RATE).fract()).cos()).sum::<f32>()
        };
        let recording: Mono = (0..LENGTH).map(|n| 0.4 * pulse(n)).collect();
        assert!(pulses::find(&recording).iter().all(|pulse| (RATE / pulse.period - hertz).abs() < 0.5));

        let (key, mut random) = (Key { tonic: 12.0 * 440f32.log2() }, Random::new(5));
        for _ in 0..12 {
            let take = Line::new(recording.clone(), key, Tune::Corrected, 2.0, &mut random).sing(
                0,
                0.0,
                &mut random,
            );
            // The median, as a rough voice's period is at times found an octave low.
            let mut pitches: Vec<f32> = pulses::find(&take).iter().map(Pulse::pitch).collect();
            pitches.sort_by(f32::total_cmp);
            let semitones = pitches[pitches.len() / 2] - key.tonic;
            let in_a_major = [0.0, 2.0, 4.0, 5.0, 7.0, 9.0, 11.0, 12.0]
                .map(|note| (semitones.rem_euclid(12.0) - note).abs() < 0.1);
            assert!(in_a_major.contains(&true), "{semitones} semitones from A");
        }
    }
}
