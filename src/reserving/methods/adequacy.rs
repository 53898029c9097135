//! Reported losses restated to today's level of case reserve adequacy.

use crate::stats::Line;
use crate::triangle::{Axes, Triangle};

/// The yearly trend down the columns of a triangle of averages.
///
/// Each column with three or more positive averages gives an exponential fit, and the fits are
/// weighted by their degrees of freedom.
pub fn trend(averages: &Triangle, axes: &Axes) -> Option<f64> {
    let (mut slopes, mut weights) = (0.0, 0.0);
    for column in 0..axes.ages.len() {
        let point = |origin| {
            averages
                .get(origin, column)
                .filter(|x| *x > 0.0)
                .map(|x| (axes.years(origin), libm::log(x)))
        };
        let (years, logs): (Vec<_>, Vec<_>) = (0..axes.origins.len()).filter_map(point).unzip();
        if let Some(line) = Line::fit(&years, &logs).filter(|_| years.len() >= 3) {
            slopes += line.slope * (years.len() - 2) as f64;
            weights += (years.len() - 2) as f64;
        }
    }
    (weights > 0.0).then(|| libm::expm1(slopes / weights))
}

/// The newest origin that has a cell in a column.
pub fn newest_in(triangle: &Triangle, column: usize) -> Option<usize> {
    (0..triangle.rows.len()).rfind(|&origin| triangle.get(origin, column).is_some())
}

/// Berquist and Sherman (1977): each column's latest average open reserve, detrended at the severity trend.
pub fn berquist_sherman(
    paid: &Triangle,
    case: &Triangle,
    open: &Triangle,
    axes: &Axes,
    severity_trend: f64,
) -> Triangle {
    let averages = case.per(open);
    let newest: Vec<_> = (0..axes.ages.len()).map(|column| newest_in(case, column)).collect();
    case.map(|origin, column, reserve| {
        let restated = || {
            let newest = newest[column]?;
            let detrended = averages.get(newest, column)?
                / libm::pow(1.0 + severity_trend, axes.years(newest) - axes.years(origin));
            Some(detrended * open.get(origin, column)?)
        };
        // With no open claim on the latest diagonal, there is no average to restate to.
        Some(paid.get(origin, column)? + restated().unwrap_or(reserve))
    })
}

/// Rosenberg and Halpert: each earlier reserve keeps its own level, raised by the yearly strengthening since.
pub fn rosenberg_halpert(
    paid: &Triangle,
    case: &Triangle,
    axes: &Axes,
    observed_trend: f64,
    severity_trend: f64,
) -> Triangle {
    let strengthening = (1.0 + observed_trend) / (1.0 + severity_trend);
    case.map(|origin, column, reserve| {
        let years = f64::from(axes.age_now(origin).saturating_sub(axes.ages[column])) / 12.0;
        Some(paid.get(origin, column)? + reserve * libm::pow(strengthening, years))
    })
}
