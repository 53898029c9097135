//! The over-dispersed Poisson model of a triangle's increments, which the bootstrap resamples
//! (England and Verrall 1999, 2002).

use std::collections::BTreeSet;

use super::Needs;
use super::development::{LatestAmount, Overrides, Pattern, Rules};
use crate::triangle::{Axes, Triangle};

/// A fitted increment below this share of the largest amount is zero, and has no residual.
pub const NEGLIGIBLE: f64 = 1e-9;

/// What was added since an origin's previous known cell. After missing history that spans several ages.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Observation {
    pub origin: usize,
    pub column: usize,
    pub fitted: f64,
    /// Pearson's, unadjusted; `None` where nothing was fitted, or the link to it is excluded.
    pub residual: Option<f64>,
    /// Whether it ends a link that counts in the factor from the column before.
    pub ends_link: bool,
}

/// The fitted model.
#[derive(Clone, Debug, PartialEq)]
pub struct PoissonModel {
    /// Volume-weighted over all periods, less the excluded links, with the selected tail.
    pub pattern: Pattern,
    /// Origin by origin, and by age within each.
    pub observations: Vec<Observation>,
    pub standings: Vec<Option<LatestAmount>>,
    pub parameters: usize,
    /// The variance of an increment over its mean.
    pub dispersion: f64,
    /// The residuals to draw from, scaled up for the parameters that were fitted.
    pub pool: Vec<f64>,
}

impl PoissonModel {
    /// Fits the model. With too few cells to leave a degree of freedom, the pool is empty.
    pub fn fit(
        triangle: &Triangle,
        axes: &Axes,
        excluded: &BTreeSet<(usize, usize)>,
        tail: f64,
    ) -> Self {
        let overrides =
            Overrides { excluded: excluded.clone(), tail: Some(tail), ..Overrides::default() };
        let pattern = Pattern::select(triangle, axes, &Rules::default(), &overrides);
        let (to_ultimate, ultimates) = (pattern.to_ultimate(), pattern.ultimates(triangle, axes));
        let standings: Vec<_> =
            (0..ultimates.len()).map(|origin| LatestAmount::find(triangle, axes, origin)).collect();
        let smallest = NEGLIGIBLE * triangle.cells().map(|cell| cell.2.abs()).fold(0.0, f64::max);

        let mut observations: Vec<Observation> = Vec::new();
        let (mut actual_before, mut fitted_before) = (0.0, 0.0);
        for (origin, column, amount) in triangle.cells() {
            let previous =
                observations.last().filter(|last| last.origin == origin).map(|last| last.column);
            if previous.is_none() {
                (actual_before, fitted_before) = (0.0, 0.0);
            }
            let is_latest = standings[origin].is_some_and(|standing| standing.column == column);
            let fitted_to_date = if is_latest {
                amount
            } else {
                ultimates[origin].unwrap_or(0.0) / to_ultimate[column]
            };
            let (actual, fitted) = (amount - actual_before, fitted_to_date - fitted_before);
            let is_excluded =
                previous.is_some_and(|previous| excluded.contains(&(origin, previous)));
            observations.push(Observation {
                origin,
                column,
                fitted,
                residual: (fitted.abs() > smallest && !is_excluded)
                    .then(|| (actual - fitted) / fitted.abs().sqrt()),
                ends_link: previous.is_some_and(|previous| previous + 1 == column)
                    && column < axes.columns_reached(origin)
                    && !is_excluded,
            });
            (actual_before, fitted_before) = (amount, fitted_to_date);
        }

        let with_residual =
            || observations.iter().filter(|observation| observation.residual.is_some());
        let distinct = |key: fn(&Observation) -> usize| {
            with_residual().map(key).collect::<BTreeSet<_>>().len()
        };
        let (count, parameters) = (
            with_residual().count(),
            (distinct(|o| o.origin) + distinct(|o| o.column)).saturating_sub(1),
        );
        let freedom = count.saturating_sub(parameters) as f64;
        let residuals = observations
            .iter()
            .filter_map(|observation| observation.residual)
            .filter(|_| freedom > 0.0);
        let dispersion = residuals.clone().map(|residual| residual * residual / freedom).sum();
        let pool = residuals.map(|residual| residual * (count as f64 / freedom).sqrt()).collect();
        Self { pattern, observations, standings, parameters, dispersion, pool }
    }

    /// Succeeds where there are residuals to draw from.
    pub fn require_residuals(&self) -> Result<(), Needs> {
        if self.pool.is_empty() {
            Err("more cells with payments than the chain ladder has parameters")
        } else {
            Ok(())
        }
    }
}
