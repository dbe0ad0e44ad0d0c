//! The spectral modes' path for one frame: analyse, align, separate, limit, and add back up.

mod align;
mod band;
mod drums;
mod focus;
mod frame;
mod mask_window;
mod modes;
mod overlap_add;
mod stft;
#[cfg(test)]
mod test_support;

use fearless_simd::{Level, Simd, dispatch};
use unpan_learned::{framing, spectrum};

use crate::Settings;
use crate::dsp::Stereo;
use crate::dsp::history::History;
use align::{Aligner, Correction};
use band::Band;
pub use focus::Cue;
use focus::Focus;
use frame::{Found, Frame};
pub use framing::Framing;
use modes::Modes;
use overlap_add::OverlapAdd;
use stft::Stft;

pub struct Spectral {
    /// Whether the frames that are taken from now on are to give the instruments.
    pub wants_instruments: bool,
    sample_rate: f32,
    simd: Level,
    stft: Stft,
    frame: Frame,
    /// What was done to `frame`'s input, and is to be taken out of its outputs.
    correction: Correction,
    /// The next step of the work on `frame`, until that is done.
    step: Option<usize>,
    modes: Modes,
    band: Band,
    aligner: Aligner,
    center: [OverlapAdd; 2],
    crossed: [OverlapAdd; 2],
    instruments: [[OverlapAdd; 2]; 3],
    focus: Focus,
    /// Center in the sidechain's bands.
    focused: [OverlapAdd; 2],
}

impl Spectral {
    pub fn new(sample_rate: f32, simd: Level) -> Self {
        let longest = Framing::longest(sample_rate);
        let pair = || [(); 2].map(|()| OverlapAdd::new(longest));
        let aligner = Aligner::new(sample_rate);
        Self {
            wants_instruments: false,
            sample_rate,
            simd,
            stft: Stft::new(sample_rate),
            frame: Frame::new(longest.bins()),
            correction: Correction::new(aligner.alignment(), sample_rate, longest),
            step: None,
            modes: Modes::new(sample_rate),
            band: Band::default(),
            aligner,
            center: pair(),
            crossed: pair(),
            instruments: [pair(), pair(), pair()],
            focus: Focus::new(sample_rate),
            focused: pair(),
        }
    }

    /// Forgets all sound. Without a `framing`, no frame will follow before the next reset.
    pub fn reset(&mut self, settings: &Settings, framing: Option<Framing>) {
        if let Some(framing) = framing {
            self.stft.select(framing);
            self.frame.reset(framing.bins());
            self.modes.reset(framing);
            self.focus.reset(framing);
            self.sums().for_each(|sum| sum.reset(framing));
        }
        self.step = None;
        self.aligner.reset(self.stft.framing());
        self.set(settings);
    }

    /// Takes effect with the next frame; the frames' overlap does the smoothing.
    pub fn set(&mut self, settings: &Settings) {
        self.modes.set(settings);
        self.band = Band::new(settings);
        self.aligner.set(settings);
    }

    /// Balance in dB and alignment in ms.
    pub fn alignment(&self) -> (f32, f32) {
        let alignment = self.aligner.alignment();
        (alignment.balance_db, alignment.align_ms)
    }

    /// Starts another hop of output, with no frame of its own so far.
    pub fn next_hop(&mut self) {
        self.sums().for_each(OverlapAdd::advance);
    }

    /// Samples by which the frames lag behind the newest, in a mode that hears ahead.
    pub fn lag(&self) -> usize {
        self.modes.lag(self.stft.framing())
    }

    /// Gives this hop the frame that ended `age` samples ago, less the lag, for [`Spectral::work`] to separate.
    pub fn take_frame(&mut self, history: &History, age: usize, cue: Option<Cue>) {
        match cue {
            Some(cue) => dispatch!(self.simd, simd => self.focus.learn(simd, cue, age, &mut self.stft)),
            None => self.focus.rest(),
        }
        let lag = self.lag();
        self.stft.next_frame(lag > 0);
        if history.silent_for() < self.stft.framing().size + age + lag {
            dispatch!(self.simd, simd => self.analyze(simd, history, age, lag));
            (self.step, self.frame.wants_instruments) = (Some(0), self.wants_instruments);
        }
    }

    /// Takes the steps that are due `offset` samples into the hop. Returns the offset up to which the hop
    /// can be read before the next call.
    pub fn work(&mut self, offset: usize) -> usize {
        let framing = self.stft.framing();
        while let Some(step) = self.step {
            if framing.step_time(step) > offset {
                return framing.step_time(step);
            }
            dispatch!(self.simd, simd => self.take_step(simd, step));
        }
        framing.hop
    }

    /// Copies from the present hop, `offset` samples into it.
    #[inline(always)]
    pub fn read(&self, offset: usize, center: &mut Stereo, crossed: &mut Stereo) {
        for channel in 0..2 {
            self.center[channel].read(offset, center[channel]);
            self.crossed[channel].read(offset, crossed[channel]);
        }
    }

    /// Like [`Spectral::read`], for Center in the sidechain's bands.
    #[inline(always)]
    pub fn read_focused(&self, offset: usize, focused: &mut Stereo) {
        self.focused.iter().zip(focused).for_each(|(sum, channel)| sum.read(offset, channel));
    }

    /// Like [`Spectral::read`], for the frames' `instruments`.
    #[inline(always)]
    pub fn read_instruments(&self, offset: usize, instruments: &mut [Stereo; 3]) {
        let sums = self.instruments.iter().flatten();
        sums.zip(instruments.iter_mut().flatten()).for_each(|(sum, channel)| sum.read(offset, channel));
    }

    fn sums(&mut self) -> impl Iterator<Item = &mut OverlapAdd> {
        [&mut self.center, &mut self.crossed, &mut self.focused]
            .into_iter()
            .chain(&mut self.instruments)
            .flatten()
    }

    #[inline(always)]
    fn analyze<S: Simd>(&mut self, simd: S, history: &History, age: usize, lag: usize) {
        let framing = self.stft.framing();
        self.correction = Correction::new(self.aligner.alignment(), self.sample_rate, framing);
        self.frame.lags = lag > 0;
        let frames = [(&mut self.frame.input, age + lag), (&mut self.frame.next, age)];
        for (spectra, age) in frames.into_iter().take(1 + usize::from(lag > 0)) {
            for (channel, spectrum) in spectra.iter_mut().enumerate() {
                let samples = history.pieces(channel, age + self.correction.lags[channel], framing.size);
                self.stft.analyze(simd, samples, spectrum);
            }
            self.correction.apply(simd, spectra, framing.bins());
        }
        self.aligner.track(simd, &self.frame, &mut self.stft);
    }

    #[inline(always)]
    fn take_step<S: Simd>(&mut self, simd: S, step: usize) {
        let Some(found) = self.modes.separate(simd, step, &mut self.frame) else {
            self.step = Some(step + 1);
            return;
        };
        self.step = None;
        let bin_hz = self.sample_rate / self.stft.framing().size as f32;
        for center in self.frame.found_center(found) {
            self.band.apply(&mut center.re, bin_hz);
            self.band.apply(&mut center.im, bin_hz);
        }
        let found = self.correction.undo(simd, &mut self.frame, found, &self.stft);
        self.synthesize(simd, found);
    }

    #[inline(always)]
    fn synthesize<S: Simd>(&mut self, simd: S, found: Found) {
        let channels_each = if found == Found::MonoCenter { 2 } else { 1 };
        for (spectrum, sums) in self.frame.center.iter().zip(self.center.chunks_mut(channels_each)) {
            let (samples, window) = self.stft.synthesize(simd, spectrum);
            sums.iter_mut().for_each(|sum| sum.add(simd, samples, window));
        }
        if self.focus.is_cued() {
            for (center, sums) in self.frame.center.iter().zip(self.focused.chunks_mut(channels_each)) {
                let (samples, window) = self.stft.synthesize(simd, self.focus.part_of(center));
                sums.iter_mut().for_each(|sum| sum.add(simd, samples, window));
            }
        }
        let (spectra, sums) = match found {
            Found::StereoStems => (&self.frame.crossed[..], &mut self.crossed[..]),
            Found::CenterAndInstruments => {
                (self.frame.instruments.as_flattened(), self.instruments.as_flattened_mut())
            }
            Found::MonoCenter | Found::StereoCenter => return,
        };
        for (spectrum, sum) in spectra.iter().zip(sums) {
            // Without a focus, nothing lies outside it.
            if spectrum.re.iter().chain(&spectrum.im).any(|value| *value != 0.0) {
                let (samples, window) = self.stft.synthesize(simd, spectrum);
                sum.add(simd, samples, window);
            }
        }
    }
}
