//! A short mix to play when there is no recording: a voice and a bass in the center, a plucked string on the
//! left and an organ on the right.

use std::f64::consts::{PI, TAU};

use unpan_host::Audio;

pub const SAMPLE_RATE: u32 = 48_000;
const RATE: f64 = SAMPLE_RATE as f64;
const BAR_SECONDS: f64 = 2.0;
/// Each bar's chord and four sung notes, as MIDI keys.
const BARS: [([u8; 3], [u8; 4]); 4] = [
    ([48, 52, 55], [64, 67, 69, 67]),
    ([45, 48, 52], [72, 71, 69, 64]),
    ([41, 45, 48], [65, 69, 72, 74]),
    ([43, 47, 50], [71, 67, 62, 67]),
];

struct Instrument {
    /// From −1, hard left, to 1.
    pan: f64,
    /// A partial's amplitude, from its number and its frequency in Hz.
    partial: fn(f64, f64) -> f64,
    /// In nepers a second.
    decay: f64,
    /// As a fraction of the pitch.
    vibrato: f64,
}

const VOICE: Instrument = Instrument { pan: 0.0, partial: vowel, decay: 0.3, vibrato: 0.012 };
const BASS: Instrument = Instrument { pan: 0.0, partial: |n, _| 0.2 / n.powi(3), decay: 1.5, vibrato: 0.0 };
const STRING: Instrument = Instrument { pan: -0.85, partial: |n, _| 0.14 / n, decay: 7.0, vibrato: 0.0 };
const ORGAN: Instrument =
    Instrument { pan: 0.85, partial: |n, _| 0.04 / n.powi(2), decay: 0.0, vibrato: 0.0 };

/// The formants of "ah".
fn vowel(number: f64, hertz: f64) -> f64 {
    let formant = |center: f64| 1.0 / (1.0 + ((hertz - center) / 150.0).powi(2));
    (0.1 + 0.3 * formant(750.0) + 0.25 * formant(1200.0) + 0.2 * formant(2800.0)) / number
}

pub fn synthesize() -> Audio {
    let mut mix = vec![vec![0.0; (BARS.len() as f64 * BAR_SECONDS * RATE) as usize]; 2];
    for (bar, (chord, melody)) in BARS.iter().enumerate() {
        let mut play = |instrument: &Instrument, keys: &[u8]| {
            let seconds = BAR_SECONDS / keys.len() as f64;
            for (step, key) in keys.iter().enumerate() {
                instrument.add_note(
                    &mut mix,
                    *key,
                    bar as f64 * BAR_SECONDS + step as f64 * seconds,
                    seconds,
                );
            }
        };
        play(&VOICE, melody);
        play(&BASS, &[chord[0] - 12; 2]);
        play(&STRING, &[0, 1, 2, 1, 0, 2, 1, 2].map(|note| chord[note] + 12));
        chord.iter().for_each(|key| play(&ORGAN, &[key + 36]));
    }
    mix
}

impl Instrument {
    fn add_note(&self, mix: &mut Audio, key: u8, start_seconds: f64, seconds: f64) {
        let hertz = 440.0 * ((f64::from(key) - 69.0) / 12.0).exp2();
        let numbers = (1..=12).map(f64::from).take_while(|number| number * hertz < 12_000.0);
        let partials: Vec<_> =
            numbers.map(|number| (number, (self.partial)(number, number * hertz))).collect();
        let (right, left) = (PI / 4.0 * (self.pan + 1.0)).sin_cos();
        let (start, mut phase) = ((start_seconds * RATE) as usize, 0.0);
        for n in 0..(seconds * RATE) as usize {
            let time = n as f64 / RATE;
            phase += TAU * hertz / RATE * (1.0 + self.vibrato * (TAU * 5.5 * time).sin());
            let envelope = (time / 0.01).min((seconds - time) / 0.04).min(1.0) * (-self.decay * time).exp();
            let wave: f64 =
                partials.iter().map(|(number, amplitude)| amplitude * (number * phase).sin()).sum();
            mix[0][start + n] += (left * envelope * wave) as f32;
            mix[1][start + n] += (right * envelope * wave) as f32;
        }
    }
}
