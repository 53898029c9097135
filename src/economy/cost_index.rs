//! Inflation parameters fitted to a yearly history of general and claim cost inflation.

use crate::stats::Line;

/// Inflation year by year, oldest first.
#[derive(Clone, Debug, PartialEq)]
pub struct History {
    pub years: Vec<f64>,
    pub general: Vec<f64>,
    pub claim_costs: Vec<f64>,
}

/// Mean reversion at yearly steps: the regression of each year's rate on the year before's.
#[derive(Clone, Copy, Debug)]
pub struct MeanReversion {
    pub speed: f64,
    pub mean: f64,
    pub volatility: f64,
}

impl History {
    /// Claim cost inflation regressed on general inflation.
    pub fn regression(&self) -> Option<Line> {
        Line::fit(&self.general, &self.claim_costs)
    }

    /// The slope of the same regression with no intercept.
    pub fn slope_through_origin(&self) -> f64 {
        let products: f64 = self.general.iter().zip(&self.claim_costs).map(|(x, y)| x * y).sum();
        products / self.general.iter().map(|x| x * x).sum::<f64>()
    }

    /// `None` with fewer than four years, or where the history shows no pull towards a mean.
    pub fn mean_reversion(&self) -> Option<MeanReversion> {
        let (_, earlier) = self.general.split_last()?;
        let line = Line::fit(earlier, &self.general[1..]).filter(|line| line.slope < 0.999)?;
        let speed = 1.0 - line.slope;
        Some(MeanReversion { speed, mean: line.intercept / speed, volatility: line.residual_sd? })
    }
}
