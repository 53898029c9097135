//! Calendar-year paid severity, raw and at a constant mix of claim ages.

use std::collections::BTreeSet;

use super::fitted_trend;

/// Trends, or latest changes, that differ by more than this point to a change of mix.
pub const NOTABLE: f64 = 0.01;

/// The claims of one accident year that were closed in one calendar year.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Closed {
    pub accident_year: i32,
    pub year_paid: i32,
    pub claims: f64,
    pub average_cost: f64,
}

/// Severity in each calendar year that has claims of every age.
#[derive(Clone, Debug, PartialEq)]
pub struct SeverityMix {
    pub years: Vec<i32>,
    pub raw: Vec<f64>,
    /// At the first of those years' mix.
    pub constant_mix: Vec<f64>,
    /// Fitted to the raw and to the constant-mix severities.
    pub trends: [f64; 2],
}

impl SeverityMix {
    /// `None` with fewer than two such years. No accident year and year paid may occur twice.
    pub fn from_closed_claims(rows: &[Closed]) -> Option<Self> {
        let age = |row: &Closed| row.year_paid - row.accident_year;
        let ages = rows.iter().map(age).collect::<BTreeSet<_>>().len();
        let paid_in = |year: i32| rows.iter().filter(move |row| row.year_paid == year);
        let years: Vec<i32> = rows
            .iter()
            .map(|row| row.year_paid)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .filter(|&year| paid_in(year).count() == ages)
            .collect();
        let first: Vec<&Closed> = paid_in(*years.first()?).collect();
        let in_first = |row: &Closed| {
            first.iter().find(|other| age(other) == age(row)).map_or(0.0, |other| other.claims)
        };
        let averages = |weight: &dyn Fn(&Closed) -> f64| -> Vec<f64> {
            years
                .iter()
                .map(|&year| {
                    paid_in(year).map(|row| weight(row) * row.average_cost).sum::<f64>()
                        / paid_in(year).map(weight).sum::<f64>()
                })
                .collect()
        };
        let (raw, constant_mix) = (averages(&|row| row.claims), averages(&in_first));
        let times: Vec<f64> = years.iter().copied().map(f64::from).collect();
        Some(Self {
            trends: [fitted_trend(&times, &raw)?, fitted_trend(&times, &constant_mix)?],
            years,
            raw,
            constant_mix,
        })
    }

    /// Whether the raw severities would mislead about the trend.
    pub fn is_distorted(&self) -> bool {
        let latest_change = |severities: &[f64]| {
            severities[severities.len() - 1] / severities[severities.len() - 2]
        };
        (self.trends[0] - self.trends[1])
            .abs()
            .max((latest_change(&self.raw) - latest_change(&self.constant_mix)).abs())
            > NOTABLE
    }
}
