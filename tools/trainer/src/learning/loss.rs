//! What a run's errors count, in dB.

use std::f32::consts::LOG10_E;

use unpan_fft::Planner;

use super::loudness::{Comparison, Loudness};
use crate::scenes::{Goal, Scene};
use crate::studio::sound::{Mono, Stereo, add, power};

/// What a percent of the band's loudness counts when it is too much, and too little.
const LOUDNESS_WEIGHTS: [f32; 2] = [0.72, 0.26];
/// The power of music's differences from sample to sample, against its own.
const TREBLE_SHARE: f32 = 0.03;

/// A stem's error energy in a song's earlier runs: plain, and with the treble lifted.
pub type Earlier = [Option<f32>; 2];

/// The samples of a run, as left and right.
pub struct Sounds {
    /// For each stem, the truth less what was found, and the loss's gradient by that.
    pub errors: Vec<Stereo>,
    pub by_errors: Vec<Stereo>,
    /// All but the first stem.
    pub band: Stereo,
}

pub struct Judge {
    loudness: Loudness,
    /// Room for a karaoke, or for an error's differences.
    scratch: Stereo,
}

pub fn energy(sound: &Stereo) -> f32 {
    sound.iter().map(|channel| power(channel) * channel.len() as f32).sum()
}

/// The logarithm makes easy and hard songs count alike. With the `earlier` runs in it, a song's easy passages do
/// not outweigh its hard ones. Returns the loss and its slope.
fn logarithm(energy: f32, floor: f32, earlier: &mut Option<f32>) -> (f64, f32) {
    let (base, scale) = earlier.map_or((floor, 10.0), |earlier| (earlier + 2.0 * floor, 20.0));
    *earlier = Some(0.5 * (earlier.unwrap_or(energy) + energy));
    (f64::from(scale * LOG10_E) * f64::from(energy / base).ln_1p(), scale * LOG10_E / (energy + base))
}

impl Judge {
    pub fn new(planner: &mut Planner) -> Self {
        Self { loudness: Loudness::new(planner), scratch: Default::default() }
    }

    /// Scores `sounds`, of which `heard` samples' worth were played, and leaves the gradient there.
    pub fn judge(
        &mut self,
        sounds: &mut Sounds,
        scene: &Scene,
        heard: usize,
        earlier: &mut [Earlier],
    ) -> (f64, Comparison) {
        let (mut loss, mut loudness, heard) = (0.0, Comparison::default(), heard as f32);
        if scene.is_karaoke {
            self.scratch.clone_from(&sounds.band);
            self.scratch
                .iter_mut()
                .zip(&sounds.errors[0])
                .for_each(|(karaoke, error)| add(karaoke, error, 1.0));
            loudness = self.loudness.compare(
                &self.scratch,
                &sounds.band,
                LOUDNESS_WEIGHTS,
                &mut sounds.by_errors[0],
            );
            let percent = 100.0 / (loudness.clean + 0.05 * heard);
            sounds.by_errors[0].iter_mut().flatten().for_each(|x| *x *= percent);
            loss += f64::from(
                percent * (LOUDNESS_WEIGHTS[0] * loudness.over + LOUDNESS_WEIGHTS[1] * loudness.under),
            );
        }
        for (stem, &Goal { weight, treble_weight, floor }) in scene.goals.iter().enumerate() {
            let (error, by_error) = (&sounds.errors[stem], &mut sounds.by_errors[stem]);
            let (term, slope) = logarithm(energy(error), heard * floor, &mut earlier[stem][0]);
            loss += f64::from(weight) * term;
            by_error.iter_mut().zip(error).for_each(|(sum, error)| add(sum, error, 2.0 * weight * slope));
            if treble_weight > 0.0 {
                self.scratch.iter_mut().zip(error).for_each(|(steps, error)| differentiate(steps, error));
                let (term, slope) =
                    logarithm(energy(&self.scratch), heard * floor * TREBLE_SHARE, &mut earlier[stem][1]);
                loss += f64::from(treble_weight) * term;
                for (sum, steps) in by_error.iter_mut().zip(&self.scratch) {
                    add(sum, steps, 2.0 * treble_weight * slope);
                    add(sum, &steps[1..], -2.0 * treble_weight * slope);
                }
            }
        }
        (loss, loudness)
    }
}

fn differentiate(steps: &mut Mono, sound: &Mono) {
    steps.clone_from(sound);
    add(&mut steps[1..], sound, -1.0);
}
