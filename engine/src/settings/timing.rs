//! When a move of a control is heard.

/// What a host times its automation and the sidechain by. The two differ by the engine's latency.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Timing {
    /// A move is heard with the input sample that it came with.
    #[default]
    Input,
    /// A move is heard as soon as it can be, and the sidechain gives no look-ahead.
    Output,
}

impl Timing {
    /// Samples for which a move or a dip waits, at a point that the input takes `latency` samples to reach.
    pub(crate) fn wait(self, latency: usize) -> usize {
        if self == Self::Input { latency } else { 0 }
    }
}
