//! Claim sizes. Each is the quantile of its distribution at a standard normal draw's probability,
//! so scenarios with different distributions still share their random numbers.

use crate::maths::elementary::exp;
use crate::maths::{gamma, normal};

/// The family of the loss distribution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Distribution {
    Lognormal,
    Normal,
    Gamma,
    /// The single-parameter Pareto, which exists for any mean and standard deviation.
    Pareto,
}

/// A loss distribution, ready to turn draws into claim sizes.
#[derive(Clone, Debug)]
pub enum Severity {
    /// `mean + sd × z`.
    Linear { mean: f64, sd: f64 },
    /// `exp(mu + sigma × z)`.
    Exponential { mu: f64, sigma: f64 },
    /// `exp(curve(z))`.
    Tabulated(Curve),
}

impl Severity {
    /// The member of a family that has this mean and standard deviation.
    pub fn new(distribution: Distribution, mean: f64, sd: f64) -> Self {
        let variation = (sd / mean) * (sd / mean);
        match distribution {
            _ if sd == 0.0 => Self::Linear { mean, sd },
            Distribution::Normal => Self::Linear { mean, sd },
            Distribution::Lognormal => {
                let variance = libm::log1p(variation);
                Self::Exponential { mu: libm::log(mean) - variance / 2.0, sigma: variance.sqrt() }
            }
            Distribution::Gamma => Self::Tabulated(Curve::through(|z| {
                let ln_x = gamma::ln_quantile(1.0 / variation, z);
                let weight = libm::exp(gamma::ln_weighted_density(1.0 / variation, ln_x));
                (ln_x + libm::log(mean * variation), normal::density(z) / weight)
            })),
            Distribution::Pareto => {
                let shape = 1.0 + (1.0 + 1.0 / variation).sqrt();
                let ln_smallest = libm::log(mean * (shape - 1.0) / shape);
                Self::Tabulated(Curve::through(|z| {
                    let above = normal::cdf(-z);
                    (ln_smallest - libm::log(above) / shape, normal::density(z) / (above * shape))
                }))
            }
        }
    }

    /// The claim size for each draw.
    #[inline(always)]
    pub fn sizes<const N: usize>(&self, draws: &[f64; N]) -> [f64; N] {
        let mut sizes = [0.0; N];
        match self {
            Self::Linear { mean, sd } => {
                for i in 0..N {
                    sizes[i] = mean + sd * draws[i];
                }
            }
            Self::Exponential { mu, sigma } => {
                for i in 0..N {
                    sizes[i] = exp(sigma.mul_add(draws[i], *mu));
                }
            }
            Self::Tabulated(curve) => {
                for i in 0..N {
                    sizes[i] = curve.at(draws[i]);
                }
                for size in &mut sizes {
                    *size = exp(*size);
                }
            }
        }
        sizes
    }
}

/// The logarithm of a quantile against z, in cubic Hermite pieces.
///
/// The claim size is within 1e-10 of the exact quantile, relative, over all that a draw can reach.
#[derive(Clone, Debug)]
pub struct Curve {
    pieces: Vec<[f64; 4]>,
}

impl Curve {
    const REACH: f64 = 8.75;
    const PIECES_PER_UNIT: f64 = 256.0;

    /// Tabulates a function that gives its value and its slope.
    fn through(value_and_slope: impl Fn(f64) -> (f64, f64)) -> Self {
        let count = (2.0 * Self::REACH * Self::PIECES_PER_UNIT) as u32;
        let knot = |i| value_and_slope(f64::from(i) / Self::PIECES_PER_UNIT - Self::REACH);
        let knots: Vec<_> = (0..=count).map(knot).collect();
        let piece = |ends: &[(f64, f64)]| {
            let rise = ends[1].0 - ends[0].0;
            let [first, last] = [ends[0].1, ends[1].1].map(|slope| slope / Self::PIECES_PER_UNIT);
            [ends[0].0, first, 3.0 * rise - 2.0 * first - last, first + last - 2.0 * rise]
        };
        Self { pieces: knots.windows(2).map(piece).collect() }
    }

    #[inline(always)]
    fn at(&self, z: f64) -> f64 {
        let position = (z + Self::REACH) * Self::PIECES_PER_UNIT;
        let index = (position as u32).min(self.pieces.len() as u32 - 1);
        let ([a, b, c, d], t) = (self.pieces[index as usize], position - f64::from(index));
        a + t * (b + t * (c + t * d))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_published_random_number_gives_the_published_severity() {
        let severity = Severity::new(Distribution::Lognormal, 1000.0, 500.0);
        // The random number is printed to four places, which leaves the severity open by 0.05.
        assert!((severity.sizes(&[normal::quantile(0.4381)])[0] - 830.96).abs() < 0.05);
    }

    #[test]
    fn every_distribution_has_the_stated_mean_and_standard_deviation() {
        use Distribution::*;
        for (distribution, sd) in
            [(Lognormal, 500.0), (Normal, 500.0), (Gamma, 10.0), (Gamma, 1e4), (Pareto, 300.0)]
        {
            let severity = Severity::new(distribution, 1000.0, sd);
            let moment = |power: i32| -> f64 {
                let grid = (-8500..=8500).map(|i| f64::from(i) / 1000.0);
                grid.map(|z| severity.sizes(&[z])[0].powi(power) * normal::density(z) / 1e3).sum()
            };
            assert!((moment(1) / 1000.0 - 1.0).abs() < 1e-8, "{distribution:?}");
            assert!(((moment(2) - 1e6).sqrt() / sd - 1.0).abs() < 1e-4, "{distribution:?}");
        }
    }

    #[test]
    fn tabulated_quantiles_are_within_their_bound_out_to_the_last_draw() {
        let pareto = Severity::new(Distribution::Pareto, 1.5, 0.75f64.sqrt());
        let gammas = [0.1, 1.0, 4.0, 100.0]
            .map(|shape: f64| (shape, Severity::new(Distribution::Gamma, shape, shape.sqrt())));
        for z in (-857..=857).map(|i| f64::from(i) / 100.0) {
            let exact = normal::cdf(-z).powf(-1.0 / 3.0);
            assert!((pareto.sizes(&[z])[0] / exact - 1.0).abs() < 1e-10, "{z}");
            for (shape, severity) in &gammas {
                let exact = gamma::ln_quantile(*shape, z).exp();
                assert!((severity.sizes(&[z])[0] / exact - 1.0).abs() < 1e-10, "{shape} {z}");
            }
        }
    }

    #[test]
    fn claim_sizes_are_like_those_of_rand_distr() {
        use rand::{RngExt, SeedableRng};
        use rand_distr::{Gamma, LogNormal, Normal, Pareto};

        use crate::random::{LANES, Purpose, Streams};
        fn peer(distribution: impl rand::distr::Distribution<f64>) -> Vec<f64> {
            let random = rand::rngs::Xoshiro256PlusPlus::seed_from_u64(3);
            random.sample_iter(distribution).take(1500 * LANES).collect()
        }
        // All have a mean of 1.5 and a variance of 0.75.
        let (mean, sd) = (1.5, 0.75f64.sqrt());
        for (distribution, peer) in [
            (Distribution::Normal, peer(Normal::new(mean, sd).unwrap())),
            (Distribution::Lognormal, peer(LogNormal::from_mean_cv(mean, sd / mean).unwrap())),
            (Distribution::Gamma, peer(Gamma::new(3.0, 0.5).unwrap())),
            (Distribution::Pareto, peer(Pareto::new(1.0, 3.0).unwrap())),
        ] {
            let (severity, mut streams) = (
                Severity::new(distribution, mean, sd),
                Streams::<LANES>::new(3, Purpose::Claims, 0),
            );
            let own = (0..1500).flat_map(|_| severity.sizes(&streams.normals()[0])).collect();
            assert!(crate::stats::are_alike(own, peer), "{distribution:?}");
        }
    }
}
