//! Future payments in proportion to the case reserves that are open.

use crate::reserving::Ultimates;
use crate::triangle::{Axes, Triangle};

/// The origins that have both paid amounts and case reserves at a column and the next.
pub fn case_pairs(paid: &Triangle, case: &Triangle, axes: &Axes, column: usize) -> Vec<usize> {
    let origins = case.pairs(axes, column).map(|(origin, ..)| origin);
    origins.filter(|&origin| paid.increment(origin, column + 1).is_some()).collect()
}

/// Case outstanding development (Friedland 2010, chapter 12): each period's payments and closing
/// case reserves in proportion to its opening case reserves. What is open at the last age is paid as reserved.
pub fn case_development(paid: &Triangle, case: &Triangle, axes: &Axes) -> Ultimates {
    let mut yields = vec![1.0; axes.ages.len()];
    for column in (0..axes.ages.len() - 1).rev() {
        let origins = case_pairs(paid, case, axes, column);
        let total = |cell: &dyn Fn(usize) -> Option<f64>| {
            origins.iter().filter_map(|&origin| cell(origin)).sum::<f64>()
        };
        let opening = total(&|origin| case.get(origin, column));
        let (payments, closing) = (
            total(&|origin| paid.increment(origin, column + 1)),
            total(&|origin| case.get(origin, column + 1)),
        );
        yields[column] = if opening > 0.0 {
            payments / opening + closing / opening * yields[column + 1]
        } else {
            yields[column + 1]
        };
    }
    let ultimate = |origin| {
        case.latest(origin)
            .and_then(|(column, open)| Some(paid.get(origin, column)? + open * yields[column]))
    };
    (0..axes.origins.len()).map(ultimate).collect()
}
