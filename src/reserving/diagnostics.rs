//! Tests of the chain ladder's assumptions.

use std::ops::Range;

use super::development::{Link, Overrides, Rules, kept_links};
use crate::maths::student;
use crate::stats::{self, Line};
use crate::triangle::{Axes, Triangle};

/// The two-sided significance level of the trend test.
pub const TREND_LEVEL: f64 = 0.05;
/// The fewest ratios in which a trend is looked for.
pub const FEWEST_FOR_TREND: usize = 4;
/// Ratios that differ by less than this are equal but for rounding.
pub const RATIO_NOISE: f64 = 1e-9;

/// For each age whose link ratios trend from origin to origin, the ratio that the trend gives next.
pub fn trended_ratios(
    triangle: &Triangle,
    axes: &Axes,
    rules: &Rules,
    overrides: &Overrides,
) -> Vec<Option<f64>> {
    let next_ratio = |column: usize| {
        let links = kept_links(triangle, axes, column, rules, overrides);
        let (x, y): (Vec<f64>, Vec<f64>) =
            links.iter().filter_map(|link| Some((link.origin as f64, Link::ratio(link)?))).unzip();
        let range = y.iter().copied().reduce(f64::max)? - y.iter().copied().reduce(f64::min)?;
        let line =
            Line::fit(&x, &y).filter(|_| y.len() >= FEWEST_FOR_TREND && range > RATIO_NOISE)?;
        let error =
            line.residual_sd? / (stats::standard_deviation(&x) * ((x.len() - 1) as f64).sqrt());
        let is_significant =
            student::cdf(line.slope.abs() / error, x.len() as u32 - 2) > 1.0 - TREND_LEVEL / 2.0;
        let next = triangle.pairs(axes, column).next_back()?.0 + 1;
        is_significant.then_some(line.intercept + line.slope * next as f64)
    };
    (0..axes.ages.len() - 1).map(next_ratio).collect()
}

/// The link ratios that are defined, each in the column that it starts from.
pub fn link_ratios(triangle: &Triangle, axes: &Axes) -> Triangle {
    triangle.map(|origin, column, from| {
        Some(
            triangle
                .get(origin, column + 1)
                .filter(|_| column + 1 < axes.columns_reached(origin))?
                / from,
        )
    })
}

/// A test statistic, with its mean and variance if the chain ladder's assumptions hold.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Test {
    pub statistic: f64,
    pub mean: f64,
    pub variance: f64,
}

impl Test {
    /// How many standard deviations from its mean a statistic must be to count: the 5% level.
    pub const CRITICAL: f64 = 1.96;

    /// Whether the assumption is rejected.
    pub fn is_significant(&self) -> bool {
        (self.statistic - self.mean).abs() > Self::CRITICAL * self.variance.sqrt()
    }
}

/// Mack's (1994) test for calendar-year effects: do diagonals hold mostly large or mostly small ratios?
pub fn calendar_year_test(ratios: &Triangle, axes: &Axes) -> Option<Test> {
    axes.require_square().ok()?;
    let mut diagonals = vec![[0u32; 2]; axes.origins.len() + axes.ages.len()];
    for column in 0..axes.ages.len() {
        let cells: Vec<(usize, f64)> = (0..axes.origins.len())
            .filter_map(|origin| Some((origin, ratios.get(origin, column)?)))
            .collect();
        let [median] =
            stats::percentiles(&mut cells.iter().map(|cell| cell.1).collect::<Vec<_>>(), [0.5]);
        for (origin, ratio) in
            cells.into_iter().filter(|(_, ratio)| (ratio - median).abs() > RATIO_NOISE)
        {
            diagonals[origin + column][usize::from(ratio > median)] += 1;
        }
    }
    let mut test = Test::default();
    for [small, large] in diagonals.into_iter().filter(|counts| counts[0] + counts[1] > 1) {
        let n = f64::from(small + large);
        let middle =
            stats::combinations(small + large - 1, (small + large - 1) / 2) / libm::pow(2.0, n);
        let mean = n / 2.0 - middle * n;
        test.statistic += f64::from(small.min(large));
        test.mean += mean;
        test.variance += n * (n - 1.0) / 4.0 - middle * n * (n - 1.0) + mean - mean * mean;
    }
    (test.variance > 0.0).then_some(test)
}

/// The latest run of origins that have a link ratio both in a column and in the one before.
pub fn shared_origins(ratios: &Triangle, column: usize) -> Range<usize> {
    let has_both =
        |origin: &usize| ratios.get(*origin, column).and(ratios.get(*origin, column - 1)).is_some();
    let end = (0..ratios.rows.len()).rfind(has_both).map_or(0, |last| last + 1);
    end - (0..end).rev().take_while(has_both).count()..end
}

/// Mack's (1994) test for correlation between neighbouring factors, by Spearman's ranks.
pub fn correlation_test(ratios: &Triangle, axes: &Axes) -> Option<Test> {
    let (mut total, mut weights) = (0.0, 0.0);
    for column in 1..axes.ages.len() {
        let origins = shared_origins(ratios, column);
        if origins.len() < 2 {
            continue;
        }
        let values = |column| {
            origins.clone().filter_map(|origin| ratios.get(origin, column)).collect::<Vec<_>>()
        };
        let (before, after, n) = (values(column - 1), values(column), origins.len() as f64);
        let gaps = before
            .iter()
            .zip(&after)
            .map(|(a, b)| stats::rank(*a, &before) - stats::rank(*b, &after));
        total += (n - 1.0) * (1.0 - 6.0 * gaps.map(|gap| gap * gap).sum::<f64>() / (n * n * n - n));
        weights += n - 1.0;
    }
    (weights > 0.0).then(|| Test { statistic: total / weights, mean: 0.0, variance: 1.0 / weights })
}
