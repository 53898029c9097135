//! What the same selections would have given at earlier valuations (after Shatoff's Exhibit 2).

use super::development::{Overrides, Pattern};
use super::experience::Experience;
use super::methods::{self, Method};
use super::review::{Assumptions, Review};
use super::selection::{self, Estimates};

/// The furthest that the triangle is cut back, in diagonals.
const MOST_CUTS: u32 = 5;
const FEWEST_ORIGINS: usize = 3;

/// One earlier valuation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Look {
    /// Months before the valuation date.
    pub months: u32,
    /// The reserve that would have been carried.
    pub reserve: f64,
    /// The reserve that was needed for the same origins, as it is estimated today.
    pub needed: f64,
    /// What the base triangle's chain ladder expected to be added in the period that followed.
    pub expected_next: f64,
    /// What was added in it.
    pub actual_next: f64,
}

/// The origins that have the base triangle's cell for the period after an earlier valuation, with
/// the column that they then stood in.
pub fn followed(then: &Experience, now: &Experience) -> Vec<(usize, usize)> {
    let Some(((_, then), (_, now))) = then.base().zip(now.base()) else { return Vec::new() };
    let standing = (0..then.rows.len()).filter_map(|origin| Some((origin, then.latest(origin)?.0)));
    standing.filter(|&(origin, column)| now.get(origin, column + 1).is_some()).collect()
}

/// The origin whose weights an earlier valuation borrows: the one that is as old today.
pub fn as_old_today(origin: usize, then: &Experience, now: &Experience) -> usize {
    origin + now.axes.origins.len() - then.axes.origins.len()
}

/// Looks back one diagonal at a time.
///
/// Ages that an earlier triangle had not reached take today's factors and tail. Weights go by age,
/// and count only the methods that need nothing but amounts and premium.
pub fn look_back(review: &Review, assumptions: &Assumptions) -> Vec<Look> {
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
                standard.into_iter().map(|(method, ultimates)| ((measure, method), ultimates)),
            );
            patterns.push(pattern);
        }
        let ((base, paid), origins) = (then.base()?, then.axes.origins.len());
        let weight = |basis, origin| review.weight(basis, as_old_today(origin, &then, now));
        let ultimates = selection::weigh(&estimates, (base, Method::ChainLadder), origins, weight);
        let paid_then = paid.latest_total();
        let (mut expected_next, mut actual_next) = (0.0, 0.0);
        for (origin, column) in followed(&then, now) {
            expected_next += paid.get(origin, column)? * (patterns[0].factors[column] - 1.0);
            actual_next += now.get(base)?.increment(origin, column + 1)?;
        }
        let needed = review.ultimates[..origins].iter().sum::<f64>() - paid_then;
        Some(Look {
            months,
            reserve: ultimates.iter().sum::<f64>() - paid_then,
            needed,
            expected_next,
            actual_next,
        })
    };
    (1..=MOST_CUTS).map_while(|cuts| look(cuts * step)).collect()
}
