//! What a review and its simulation say about the error of its estimate.

use crate::reserving::calibration::Evidence;
use crate::reserving::methods::Method;
use crate::reserving::review::Review;
use crate::simulation::two_factor::Values;
use crate::triangle::Measure;

/// What a review says about its error, for all that is unpaid and for the part within the triangle.
pub fn evidence(review: &Review, inflation: f64) -> [Evidence; 2] {
    let (within, mack) = (&review.timing.within_triangle, &review.developed[&review.base].mack);
    let chain_ladder = |measure: Measure| &review.estimates[&Method::ChainLadder.on(measure)];
    let reported = review.experience.reported_beside_paid();
    let gap = |share: &dyn Fn(usize) -> f64| {
        let pairs = chain_ladder(review.base).iter().zip(chain_ladder(reported?)).enumerate();
        Some(
            pairs
                .filter_map(|(origin, (paid, reported))| {
                    Some(share(origin) * ((*paid)? - (*reported)?))
                })
                .sum::<f64>()
                .abs(),
        )
    };
    let (all, part) = (
        review.unpaid_total(),
        review.unpaid.iter().zip(within).map(|(unpaid, share)| unpaid * share).sum::<f64>(),
    );
    [
        Evidence { estimate: all, mack: mack.total, gap: gap(&|_| 1.0), inflation },
        Evidence {
            estimate: part,
            mack: mack.within_triangle,
            gap: gap(&|origin| within[origin]),
            inflation: inflation * share_of(part, all),
        },
    ]
}

pub(super) fn share_of(part: f64, all: f64) -> f64 {
    if part.abs() < all.abs() { (part / all).abs() } else { 1.0 }
}

pub(super) fn inflation_error(values: &Values, estimate: f64) -> f64 {
    (values.inflation_only.iter().map(|value| (value - estimate) * (value - estimate)).sum::<f64>()
        / values.inflation_only.len() as f64)
        .sqrt()
}
