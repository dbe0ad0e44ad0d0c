//! The learned estimator.

use fearless_simd::Simd;

use crate::spectral::Framing;
use crate::spectral::frame::{Found, Frame};
use crate::spectral::mask_window::MaskWindow;

pub struct Adaptive;

impl Adaptive {
    /// Allocates for `Framing::longest`.
    pub fn new(_sample_rate: f32) -> Self {
        Self
    }

    /// Forgets the past. Runs on the audio thread.
    pub fn reset(&mut self, _framing: Framing) {}

    /// Frames of digital silence do not get here.
    pub fn separate<S: Simd>(&mut self, simd: S, frame: &mut Frame, window: &MaskWindow) -> Found {
        super::pan_mask::separate(simd, frame, window);
        Found::StereoCenter
    }
}
