//! Signs that a segment's data has a slip or a gap, whatever the methods make of it.

use super::cautions::some_of;
use crate::reserving::review::Review;

/// Recoveries can put paid a little above reported, but not by this factor.
const OVERPAID: f64 = 1.25;
/// No book's loss ratio lies outside these.
const LOSS_RATIOS: std::ops::Range<f64> = 0.01..10.0;

/// A sentence for each sign, the weightiest first.
pub fn of(review: &Review) -> Vec<String> {
    let (experience, paid) = (&review.experience, review.base_triangle().diagonal());
    let those = |test: &dyn Fn(usize) -> bool| {
        let origins = experience.axes.origins.iter().enumerate().filter(|(i, _)| test(*i));
        let labels: Vec<String> = origins.map(|(_, origin)| origin.label.clone()).collect();
        (!labels.is_empty()).then(|| some_of(&labels))
    };
    let mut texts = Vec::new();
    let reported = experience.reported_beside_paid();
    if let Some(reported) = reported.and_then(|measure| experience.get(measure))
        && let Some(origins) = those(&|i| {
            reported.latest(i).is_some_and(|(_, amount)| paid[i] > OVERPAID * amount.abs())
        })
    {
        texts.push(format!("far more is paid than reported for {origins}; check the latest figures there, and that both triangles are in the same units"));
    }
    let priced = || {
        experience
            .premium
            .iter()
            .zip(&review.ultimates)
            .filter_map(|(premium, ultimate)| Some(((*premium)?, ultimate)))
    };
    if priced().next().is_some() {
        let ratio =
            priced().map(|pair| pair.1).sum::<f64>() / priced().map(|pair| pair.0).sum::<f64>();
        if ratio > 0.0 && !LOSS_RATIOS.contains(&ratio) {
            texts.push(format!(
                "the loss ratio is {:.1}%; check that premium and losses are in the same units",
                100.0 * ratio
            ));
        }
        if let Some(origins) =
            those(&|i| experience.premium[i].is_none() && review.ultimates[i] > 0.0)
        {
            texts.push(format!(
                "there is no premium for {origins}, so the methods that need it are not used there"
            ));
        }
    }
    for (measure, triangle) in experience.amounts().skip(1) {
        if let Some(origins) = those(&|i| triangle.latest(i).is_none()) {
            texts.push(format!(
                "no {} amount is known for {origins}, so its methods are not used there",
                measure.name().to_lowercase()
            ));
        }
    }
    if experience.carried().is_some() && reported.is_none() {
        texts.push("incurred includes IBNR and there is no triangle of bulk and IBNR reserves (Part 4 of Schedule P), so case reserves are not known".into());
    }
    texts
}
