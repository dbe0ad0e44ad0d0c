//! Center is what a learned estimator finds in the mask window. See docs/adaptive.md.

use fearless_simd::Simd;
use fearless_simd_macros::simd;
use unpan_learned::framing::STEPS;
use unpan_learned::position::WEIGHTS;
use unpan_learned::position::aim::Aim;
use unpan_learned::position::estimator::{Estimator, Workings};
use unpan_learned::position::filter::LEAD;
use unpan_learned::row::{Row, gate};
use unpan_learned::{Framing, network};

use crate::spectral::frame::{Found, Frame};
use crate::spectral::mask_window::MaskWindow;

pub(super) struct Adaptive {
    sample_rate: f32,
    weights: [Vec<f32>; 2],
    low_latency: bool,
    /// Holds for all the steps of a frame.
    aim: Aim,
    estimator: Box<Estimator>,
    work: Box<Workings>,
}

impl Adaptive {
    /// Allocates for `Framing::longest`.
    pub fn new(sample_rate: f32) -> Self {
        let framing = Framing::longest(sample_rate);
        let estimator = Box::new(Estimator::new(framing, sample_rate));
        let work = Box::new(Workings::new(&estimator.network, framing.bins()));
        let weights = WEIGHTS.map(network::weights_from);
        Self { sample_rate, weights, low_latency: false, aim: Aim::new(0.0, 0.0, 0.0), estimator, work }
    }

    /// Forgets the past. Runs on the audio thread.
    pub fn reset(&mut self, framing: Framing) {
        self.low_latency = framing.is_low_latency();
        self.estimator.reset(framing, self.sample_rate);
    }

    /// Takes one `step` of a frame's work. `keep_drums` is in 0…1. Frames of digital silence do not get here.
    pub fn separate<S: Simd>(
        &mut self,
        simd: S,
        step: usize,
        frame: &mut Frame,
        window: &MaskWindow,
        keep_drums: f32,
    ) -> Option<Found> {
        if step == 0 {
            self.aim = Aim::new(window.left, window.right, window.skirt);
        }
        let weights = &self.weights[usize::from(self.low_latency)];
        self.estimator.take_step(simd.level(), step, &mut self.work, &frame.input, weights, &self.aim);
        (step == STEPS - 1).then(|| self.write_center(simd, frame, window.floor, keep_drums))
    }

    #[simd]
    fn write_center<S: Simd>(&mut self, simd: S, frame: &mut Frame, floor: f32, keep_drums: f32) -> Found {
        let (aim, mut lead) = (self.aim, Row::ZERO);
        lead.set(|band| 1.0 - keep_drums * (1.0 - gate(self.work.outputs()[LEAD][band])));
        let lead = self.estimator.bands.spread(&lead);
        let ([mid, side], [left, right]) = (&self.work.center, &mut frame.center);
        for (left, right, mid, side) in [
            (&mut left.re, &mut right.re, &mid.re, &side.re),
            (&mut left.im, &mut right.im, &mid.im, &side.im),
        ] {
            for ((left, right), ((mid, side), lead)) in
                left.iter_mut().zip(right).zip(mid.iter().zip(side).zip(lead))
            {
                [*left, *right] = aim.left_right(lead * mid, lead * side);
            }
        }
        if floor > 0.0 {
            drop_quiet_bins(simd, frame, floor);
        }
        Found::StereoCenter
    }
}

#[inline(always)]
pub(super) fn drop_quiet_bins<S: Simd>(simd: S, frame: &mut Frame, floor: f32) {
    use fearless_simd::prelude::*;

    let [left, right] = &frame.input;
    for bins in left.vectors(simd) {
        let power = left.load(simd, &bins).power().max(right.load(simd, &bins).power());
        let kept = power.simd_gt(floor * floor).select(S::f32s::splat(simd, 1.0), S::f32s::splat(simd, 0.0));
        for center in &mut frame.center {
            center.store(&bins, center.load(simd, &bins).scaled(kept));
        }
    }
}
