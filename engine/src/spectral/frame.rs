//! The spectra of one frame, on their way through a mode.

use super::spectrum::Spectrum;

/// Which of a frame's outputs a mode has written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Found {
    /// `center[0]`, which stands for both channels.
    MonoCenter,
    /// Both of `center`.
    StereoCenter,
    /// Both of `center`, and both of `crossed`.
    StereoStems,
    /// Both of `center`, and all of `instruments`.
    CenterAndInstruments,
}

/// Each pair is a left and a right channel. What the outputs leave of the input goes to Left and Right by
/// channel.
pub struct Frame {
    pub input: [Spectrum; 2],
    /// Whether `input` lags behind the newest frame, which is then `next`.
    pub lags: bool,
    pub next: [Spectrum; 2],
    pub center: [Spectrum; 2],
    /// Right's left channel, and Left's right channel.
    pub crossed: [Spectrum; 2],
    /// Drums, Bass, and the part of Other that its strip leaves alone: what lies outside the mask window,
    /// times `other_focus`. Other is what Center, Drums and Bass leave of the input.
    pub instruments: [[Spectrum; 2]; 3],
    /// Whether anything would use `instruments`. It holds for all the steps of a frame.
    pub wants_instruments: bool,
    /// From DC to Nyquist, without the padding.
    pub bins: usize,
}

impl Frame {
    pub fn new(max_bins: usize) -> Self {
        let pair = || [(); 2].map(|()| Spectrum::new(max_bins));
        Self {
            input: pair(),
            lags: false,
            next: pair(),
            center: pair(),
            crossed: pair(),
            instruments: [pair(), pair(), pair()],
            wants_instruments: false,
            bins: max_bins,
        }
    }

    pub fn reset(&mut self, bins: usize) {
        [&mut self.input, &mut self.next, &mut self.center, &mut self.crossed]
            .into_iter()
            .chain(&mut self.instruments)
            .flatten()
            .for_each(|s| s.reset(bins));
        self.bins = bins;
    }

    /// The channels of Center that were written.
    pub fn found_center(&mut self, found: Found) -> &mut [Spectrum] {
        &mut self.center[..if found == Found::MonoCenter { 1 } else { 2 }]
    }
}
