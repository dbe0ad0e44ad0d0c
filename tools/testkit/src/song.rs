//! A synthetic singer and band. The voice estimator was trained on nothing like them.

use std::f32::consts::{PI, TAU};

use crate::{Audio, mixed, noise, panned, scaled};

/// The first four formants of five vowels, in Hz.
const VOWELS: [[f32; 4]; 5] = [
    [750.0, 1200.0, 2700.0, 3600.0],
    [480.0, 1950.0, 2650.0, 3600.0],
    [330.0, 2300.0, 3000.0, 3700.0],
    [480.0, 850.0, 2700.0, 3500.0],
    [360.0, 800.0, 2500.0, 3400.0],
];
const PENTATONIC: [f32; 6] = [0.0, 2.0, 4.0, 7.0, 9.0, 12.0];
const KEY_HZ: f32 = 196.0;

pub fn at_rms(signal: &[f32], rms: f32) -> Vec<f32> {
    scaled(signal, rms / (signal.iter().map(|x| x * x).sum::<f32>() / signal.len() as f32).sqrt())
}

/// Syllables that glide between notes, with vibrato: glottal pulses and breath through formants. RMS 0.1.
pub fn singer(seed: u64, rate: f32, length: usize) -> Vec<f32> {
    let (mut rng, mut voice) = (fastrand::Rng::with_seed(seed).fork(), Vec::new());
    let (mut phase, mut pitch, mut formants, mut states) = (0.0f32, 4.0, VOWELS[0], [[0.0f32; 2]; 4]);
    while voice.len() < length {
        let (note, vowel) = (PENTATONIC[rng.usize(..6)], VOWELS[rng.usize(..5)]);
        let samples = (rate * (0.25 + 0.35 * rng.f32())) as usize;
        for i in 0..samples {
            let (seconds, age) = (voice.len() as f32 / rate, i as f32 / samples as f32);
            pitch += (note - pitch) / (0.04 * rate);
            let sway = 0.4 * age * (TAU * 5.6 * seconds).sin() + 0.12 * (TAU * 2.3 * seconds).sin();
            phase = (phase + KEY_HZ * ((pitch + sway) / 12.0).exp2() / rate).fract();
            // The slope of a flow that opens slowly and shuts fast.
            let open = phase / 0.65;
            let flow = if open < 1.0 { open * (2.0 - 3.0 * open) } else { -(-40.0 * (open - 1.0)).exp() };
            let mut sample = (flow + 0.05 * (rng.f32() - 0.5)) * (PI * age).sin().max(0.0).sqrt();
            for ((hertz, wanted), [last, before]) in formants.iter_mut().zip(vowel).zip(&mut states) {
                *hertz += (wanted - *hertz) / (0.05 * rate);
                let radius = (-PI * (70.0 + 0.04 * *hertz) / rate).exp();
                let (a, b) = (2.0 * radius * (TAU * *hertz / rate).cos(), -radius * radius);
                sample = (1.0 - a - b) * sample + a * *last + b * *before;
                (*before, *last) = (*last, sample);
            }
            voice.push(sample);
        }
    }
    at_rms(&voice[..length], 0.1)
}

/// Plucked notes of `seconds` each, `octaves` from the singer's.
fn plucks(seed: u64, rate: f32, length: usize, seconds: f32, octaves: f32, rms: f32) -> Vec<f32> {
    let (mut rng, mut line) = (fastrand::Rng::with_seed(seed).fork(), Vec::new());
    while line.len() < length {
        // Karplus and Strong's string.
        let hertz = KEY_HZ * (octaves + PENTATONIC[rng.usize(..6)] / 12.0).exp2();
        let (period, samples) = ((rate / hertz) as usize, (rate * seconds) as usize);
        let mut note: Vec<f32> =
            (0..=period).map(|i| (i as f32 / period as f32 - 0.5) * (1.0 + 0.2 * rng.f32())).collect();
        for i in period + 1..samples {
            note.push(0.495 * (note[i - period] + note[i - period - 1]));
        }
        line.extend(note);
    }
    at_rms(&line[..length], rms)
}

/// Strings on the left, in the middle and on the right, a bass and a hi-hat, in the singer's key.
pub fn band(rate: f32, length: usize) -> Audio {
    let hits = noise(1, 0.15, length)
        .into_iter()
        .zip(0..)
        .map(|(x, i)| x * (-12.0 * (4.0 * i as f32 / rate).fract()).exp());
    mixed(&[
        &panned(&plucks(1, rate, length, 0.25, 0.0, 0.06), -70.0),
        &panned(&plucks(2, rate, length, 0.5, 0.0, 0.05), 0.0),
        &panned(&plucks(3, rate, length, 0.75, 1.0, 0.05), 60.0),
        &panned(&plucks(4, rate, length, 0.5, -2.0, 0.06), 0.0),
        &panned(&hits.collect::<Vec<_>>(), 20.0),
    ])
}
