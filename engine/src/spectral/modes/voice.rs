//! Center is the singing voice, wherever it is panned. See docs/voice.md.

use fearless_simd::Simd;
use fearless_simd_macros::simd;
use unpan_learned::Framing;
use unpan_learned::framing::STEPS;
use unpan_learned::voice::WEIGHTS;
use unpan_learned::voice::estimator::{Estimator, Workings};

use super::adaptive::{Adaptive, drop_quiet_bins};
use crate::Settings;
use crate::dsp::{setting, share};
use crate::spectral::frame::{Found, Frame};
use crate::spectral::mask_window::MaskWindow;

/// What full `sensitivity` adds to the network's gate. It turns a share of 1/2 into 11/12.
const FULL_BIAS: f32 = 1.5;
/// Added at any `sensitivity`: the network is less sure of singers on records than of those it was trained on.
const RESTING_BIAS: f32 = 0.15;

pub(super) struct Voice {
    sample_rate: f32,
    framing: Framing,
    weights: &'static [Vec<f32>; 2],
    /// Whether the estimator has yet to forget what it last heard. That waits until it is needed, so that
    /// the other modes pay nothing for it.
    is_stale: bool,
    bias: f32,
    /// In 0…1.
    keep_backing: f32,
    estimator: Box<Estimator>,
    work: Box<Workings>,
    /// The whole voice as input, and its part in the mask window as Center.
    singers: Frame,
}

impl Voice {
    pub fn new(sample_rate: f32) -> Self {
        let estimator = Box::new(Estimator::new(&Framing::all(sample_rate).collect::<Vec<_>>(), sample_rate));
        let framing = Framing::longest(sample_rate);
        Self {
            sample_rate,
            framing,
            weights: &WEIGHTS,
            is_stale: true,
            bias: 0.0,
            keep_backing: 0.0,
            work: Box::new(Workings::new(&estimator.model, framing.bins())),
            estimator,
            singers: Frame::new(framing.bins()),
        }
    }

    pub fn reset(&mut self, framing: Framing) {
        (self.framing, self.is_stale) = (framing, true);
    }

    pub fn set(&mut self, settings: &Settings) {
        self.bias = RESTING_BIAS + FULL_BIAS * setting(settings.sensitivity, -100.0, 100.0, 0.0) / 100.0;
        self.keep_backing = share(settings.keep_backing_percent);
    }

    /// A frame goes by unheard.
    pub fn skip(&mut self) {
        self.is_stale = true;
    }

    /// Takes one `step` of a frame's work. `by_position` tells the lead from the backing singers.
    pub fn separate<S: Simd>(
        &mut self,
        simd: S,
        step: usize,
        frame: &mut Frame,
        window: &MaskWindow,
        by_position: &mut Adaptive,
    ) -> Option<Found> {
        if std::mem::take(&mut self.is_stale) {
            self.estimator.reset(self.framing, self.sample_rate);
            self.singers.reset(frame.bins);
        }
        let weights = &self.weights[usize::from(self.framing.is_low_latency())];
        self.estimator.take_step(simd.level(), step, &mut self.work, &frame.input, weights, self.bias);
        (step == STEPS - 1).then(|| self.write_center(simd, frame, window, by_position))
    }

    #[simd]
    fn write_center<S: Simd>(
        &mut self,
        simd: S,
        frame: &mut Frame,
        window: &MaskWindow,
        by_position: &mut Adaptive,
    ) -> Found {
        self.estimator.write(&self.work, &mut frame.center);
        if self.keep_backing > 0.0 {
            self.singers
                .input
                .iter_mut()
                .zip(&frame.center)
                .for_each(|(input, voice)| input.copy_from(voice));
            for step in 0..STEPS {
                by_position.separate(
                    simd,
                    step,
                    &mut self.singers,
                    &MaskWindow { floor: 0.0, ..*window },
                    0.0,
                );
            }
            for (voice, lead) in frame.center.iter_mut().zip(&self.singers.center) {
                for (voice, lead) in [(&mut voice.re, &lead.re), (&mut voice.im, &lead.im)] {
                    voice
                        .iter_mut()
                        .zip(lead)
                        .for_each(|(voice, lead)| *voice += self.keep_backing * (lead - *voice));
                }
            }
        }
        if window.floor > 0.0 {
            drop_quiet_bins(simd, frame, window.floor);
        }
        Found::StereoCenter
    }
}
