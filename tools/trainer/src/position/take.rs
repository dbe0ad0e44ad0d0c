//! Plays one scene through the engine's estimator, a few frames at a time, and measures the output's error.

use crate::position::backward::Backward;
use crate::position::scene::{Scene, Style};
use crate::sound::{LENGTH, Mono, power};
use crate::transform::Transform;
use fearless_simd::{Level, dispatch};
use unpan_learned::Spectrum;
use unpan_learned::position::aim::Aim;
use unpan_learned::position::estimator::{Estimator, Workings};
use unpan_learned::position::filter::LEAD;
use unpan_learned::row::{Row, gate};

/// Samples for which a guess at a scene's error counts as much as the measured error.
const GUESS_SAMPLES: f32 = 50_000.0;

pub struct Take {
    pub style: Style,
    aim: Aim,
    /// After one frame of silence: left and right; and Center's mid and side and the lead's mid, as aimed.
    input: [Mono; 2],
    truth: [Mono; 3],
    /// The output's error against each of `truth`, from the start of the frames last played.
    pub errors: [Vec<f32>; 3],
    /// Samples played so far, and in the last run of frames.
    played: usize,
    run: usize,
    /// For Center and for the lead: the error's energy so far, a guess at its power, and the true power.
    energy: [f32; 2],
    guess: [f32; 2],
    truth_power: [f32; 2],
    mix_power: f32,
    spectra: [Spectrum; 3],
}

impl Take {
    pub fn new(scene: &Scene, transform: &Transform) -> Self {
        let aim = scene.aim();
        let padded = |samples: &mut dyn FnMut(&mut Mono)| {
            let mut channel = Vec::with_capacity(transform.framing.size + LENGTH);
            channel.resize(transform.framing.size, 0.0);
            samples(&mut channel);
            channel
        };
        let ([center_mid, center_side], [rest_mid, rest_side]) = (&scene.center, &scene.rest);
        let input = [-1.0, 1.0].map(|sign| {
            let (mids, sides) = (center_mid.iter().zip(rest_mid), center_side.iter().zip(rest_side));
            padded(&mut |channel| {
                channel.extend(mids.clone().zip(sides.clone()).map(|((a, b), (c, d))| a + b + sign * (c + d)))
            })
        });
        let aimed = |[mid, side]: &[Mono; 2], channel: usize| {
            let (sin, cos) = aim.middle.sin_cos();
            let [of_mid, of_side] = [[cos, sin], [-sin, cos]][channel];
            padded(&mut |aimed| {
                aimed.extend(mid.iter().zip(side).map(|(mid, side)| of_mid * mid + of_side * side))
            })
        };
        let truth = [aimed(&scene.center, 0), aimed(&scene.center, 1), aimed(&scene.lead, 0)];

        let power = |channel: &Mono| power(&channel[channel.len() - LENGTH..]);
        let truth_power = [power(&truth[0]) + power(&truth[1]), power(&truth[2])];
        let mix_power = (power(&input[0]) + power(&input[1])) / 2.0 + 1e-9;
        Self {
            style: scene.style,
            aim,
            input,
            truth,
            errors: [(); 3].map(|()| vec![0.0; transform.framing.synthesis_length]),
            played: 0,
            run: 0,
            energy: [0.0; 2],
            guess: truth_power.map(|wanted| 0.15 * wanted * (1.0 - wanted / mix_power).max(0.0)),
            truth_power,
            mix_power,
            spectra: [(); 3].map(|()| Spectrum::new(transform.framing.size / 2 + 1)),
        }
    }

    pub fn frames_played(&self, transform: &Transform) -> usize {
        self.played / transform.framing.hop
    }

    pub fn frames_left(&self, transform: &Transform) -> usize {
        (LENGTH - self.played) / transform.framing.hop
    }

    /// Plays one frame for each of `tape`.
    pub fn play(
        &mut self,
        tape: &mut [Workings],
        estimator: &mut Estimator,
        transform: &mut Transform,
        weights: &[f32],
    ) {
        let (hop, size) = (transform.framing.hop, transform.framing.size);
        for error in &mut self.errors {
            error.drain(..self.run);
            error.resize(tape.len() * hop + transform.framing.synthesis_length, 0.0);
        }
        self.run = tape.len() * hop;
        let [input @ .., lead] = &mut self.spectra;
        for (index, work) in tape.iter_mut().enumerate() {
            self.played += hop;
            for (samples, spectrum) in self.input.iter().zip(input.iter_mut()) {
                transform.analyse(&samples[self.played..][..size], spectrum);
            }
            estimator.estimate(Level::new(), work, input, weights, &self.aim);

            let mut gains = Row::ZERO;
            gains.set(|band| gate(work.outputs()[LEAD][band]));
            lead.reset(estimator.bands.bins);
            estimator.bands.add_scaled(lead, &work.center[0], &gains, false);
            for ((error, found), truth) in
                self.errors.iter_mut().zip([&work.center[0], &work.center[1], lead]).zip(&self.truth)
            {
                transform.add_error(&mut error[index * hop..], found, &truth[self.played..][..size]);
            }
        }
        let [mid, side, lead] =
            self.errors.each_ref().map(|error| power(&error[..self.run]) * self.run as f32);
        self.energy = [self.energy[0] + mid + side, self.energy[1] + lead];
    }

    /// Signal-to-distortion ratios in dB of Center and of the lead, once all is played.
    pub fn ratios(&self) -> [f32; 2] {
        [0, 1].map(|part| 10.0 * (self.truth_power[part] * self.played as f32 / self.energy[part]).log10())
    }

    /// How much the last run's error energy counts, for Center and for the lead. The loss is the log of the
    /// whole scene's error, so each scene counts by how many dB it gains, whether it is easy or hard.
    pub fn loss_weights(&self) -> [f32; 2] {
        // In a song it is unclear what else is Center, and the lead is what matters.
        let importance = if self.style == Style::Song { [0.4, 1.0] } else { [1.0, 0.1] };
        [0, 1].map(|part| {
            let error =
                (self.energy[part] + GUESS_SAMPLES * self.guess[part]) / (self.played as f32 + GUESS_SAMPLES);
            importance[part] / ((error + 1e-3 * self.mix_power) * self.run as f32)
        })
    }

    /// Adds the gradient of the weighted error energy of the frames last played to `backward`.
    pub fn learn(
        &mut self,
        tape: &[Workings],
        estimator: &mut Estimator,
        transform: &mut Transform,
        weights: &[f32],
        [center, lead]: [f32; 2],
        backward: &mut Backward,
    ) {
        backward.cut();
        let (level, Estimator { network, bands, .. }) = (Level::new(), estimator);
        for (index, work) in tape.iter().enumerate().rev() {
            for ((error, gradient), weight) in
                self.errors.iter().zip(&mut self.spectra).zip([center, center, lead])
            {
                transform.gradient(&error[index * transform.framing.hop..], weight, gradient);
            }
            dispatch!(level, simd => backward.filter(simd, work, bands, &self.spectra));
            dispatch!(level, simd => backward.network(simd, network, weights, &work.rows, bands.count));
        }
    }
}
