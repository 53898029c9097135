//! Branch-free `exp`, `ln` and a point on the unit circle, for loops that the compiler vectorises.
//!
//! They use only operations that IEEE 754 defines to the bit, and fuse a multiply-add only where they say so, so every
//! instruction set rounds alike. Each is a truncated Taylor series on a reduced argument.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, LN_2, LOG2_E};

/// Adding this leaves a number's nearest integer in the low bits of the sum.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
const MANTISSA: u64 = (1 << 52) - 1;
const SIGN: u64 = 1 << 63;
/// ln 2 in two parts. The first has 32 trailing zeros, so its multiples are exact.
const LN_2_HIGH: f64 = f64::from_bits(LN_2.to_bits() & !0xffff_ffff);
/// The constant is what `LN_2` itself lacks of the true value.
const LN_2_LOW: f64 = (LN_2 - LN_2_HIGH) + 2.319_046_813_846_299_6e-17;

/// `(−1)^i / (first + 2i)!` for each term `i`.
const fn alternate_factorials<const N: usize>(first: usize) -> [f64; N] {
    let mut terms = [1.0; N];
    let mut i = 1;
    while i < N {
        let n = (first + 2 * i) as f64;
        terms[i] = -terms[i - 1] / (n * (n - 1.0));
        i += 1;
    }
    terms
}

/// `1 / i!`
const EXP: [f64; 13] = {
    let mut terms = [1.0; 13];
    let mut i = 2;
    while i < 13 {
        terms[i] = terms[i - 1] / i as f64;
        i += 1;
    }
    terms
};
const COS: [f64; 8] = alternate_factorials(0);
const SIN: [f64; 8] = alternate_factorials(1);
/// `2 / (2i + 1)`: ln((1 + s) / (1 − s)) is s times this series in s².
const LOG_RATIO: [f64; 9] = {
    let mut terms = [0.0; 9];
    let mut i = 0;
    while i < 9 {
        terms[i] = 2.0 / (2 * i + 1) as f64;
        i += 1;
    }
    terms
};

/// The even and the odd terms are two chains, which the processor works on at once.
#[inline(always)]
fn polynomial<const N: usize>(x: f64, coefficients: &[f64; N]) -> f64 {
    let (square, mut sums) = (x * x, [coefficients[N - 1]; 2]);
    sums[N % 2] = coefficients[N - 2];
    let mut i = N - 2;
    while i > 0 {
        i -= 1;
        sums[i % 2] = sums[i % 2].mul_add(square, coefficients[i]);
    }
    sums[1].mul_add(x, sums[0])
}

/// e to the power `x`, which is first held within ±700. Relative error below 1e-15.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    let x = if x < -700.0 { -700.0 } else { x };
    let x = if x > 700.0 { 700.0 } else { x };
    let rounded = x.mul_add(LOG2_E, ROUNDER);
    let twos = rounded - ROUNDER;
    let rest = twos.mul_add(-LN_2_LOW, twos.mul_add(-LN_2_HIGH, x));
    let series = polynomial(rest, &EXP);
    f64::from_bits(series.to_bits().wrapping_add(rounded.to_bits() << 52))
}

/// The natural logarithm of a positive normal number. Relative error below 2e-15.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    // Split x into a power of two and a part between √½ and √2.
    let shifted = x.to_bits().wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let twos = f64::from_bits(ROUNDER.to_bits() | (shifted >> 52)) - (ROUNDER + 1023.0);
    let part = f64::from_bits((shifted & MANTISSA) + FRAC_1_SQRT_2.to_bits());
    let s = (part - 1.0) / (part + 1.0);
    s.mul_add(polynomial(s * s, &LOG_RATIO), twos * LN_2)
}

/// A number strictly between 0 and 1 from the top 52 of 64 random bits.
#[inline(always)]
pub fn unit_interval(bits: u64) -> f64 {
    f64::from_bits(1f64.to_bits() | (bits >> 12)) - (1.0 - f64::EPSILON / 2.0)
}

/// A point uniform on the unit circle from 64 random bits. Absolute error below 2e-15.
///
/// The top bits choose an angle within ±45°, and the two lowest reflect it into any quadrant.
#[inline(always)]
pub fn unit_circle(bits: u64) -> (f64, f64) {
    let angle = (unit_interval(bits) - 0.5) * FRAC_PI_2;
    let square = angle * angle;
    let cos = f64::from_bits(polynomial(square, &COS).to_bits() ^ ((bits << 62) & SIGN));
    let sin = angle * polynomial(square, &SIN);
    if bits & 1 == 0 { (cos, sin) } else { (sin, cos) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spread(count: u64) -> impl Iterator<Item = u64> {
        (0..count).map(|i| i.wrapping_mul(0x9e37_79b9_7f4a_7c15)).chain([u64::MAX])
    }

    #[test]
    fn exp_is_within_its_bound_over_the_whole_range() {
        for bits in spread(200_000) {
            for reach in [1.0, 30.0, 700.0] {
                let x = (2.0 * unit_interval(bits) - 1.0) * reach;
                assert!((exp(x) / libm::exp(x) - 1.0).abs() < 1e-15, "{x}");
            }
        }
        assert_eq!(exp(0.0), 1.0);
        assert_eq!(exp(-1e9), exp(-700.0));
    }

    #[test]
    fn ln_is_within_its_bound_in_both_tails() {
        for bits in spread(200_000) {
            let u = unit_interval(bits);
            for x in [u, u * 1e-15, 1.0 + u * 1e-3, 1e300 * u] {
                assert!((ln(x) - libm::log(x)).abs() <= 2e-15 * libm::log(x).abs(), "{x}");
            }
        }
    }

    #[test]
    fn the_unit_interval_is_open() {
        assert!(unit_interval(0) > 0.0 && unit_interval(u64::MAX) < 1.0);
    }

    #[test]
    fn circle_points_are_within_their_bound() {
        for bits in spread(200_000) {
            let (sin, cos) = libm::sincos((unit_interval(bits) - 0.5) * FRAC_PI_2);
            let expected = [(cos, sin), (sin, cos), (-cos, sin), (sin, -cos)][(bits & 3) as usize];
            let (x, y) = unit_circle(bits);
            assert!((x - expected.0).abs() < 2e-15 && (y - expected.1).abs() < 2e-15);
        }
    }
}
