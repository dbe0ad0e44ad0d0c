//! For the tests of SIMD code.

use fearless_simd::Level;

/// The instruction sets that this processor runs.
pub fn every_level() -> Vec<Level> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let lower = [best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)];
    #[cfg(not(target_arch = "x86_64"))]
    let lower = [None; 0];
    lower.into_iter().flatten().chain([Level::baseline(), best]).collect()
}
