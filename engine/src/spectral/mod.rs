//! The spectral modes' path for one frame: analyse, align, separate, limit, and add back up.

mod align;
mod band;
mod drums;
mod frame;
mod framing;
mod mask_window;
mod modes;
mod overlap_add;
mod spectrum;
mod stft;
#[cfg(test)]
mod test_support;

use fearless_simd::{Level, Simd, dispatch};

use crate::Settings;
use crate::dsp::history::History;
use crate::dsp::{Stereo, share};
use align::{Aligner, Correction};
use band::Band;
use drums::Drums;
use frame::{Found, Frame};
pub use framing::Framing;
use mask_window::MaskWindow;
use modes::Modes;
pub use modes::adaptive;
use overlap_add::OverlapAdd;
use stft::Stft;

pub struct Spectral {
    sample_rate: f32,
    simd: Level,
    stft: Stft,
    frame: Frame,
    modes: Modes,
    window: MaskWindow,
    band: Band,
    aligner: Aligner,
    drums: Drums,
    keep_drums: f32,
    center: [OverlapAdd; 2],
    crossed: [OverlapAdd; 2],
}

impl Spectral {
    pub fn new(sample_rate: f32, simd: Level) -> Self {
        let longest = Framing::longest(sample_rate);
        let pair = || [(); 2].map(|()| OverlapAdd::new(longest));
        Self {
            sample_rate,
            simd,
            stft: Stft::new(sample_rate),
            frame: Frame::new(longest.bins()),
            modes: Modes::new(sample_rate),
            window: MaskWindow::default(),
            band: Band::default(),
            aligner: Aligner::new(sample_rate),
            drums: Drums::new(longest.bins()),
            keep_drums: 0.0,
            center: pair(),
            crossed: pair(),
        }
    }

    /// Forgets all sound. Without a `framing`, no frame will follow before the next reset.
    pub fn reset(&mut self, settings: &Settings, framing: Option<Framing>) {
        if let Some(framing) = framing {
            self.stft.select(framing);
            self.frame.reset(framing.bins());
            self.modes.reset(framing);
            self.drums.reset(framing, self.sample_rate);
            self.center.iter_mut().chain(&mut self.crossed).for_each(|sum| sum.reset(framing));
        }
        self.aligner.reset(self.stft.framing());
        self.set(settings);
    }

    /// Takes effect with the next frame; the frames' overlap does the smoothing.
    pub fn set(&mut self, settings: &Settings) {
        self.modes.select(settings.mode);
        self.window = MaskWindow::new(settings);
        self.band = Band::new(settings);
        self.aligner.set(settings);
        self.keep_drums = share(settings.keep_drums_percent);
        self.modes.set_keep_drums(self.keep_drums);
    }

    /// Balance in dB and alignment in ms.
    pub fn alignment(&self) -> (f32, f32) {
        let alignment = self.aligner.alignment();
        (alignment.balance_db, alignment.align_ms)
    }

    /// Completes another hop of output, from the frame that ended `age` samples ago.
    pub fn process_frame(&mut self, history: &History, age: usize) {
        if history.silent_for() >= self.stft.framing().size + age {
            return self.skip_frame();
        }
        dispatch!(self.simd, simd => {
            let found = self.separate(simd, history, age);
            self.synthesize(simd, found);
        });
    }

    /// Completes another hop of output, from a silent frame.
    pub fn skip_frame(&mut self) {
        self.center.iter_mut().chain(&mut self.crossed).for_each(OverlapAdd::skip);
    }

    /// Copies from the hop last completed, `offset` samples into it.
    #[inline(always)]
    pub fn read(&self, offset: usize, center: &mut Stereo, crossed: &mut Stereo) {
        for channel in 0..2 {
            self.center[channel].read(offset, center[channel]);
            self.crossed[channel].read(offset, crossed[channel]);
        }
    }

    #[inline(always)]
    fn separate<S: Simd>(&mut self, simd: S, history: &History, age: usize) -> Found {
        let framing = self.stft.framing();
        let correction = Correction::new(self.aligner.alignment(), self.sample_rate, framing);
        for (channel, spectrum) in self.frame.input.iter_mut().enumerate() {
            self.stft.analyze(
                simd,
                history.pieces(channel, age + correction.lags[channel], framing.size),
                spectrum,
            );
        }
        correction.apply(simd, &mut self.frame);
        self.aligner.track(simd, &self.frame, &mut self.stft);
        let found = self.modes.separate(simd, &mut self.frame, &self.window);
        if self.keep_drums > 0.0 && !self.modes.keeps_drums() {
            self.drums.keep_out(simd, &mut self.frame, found, self.keep_drums);
        }
        let bin_hz = self.sample_rate / framing.size as f32;
        for center in self.frame.found_center(found) {
            self.band.apply(&mut center.re, bin_hz);
            self.band.apply(&mut center.im, bin_hz);
        }
        correction.undo(simd, &mut self.frame, found, &self.stft)
    }

    #[inline(always)]
    fn synthesize<S: Simd>(&mut self, simd: S, found: Found) {
        let channels_each = if found == Found::MonoCenter { 2 } else { 1 };
        for (spectrum, sums) in self.frame.center.iter().zip(self.center.chunks_mut(channels_each)) {
            let (samples, window) = self.stft.synthesize(simd, spectrum);
            sums.iter_mut().for_each(|sum| sum.add(simd, samples, window));
        }
        for (spectrum, sum) in self.frame.crossed.iter().zip(&mut self.crossed) {
            if found == Found::StereoStems {
                let (samples, window) = self.stft.synthesize(simd, spectrum);
                sum.add(simd, samples, window);
            } else {
                sum.skip();
            }
        }
    }
}
