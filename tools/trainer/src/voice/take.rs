//! Plays one song through the estimator, a run of frames at a time, and measures the output's error.

use fearless_simd::{Level, dispatch};
use unpan_fft::Planner;
use unpan_learned::framing::STEPS;
use unpan_learned::voice::estimator::{Estimator, Workings, stride};
use unpan_learned::{Framing, Spectrum};

use super::backward::Backward;
use super::loudness::{Comparison, Loudness};
use super::scene::{Part, Scene};
use crate::sound::{LENGTH, RATE, Stereo, add, power};
use crate::transform::Transform;

/// What a percent of the band's loudness counts in the loss when it is too much, and too little. In dB.
const LOUDNESS_WEIGHTS: [f32; 2] = [0.72, 0.26];

/// A song in progress. Only one of the estimator's lanes is played, so short hops cost no more than long ones.
pub struct Take {
    pub scene: Scene,
    pub transform: Transform,
    pub estimator: Estimator,
    /// Where the next frame starts.
    pub position: usize,
}

impl Take {
    pub fn new(scene: Scene, framing: Framing, planner: &mut Planner) -> Self {
        let mut lane = framing;
        lane.hop = stride(framing, RATE);
        Self {
            scene,
            transform: Transform::new(framing, planner),
            estimator: Estimator::new(&[lane], RATE),
            position: 0,
        }
    }

    pub fn frames_left(&self) -> usize {
        let framing = self.transform.framing;
        (LENGTH - framing.size).checked_sub(self.position).map_or(0, |left| 1 + left / stride(framing, RATE))
    }
}

/// What a run of frames scored.
#[derive(Clone, Copy, Default)]
pub struct Score {
    pub voice_energy: f32,
    pub error_energy: f32,
    pub loudness: Comparison,
    /// In dB.
    pub loss: f64,
}

/// Room for playing a run.
pub struct Player {
    pub tape: Vec<Workings>,
    loudness: Loudness,
    /// The voice's and the band's mid and side, and the input's left and right.
    spectra: [[Spectrum; 2]; 3],
    /// What comes out for the voice, the band and the karaoke, and the loss's gradient by the last.
    sounds: [Stereo; 4],
}

fn analyse(transform: &mut Transform, part: &Part, position: usize, [mid, side]: &mut [Spectrum; 2]) {
    transform.analyse(&part.track.sound[0][position..], mid);
    transform.analyse(&part.track.sound[1][position..], side);
    for (mid, side) in [(&mut mid.re, &mut side.re), (&mut mid.im, &mut side.im)] {
        for ((mid, side), gain) in mid.iter_mut().zip(side).zip(&part.gains) {
            (*mid, *side) = (gain * *mid, gain * (part.side[0] * *mid + part.side[1] * *side));
        }
    }
}

fn parts(spectra: &mut [Spectrum; 2]) -> impl Iterator<Item = &mut Vec<f32>> {
    spectra.iter_mut().flat_map(|spectrum| [&mut spectrum.re, &mut spectrum.im])
}

fn energy(sound: &Stereo) -> f32 {
    sound.iter().map(|channel| power(channel) * channel.len() as f32).sum()
}

impl Player {
    pub fn new(estimator: &Estimator, frames: usize, planner: &mut Planner) -> Self {
        let bins = Framing::longest(RATE).bins();
        Self {
            tape: vec![Workings::new(&estimator.model, bins); frames],
            loudness: Loudness::new(planner),
            spectra: [(); 3].map(|()| [Spectrum::new(bins), Spectrum::new(bins)]),
            sounds: Default::default(),
        }
    }

    /// Plays one frame for each of the tape.
    pub fn play(&mut self, take: &mut Take, weights: &[f32]) -> Score {
        let Take { scene, transform, estimator, position } = take;
        let (framing, stride) = (transform.framing, stride(transform.framing, RATE));
        for channel in self.sounds.iter_mut().flatten() {
            channel.clear();
            channel.resize((self.tape.len() * stride + framing.synthesis_length).max(2048), 0.0);
        }
        self.spectra.iter_mut().flatten().for_each(|spectrum| spectrum.reset(framing.bins()));
        let ([voice, band, input], [error, clean, karaoke, _]) = (&mut self.spectra, &mut self.sounds);
        let mut voice_energy = 0.0;
        for (index, work) in self.tape.iter_mut().enumerate() {
            analyse(transform, &scene.voice, *position, voice);
            analyse(transform, &scene.band, *position, band);
            *position += stride;
            for (input, sign) in input.iter_mut().zip([-1.0, 1.0]) {
                input.reset(framing.bins());
                for (source, sign) in [(&voice[0], 1.0), (&band[0], 1.0), (&voice[1], sign), (&band[1], sign)]
                {
                    add(&mut input.re, &source.re, sign);
                    add(&mut input.im, &source.im, sign);
                }
            }
            (0..STEPS).for_each(|step| estimator.take_step(Level::new(), step, work, input, weights, 0.0));

            // Near enough for a score: the frames' energy, as if each were heard over one hop at a steady level.
            voice_energy += parts(voice).map(|part| power(part) * part.len() as f32).sum::<f32>()
                * transform.energy_scale();
            for (left, found) in parts(voice).zip(parts(&mut estimator.voice)) {
                add(left, found, -work.input.level.sqrt());
            }
            for channel in 0..2 {
                transform.add(&mut error[channel][index * stride..], &voice[channel]);
                transform.add(&mut clean[channel][index * stride..], &band[channel]);
            }
        }
        for ((karaoke, error), clean) in karaoke.iter_mut().zip(&*error).zip(&*clean) {
            karaoke.copy_from_slice(clean);
            add(karaoke, error, 1.0);
        }
        Score { voice_energy, ..self.judge(scene, framing.hop * self.tape.len()) }
    }

    /// Scores the sounds, of which `heard` samples' worth were played, and leaves the gradient.
    fn judge(&mut self, scene: &Scene, heard: usize) -> Score {
        let [error, clean, karaoke, gradient] = &mut self.sounds;
        let loudness = self.loudness.compare(karaoke, clean, LOUDNESS_WEIGHTS, gradient);
        // The logarithm makes easy and hard songs count alike. Its floor keeps pauses from outweighing singing.
        let (error_energy, is_sung) = (energy(error), scene.voice.power > 1e-6);
        let floor = heard as f32 * (0.1 * scene.voice.power.min(1.0) + 1e-3);
        let importance = 10.0 * std::f32::consts::LOG10_E * if is_sung { 1.0 } else { 0.2 };
        let percent = 100.0 / (loudness.clean + 0.05 * heard as f32);
        for (gradient, error) in gradient.iter_mut().zip(&*error) {
            gradient.iter_mut().for_each(|x| *x *= percent);
            add(gradient, error, 2.0 * importance / (error_energy + floor));
        }
        let misses = LOUDNESS_WEIGHTS[0] * loudness.over + LOUDNESS_WEIGHTS[1] * loudness.under;
        let loss =
            f64::from(importance) * f64::from(error_energy / floor).ln_1p() + f64::from(percent * misses);
        Score { voice_energy: 0.0, error_energy, loudness, loss }
    }

    /// Adds the gradient of the last run's loss to `backward`.
    pub fn learn(&mut self, take: &mut Take, weights: &[f32], backward: &mut Backward) {
        backward.cut();
        let (level, stride, by_voice) =
            (Level::new(), stride(take.transform.framing, RATE), &mut self.spectra[0]);
        let Estimator { model, grid, .. } = &mut take.estimator;
        for (index, work) in self.tape.iter().enumerate().rev() {
            for (by_karaoke, by_voice) in self.sounds[3].iter().zip(&mut *by_voice) {
                // The karaoke loses what the voice gains.
                take.transform.gradient(&by_karaoke[index * stride..], -0.5, by_voice);
                by_voice.silence(0);
            }
            dispatch!(level, simd => backward.filter(simd, work, grid, by_voice));
            dispatch!(level, simd => backward.network(simd, model, weights, &work.rows));
        }
    }
}
