//! From premium and losses by year to the indicated rate change. Times are in years, as in 2024.5.

use super::fitted_trend;

/// One year of experience.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Year {
    pub start: f64,
    pub premium: f64,
    pub losses: f64,
    /// Each is known for every year or for none.
    pub exposure: Option<f64>,
    pub claims: Option<f64>,
    pub weight: Option<f64>,
}

/// What premium has to cover besides losses, as shares of today's premium.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Expenses {
    pub fixed: f64,
    /// With profit.
    pub variable: f64,
    /// What fixed expenses will have grown by, as a factor.
    pub fixed_trend: f64,
}

/// The terms of an indication. What is `None` is worked out from the experience.
#[derive(Clone, Debug, PartialEq)]
pub struct Terms {
    pub expenses: Expenses,
    /// When each past change took effect, in order, and its size.
    pub rate_changes: Vec<(f64, f64)>,
    pub policy_term: f64,
    pub effective: f64,
    pub years_in_effect: f64,
    /// How many of the latest years count, where they have no weights.
    pub latest_years: usize,
    pub frequency_trend: Option<f64>,
    pub severity_trend: Option<f64>,
    pub pure_premium_trend: Option<f64>,
    pub ulae_ratio: f64,
    pub loss_ratio: Option<f64>,
    pub credibility: Option<f64>,
    pub full_credibility_claims: f64,
    pub complement: f64,
}

/// The indication.
#[derive(Clone, Debug, PartialEq)]
pub struct Indication {
    pub on_level_factors: Vec<f64>,
    pub trend: f64,
    /// At current rates and future costs, with ULAE.
    pub loss_ratio: f64,
    /// By the four formulas of [`Expenses::changes`]. The last is selected.
    pub changes: [f64; 4],
    /// Fixed expenses as a share of the indicated premium.
    pub fixed_share: f64,
    pub credibility: f64,
    pub weighted_change: f64,
    /// Per unit of exposure, where that is known.
    pub rate: Option<f64>,
}

impl Expenses {
    /// The indicated change with: all expenses variable; fixed ones unchanged; fixed ones trended but
    /// not loaded for variable ones; and fixed ones trended and loaded, which is the right one.
    pub fn changes(&self, loss_ratio: f64) -> [f64; 4] {
        let (Self { fixed, variable, fixed_trend }, l) = (*self, loss_ratio);
        [
            l / (1.0 - fixed - variable) - 1.0,
            (l + fixed) / (1.0 - variable) - 1.0,
            l / (1.0 - variable) + fixed * fixed_trend - 1.0,
            (l + fixed * fixed_trend) / (1.0 - variable) - 1.0,
        ]
    }
}

/// Today's rate level over the average at which a year's premium was earned: the parallelogram method.
pub fn on_level_factor(start: f64, rate_changes: &[(f64, f64)], term: f64) -> f64 {
    // What evenly written policies have earned, some years after the first was written.
    let earned = |years: f64| {
        (years.max(0.0) * years.max(0.0) - (years - term).max(0.0) * (years - term).max(0.0))
            / (2.0 * term)
    };
    let (mut level, mut average) = (1.0, 1.0);
    for (time, change) in rate_changes {
        average += level * change * (earned(start + 1.0 - time) - earned(start - time));
        level *= 1.0 + change;
    }
    level / average
}

impl Indication {
    /// With no years, `terms` must give the loss ratio.
    pub fn from_experience(years: &[Year], terms: &Terms) -> Self {
        let on_level_factors: Vec<f64> = years
            .iter()
            .map(|year| on_level_factor(year.start, &terms.rate_changes, terms.policy_term))
            .collect();
        let premium: Vec<f64> = years
            .iter()
            .zip(&on_level_factors)
            .map(|(year, factor)| year.premium * factor)
            .collect();
        let starts: Vec<f64> = years.iter().map(|year| year.start).collect();
        // Without exposure, premium at current rates measures the volume.
        let volume = |i: usize| years[i].exposure.unwrap_or(premium[i]);
        let fit = |value: &dyn Fn(usize) -> Option<f64>| {
            fitted_trend(&starts, &(0..years.len()).map(value).collect::<Option<Vec<_>>>()?)
        };
        let frequency =
            terms.frequency_trend.or_else(|| fit(&|i| Some(years[i].claims? / volume(i))));
        let severity =
            terms.severity_trend.or_else(|| fit(&|i| Some(years[i].losses / years[i].claims?)));
        let trend = terms.pure_premium_trend.unwrap_or_else(|| match (frequency, severity) {
            (None, None) => fit(&|i| Some(years[i].losses / volume(i))).unwrap_or(0.0),
            _ => (1.0 + frequency.unwrap_or(0.0)) * (1.0 + severity.unwrap_or(0.0)) - 1.0,
        });

        let future = terms.effective + (terms.years_in_effect + terms.policy_term) / 2.0;
        let weight = |i: usize| {
            years[i].weight.unwrap_or(if i + terms.latest_years >= years.len() {
                premium[i]
            } else {
                0.0
            })
        };
        let weighted = |value: &dyn Fn(usize) -> f64| {
            (0..years.len()).map(|i| weight(i) * value(i)).sum::<f64>()
                / (0..years.len()).map(weight).sum::<f64>()
        };
        let trended = |i: usize| years[i].losses * libm::pow(1.0 + trend, future - starts[i] - 0.5);
        let loss_ratio = terms
            .loss_ratio
            .unwrap_or_else(|| weighted(&|i| trended(i) / premium[i]) * (1.0 + terms.ulae_ratio));
        let changes = terms.expenses.changes(loss_ratio);

        let claims = (0..years.len())
            .filter(|&i| weight(i) > 0.0)
            .map(|i| years[i].claims)
            .sum::<Option<f64>>()
            .filter(|_| !years.is_empty());
        let credibility =
            terms
                .credibility
                .unwrap_or(claims.map_or(1.0, |claims| {
                    (claims / terms.full_credibility_claims).sqrt().min(1.0)
                }));
        let has_exposure = years.first().is_some_and(|year| year.exposure.is_some());
        Self {
            trend,
            loss_ratio,
            changes,
            fixed_share: terms.expenses.fixed * terms.expenses.fixed_trend
                / (1.0 + changes[3]).max(1e-9),
            credibility,
            weighted_change: credibility * changes[3] + (1.0 - credibility) * terms.complement,
            rate: has_exposure.then(|| weighted(&|i| premium[i] / volume(i)) * (1.0 + changes[3])),
            on_level_factors,
        }
    }
}
