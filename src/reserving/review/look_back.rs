//! Runs a review's selections again at earlier valuations.

use super::results::{Assumptions, Review};
use crate::reserving::development::{Overrides, Pattern};
use crate::reserving::hindsight::{HindsightEstimate, as_old_today, followed};
use crate::reserving::methods::{self, Method};
use crate::reserving::selection::{self, Estimates};

/// The furthest that the triangle is cut back, in diagonals.
const MOST_CUTS: u32 = 5;
const FEWEST_ORIGINS: usize = 3;

/// Looks back one diagonal at a time.
///
/// Ages that an earlier triangle had not reached take today's factors and tail. Weights go by age,
/// and count only the methods that need nothing but amounts and premium.
pub fn look_back(review: &Review, assumptions: &Assumptions) -> Vec<HindsightEstimate> {
    let now = &review.experience;
    let Ok(step) = now.axes.even_step() else { return Vec::new() };
    let look = |months: u32| {
        let then =
            Some(now.cut_back(months)).filter(|then| then.axes.origins.len() >= FEWEST_ORIGINS)?;
        let (mut estimates, mut patterns) = (Estimates::new(), Vec::new());
        for (measure, triangle) in then.amounts() {
            let (today, chosen) = (&review.developed[&measure].pattern, review.overrides(measure));
            let mut overrides = Overrides { tail: Some(today.tail), ..chosen.clone() };
            let unreached = today
                .factors
                .iter()
                .enumerate()
                .filter(|(column, _)| triangle.pairs(&then.axes, *column).next().is_none());
            overrides.factors.extend(unreached.map(|(column, factor)| (column, *factor)));
            let pattern = Pattern::select(triangle, &then.axes, &assumptions.rules, &overrides);
            let standard = methods::standard(&then, triangle, &pattern, &assumptions.expectation);
            estimates.extend(
                standard.into_iter().map(|(method, ultimates)| (method.on(measure), ultimates)),
            );
            patterns.push(pattern);
        }
        let ((base, paid), origins) = (then.base()?, then.axes.origins.len());
        let weight = |basis, origin| review.weight(basis, as_old_today(origin, &then, now));
        let ultimates = selection::weigh(&estimates, Method::ChainLadder.on(base), origins, weight);
        let paid_then = paid.latest_total();
        let (mut expected_next, mut actual_next) = (0.0, 0.0);
        for (origin, column) in followed(&then, now) {
            expected_next += paid.get(origin, column)? * (patterns[0].factors[column] - 1.0);
            actual_next += now.get(base)?.increment(origin, column + 1)?;
        }
        let needed = review.ultimates[..origins].iter().sum::<f64>() - paid_then;
        Some(HindsightEstimate {
            months,
            reserve: ultimates.iter().sum::<f64>() - paid_then,
            needed,
            expected_next,
            actual_next,
        })
    };
    (1..=MOST_CUTS).map_while(|cuts| look(cuts * step)).collect()
}
