//! The spectral modes, one a file: each finds Center in one frame's bins.

pub mod adaptive;
mod center_cut;
mod min_bin;
mod pan_mask;
#[cfg(test)]
mod tests;

use fearless_simd::Simd;

use super::Framing;
use super::frame::{Found, Frame};
use super::mask_window::MaskWindow;
use crate::Mode;
use adaptive::Adaptive;

/// The modes, with whatever they remember from frame to frame.
pub struct Modes {
    current: Mode,
    adaptive: Adaptive,
}

impl Modes {
    pub fn new(sample_rate: f32) -> Self {
        Self { current: Mode::CenterCut, adaptive: Adaptive::new(sample_rate) }
    }

    pub fn reset(&mut self, framing: Framing) {
        self.adaptive.reset(framing);
    }

    /// A mode that is not spectral leaves the last one in place, which has yet to fade out.
    pub fn select(&mut self, mode: Mode) {
        if mode.is_spectral() {
            self.current = mode;
        }
    }

    /// Adaptive has learned to tell the lead from the drums, and applies `keep_drums` itself.
    pub fn set_keep_drums(&mut self, share: f32) {
        self.adaptive.keep_drums = share;
    }

    pub fn keeps_drums(&self) -> bool {
        self.current == Mode::Adaptive
    }

    #[inline(always)]
    pub fn separate<S: Simd>(&mut self, simd: S, frame: &mut Frame, window: &MaskWindow) -> Found {
        match self.current {
            Mode::MinBin => min_bin::separate(simd, frame),
            Mode::PanMask => pan_mask::separate(simd, frame, window),
            Mode::Adaptive => self.adaptive.separate(simd, frame, window),
            Mode::CenterCut | Mode::Matrix | Mode::Chain => center_cut::separate(simd, frame),
        }
    }
}
