//! Takes out of a low-latency gradient the noise that no estimator could learn from.
//!
//! Most of a run's error is one that a trained estimator at full latency makes too. The gradient of that teacher's
//! errors is about zero on average, so a share of it can be subtracted, as a control variate.

use std::path::Path;

use unpan_fft::Planner;
use unpan_learned::model::Model;
use unpan_learned::{FftSize, Framing, Latency};

use super::loss::{Earlier, Judge, Sounds};
use super::take::{Player, Take};
use super::weights;
use crate::scenes::Scene;
use crate::studio::sound::{RATE, Stereo, add};

/// Of the teacher's gradient. With all of it, the pupil would learn the teacher's mistakes.
const SHARE: f32 = 0.7;
/// Frames that the teacher plays at a time.
const RUN: usize = 8;

/// What the teacher got wrong in a take.
pub struct Lesson {
    /// The sample of the scene at which each stem's errors start.
    start: usize,
    errors: Vec<Stereo>,
    earlier: Vec<Earlier>,
}

/// The weights at `path`, if they can teach `pupil`.
pub fn read(path: &Path, pupil: &Model) -> Result<Model, String> {
    let teacher = weights::read(path)?;
    if pupil.config.is_aimed() || teacher.config.stems != pupil.config.stems {
        return Err(format!("{}: a teacher and its pupil must both find the instruments", path.display()));
    }
    Ok(teacher)
}

pub struct Teacher<'a> {
    model: &'a Model,
    player: Player,
    judge: Judge,
}

impl<'a> Teacher<'a> {
    pub fn new(model: &'a Model, planner: &mut Planner) -> Self {
        Self { model, player: Player::new(model, RUN, planner), judge: Judge::new(planner) }
    }

    /// Plays what is left of the `pupil`'s scene, if that is heard at the default FFT size.
    pub fn prepare(&mut self, pupil: &Take, planner: &mut Planner) -> Option<Lesson> {
        let (framing, span) = (Framing::new(FftSize::N4096, Latency::Full, RATE), pupil.span());
        if pupil.transform.framing.size != framing.size {
            return None;
        }
        let scene = Scene { goals: Vec::new(), is_karaoke: false, ..pupil.scene.clone() };
        let mut take =
            Take::new(self.model, scene, (framing, self.model.config.lag(framing)), span.start, planner);
        let stems = self.model.config.stems.len();
        let mut errors = vec![[vec![0.0; span.len()], vec![0.0; span.len()]]; stems];
        for start in (0..span.len() - framing.hop).step_by(RUN * framing.hop) {
            self.player.play(&mut take, self.model, 0.0);
            for (sum, error) in errors.iter_mut().flatten().zip(self.player.sounds.errors.iter().flatten()) {
                add(&mut sum[start..], error, 1.0);
            }
        }
        Some(Lesson { start: span.start, errors, earlier: vec![[None; 2]; stems] })
    }

    /// Amends the gradient in the `sounds` of the `pupil`'s last run, which had so many `frames`.
    pub fn amend(&mut self, sounds: &mut Sounds, pupil: &mut Take, frames: usize) {
        let (framing, stride) = (pupil.transform.framing, pupil.stride());
        let first = pupil.span().start - frames * stride;
        let Some(lesson) = &mut pupil.lesson else { return };
        let quiet = vec![sounds.band.each_ref().map(|channel| vec![0.0; channel.len()]); lesson.errors.len()];
        let mut own = Sounds { errors: quiet.clone(), by_errors: quiet, band: sounds.band.clone() };
        for (heard, error) in own.errors.iter_mut().flatten().zip(lesson.errors.iter().flatten()) {
            for start in (0..frames * stride).step_by(stride) {
                pupil.transform.pass(&mut heard[start..], &error[first - lesson.start + start..]);
            }
        }
        self.judge.judge(&mut own, &pupil.scene, framing.hop * frames, &mut lesson.earlier);
        for (sum, own) in sounds.by_errors.iter_mut().flatten().zip(own.by_errors.iter().flatten()) {
            add(sum, own, -SHARE);
        }
    }
}
