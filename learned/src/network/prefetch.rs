//! Brings what the next layers need into the cache while this one multiplies.
//!
//! A frame's weights and activations outgrow a core's own cache, and a product walks through them in strides that
//! the processor does not foresee.

use fearless_simd::prelude::*;

use super::product::LANES;

/// Stretches of memory that are soon needed. Each is fetched from its start on, a cache line at a time.
#[derive(Clone, Copy, Default)]
pub struct Prefetch<'a> {
    stretches: [&'a [[f32; LANES]]; 2],
    /// Lines of each at one turn.
    paces: [usize; 2],
}

impl<'a> Prefetch<'a> {
    pub fn new(stretches: [&'a [f32]; 2]) -> Self {
        Self { stretches: stretches.map(|values| values.as_chunks().0), paces: [0; 2] }
    }

    /// Spreads all that is left over this many `turns`.
    #[inline(always)]
    pub(super) fn spread(&mut self, turns: usize) {
        for (pace, lines) in self.paces.iter_mut().zip(self.stretches) {
            *pace = lines.len().div_ceil(turns.max(1));
        }
    }

    #[inline(always)]
    pub(super) fn take_turn<S: Simd>(&mut self, simd: S) {
        for (lines, pace) in self.stretches.iter_mut().zip(self.paces) {
            let (now, later) = lines.split_at(pace.min(lines.len()));
            for line in now {
                fetch(simd, line);
            }
            *lines = later;
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn fetch<S: Simd>(simd: S, line: &[f32; LANES]) {
    use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
    fearless_simd::kernel!(
        #[inline(always)]
        fn hint(sse2: Sse2, line: &[f32; LANES]) {
            _mm_prefetch::<_MM_HINT_T1>(line.as_ptr().cast());
        }
    );
    if let Some(sse2) = simd.level().as_sse2() {
        hint(sse2, line);
    }
}

#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
fn fetch<S: Simd>(_: S, _: &[f32; LANES]) {}
