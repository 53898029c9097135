//! What every layout comes to: a rectangle of cells by origin and age. It is then cut at the
//! valuation date and made cumulative.

use super::Choices;
use super::cells::Amount;
use crate::error::Note;
use crate::study::place::Place;
use crate::study::settings::Key;
use crate::triangle::{Axes, Measure, Triangle};

/// All the cells that the input has for one measure, future ones too.
#[derive(Clone, Debug)]
pub struct Rectangle {
    /// Its valuation is a last part-period's end if the labels show one, and otherwise not yet set.
    pub axes: Axes,
    pub ends_in_part: bool,
    /// Rows may be short.
    pub cells: Vec<Vec<Amount>>,
}

/// How the valuation date was decided.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Valuation {
    /// The month after it.
    pub month: i32,
    /// The time of the last diagonal that is kept. It is later where that diagonal covers part of a period.
    pub last_diagonal: i32,
    /// Whether the cells ran on to the end, so that the date is only the usual one.
    pub is_assumed: bool,
}

impl Rectangle {
    /// The month after a cell's valuation.
    pub fn time(&self, origin: usize, column: usize) -> i32 {
        self.axes.origins[origin].start + self.axes.ages[column] as i32
    }

    fn number(&self, origin: usize, column: usize) -> Option<f64> {
        if let Some(Amount::Number(number)) = self.cells[origin].get(column) {
            Some(*number)
        } else {
            None
        }
    }

    fn positions(&self) -> impl Iterator<Item = (usize, usize)> + Clone + use<> {
        let ages = self.axes.ages.len();
        (0..self.axes.origins.len())
            .flat_map(move |origin| (0..ages).map(move |column| (origin, column)))
    }

    /// Whether each origin has the last cell that it should have by a time.
    fn reaches(&self, time: i32) -> bool {
        (0..self.cells.len()).all(|origin| {
            (0..self.axes.ages.len())
                .rfind(|&column| self.time(origin, column) <= time)
                .is_none_or(|column| self.number(origin, column).is_some())
        })
    }

    /// The valuation date, from the labels and from which cells are filled.
    pub fn valuation(&self, choices: &Choices) -> Valuation {
        let known =
            self.positions().filter_map(|(i, j)| Some((self.time(i, j), self.number(i, j)?)));
        let newest = self.time(self.axes.origins.len() - 1, 0);
        let last_known = known.clone().map(|cell| cell.0).max().unwrap_or(newest);
        let last_real =
            known.filter(|cell| cell.1 != 0.0).map(|cell| cell.0).max().unwrap_or(newest);
        let is_full = last_real == self.time(self.axes.origins.len() - 1, self.axes.ages.len() - 1)
            && self.reaches(last_real);
        let natural = match last_real > newest {
            // A book in run-off goes on past its newest origin's first age, evenly.
            true if !is_full
                && (self.reaches(last_real) || !self.reaches(newest))
                && !self.is_zero_filled(last_known) =>
            {
                last_real
            }
            true => newest,
            // A last diagonal that cannot be read is an error, and not an earlier date.
            false => {
                let broken = self
                    .positions()
                    .filter(|&(i, j)| self.cells[i].get(j) == Some(&Amount::Broken));
                broken.map(|(i, j)| self.time(i, j)).fold(last_known, i32::max).min(newest)
            }
        };
        let (month, last_diagonal) = match choices.valuation.filter(|_| self.axes.is_dated) {
            None if self.ends_in_part => (self.axes.valuation, last_known),
            None => (natural, natural),
            Some(given) if self.ends_in_part && given >= self.axes.valuation => {
                (self.axes.valuation, last_known)
            }
            // A date within the last period of a plain triangle says that its last diagonal is a part-period.
            Some(given)
                if given < natural
                    && natural - given < self.axes.last_step() as i32
                    && last_real <= natural =>
            {
                (given, natural)
            }
            Some(given) => {
                let on_grid = self
                    .positions()
                    .map(|(i, j)| self.time(i, j))
                    .filter(|time| *time <= given.min(last_known))
                    .max()
                    .unwrap_or(given);
                (on_grid, on_grid)
            }
        };
        Valuation {
            month,
            last_diagonal,
            is_assumed: choices.valuation.is_none()
                && last_real > last_diagonal
                && !self.ends_in_part,
        }
    }

    /// Whether every cell has a number, and the last are zero: increments that have died out in a full square.
    fn is_zero_filled(&self, last_known: i32) -> bool {
        let newest = self.axes.origins.len() - 1;
        last_known == self.time(newest, self.axes.ages.len() - 1)
            && self.axes.ages.len() <= self.axes.origins.len()
            && self.reaches(last_known)
    }

    /// The cells known at the valuation date, as they stand in the input.
    pub fn cut(&self, valuation: Valuation) -> Cut {
        let mut cut = Cut { triangle: Triangle::default(), broken: Vec::new(), later: 0 };
        for (origin, cells) in self.cells.iter().enumerate() {
            let known = (0..self.axes.ages.len())
                .take_while(|&column| self.time(origin, column) <= valuation.last_diagonal)
                .count();
            cut.triangle.rows.push((0..known).map(|column| self.number(origin, column)).collect());
            cut.broken.extend(
                cells
                    .iter()
                    .take(known)
                    .enumerate()
                    .filter(|(_, cell)| **cell == Amount::Broken)
                    .map(|(column, _)| (origin, column)),
            );
            cut.later +=
                cells.iter().skip(known).filter(|cell| matches!(cell, Amount::Number(_))).count();
        }
        cut
    }
}

/// A rectangle cut at the valuation date.
pub struct Cut {
    pub triangle: Triangle,
    /// The origin and column of each cell that is no number.
    pub broken: Vec<(usize, usize)>,
    /// How many numbers lie after the date.
    pub later: usize,
}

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
pub fn basis(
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
            let message = "neither a title nor the figures tell whether this triangle is cumulative or incremental; set Basis to one of the two";
            return Err(Note::new(place, message)
                .decided_by(Key::Basis.field().label, &["cumulative", "incremental"]));
        }
    };
    if by_data == Some(!is_cumulative) && !measure.is_balance() && shape.steps > 5.0 {
        warnings.push(Note::new(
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
pub fn accumulate(triangle: &mut Triangle, axes: &Axes, place: &Place) -> Result<(), Note> {
    let first_time = triangle
        .cells()
        .map(|(origin, column, _)| axes.origins[origin].start + axes.ages[column] as i32)
        .min();
    let lacking = (0..axes.origins.len())
        .filter(|&origin| Some(axes.origins[origin].start + (axes.ages[0] as i32)) < first_time)
        .count();
    if lacking > 1 {
        return Err(Note::new(
            place,
            "these are increments, and those of the early periods are missing, so they cannot be added up; give amounts to date, or leave the early origins out",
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

/// The origins that have figures but lack their cell on the latest diagonal, each with that cell's column.
pub fn short_rows(triangle: &Triangle) -> Vec<(usize, usize)> {
    let is_short = |(origin, row): (usize, &Vec<Option<f64>>)| {
        (row.last()?.is_none() && row.iter().any(Option::is_some))
            .then_some((origin, row.len() - 1))
    };
    triangle.rows.iter().enumerate().filter_map(is_short).collect()
}

/// The message for an uneven latest diagonal.
pub fn uneven(place: &Place, axes: &Axes, short: &[(usize, usize)]) -> Note {
    let labels: Vec<&str> =
        short.iter().take(6).map(|(origin, _)| axes.origins[*origin].label.as_str()).collect();
    let message = format!(
        "the latest diagonal is uneven: {} lack a figure at the valuation date that other origins have. Fill in the cells, or set Uneven Diagonal to accept, which projects each origin from its own last figure",
        labels.join(", ")
    );
    Note::new(place, message).decided_by(Key::UnevenDiagonal.field().label, &["accept"])
}
