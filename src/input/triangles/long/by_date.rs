//! Sorts the dates of a claim listing into periods.

use super::rows::{Label, Labelled, Laid, Row};
use crate::input::triangles::choices::Choices;
use crate::input::triangles::periods::{self, When};
use crate::limits;
use crate::triangle::{Axes, Origin};

/// The column of a listing in which a month falls, for an origin.
pub fn column_of(axes: &Axes, origin: usize, month: i32) -> Option<u16> {
    (month < axes.valuation)
        .then(|| ((month - axes.origins[origin].start).max(0) as u32 / axes.origin_months) as u16)
}

/// `None` beyond the limit of periods. The valuation date is the end of the last origin period, or of the data if that is sooner.
pub fn lay_out(labelled: &[Labelled], choices: &Choices) -> Option<Laid> {
    let month = |label: Label| label.time().map_or(0, When::month);
    let times = || {
        labelled
            .iter()
            .flat_map(|row| [Some(row.origin), row.development])
            .filter_map(|label| label?.time())
    };
    let length = |when: When| if let When::Period(_, months) = when { months } else { 1 };
    let months = times().map(length).fold(choices.origin_months.unwrap_or(12), u32::max);
    let start = |label: Label| month(label) - month(label).rem_euclid(months as i32);
    let starts = || labelled.iter().map(|row| start(row.origin));
    let (first, last) = (starts().min()?, starts().max()?);
    let last_seen = times().map(|when| when.month() + length(when) as i32).max()?;
    // Data that stops within the period's last quarter is taken to cover it.
    let period_end = last + months as i32;
    let valuation = choices.valuation.unwrap_or(if period_end - last_seen >= 3 {
        last_seen
    } else {
        period_end
    });
    let count = Some(((valuation - first).max(1) as u32).div_ceil(months))
        .filter(|count| *count as usize <= limits::PERIODS)?;
    let origins = (first..=last.min(valuation - 1).max(first))
        .step_by(months as usize)
        .map(|start| Origin { label: periods::label(start, months), start })
        .collect();
    let ages = (1..=count).map(|age| age * months).collect();
    let axes = Axes { origins, origin_months: months, ages, valuation, is_dated: true };
    let row = |row: &Labelled| {
        let origin = Some(((start(row.origin) - first) as u32 / months) as usize)
            .filter(|origin| *origin < axes.origins.len())?;
        let column = row.development.and_then(|label| column_of(&axes, origin, month(label)));
        Some(Row { line: row.line, group: row.group, origin: origin as u16, column })
    };
    let rows = labelled.iter().filter_map(row).collect();
    Some(Laid { ends_in_part: (valuation - first) % months as i32 != 0, axes, rows })
}
