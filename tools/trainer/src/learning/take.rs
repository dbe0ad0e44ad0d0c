//! Plays one scene through the estimator, a run of frames at a time, and measures the stems' errors.

use fearless_simd::{Level, dispatch};
use unpan_fft::Planner;
use unpan_learned::estimator::{Estimator, Request, Workings, stride};
use unpan_learned::framing::STEPS;
use unpan_learned::model::Model;
use unpan_learned::{Framing, Spectrum};

use super::filter_gradient::FilterGradient;
use super::loss::{Earlier, Judge, Sounds, energy};
use super::loudness::Comparison;
use super::network_gradient::NetworkGradient;
use super::transform::Transform;
use crate::scenes::Scene;
use crate::studio::sound::{LENGTH, RATE, Stereo, add, power};

/// A scene in progress. Only one of the estimator's lanes is played, so short hops cost no more than long ones.
pub struct Take {
    pub scene: Scene,
    pub transform: Transform,
    estimator: Estimator,
    /// Where the next frame starts.
    position: usize,
    earlier: Vec<Earlier>,
}

impl Take {
    pub fn new(
        model: &Model,
        scene: Scene,
        framing: Framing,
        position: usize,
        planner: &mut Planner,
    ) -> Self {
        let mut lane = framing;
        lane.hop = stride(framing, RATE);
        Self {
            scene,
            transform: Transform::new(framing, planner),
            estimator: Estimator::new(model, &[lane], RATE),
            position,
            earlier: vec![[None; 2]; model.config.stems.len()],
        }
    }

    /// The music changes with no reset, as it does in use.
    pub fn go_on_with(&mut self, scene: Scene, position: usize) {
        (self.scene, self.position) = (scene, position);
        self.earlier.fill([None; 2]);
    }

    pub fn frames_left(&self) -> usize {
        let framing = self.transform.framing;
        (LENGTH - framing.size).checked_sub(self.position).map_or(0, |left| 1 + left / stride(framing, RATE))
    }
}

/// What a run of frames scored.
#[derive(Clone)]
pub struct Score {
    /// The energy of each stem, and of its error.
    pub energies: Vec<[f32; 2]>,
    pub loudness: Comparison,
    pub loss: f64,
}

/// Room for playing a run.
pub struct Player {
    tape: Vec<Workings>,
    judge: Judge,
    filter_gradient: FilterGradient,
    /// Each stem's true samples over the run, and its spectra in one frame.
    tracks: Vec<Stereo>,
    truths: Vec<[Spectrum; 2]>,
    input: [Spectrum; 2],
    found: [Spectrum; 2],
    sounds: Sounds,
}

fn parts(spectra: &mut [Spectrum; 2]) -> impl Iterator<Item = &mut Vec<f32>> {
    spectra.iter_mut().flat_map(|spectrum| [&mut spectrum.re, &mut spectrum.im])
}

fn silence<'a>(sounds: impl IntoIterator<Item = &'a mut Stereo>, length: usize) {
    for channel in sounds.into_iter().flatten() {
        channel.clear();
        channel.resize(length, 0.0);
    }
}

impl Player {
    pub fn new(model: &Model, frames: usize, planner: &mut Planner) -> Self {
        let (bins, stems) = (Framing::longest(RATE).bins(), model.config.stems.len());
        let (pair, sounds) = ([Spectrum::new(bins), Spectrum::new(bins)], vec![Stereo::default(); stems]);
        Self {
            tape: vec![Workings::new(model, bins); frames],
            judge: Judge::new(planner),
            filter_gradient: FilterGradient::new(stems),
            tracks: sounds.clone(),
            truths: vec![pair.clone(); stems],
            input: pair.clone(),
            found: pair,
            sounds: Sounds { errors: sounds.clone(), by_errors: sounds, band: Stereo::default() },
        }
    }

    /// Plays one frame for each of the tape. `bias` is added to the first stem's gate.
    pub fn play(&mut self, take: &mut Take, model: &Model, bias: f32) -> Score {
        let Take { scene, transform, estimator, position, earlier } = take;
        let Self { tape, tracks, truths, input, found, sounds, .. } = self;
        let (level, framing, stride) = (Level::new(), transform.framing, stride(transform.framing, RATE));
        let section = scene.section(*position);
        silence(&mut *tracks, (tape.len() - 1) * stride + framing.size);
        section.add_to(tracks, *position);
        *position += tape.len() * stride;
        let outputs = sounds.errors.iter_mut().chain(&mut sounds.by_errors).chain([&mut sounds.band]);
        silence(outputs, (tape.len() * stride + framing.synthesis_length).max(2048));
        truths.iter_mut().chain([&mut *found]).flatten().for_each(|spectrum| spectrum.reset(framing.bins()));

        let (mut energies, last) = (vec![[0.0; 2]; tracks.len()], tracks.len() - 1);
        for (work, start) in tape.iter_mut().zip((0..).step_by(stride)) {
            input.iter_mut().for_each(|spectrum| spectrum.reset(framing.bins()));
            for (stem, truth) in truths.iter_mut().enumerate().rev() {
                if stem == 0 && scene.is_karaoke {
                    sounds
                        .band
                        .iter_mut()
                        .zip(&*input)
                        .for_each(|(band, spectrum)| transform.add(&mut band[start..], spectrum));
                }
                tracks[stem]
                    .iter()
                    .zip(&mut *truth)
                    .for_each(|(track, spectrum)| transform.analyse(&track[start..], spectrum));
                for (part, sum) in parts(truth).zip(parts(input)) {
                    part.iter_mut().zip(&scene.tones[stem]).for_each(|(x, gain)| *x *= gain);
                    add(sum, part, 1.0);
                    // Near enough for a score: as if the frame were heard over one hop at a steady level.
                    energies[stem][0] += power(part) * part.len() as f32 * transform.energy_scale;
                }
            }
            let request = Request { aim: section.aim, bias };
            (0..STEPS).for_each(|step| estimator.take_step(level, step, model, work, input, request));
            for (stem, truth) in truths[..last].iter_mut().enumerate() {
                estimator.write(level, stem, work, input, found);
                parts(truth).zip(parts(found)).for_each(|(truth, found)| add(truth, found, -1.0));
                sounds.errors[stem]
                    .iter_mut()
                    .zip(&*truth)
                    .for_each(|(error, spectrum)| transform.add(&mut error[start..], spectrum));
            }
        }
        // The errors add up to nothing.
        let (others, last) = sounds.errors.split_at_mut(last);
        others
            .iter()
            .for_each(|error| (0..2).for_each(|channel| add(&mut last[0][channel], &error[channel], -1.0)));
        energies.iter_mut().zip(&sounds.errors).for_each(|(energies, error)| energies[1] = energy(error));
        let (loss, loudness) = self.judge.judge(sounds, scene, framing.hop * tape.len(), earlier);
        Score { energies, loudness, loss }
    }

    /// Adds the gradient of the last run's loss to `gradient`.
    pub fn learn(&mut self, take: &mut Take, model: &Model, gradient: &mut NetworkGradient) {
        let (level, stride) = (Level::new(), stride(take.transform.framing, RATE));
        let [by_errors @ .., by_last] = &mut self.sounds.by_errors[..] else { return };
        by_errors.iter_mut().for_each(|by_error| {
            (0..2).for_each(|channel| add(&mut by_error[channel], &by_last[channel], -1.0))
        });
        gradient.cut();
        for (index, work) in self.tape.iter().enumerate().rev() {
            for (stem, by_error) in by_errors.iter().enumerate() {
                for (by_error, by_found) in by_error.iter().zip(&mut self.found) {
                    // The error loses what the stem gains.
                    take.transform.gradient(&by_error[index * stride..], -1.0, by_found);
                }
                dispatch!(level, simd => self.filter_gradient.stem(simd, stem, work, &mut take.estimator.grid, &self.found));
            }
            let by_outputs = gradient.by_output(&model.network).as_chunks_mut().0;
            dispatch!(level, simd => self.filter_gradient.outputs(simd, work, work.outputs(&model.network), by_outputs));
            dispatch!(level, simd => gradient.frame(simd, model, &work.activations));
        }
    }
}
