//! Shared by the tests of the SIMD code.

use unpan_fft::Complex64;
pub use unpan_testkit::every_level;

use super::spectrum::Spectrum;

pub fn bin(spectrum: &Spectrum, index: usize) -> Complex64 {
    Complex64::new(spectrum.re[index].into(), spectrum.im[index].into())
}
