//! The stems are what learned estimators find, by position or by instrument. See docs/adaptive.md and
//! docs/voice.md.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use unpan_learned::aim::Aim;
use unpan_learned::estimator::{Input, Request};
use unpan_learned::framing::STEPS;
use unpan_learned::model::{INSTRUMENTS, POSITION};
use unpan_learned::{Framing, Spectrum};

use super::learned::{Learned, Turn, combine};
use crate::dsp::{setting, share, smoothstep};
use crate::spectral::frame::{Found, Frame};
use crate::spectral::mask_window::MaskWindow;
use crate::{Settings, Target};

/// The stems of the two estimators.
const CENTER: usize = 0;
const LEFT: usize = 1;
const RIGHT: usize = 2;
const VOCALS: usize = 0;
const DRUMS: usize = 1;
const BASS: usize = 2;
const OTHER: usize = 3;

/// What full `sensitivity` adds to the vocals' gate. It turns a share of 1/2 into 11/12.
const FULL_BIAS: f32 = 1.5;
/// Seconds over which `keep_drums` judges whether someone sings.
const PHRASE: f32 = 0.5;

/// What holds for all the steps of a frame. The shares are in 0…1.
#[derive(Clone, Copy, Default)]
struct Controls {
    aim: Aim,
    floor: f32,
    bias: f32,
    keep_drums: f32,
    keep_backing: f32,
    other_focus: f32,
}

pub(super) struct Adaptive {
    sample_rate: f32,
    hop_seconds: f32,
    wanted: Controls,
    controls: Controls,
    /// What the last frame was taken apart for, if by this mode.
    last_target: Option<Target>,
    /// Each works on the mix for its own target, and on the other's Center for `keep_backing` or `keep_drums`.
    position: Learned,
    instruments: Learned,
    /// Works on Other, for `other_focus`.
    focus: Learned,
    /// Room for two stems.
    spare: [[Spectrum; 2]; 2],
    /// The running share of the vocals in Center, without its drums and bass.
    sung: f32,
}

impl Adaptive {
    pub fn new(sample_rate: f32) -> Self {
        let spectrum = Spectrum::new(Framing::longest(sample_rate).bins());
        Self {
            sample_rate,
            hop_seconds: 0.0,
            wanted: Controls::default(),
            controls: Controls::default(),
            last_target: None,
            position: Learned::new(&POSITION, sample_rate),
            instruments: Learned::new(&INSTRUMENTS, sample_rate),
            focus: Learned::new(&POSITION, sample_rate),
            spare: [(); 2].map(|()| [spectrum.clone(), spectrum.clone()]),
            sung: 0.0,
        }
    }

    pub fn reset(&mut self, framing: Framing) {
        (self.hop_seconds, self.last_target) = (framing.hop as f32 / self.sample_rate, None);
        self.estimators().for_each(|estimator| estimator.reset(framing));
    }

    pub fn set(&mut self, settings: &Settings, window: &MaskWindow) {
        self.wanted = Controls {
            aim: Aim::new(window.left, window.right, window.skirt, share(settings.source_width_percent)),
            floor: window.floor,
            bias: FULL_BIAS * setting(settings.sensitivity, -100.0, 100.0, 0.0) / 100.0,
            keep_drums: share(settings.keep_drums_percent),
            keep_backing: share(settings.keep_backing_percent),
            other_focus: share(settings.other_focus_percent),
        };
    }

    pub fn lag_by_instrument(&self, framing: Framing) -> usize {
        self.instruments.model(framing).config.lag(framing)
    }

    /// A frame goes to another mode.
    pub fn skip(&mut self) {
        self.last_target = None;
    }

    /// Takes one `step` of a frame's work. Frames of digital silence do not get here.
    pub fn separate<S: Simd>(
        &mut self,
        simd: S,
        step: usize,
        frame: &mut Frame,
        target: Target,
    ) -> Option<Found> {
        if step == 0 {
            self.controls = self.wanted;
            if self.last_target.replace(target) != Some(target) {
                self.estimators().for_each(Learned::forget);
                self.spare.iter_mut().flatten().for_each(|spectrum| spectrum.reset(frame.bins));
                self.sung = 0.0;
            }
        }
        let found = match target {
            Target::Position => self.by_position(simd, step, frame),
            Target::Voice => self.by_instrument(simd, step, frame),
        };
        let is_done = step == STEPS - 1;
        if is_done && self.controls.floor > 0.0 {
            drop_quiet_bins(simd, frame, self.controls.floor);
        }
        is_done.then_some(found)
    }

    fn estimators(&mut self) -> impl Iterator<Item = &mut Learned> {
        [&mut self.position, &mut self.instruments, &mut self.focus].into_iter()
    }

    #[simd]
    fn by_position<S: Simd>(&mut self, simd: S, step: usize, frame: &mut Frame) -> Found {
        let (level, Controls { aim, keep_drums, .. }) = (simd.level(), self.controls);
        let turn = if keep_drums > 0.0 { Turn::First } else { Turn::Only };
        if self.position.take_step(level, turn, step, Input::only(&frame.input), Request { aim, bias: 0.0 }) {
            self.position.write(level, CENTER, &frame.input, &mut frame.center);
            for (channel, stem) in [RIGHT, LEFT].into_iter().enumerate() {
                self.position.write(level, stem, &frame.input, &mut self.spare[0]);
                frame.crossed[channel].copy_from(&self.spare[0][channel]);
            }
        }
        if keep_drums == 0.0 {
            self.instruments.forget();
        } else if self.instruments.take_step(
            level,
            Turn::Second,
            step,
            Input::only(&frame.center),
            Request::default(),
        ) {
            // The lead is the voice, and while nobody sings, what is neither drums nor bass.
            let [lead, other] = &mut self.spare;
            self.instruments.write(level, VOCALS, &frame.center, lead);
            self.instruments.write(level, OTHER, &frame.center, other);
            let [vocals, rest] = [power(simd, lead), power(simd, other)];
            self.sung += (vocals / (vocals + rest + 1e-30) - self.sung) * self.hop_seconds
                / (PHRASE + self.hop_seconds);
            let unsung = 1.0 - smoothstep((self.sung - 0.15) / 0.45);
            combine(lead, other, |vocals, other| vocals + unsung * other);
            combine(&mut frame.center, lead, |center, lead| center + keep_drums * (lead - center));
        }
        Found::StereoStems
    }

    #[simd]
    fn by_instrument<S: Simd>(&mut self, simd: S, step: usize, frame: &mut Frame) -> Found {
        let (level, Controls { aim, bias, keep_backing, .. }) = (simd.level(), self.controls);
        let other_focus = if frame.wants_instruments { self.controls.other_focus } else { 0.0 };
        let turn = if keep_backing > 0.0 || other_focus > 0.0 { Turn::First } else { Turn::Only };
        let (wants_instruments, bins) = (frame.wants_instruments, frame.bins);
        let (Frame { input, lags, next, center, instruments: [drums, bass, outside], .. }, [inside, other]) =
            (&mut *frame, &mut self.spare);
        let heard = Input { now: input, next: lags.then_some(next) };
        if self.instruments.take_step(level, turn, step, heard, Request { aim, bias }) {
            self.instruments.write(level, VOCALS, input, center);
            if wants_instruments {
                self.instruments.write(level, DRUMS, input, drums);
                self.instruments.write(level, BASS, input, bass);
                outside.iter_mut().for_each(|channel| channel.reset(bins));
            }
            if other_focus > 0.0 {
                self.instruments.write(level, OTHER, input, other);
            }
        }
        let request = Request { aim, bias: 0.0 };
        if keep_backing == 0.0 {
            self.position.forget();
        } else if self.position.take_step(level, Turn::Second, step, Input::only(center), request) {
            self.position.write(level, CENTER, center, inside);
            combine(inside, center, |lead, all| keep_backing * (all - lead));
            combine(center, inside, |all, backing| all - backing);
            // The singers that are kept join Other, and lie outside its focus too.
            combine(outside, inside, |_, backing| other_focus * backing);
        }
        if other_focus == 0.0 {
            self.focus.forget();
        } else if self.focus.take_step(level, Turn::Second, step, Input::only(other), request) {
            self.focus.write(level, CENTER, other, inside);
            combine(other, inside, |all, inside| all - inside);
            combine(outside, other, |backing, other| backing + other_focus * other);
        }
        if frame.wants_instruments { Found::CenterAndInstruments } else { Found::StereoCenter }
    }
}

#[inline(always)]
fn power<S: Simd>(simd: S, [left, right]: &[Spectrum; 2]) -> f32 {
    let mut sums = S::f32s::splat(simd, 0.0);
    for bins in left.vectors(simd) {
        sums += left.load(simd, &bins).power() + right.load(simd, &bins).power();
    }
    sums.as_slice().iter().sum()
}

#[simd]
fn drop_quiet_bins<S: Simd>(simd: S, frame: &mut Frame, floor: f32) {
    let [left, right] = &frame.input;
    for bins in left.vectors(simd) {
        let power = left.load(simd, &bins).power().max(right.load(simd, &bins).power());
        let kept = power.simd_gt(floor * floor).select(S::f32s::splat(simd, 1.0), S::f32s::splat(simd, 0.0));
        for center in &mut frame.center {
            center.store(&bins, center.load(simd, &bins).scaled(kept));
        }
    }
}
