//! How well estimates and ranges did against outcomes.

use serde::Serialize;

use crate::stats;

/// The interval score charges this many times the distance by which an outcome misses a 90% range.
pub const MISS_PENALTY: f64 = 20.0;

/// One line's range, and the percentile at which the outcome fell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Forecast {
    pub estimate: f64,
    pub low: f64,
    pub high: f64,
    pub percentile: f64,
}

/// A kind of range over all lines.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Score {
    /// The shares of outcomes within, below and above the 90% range.
    pub coverage: f64,
    pub below: f64,
    pub above: f64,
    /// Kolmogorov and Smirnov's distance of the percentiles from uniform.
    pub ks: f64,
    /// The mean of width plus penalty, over the paid chain ladder's reserve.
    pub interval_score: f64,
    pub median_error: f64,
}

/// The median distance of estimates from outcomes, as a share of the outcome.
pub fn median_error(pairs: impl Iterator<Item = (f64, f64)>) -> f64 {
    let mut errors: Vec<f64> = pairs
        .map(|(estimate, outcome)| (estimate - outcome).abs() / outcome.abs().max(1e-9))
        .collect();
    stats::percentiles(&mut errors, [0.5])[0]
}

impl Score {
    /// From each line's forecast, outcome and paid chain ladder reserve.
    pub fn from_forecasts(lines: &[(Forecast, f64, f64)]) -> Self {
        let count = lines.len() as f64;
        let mean = |term: &dyn Fn(&Forecast, f64, f64) -> f64| {
            lines.iter().map(|line| term(&line.0, line.1, line.2)).sum::<f64>() / count
        };
        let (below, above) = (
            mean(&|f, outcome, _| f64::from(outcome < f.low)),
            mean(&|f, outcome, _| f64::from(outcome > f.high)),
        );
        let mut percentiles: Vec<f64> = lines.iter().map(|line| line.0.percentile).collect();
        percentiles.sort_by(f64::total_cmp);
        let gaps = percentiles
            .iter()
            .enumerate()
            .map(|(rank, p)| (p - rank as f64 / count).max((rank + 1) as f64 / count - p));
        Self {
            coverage: 1.0 - below - above,
            below,
            above,
            ks: gaps.fold(0.0, f64::max),
            interval_score: mean(&|f, outcome, reserve| {
                (f.high - f.low + MISS_PENALTY * (f.low - outcome).max(outcome - f.high).max(0.0))
                    / reserve
            }),
            median_error: median_error(lines.iter().map(|line| (line.0.estimate, line.1))),
        }
    }
}
