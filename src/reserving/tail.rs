//! Development beyond the last age.

use crate::stats::Line;
use crate::triangle::Axes;

/// Only factors above this enter a curve's fit.
pub const SMALLEST_FITTED: f64 = 1.00001;
/// How many periods a curve is extended.
pub const PERIODS: usize = 100;
/// A curve that gives more than this has not converged.
pub const LARGEST: f64 = 100.0;

/// How the tail factor is found.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Tail {
    #[default]
    None,
    /// ln(f − 1) falls in a straight line with age.
    Exponential,
    /// ln(f − 1) falls in a straight line with the logarithm of age (Sherman 1984).
    InversePower,
    /// The last factor once more.
    Bondy,
    Given(f64),
}

impl Tail {
    /// The factor; `None` where a curve cannot be fitted or does not fall.
    pub fn factor(self, factors: &[f64], axes: &Axes) -> Option<f64> {
        match self {
            Self::None => Some(1.0),
            Self::Given(tail) => Some(tail),
            Self::Bondy => factors.last().copied(),
            Self::Exponential => extend(factors, axes, |periods| periods),
            Self::InversePower => extend(factors, axes, libm::log),
        }
    }
}

fn extend(factors: &[f64], axes: &Axes, scale: fn(f64) -> f64) -> Option<f64> {
    let periods = |age: &u32| f64::from(*age) / f64::from(axes.last_step());
    let fitted = axes.ages.iter().zip(factors).filter(|(_, factor)| **factor > SMALLEST_FITTED);
    let (x, y): (Vec<_>, Vec<_>) =
        fitted.map(|(age, factor)| (scale(periods(age)), libm::log(factor - 1.0))).unzip();
    let line = Line::fit(&x, &y).filter(|line| line.slope < 0.0)?;
    let last = periods(axes.ages.last()?);
    let tail: f64 = (0..PERIODS)
        .map(|n| 1.0 + libm::exp(line.intercept + line.slope * scale(last + n as f64)))
        .product();
    (tail <= LARGEST).then_some(tail)
}
