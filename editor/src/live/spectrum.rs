//! The spectra of two channels, smoothed for the eye.

use unpan_analysis::{Field, Stft};

const POINTS: usize = 160;
const AVERAGE_SECONDS: f32 = 0.2;
/// As in most analysers, so that a balanced mix looks level.
const TILT_DB_PER_OCTAVE: f32 = 4.5;

pub struct Spectrum {
    stft: Stft<2>,
    /// Each bin in both channels.
    powers: Vec<[f32; 2]>,
}

impl Spectrum {
    pub fn new(sample_rate: f32) -> Self {
        Self { stft: Stft::new(sample_rate), powers: Vec::new() }
    }

    pub fn push(&mut self, channels: [&[f32]; 2]) {
        let share = 1.0 - (-self.stft.hop_seconds() / AVERAGE_SECONDS).exp();
        self.stft.push(channels, |[left, right]| {
            self.powers.resize(left.len(), [0.0; 2]);
            for ((powers, left), right) in self.powers.iter_mut().zip(left).zip(right) {
                for (power, bin) in powers.iter_mut().zip([left, right]) {
                    // The small offset keeps silence out of the denormal numbers.
                    *power += share * (bin.norm_sqr() + 1e-20 - *power);
                }
            }
        });
    }

    /// Lets it fall as it would in so many seconds of silence.
    pub fn fade(&mut self, seconds: f32) {
        let kept = (-seconds / AVERAGE_SECONDS).exp();
        self.powers.iter_mut().flatten().for_each(|power| *power *= kept);
    }

    /// Points from 20 Hz to 20 kHz: the place on that log axis in 0…1, and the level in dB. `shares` says
    /// how much each channel's power counts.
    pub fn curve(&self, shares: [f32; 2]) -> impl Iterator<Item = (f32, f32)> {
        let step = 1.0 / (POINTS - 1) as f32;
        (0..POINTS).map(move |point| {
            let place = point as f32 * step;
            let [center, next] =
                [place, place + step].map(|place| Field::frequency_at(place) / self.stft.bin_hz());
            let reach = (1.5 * (next - center)).max(1.5);
            let weighted = |bin: usize| {
                let nearness = (1.0 - (bin as f32 - center).abs() / reach).max(0.0);
                self.powers.get(bin).map_or(0.0, |[first, second]| {
                    (shares[0] * first + shares[1] * second) * nearness / reach
                })
            };
            let power: f32 = ((center - reach) as usize..=(center + reach) as usize).map(weighted).sum();
            let tilt_db = TILT_DB_PER_OCTAVE * (Field::frequency_at(place) / 1000.0).log2();
            (place, 10.0 * (power + 1e-20).log10() + tilt_db)
        })
    }
}
