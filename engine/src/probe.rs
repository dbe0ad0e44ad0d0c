//! What the engine hands out beside its main output.

use crate::Stem;

/// The three stems, each as its left and right channel.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stems<T> {
    pub left: [T; 2],
    pub center: [T; 2],
    pub right: [T; 2],
}

impl<T> Stems<T> {
    /// The same stems with `convert` applied to each of the six channels.
    pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> Stems<U> {
        let (left, center) = (self.left.map(&mut convert), self.center.map(&mut convert));
        Stems { left, center, right: self.right.map(convert) }
    }
}

/// Watches signals inside the engine, for displays. It is called on the audio thread, with consecutive
/// pieces of each signal.
pub trait Probe {
    /// The stems as separated, before their effects and gains.
    fn separated(&mut self, _stems: Stems<&[f32]>) {}

    /// Whether [`Probe::stem`] is to be shown Drums, Bass and Other too, which costs some time.
    fn wants_instruments(&self) -> bool {
        false
    }

    /// Each stem in turn as separated, before its effects and gain.
    fn stem(&mut self, _stem: Stem, _signal: [&[f32]; 2]) {}

    /// The two channels that the effect in slot `index` put out (the same one twice in the one-channel
    /// modes), and how far it turned them down, in dB, if it is a compressor.
    fn slot(&mut self, _index: usize, _output: [&[f32]; 2], _gain_reduction_db: f32) {}

    /// The sidechain's level in dBFS, as the threshold sees it even while the ducking is off, and how far
    /// Center is down in dB. With focus, that is in the sidechain's bands.
    fn ducking(&mut self, _sidechain_db: f32, _dip_db: f32) {}

    /// How far the ducking lowers the sum of the stems, in dB, over the last tenth of a second or so.
    fn mix_dip(&mut self, _dip_db: f32) {}

    /// The main output, before `listen`.
    fn output(&mut self, _output: [&[f32]; 2]) {}

    /// What gain match adds, in dB.
    fn gain_match(&mut self, _gain_db: f32) {}
}
