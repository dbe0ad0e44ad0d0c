//! Sums overlapping frames into a stream.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::Framing;

/// One signal's sum. Each hop starts with `advance`, and is complete once its frame, if any, is added.
pub struct OverlapAdd {
    /// A ring of hops.
    sum: Vec<f32>,
    hop: usize,
    /// Where the present hop starts.
    start: usize,
    /// Hops that may still hold sound.
    live_hops: usize,
}

impl OverlapAdd {
    pub fn new(longest: Framing) -> Self {
        Self { sum: vec![0.0; longest.synthesis_length], hop: longest.hop, start: 0, live_hops: 0 }
    }

    pub fn reset(&mut self, framing: Framing) {
        self.sum.clear();
        self.sum.resize(framing.synthesis_length, 0.0);
        (self.hop, self.start, self.live_hops) = (framing.hop, 0, 0);
    }

    /// Moves on to the next hop.
    pub fn advance(&mut self) {
        if self.live_hops > 0 {
            self.sum[self.start..][..self.hop].fill(0.0);
            self.start = (self.start + self.hop) % self.sum.len();
            self.live_hops -= 1;
        }
    }

    /// Adds `frame` times `window`, from the start of the present hop. They may be shorter than the ring.
    #[simd]
    pub fn add<S: Simd>(&mut self, _: S, frame: &[f32], window: &[f32]) {
        self.live_hops = self.sum.len() / self.hop;
        let (wrapped, head) = self.sum.split_at_mut(self.start);
        let wrapped_start = head.len().min(window.len());
        for (piece, start) in [(head, 0), (wrapped, wrapped_start)] {
            for ((sum, sample), weight) in piece.iter_mut().zip(&frame[start..]).zip(&window[start..]) {
                *sum += sample * weight;
            }
        }
    }

    /// Copies from the present hop, `offset` samples into it.
    #[inline(always)]
    pub fn read(&self, offset: usize, output: &mut [f32]) {
        output.copy_from_slice(&self.sum[self.start + offset..][..output.len()]);
    }
}
