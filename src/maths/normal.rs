//! The standard normal distribution.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

/// The density at `z`.
pub fn density(z: f64) -> f64 {
    libm::exp(-0.5 * z * z) / TAU.sqrt()
}

/// The probability of a value at or below `z`, to full relative precision in the lower tail.
pub fn cdf(z: f64) -> f64 {
    0.5 * libm::erfc(-z * FRAC_1_SQRT_2)
}

/// The value with probability `p` at or below it; NaN unless 0 < p < 1. Error below 1e-14.
pub fn quantile(p: f64) -> f64 {
    if !(p > 0.0 && p < 1.0) {
        return f64::NAN;
    }
    if p > 0.5 {
        return -quantile(1.0 - p);
    }
    // Abramowitz and Stegun 26.2.22 is within 0.003, and each Halley step triples the digits.
    let t = (-2.0 * libm::log(p)).sqrt();
    let mut z = (2.30753 + 0.27061 * t) / (1.0 + t * (0.99229 + 0.04481 * t)) - t;
    for _ in 0..3 {
        let newton = (cdf(z) - p) / density(z);
        z -= newton / (1.0 + 0.5 * z * newton);
    }
    z
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_match_scipy() {
        let table = [
            (0.975, 1.959_963_984_540_054),
            (0.05, -1.644_853_626_951_472_9),
            (1e-10, -6.361_340_902_404_056),
            (0.5, 0.0),
        ];
        for (p, z) in table {
            assert!((quantile(p) - z).abs() < 1e-14, "{p}");
        }
        assert!(quantile(0.0).is_nan() && quantile(1.0).is_nan());
    }
}
