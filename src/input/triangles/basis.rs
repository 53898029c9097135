//! Tells amounts to date from increments, and makes them all amounts to date.

use super::choices::Choices;
use crate::error::{Code, Note};
use crate::study::place::Place;
use crate::study::settings::Key;
use crate::triangle::{Axes, Measure, Triangle};

/// What the shape of the rows says about the basis, over any number of triangles.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shape {
    steps: f64,
    falls: f64,
    plunges: f64,
    /// Over the longer rows: the sum of their last amounts, and of their largest.
    ends: f64,
    peaks: f64,
}

impl Shape {
    /// Takes in one more triangle.
    pub fn add(&mut self, triangle: &Triangle) {
        let longest = triangle.rows.iter().map(Vec::len).max().unwrap_or(0);
        let sign = if triangle.cells().map(|cell| cell.2).sum::<f64>() < 0.0 { -1.0 } else { 1.0 };
        for row in &triangle.rows {
            let amounts: Vec<f64> = row.iter().flatten().map(|amount| amount * sign).collect();
            for pair in amounts.windows(2).filter(|pair| pair[0] > 0.0) {
                self.steps += 1.0;
                self.falls += f64::from(pair[1] < pair[0]);
                self.plunges += f64::from(pair[1] < 0.7 * pair[0]);
            }
            if let Some(last) = amounts.last().filter(|_| 2 * row.len() > longest) {
                self.ends += last.max(0.0);
                self.peaks += amounts.iter().copied().fold(0.0, f64::max);
            }
        }
    }

    /// Whether it is plainly cumulative (true) or plainly incremental (false).
    pub fn is_cumulative(&self, measure: Measure) -> Option<bool> {
        if self.falls == 0.0 {
            return Some(true);
        }
        let (kept, falls, plunges) =
            (self.ends / self.peaks, self.falls / self.steps, self.plunges / self.steps);
        // Reserves that prove too high make reported amounts sink, step after step. Payments seldom do.
        let may_sink = matches!(measure, Measure::Reported | Measure::Incurred) || kept > 0.85;
        if kept >= 0.6 && plunges <= 0.12 && (falls <= 0.45 || may_sink) {
            Some(true)
        } else if kept <= 0.4 && falls >= 0.4
            || kept < 0.7 && (falls >= 0.6 || plunges >= 0.25) && !may_sink
        {
            Some(false)
        } else {
            None
        }
    }
}

/// Whether a measure's cells are amounts to date, and a sentence on how that was told.
pub fn decide(
    measure: Measure,
    said: Option<bool>,
    shape: &Shape,
    place: &Place,
    choices: &Choices,
    warnings: &mut Vec<Note>,
) -> Result<(bool, String), Note> {
    let name = |is_cumulative: bool| if is_cumulative { "cumulative" } else { "incremental" };
    let by_data = shape.is_cumulative(measure);
    let (is_cumulative, how) = match (choices.is_cumulative, said, by_data) {
        (_, Some(false), _) if measure.is_balance() => (false, "by its title"),
        _ if measure.is_balance() => return Ok((true, "A balance at each date.".into())),
        (Some(given), ..) => (given, "by the setting Basis"),
        (None, Some(said), _) => (said, "by its title"),
        (None, None, Some(by_data)) => (by_data, "by the shape of its rows"),
        (None, None, None) => {
            let message = "neither a title nor the figures tell whether this triangle is \
                           cumulative or incremental; set Basis to one of the two";
            return Err(Note::new(Code::BasisUnclear, place, message)
                .decided_by(Key::Basis.field().label, &["cumulative", "incremental"]));
        }
    };
    if by_data == Some(!is_cumulative) && !measure.is_balance() && shape.steps > 5.0 {
        warnings.push(Note::new(
            Code::BasisDoubtful,
            place,
            format!(
                "it is read as {} {how}, but its figures look {}; Basis decides",
                name(is_cumulative),
                name(!is_cumulative)
            ),
        ));
    }
    Ok((is_cumulative, format!("Read as {}, {how}.", name(is_cumulative))))
}

/// Adds increments up along each row. An empty cell is nothing paid, unless the early history is missing.
fn accumulate(triangle: &mut Triangle, axes: &Axes, place: &Place) -> Result<(), Note> {
    let first_time = triangle
        .cells()
        .map(|(origin, column, _)| axes.origins[origin].start + axes.ages[column] as i32)
        .min();
    let lacking = (0..axes.origins.len())
        .filter(|&origin| Some(axes.origins[origin].start + (axes.ages[0] as i32)) < first_time)
        .count();
    if lacking > 1 {
        return Err(Note::new(
            Code::HistoryMissing,
            place,
            "these are increments, and those of the early periods are missing, so they cannot be \
             added up; give amounts to date, or leave the early origins out",
        ));
    }
    for row in &mut triangle.rows {
        let mut total = 0.0;
        for cell in row {
            total += cell.unwrap_or(0.0);
            *cell = Some(total);
        }
    }
    Ok(())
}

/// Adds a triangle up unless it is cumulative already. Gives its total to date, straight from the cells as they stood.
pub fn make_cumulative(
    triangle: &mut Triangle,
    is_cumulative: bool,
    axes: &Axes,
    place: &Place,
) -> Result<f64, Note> {
    if is_cumulative {
        return Ok(triangle.latest_total());
    }
    let total = triangle.cells().map(|cell| cell.2).sum();
    accumulate(triangle, axes, place).map(|()| total)
}
