//! A finished track, and what a scene must know of it to mix it.

use std::sync::Arc;

use unpan_fft::Forward;

use super::tone::Tone;
use crate::studio::sound::{Mono, Stereo, level};

/// The frame in which a track's spectrum is measured.
pub const SURVEY: usize = 8192;
/// Thirds of a semitone.
const PITCH_CLASSES: usize = 36;

#[derive(Clone)]
pub struct Track {
    /// Mid and side.
    pub sound: [Arc<Mono>; 2],
    /// The mean power in each bin of [`SURVEY`].
    spectrum: Arc<Vec<f32>>,
    /// How much each pitch class sounds, less the mean, at a length of 1.
    chroma: [f32; PITCH_CLASSES],
}

impl Track {
    pub fn new(mut sound: Stereo, forward: &Forward) -> Self {
        level(&mut sound);
        let (mut spectrum, mut bins) = (vec![0.0; SURVEY / 2 + 1], forward.make_output_vec());
        let window: Vec<f32> =
            (0..SURVEY).map(|i| 1.0 - (2.0 * i as f32 / SURVEY as f32 - 1.0).powi(2)).collect();
        let scale = 2.0 / (window.iter().map(|w| w * w).sum::<f32>() * sound[0].len() as f32);
        for frame in sound.iter().flat_map(|channel| channel.chunks_exact(SURVEY)) {
            let mut frame: Vec<f32> = frame.iter().zip(&window).map(|(x, w)| x * w).collect();
            forward.process(&mut frame, &mut bins).expect("the plan's length");
            spectrum.iter_mut().zip(&bins).for_each(|(power, bin)| *power += scale * bin.norm_sqr());
        }
        let mut chroma = [0.0; PITCH_CLASSES];
        for bin in 40..300 {
            let around = spectrum[bin - 6..=bin + 6].iter().map(|power| power.sqrt()).sum::<f32>() / 13.0;
            let class = ((bin as f32).log2().fract() * PITCH_CLASSES as f32) as usize;
            chroma[class] += spectrum[bin].sqrt() - around;
        }
        let length = chroma.iter().map(|x| x * x).sum::<f32>().sqrt() + 1e-12;
        Self { sound: sound.map(Arc::new), spectrum: Arc::new(spectrum), chroma: chroma.map(|x| x / length) }
    }

    /// Never quite zero, so that a track with next to nothing in it is not raised to a roar.
    pub fn power_through(&self, tone: &Tone) -> f32 {
        tone.gains(SURVEY).iter().zip(&*self.spectrum).map(|(gain, power)| gain * gain * power).sum::<f32>()
            + 1e-3
    }

    /// How well the keys of two tracks agree, up to 1.
    pub fn fit(&self, other: &Self) -> f32 {
        self.chroma.iter().zip(&other.chroma).map(|(a, b)| a * b).sum()
    }
}
