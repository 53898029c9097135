//! The gamma distribution with scale 1, worked in logarithms so that tiny quantiles survive.

use super::normal;

/// The logarithm of x times the density at x, for `ln_x` = ln x.
pub fn ln_weighted_density(shape: f64, ln_x: f64) -> f64 {
    shape * ln_x - libm::exp(ln_x) - libm::lgamma(shape)
}

/// The logarithms of the probabilities below and above x (Abramowitz and Stegun 6.5.29, 6.5.31).
fn ln_tails(shape: f64, ln_x: f64) -> (f64, f64) {
    const MOST_TERMS: u32 = 100_000;
    let x = libm::exp(ln_x);
    let front = ln_weighted_density(shape, ln_x);
    let complement = |ln_p: f64| libm::log(-libm::expm1(ln_p));
    if x < shape + 1.0 {
        let (mut term, mut sum) = (1.0 / shape, 1.0 / shape);
        for n in 1..MOST_TERMS {
            term *= x / (shape + f64::from(n));
            sum += term;
            if term < sum * 1e-17 {
                break;
            }
        }
        let below = front + libm::log(sum);
        return (below, complement(below));
    }
    // The continued fraction, by Lentz's method.
    let mut denominator = x + 1.0 - shape;
    let (mut c, mut d) = (f64::MAX, 1.0 / denominator);
    let mut fraction = d;
    for n in (1..MOST_TERMS).map(f64::from) {
        let numerator = n * (shape - n);
        denominator += 2.0;
        d = 1.0 / (denominator + numerator * d);
        c = denominator + numerator / c;
        fraction *= c * d;
        if (c * d - 1.0).abs() < 3e-16 {
            break;
        }
    }
    let above = front + libm::log(fraction);
    (complement(above), above)
}

/// The logarithm of the quantile that has the same probability as the standard normal value `z`.
pub fn ln_quantile(shape: f64, z: f64) -> f64 {
    let target = libm::log(normal::cdf(-z.abs()));
    // Start from Wilson and Hilferty's cube, or from the first term of the series near zero.
    let cube_root = 1.0 - 1.0 / (9.0 * shape) + z / (3.0 * shape.sqrt());
    let near_zero = (libm::log(normal::cdf(z)) + libm::lgamma(shape + 1.0)) / shape;
    let mut ln_x = near_zero.max(libm::log(shape) + 3.0 * libm::log(cube_root.max(1e-300)));
    // Both log tails are concave in ln x, so Newton's method converges from any start.
    for _ in 0..200 {
        let (below, above) = ln_tails(shape, ln_x);
        let (tail, direction) = if z <= 0.0 { (below, 1.0) } else { (above, -1.0) };
        let slope = direction * libm::exp(ln_weighted_density(shape, ln_x) - tail);
        let step = ((target - tail) / slope).min(2.0 + 0.5 * ln_x.abs());
        ln_x += step;
        if step.abs() < 1e-11 {
            break;
        }
    }
    ln_x
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shape_one_is_the_exponential_distribution() {
        for z in [-8.0, -2.0, -0.3, 0.0, 0.4, 3.0, 8.0] {
            let exact =
                if z < 0.0 { -libm::log1p(-normal::cdf(z)) } else { -libm::log(normal::cdf(-z)) };
            assert!((libm::exp(ln_quantile(1.0, z)) / exact - 1.0).abs() < 1e-12, "{z}");
        }
    }

    #[test]
    fn shape_one_half_is_half_a_squared_normal() {
        for p in [1e-3, 0.2, 0.5, 0.9, 0.999] {
            let exact = normal::quantile((1.0 - p) / 2.0).powi(2) / 2.0;
            let found = libm::exp(ln_quantile(0.5, normal::quantile(p)));
            assert!((found / exact - 1.0).abs() < 1e-11, "{p}");
        }
    }
}
