//! The calibrated range: the selected estimate with an error whose size and shape were fitted to
//! real outcomes. `docs/ranges.md` gives the back-test.

use crate::maths::student;
use crate::stats::Stats;

/// The fitted constants.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Calibration {
    /// The weights, in the scale, of Mack's standard error, the estimate, and the gap between paid and reported.
    pub mack: f64,
    pub model: f64,
    pub gap: f64,
    /// Where the middle of the range lies, in scales from the estimate.
    pub shift: f64,
    /// What the scale is multiplied by where there is no second triangle to compare with.
    pub alone: f64,
    /// Of Student's t.
    pub degrees: u32,
}

/// What a reserve's error depends on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Evidence {
    pub estimate: f64,
    pub mack: f64,
    /// Between the paid and the reported chain ladder, where there are both.
    pub gap: Option<f64>,
    /// The root mean square of what simulated inflation does to the estimate.
    pub inflation: f64,
}

impl Calibration {
    /// The scale of a reserve's own error, without inflation.
    pub fn own_scale(&self, evidence: &Evidence) -> f64 {
        let parts = [
            self.mack * evidence.mack,
            self.model * evidence.estimate,
            self.gap * evidence.gap.unwrap_or(0.0),
        ];
        parts.iter().map(|part| part * part).sum::<f64>().sqrt()
            * if evidence.gap.is_some() { 1.0 } else { self.alone }
    }

    /// A reserve's range.
    pub fn range(&self, evidence: &Evidence) -> Calibrated {
        self.around(evidence.estimate, libm::hypot(self.own_scale(evidence), evidence.inflation))
    }

    /// The range of a sum of reserves, whose own errors have one correlation and whose inflation is shared.
    pub fn total(&self, parts: &[Evidence], correlation: f64, inflation: f64) -> Calibrated {
        let scales = || parts.iter().map(|part| self.own_scale(part));
        let (sum, squares) =
            (scales().sum::<f64>(), scales().map(|scale| scale * scale).sum::<f64>());
        let variance =
            (1.0 - correlation) * squares + correlation * sum * sum + inflation * inflation;
        self.around(parts.iter().map(|part| part.estimate).sum(), variance.sqrt())
    }

    fn around(&self, estimate: f64, scale: f64) -> Calibrated {
        Calibrated { estimate, scale, shift: self.shift, degrees: self.degrees }
    }
}

/// A calibrated range. Errors above the estimate add to it. Those below shrink it in proportion,
/// so that a positive reserve stays positive, and yet the mean and variance are finite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Calibrated {
    pub estimate: f64,
    pub scale: f64,
    pub shift: f64,
    pub degrees: u32,
}

/// Student's t at the levels that [`Calibrated::stats`] needs.
pub struct Grid {
    even: Vec<f64>,
    named: [f64; 6],
}

impl Grid {
    const POINTS: u32 = 2000;

    /// For a number of degrees of freedom.
    pub fn new(degrees: u32) -> Self {
        let even = (0..Self::POINTS)
            .map(|i| student::quantile((f64::from(i) + 0.5) / f64::from(Self::POINTS), degrees));
        Self {
            even: even.collect(),
            named: [0.05, 0.25, 0.5, 0.75, 0.95, 0.995]
                .map(|level| student::quantile(level, degrees)),
        }
    }
}

impl Calibrated {
    /// The amount at a value of Student's t.
    pub fn at(&self, t: f64) -> f64 {
        let error = self.scale * (self.shift + t);
        if error < 0.0 && self.estimate > 0.0 {
            self.estimate * libm::exp(error / self.estimate)
        } else {
            self.estimate + error
        }
    }

    /// The value of Student's t at an amount, and how fast it grows with the amount.
    fn standardised(&self, amount: f64) -> (f64, f64) {
        let (error, slope) = match amount < self.estimate && self.estimate > 0.0 {
            true if amount <= 0.0 => (f64::NEG_INFINITY, 0.0),
            true => (self.estimate * libm::log(amount / self.estimate), self.estimate / amount),
            false => (amount - self.estimate, 1.0),
        };
        (error / self.scale - self.shift, slope / self.scale)
    }

    /// The probability that the reserve proves to be at most this amount.
    pub fn probability(&self, amount: f64) -> f64 {
        if self.scale > 0.0 {
            student::cdf(self.standardised(amount).0, self.degrees)
        } else {
            f64::from(amount >= self.estimate)
        }
    }

    /// The density at an amount.
    pub fn density(&self, amount: f64) -> f64 {
        let (t, slope) = self.standardised(amount);
        student::density(t, self.degrees) * slope
    }

    /// Exact percentiles. The mean, SD and extremes are those of 2,000 evenly spaced ones.
    pub fn stats(&self, grid: &Grid) -> Option<Stats> {
        let even: Vec<f64> = grid.even.iter().map(|t| self.at(*t)).collect();
        let [p5, p25, p50, p75, p95, p99_5] = grid.named.map(|t| self.at(t));
        let (mean, sd) = (crate::stats::mean(&even), crate::stats::standard_deviation(&even));
        sd.is_finite().then_some(Stats {
            mean,
            sd,
            min: *even.first()?,
            max: *even.last()?,
            p5,
            p25,
            p50,
            p75,
            p95,
            p99_5,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_probability_inverts_the_amount_and_the_density_is_its_slope() {
        for estimate in [100.0, -30.0] {
            let range = Calibrated { estimate, scale: 20.0, shift: -0.1, degrees: 4 };
            for level in [0.01, 0.3, 0.5, 0.95] {
                let amount = range.at(student::quantile(level, 4));
                assert!((range.probability(amount) - level).abs() < 1e-12);
                let slope =
                    (range.probability(amount + 1e-5) - range.probability(amount - 1e-5)) / 2e-5;
                assert!((range.density(amount) / slope - 1.0).abs() < 1e-6);
            }
        }
    }
}
