//! Claim counts and average claim size, developed apart.

use crate::reserving::development::Pattern;
use crate::reserving::experience::Experience;
use crate::reserving::{Needs, Ultimates};
use crate::triangle::{Axes, Measure, Triangle};

/// The amounts and the counts whose ratio is developed as severity.
pub fn severity_basis(experience: &Experience) -> Result<(Measure, Measure), Needs> {
    let has = |measure| experience.get(measure).is_some();
    let amounts = experience.case_incurred().or(experience.base().map(|(measure, _)| measure));
    let counts =
        [Measure::ReportedCount, Measure::ClosedCount].into_iter().find(|counts| has(*counts));
    match (amounts, counts) {
        (_, Some(Measure::ClosedCount)) if has(Measure::Paid) => {
            Ok((Measure::Paid, Measure::ClosedCount))
        }
        (Some(amounts), Some(Measure::ReportedCount)) => Ok((amounts, Measure::ReportedCount)),
        _ => Err("a triangle of claim counts"),
    }
}

/// Ultimate counts times ultimate severity, each by the chain ladder.
pub fn frequency_severity(
    amounts: &Triangle,
    counts: &Triangle,
    axes: &Axes,
    tail: f64,
) -> Ultimates {
    let severity = amounts.per(counts);
    let severities = Pattern::plain(&severity, axes, tail).ultimates(&severity, axes);
    let counts = Pattern::plain(counts, axes, 1.0).ultimates(counts, axes);
    severities.into_iter().zip(counts).map(|(severity, count)| Some(severity? * count?)).collect()
}
