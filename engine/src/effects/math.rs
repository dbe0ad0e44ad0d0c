//! Arithmetic that the compiler can vectorise. It uses no fused multiply-add, so a sample comes out the
//! same in any lane, in a loop's remainder and on any processor.

use fearless_simd::{Level, dispatch};

/// Decibels in a doubling of amplitude.
const DB_PER_DOUBLING: f32 = 6.020_6;

/// Runs `work` compiled for the widest vectors that this processor has. The closure and all that it calls
/// must be `#[inline(always)]`.
#[inline(always)]
pub fn vectorized(work: impl FnOnce()) {
    dispatch!(Level::new(), _simd => work());
}

/// Linear gain of a level within ±700 dB, to 0.0001 dB. 0 dB is exactly 1.
#[inline(always)]
pub fn fast_gain(db: f32) -> f32 {
    // Adding this rounds to a whole number, and leaves it, with the exponent's bias, in the lowest bits.
    const ROUNDER: f32 = 12_582_912.0 + 127.0;
    let doublings = db * DB_PER_DOUBLING.recip();
    let rounded = doublings + ROUNDER;
    let x = (doublings - (rounded - ROUNDER)) * std::f32::consts::LN_2;
    let upper_terms = 1.0 / 6.0 + x * (1.0 / 24.0 + x * (1.0 / 120.0 + x * (1.0 / 720.0)));
    (1.0 + x * (1.0 + x * (0.5 + x * upper_terms))) * f32::from_bits(rounded.to_bits() << 23)
}

/// Level in dB of an amplitude that is not negative, to 0.0001 dB. Zero gives about −765.
#[inline(always)]
pub fn fast_db(amplitude: f32) -> f32 {
    // amplitude = 2^exponent × mantissa, with the mantissa in √½…√2.
    let bits = amplitude.to_bits().cast_signed();
    let exponent = bits.wrapping_sub(std::f32::consts::FRAC_1_SQRT_2.to_bits().cast_signed()) >> 23;
    let mantissa = f32::from_bits(bits.wrapping_sub(exponent << 23).cast_unsigned());
    // ln m = 2 artanh((m−1)/(m+1)).
    let z = (mantissa - 1.0) / (mantissa + 1.0);
    let logarithm = z * (2.0 + z * z * (2.0 / 3.0 + z * z * (2.0 / 5.0)));
    (exponent as f32 + logarithm * std::f32::consts::LOG2_E) * DB_PER_DOUBLING
}

/// The greater of two numbers that are not NaN, in one instruction.
#[inline(always)]
pub fn greater<T: PartialOrd>(a: T, b: T) -> T {
    if a > b { a } else { b }
}

#[inline(always)]
pub fn lerp(from: f32, to: f32, weight: f32) -> f32 {
    from + (to - from) * weight
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn levels_and_gains_match_the_exact_functions() {
        for db in (-20_000..20_000).map(|step| step as f32 * 0.01) {
            let gain = 10f64.powf(f64::from(db) / 20.0);
            assert!((20.0 * (f64::from(fast_gain(db)) / gain).log10()).abs() < 1e-4, "gain of {db} dB");
            assert!((fast_db(gain as f32) - db).abs() < 1e-4, "level of {db} dB");
        }
        assert_eq!(fast_gain(0.0), 1.0);
        assert!((-800.0..-700.0).contains(&fast_db(0.0)));
    }
}
