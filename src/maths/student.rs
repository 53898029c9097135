//! Student's t distribution, for a whole number of degrees of freedom.

use std::f64::consts::PI;

/// The probability of a value at or below `t` (Abramowitz and Stegun 26.7.3, 26.7.4). Error below 1e-14.
pub fn cdf(t: f64, degrees: u32) -> f64 {
    let angle = libm::atan(t / f64::from(degrees).sqrt());
    let (sin, cos) = libm::sincos(angle);
    let odd = degrees % 2;
    let (mut term, mut sum) = (if odd == 1 { cos } else { 1.0 }, 0.0);
    for power in (odd..degrees.saturating_sub(1)).step_by(2).map(f64::from) {
        sum += term;
        term *= cos * cos * (power + 1.0) / (power + 2.0);
    }
    0.5 + if odd == 1 { (angle + sin * sum) / PI } else { sin * sum / 2.0 }
}

/// The density at `t`.
pub fn density(t: f64, degrees: u32) -> f64 {
    let n = f64::from(degrees);
    libm::exp(
        libm::lgamma((n + 1.0) / 2.0)
            - libm::lgamma(n / 2.0)
            - (n + 1.0) / 2.0 * libm::log1p(t * t / n),
    ) / (n * PI).sqrt()
}

/// The value with probability `p` at or below it; NaN unless 0 < p < 1.
pub fn quantile(p: f64, degrees: u32) -> f64 {
    if !(p > 0.0 && p < 1.0) || degrees == 0 {
        return f64::NAN;
    }
    // The distribution function bends away from the centre, so Newton's method from 0 never overshoots.
    let mut t: f64 = 0.0;
    for _ in 0..200 {
        let step = (p - cdf(t, degrees)) / density(t, degrees);
        t += step;
        if step.abs() <= 1e-9 * t.abs() {
            break;
        }
    }
    t
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_match_the_printed_tables() {
        let table = [
            (0.975, 1, 12.706),
            (0.975, 2, 4.303),
            (0.95, 4, 2.132),
            (0.005, 5, -4.032),
            (0.975, 120, 1.980),
        ];
        for (p, degrees, t) in table {
            assert!((quantile(p, degrees) - t).abs() < 5e-4, "{p} {degrees}");
        }
        assert_eq!(quantile(0.5, 4), 0.0);
    }
}
