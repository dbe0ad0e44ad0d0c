//! Shared by the tests of the SIMD code.

use fearless_simd::Level;
use unpan_fft::Complex64;

use super::spectrum::Spectrum;

/// The instruction sets that this processor runs.
pub fn every_level() -> Vec<Level> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let lower = [best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)];
    #[cfg(not(target_arch = "x86_64"))]
    let lower = [None; 0];
    lower.into_iter().flatten().chain([Level::baseline(), best]).collect()
}

pub fn bin(spectrum: &Spectrum, index: usize) -> Complex64 {
    Complex64::new(spectrum.re[index].into(), spectrum.im[index].into())
}
