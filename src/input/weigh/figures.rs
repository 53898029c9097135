//! What a triangle's own numbers show.

use super::evidence::{Candidate, Claim};
use crate::input::layout::raw::Shape;
use crate::study::settings::Basis;
use crate::study::sources::Holds;
use crate::triangle::{Measure, Triangle};

/// Adds the clues of a candidate's figures.
pub fn add_clues(candidate: &mut Candidate) {
    let (mut shape, mut values) = (Shape::default(), Vec::new());
    for raw in &candidate.raws {
        shape.add(&raw.cells);
        values.extend(
            raw.cells
                .cells()
                .map(|cell| cell.2)
                .filter(|value| *value != 0.0)
                .take(100_000usize.saturating_sub(values.len())),
        );
    }
    let said = candidate
        .best(false, |claim| if let Claim::Holds(holds) = claim { holds.measure() } else { None });
    let is_named = said.is_some_and(|(_, clue)| clue.strength > 1);
    if let Some(is_cumulative) =
        shape.is_cumulative(said.map_or(Measure::Loss, |(measure, _)| measure))
    {
        let (basis, reason) = if is_cumulative {
            (Basis::Cumulative, "its rows grow with age")
        } else {
            (Basis::Incremental, "its rows fall away with age")
        };
        candidate.shown(Claim::Basis(basis), if shape.steps < 3.0 { 1 } else { 3 }, reason);
    }
    let share = |test: &dyn Fn(f64) -> bool| {
        values.iter().filter(|value| test(**value)).count() as f64 / values.len().max(1) as f64
    };
    let (whole, small) = (share(&|value| value.fract() == 0.0), share(&|value| value.abs() < 4.0));
    let first = candidate.raws.first().map(|raw| raw.cells.clone()).unwrap_or_default();
    if whole < 0.5 && values.len() > 2 && values.iter().any(|value| value.abs() > 1e5) {
        candidate.shown(
            Claim::Holds(Holds::Triangle(Measure::ReportedCount)),
            -2,
            "its figures are large and not whole",
        );
    }
    if share(&|value| value == 1.0) == 1.0 && candidate.table.is_none() {
        candidate.shown(Claim::Working, 3, "it holds only zeros and ones");
    } else if whole < 0.9 && are_link_ratios(&first) {
        candidate.shown(Claim::Working, 3, "it holds link ratios, not amounts");
    } else if values.len() > 9
        && (0.3..0.7).contains(&share(&|value| value < 0.0))
        && values.iter().sum::<f64>().abs()
            < if is_named { 0.1 } else { 0.5 } * values.iter().map(|value| value.abs()).sum::<f64>()
        && (whole < 0.5 || !is_named)
    {
        candidate.shown(Claim::Working, 2, "its figures scatter around zero, as residuals do");
    } else if small > 0.95 && whole < 0.5 {
        candidate.shown(Claim::Ratios, 2, "its figures lie between 0 and about 3");
    } else if small < 0.5 && !values.is_empty() {
        candidate.shown(Claim::Ratios, -3, "its figures are too large for ratios");
    }
    if has_proportional_rows(&first) {
        candidate.shown(
            Claim::Working,
            1,
            "its rows are exactly proportional, as fitted values are",
        );
    }
}

/// Whether figures lie near 1 and sink towards it with age.
fn are_link_ratios(triangle: &Triangle) -> bool {
    let columns = triangle.rows.iter().map(Vec::len).max().unwrap_or(0);
    let median = |column: usize| {
        let mut values: Vec<f64> = (0..triangle.rows.len())
            .filter_map(|origin| triangle.get(origin, column))
            .filter(|value| *value != 0.0)
            .collect();
        values.sort_by(f64::total_cmp);
        values.get(values.len() / 2).copied()
    };
    let medians: Vec<f64> = (0..columns).filter_map(median).collect();
    let [first, .., last] = medians[..] else { return false };
    (0.9..1.3).contains(&last)
        && first > 0.9
        && first >= last - 0.05
        && medians[medians.len() / 2..].iter().all(|median| (0.85..2.0).contains(median))
}

fn has_proportional_rows(triangle: &Triangle) -> bool {
    let share = |origin: usize, column: usize| {
        Some(
            triangle.get(origin, column)?
                / triangle.get(origin, 0).filter(|first| *first != 0.0)?,
        )
    };
    let pairs: Vec<(f64, f64)> = triangle
        .cells()
        .filter(|cell| cell.0 > 0 && cell.1 > 0)
        .filter_map(|(origin, column, _)| share(origin, column).zip(share(0, column)))
        .collect();
    pairs.len() > 5 && pairs.iter().all(|(own, first)| (own - first).abs() <= 2e-4 * first.abs())
}
