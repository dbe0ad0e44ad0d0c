//! What the engine hands out beside its main output.

/// The three stems, each as its left and right channel.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stems<T> {
    pub left: [T; 2],
    pub center: [T; 2],
    pub right: [T; 2],
}

/// Watches signals inside the engine, for displays. It is called on the audio thread, with consecutive
/// pieces of each signal.
pub trait Probe {
    /// The stems as separated, before their effects and gains.
    fn separated(&mut self, _stems: Stems<&[f32]>) {}

    /// The two channels that the effect in slot `index` put out (the same one twice in the one-channel
    /// modes), and how far it turned them down, in dB, if it is a compressor.
    fn slot(&mut self, _index: usize, _output: [&[f32]; 2], _gain_reduction_db: f32) {}
}
