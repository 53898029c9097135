//! Paid losses restated to the latest rate of settlement (Berquist and Sherman 1977).

use std::ops::Range;

use super::adequacy::newest_in;
use crate::reserving::Ultimates;
use crate::stats::standard_deviation;
use crate::triangle::{Axes, Triangle};

/// How many intervals the curve may be extended beyond an origin's own points.
pub const FURTHEST: f64 = 2.0;

/// The latest run of an origin's columns in which both paid amounts and closed counts are known.
pub fn known_run(paid: &Triangle, closed: &Triangle, origin: usize) -> Range<usize> {
    let end = paid.latest(origin).map_or(0, |(column, _)| column + 1);
    let is_known =
        |column: &usize| paid.get(origin, *column).and(closed.get(origin, *column)).is_some();
    end - (0..end).rev().take_while(is_known).count()..end
}

/// Closed counts as a share of each origin's ultimate count.
pub fn disposal_ratios(closed: &Triangle, ultimate_counts: &Ultimates) -> Triangle {
    closed.map(|origin, _, count| {
        Some(count / ultimate_counts[origin].filter(|ultimate| *ultimate > 0.0)?)
    })
}

/// The closed counts that each earlier cell would have had at the latest disposal ratios.
pub fn restated_counts(
    paid: &Triangle,
    closed: &Triangle,
    ultimate_counts: &Ultimates,
) -> Triangle {
    let ratios = disposal_ratios(closed, ultimate_counts);
    let runs: Vec<_> = (0..paid.rows.len()).map(|origin| known_run(paid, closed, origin)).collect();
    ratios.map(|origin, column, _| {
        let is_earlier = runs[origin].contains(&column) && runs[origin].contains(&(column + 1));
        Some(
            ratios.get(newest_in(&ratios, column).filter(|_| is_earlier)?, column)?
                * ultimate_counts[origin]?,
        )
    })
}

/// Paid amounts at the restated counts, on an exponential curve between each origin's neighbouring ages.
pub fn restate(paid: &Triangle, closed: &Triangle, ultimate_counts: &Ultimates) -> Triangle {
    let targets = restated_counts(paid, closed, ultimate_counts);
    paid.map(|origin, column, amount| {
        let restated = || {
            let (target, run) = (targets.get(origin, column)?, known_run(paid, closed, origin));
            // The margin keeps a count that equals its target from falling on either side by rounding.
            let below =
                run.clone().filter(|&at| closed.get(origin, at) < Some(target - 1e-6)).count();
            let first = run.start + below.clamp(1, run.len() - 1) - 1;
            let ends = |triangle: &Triangle| {
                triangle.get(origin, first).zip(triangle.get(origin, first + 1))
            };
            let (counts, amounts) = (ends(closed)?, ends(paid)?);
            let way =
                ((target - counts.0) / (counts.1 - counts.0)).clamp(-FURTHEST, 1.0 + FURTHEST);
            (counts.1 > counts.0 && amounts.0 > 0.0 && amounts.1 > 0.0)
                .then(|| amounts.0 * libm::pow(amounts.1 / amounts.0, way))
        };
        Some(restated().unwrap_or(amount))
    })
}

/// The standard deviations of each age's link ratios, added up.
pub fn instability(triangle: &Triangle, axes: &Axes) -> f64 {
    let spread = |column| {
        let ratios: Vec<f64> = triangle
            .pairs(axes, column)
            .filter(|pair| pair.1 != 0.0)
            .map(|(_, from, to)| to / from)
            .collect();
        if ratios.len() > 1 { standard_deviation(&ratios) } else { 0.0 }
    };
    (0..axes.ages.len() - 1).map(spread).sum()
}
