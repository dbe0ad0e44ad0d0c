//! Plays one scene through the estimator, a run of frames at a time, and measures the stems' errors.

use std::ops::Range;

use fearless_simd::{Level, dispatch};
use unpan_fft::Planner;
use unpan_learned::estimator::{Estimator, Input, Request, Workings, stride};
use unpan_learned::framing::STEPS;
use unpan_learned::model::Model;
use unpan_learned::{Framing, Spectrum};

use super::filter_gradient::FilterGradient;
use super::loss::{Earlier, Judge, Sounds, energy};
use super::loudness::Comparison;
use super::network_gradient::NetworkGradient;
use super::teacher::Lesson;
use super::transform::Transform;
use crate::random::Random;
use crate::scenes::Scene;
use crate::studio::sound::{LENGTH, RATE, Stereo, add, power};

/// A scene in progress. Only one of the estimator's lanes is played, so short hops cost no more than long ones.
pub struct Take {
    pub scene: Scene,
    pub transform: Transform,
    pub lesson: Option<Lesson>,
    estimator: Estimator,
    /// Where the next frame starts, and where the last must have ended.
    position: usize,
    end: usize,
    earlier: Vec<Earlier>,
}

impl Take {
    /// With a `lag`, the estimator also hears the frame that is so much later.
    pub fn new(
        model: &Model,
        scene: Scene,
        (framing, lag): (Framing, usize),
        position: usize,
        planner: &mut Planner,
    ) -> Self {
        let mut lane = framing;
        lane.hop = stride(framing, RATE);
        Self {
            scene,
            transform: Transform::new(framing, lag, planner),
            lesson: None,
            estimator: Estimator::new(model, &[lane], RATE),
            position,
            end: LENGTH,
            earlier: vec![[None; 2]; model.config.stems.len()],
        }
    }

    /// The music changes with no reset, as it does in use.
    pub fn go_on_with(&mut self, scene: Scene, position: usize) {
        (self.scene, self.position, self.end) = (scene, position, LENGTH);
        self.earlier.fill([None; 2]);
    }

    /// Leaves no more than this many frames, from anywhere in the scene.
    pub fn cut_to(&mut self, frames: usize, random: &mut Random) {
        let spare = self.frames_left().saturating_sub(frames) * self.stride();
        let skipped = random.below(spare + 1);
        (self.position, self.end) = (self.position + skipped, self.end - (spare - skipped));
    }

    /// The samples of the scene that are still to be played.
    pub fn span(&self) -> Range<usize> {
        self.position..self.end
    }

    pub fn stride(&self) -> usize {
        stride(self.transform.framing, RATE)
    }

    pub fn frames_left(&self) -> usize {
        let Transform { framing, lag, .. } = self.transform;
        (self.end - framing.size - lag).checked_sub(self.position).map_or(0, |left| 1 + left / self.stride())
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

/// Each stem's true spectra, and their sum.
#[derive(Clone)]
struct Frame {
    truths: Vec<[Spectrum; 2]>,
    mix: [Spectrum; 2],
}

impl Frame {
    fn analyse(&mut self, tracks: &[Stereo], start: usize, scene: &Scene, transform: &mut Transform) {
        let bins = transform.framing.bins();
        self.truths.iter_mut().chain([&mut self.mix]).flatten().for_each(|spectrum| spectrum.reset(bins));
        for ((truth, track), tone) in self.truths.iter_mut().zip(tracks).zip(&scene.tones) {
            track
                .iter()
                .zip(&mut *truth)
                .for_each(|(track, spectrum)| transform.analyse(&track[start..], spectrum));
            for (part, sum) in parts(truth).zip(parts(&mut self.mix)) {
                part.iter_mut().zip(tone).for_each(|(x, gain)| *x *= gain);
                add(sum, part, 1.0);
            }
        }
    }
}

/// Room for playing a run.
pub struct Player {
    tape: Vec<Workings>,
    judge: Judge,
    filter_gradient: FilterGradient,
    /// Each stem's true samples over the run.
    tracks: Vec<Stereo>,
    now: Frame,
    next: Frame,
    found: [Spectrum; 2],
    pub sounds: Sounds,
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
        let frame = Frame { truths: vec![pair.clone(); stems], mix: pair.clone() };
        Self {
            tape: vec![Workings::new(model, bins); frames],
            judge: Judge::new(planner),
            filter_gradient: FilterGradient::new(stems),
            tracks: sounds.clone(),
            now: frame.clone(),
            next: frame,
            found: pair,
            sounds: Sounds { errors: sounds.clone(), by_errors: sounds, band: Stereo::default() },
        }
    }

    /// Plays one frame for each of the tape. `bias` is added to the first stem's gate.
    pub fn play(&mut self, take: &mut Take, model: &Model, bias: f32) -> Score {
        let Take { scene, transform, estimator, position, earlier, .. } = take;
        let Self { tape, tracks, now, next, found, sounds, .. } = self;
        let (level, framing, stride) = (Level::new(), transform.framing, stride(transform.framing, RATE));
        let (section, lag) = (scene.section(*position), transform.lag);
        silence(&mut *tracks, (tape.len() - 1) * stride + framing.size + lag);
        section.add_to(tracks, *position);
        *position += tape.len() * stride;
        let outputs = sounds.errors.iter_mut().chain(&mut sounds.by_errors).chain([&mut sounds.band]);
        silence(outputs, (tape.len() * stride + framing.synthesis_length).max(2048));
        found.iter_mut().for_each(|spectrum| spectrum.reset(framing.bins()));

        let (mut energies, last) = (vec![[0.0; 2]; tracks.len()], tracks.len() - 1);
        for (work, start) in tape.iter_mut().zip((0..).step_by(stride)) {
            if start > 0 && lag == stride {
                std::mem::swap(now, next);
            } else {
                now.analyse(tracks, start, scene, transform);
            }
            if lag > 0 {
                next.analyse(tracks, start + lag, scene, transform);
            }
            let Frame { truths, mix } = now;
            for (truth, energies) in truths.iter_mut().zip(&mut energies) {
                // Near enough for a score: as if the frame were heard over one hop at a steady level.
                energies[0] += parts(truth).map(|part| power(part) * part.len() as f32).sum::<f32>()
                    * transform.energy_scale;
            }
            if scene.is_karaoke {
                found.clone_from(mix);
                parts(found).zip(parts(&mut truths[0])).for_each(|(band, voice)| add(band, voice, -1.0));
                sounds
                    .band
                    .iter_mut()
                    .zip(&*found)
                    .for_each(|(band, spectrum)| transform.add(&mut band[start..], spectrum));
            }
            let input = Input { now: mix, next: (lag > 0).then_some(&next.mix) };
            let request = Request { aim: section.aim, bias };
            (0..STEPS).for_each(|step| estimator.take_step(level, step, model, work, input, request));
            for (stem, truth) in truths[..last].iter_mut().enumerate() {
                estimator.write(level, stem, work, mix, found);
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
        let (level, stride) = (Level::new(), take.stride());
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
