//! What the same selections would have given at earlier valuations (after Shatoff's Exhibit 2).

use super::experience::Experience;

/// One earlier valuation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HindsightEstimate {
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
