//! Signs that a segment's data has a slip or a gap, whatever the methods make of it.

use crate::error::{Code, Note, some_origins};
use crate::reserving::review::Review;

/// Recoveries can put paid a little above reported, but not by this factor.
const OVERPAID: f64 = 1.25;
/// No book's loss ratio lies outside these.
const LOSS_RATIOS: std::ops::Range<f64> = 0.01..10.0;

/// A notice for each sign, the weightiest first. `place` is where the segment stands.
pub fn data_warnings(review: &Review, place: &str) -> Vec<Note> {
    let (experience, paid) = (&review.experience, review.base_triangle().diagonal());
    let those = |test: &dyn Fn(usize) -> bool| some_origins(experience.axes.labels(), test);
    let mut notes = Vec::new();
    let mut say = |code, message: String| notes.push(Note::new(code, place, message));
    let reported = experience.reported_beside_paid();
    if let Some(reported) = reported.and_then(|measure| experience.get(measure))
        && let Some(origins) = those(&|i| {
            reported.latest(i).is_some_and(|(_, amount)| paid[i] > OVERPAID * amount.abs())
        })
    {
        say(
            Code::PaidAboveReported,
            format!(
                "far more is paid than reported for {origins}; check the latest figures there, \
                 and that both triangles are in the same units"
            ),
        );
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
            say(
                Code::LossRatioImplausible,
                format!(
                    "the loss ratio is {:.1}%; check that premium and losses are in the same units",
                    100.0 * ratio
                ),
            );
        }
        if let Some(origins) =
            those(&|i| experience.premium[i].is_none() && review.ultimates[i] > 0.0)
        {
            say(
                Code::MethodLacksData,
                format!(
                    "there is no premium for {origins}, so the methods that need it are not used \
                     there"
                ),
            );
        }
    }
    for (measure, triangle) in experience.amounts().skip(1) {
        if let Some(origins) = those(&|i| triangle.latest(i).is_none()) {
            say(
                Code::MethodLacksData,
                format!(
                    "no {} amount is known for {origins}, so its methods are not used there",
                    measure.name().to_lowercase()
                ),
            );
        }
    }
    if experience.carried().is_some() && reported.is_none() {
        say(
            Code::MethodLacksData,
            "incurred includes IBNR and there is no triangle of bulk and IBNR reserves (Part 4 of \
             Schedule P), so case reserves are not known"
                .into(),
        );
    }
    notes
}
