//! The spectral modes, one a file: each finds Center in one frame's bins.

mod adaptive;
mod center_cut;
mod learned;
mod min_bin;
mod pan_mask;
#[cfg(test)]
mod tests;

use fearless_simd::Simd;

use super::Framing;
use super::drums::Drums;
use super::frame::{Found, Frame};
use super::mask_window::MaskWindow;
use crate::dsp::share;
use crate::{Mode, Settings, Target};
use adaptive::Adaptive;

/// The modes, with whatever they remember from frame to frame.
pub struct Modes {
    sample_rate: f32,
    selected: (Mode, Target),
    /// The mode that began the present frame, and so finishes it.
    running: (Mode, Target),
    window: MaskWindow,
    /// In 0…1.
    keep_drums: f32,
    drums: Drums,
    adaptive: Adaptive,
}

impl Modes {
    pub fn new(sample_rate: f32) -> Self {
        Self {
            sample_rate,
            selected: (Mode::CenterCut, Target::Position),
            running: (Mode::CenterCut, Target::Position),
            window: MaskWindow::default(),
            keep_drums: 0.0,
            drums: Drums::new(Framing::longest(sample_rate).bins()),
            adaptive: Adaptive::new(sample_rate),
        }
    }

    pub fn reset(&mut self, framing: Framing) {
        self.drums.reset(framing, self.sample_rate);
        self.adaptive.reset(framing);
    }

    /// A mode that is not spectral leaves the last one in place, which has yet to fade out.
    pub fn set(&mut self, settings: &Settings) {
        if settings.mode.is_spectral() {
            self.selected = (settings.mode, settings.target);
        }
        self.window = MaskWindow::new(settings);
        self.keep_drums = share(settings.keep_drums_percent);
        self.adaptive.set(settings, &self.window);
    }

    /// Samples by which the selected mode wants its frames to lag, so that it hears the next.
    pub fn lag(&self, framing: Framing) -> usize {
        if self.selected == (Mode::Adaptive, Target::Voice) {
            self.adaptive.lag_by_instrument(framing)
        } else {
            0
        }
    }

    /// Takes `step` of the work on `frame`, and says what it found once it is done. Most modes need only
    /// step 0, and none more than [`STEPS`](super::framing::STEPS).
    #[inline(always)]
    pub fn separate<S: Simd>(&mut self, simd: S, step: usize, frame: &mut Frame) -> Option<Found> {
        if step == 0 {
            self.running = self.selected;
        }
        let found = match self.running.0 {
            Mode::MinBin => min_bin::separate(simd, frame),
            Mode::PanMask => pan_mask::separate(simd, frame, &self.window),
            Mode::CenterCut | Mode::Matrix | Mode::Chain => center_cut::separate(simd, frame),
            // It has learned to tell the lead from the drums, and needs no `Drums`.
            Mode::Adaptive => return self.adaptive.separate(simd, step, frame, self.running.1),
        };
        self.adaptive.skip();
        if self.keep_drums > 0.0 {
            self.drums.keep_out(simd, frame, found, self.keep_drums);
        }
        Some(found)
    }
}
