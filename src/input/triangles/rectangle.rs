//! What every layout comes to: a rectangle of cells by origin and age. It is then cut at the
//! valuation date.

use super::cells::Amount;
use super::choices::Choices;
use crate::error::{Code, Note};
use crate::study::place::Place;
use crate::study::settings::Key;
use crate::triangle::{Axes, Triangle};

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
        self.cells[origin].get(column)?.number()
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
                let last =
                    broken.map(|(i, j)| self.time(i, j)).max().filter(|time| *time > last_real);
                // A sheet that is ready for next year has zeros there, and beyond or in the newest row alone.
                let is_padded = last.is_none()
                    && self.reaches(last_real)
                    && (last_known > newest || !self.reaches(last_known.min(newest)))
                    && self.diagonal_is_filled(last_real);
                if is_padded {
                    last_real
                } else {
                    last.unwrap_or(last_known).max(last_known).min(newest)
                }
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

    /// Whether the cells at a time are three or more, and hardly any is zero.
    fn diagonal_is_filled(&self, time: i32) -> bool {
        let cells = || {
            self.positions()
                .filter(|&(i, j)| self.time(i, j) == time)
                .filter_map(|(i, j)| self.number(i, j))
        };
        let filled = cells().filter(|amount| *amount != 0.0).count();
        filled > 2 && 4 * filled >= 3 * cells().count()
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
        "the latest diagonal is uneven: there is no figure at the valuation date for {}, as there \
         is for other origins. Fill in the cells, or set Uneven Diagonal to accept, which \
         projects each origin from its own last figure",
        labels.join(", ")
    );
    Note::new(Code::DiagonalUneven, place, message)
        .decided_by(Key::UnevenDiagonal.field().label, &["accept"])
}

/// Drops the origins and last ages that none of some triangles has a figure for. Gives the origins kept.
pub fn trim(axes: &mut Axes, triangles: &mut [&mut Triangle]) -> Option<Vec<usize>> {
    let width =
        triangles.iter().flat_map(|triangle| triangle.cells()).map(|cell| cell.1 + 1).max()?;
    let kept: Vec<usize> = (0..axes.origins.len())
        .filter(|&origin| triangles.iter().any(|triangle| triangle.latest(origin).is_some()))
        .collect();
    for triangle in triangles {
        triangle.rows =
            kept.iter().map(|&origin| std::mem::take(&mut triangle.rows[origin])).collect();
        triangle.rows.iter_mut().for_each(|row| row.truncate(width));
    }
    axes.origins = kept.iter().map(|&origin| axes.origins[origin].clone()).collect();
    axes.ages.truncate(width);
    Some(kept)
}

/// The warning that counts the figures after the valuation date.
pub fn later_cells(place: &Place, count: usize, valuation: Valuation, axes: &Axes) -> Option<Note> {
    let how = if valuation.is_assumed && axes.is_dated {
        ", the newest origin's first age. Valuation Date changes that"
    } else {
        ""
    };
    (count > 0).then(|| {
        Note::new(
            Code::LaterCellsUnused,
            place,
            format!(
                "{count} figures are not used, as they lie after the end of {}{how}",
                axes.name_of_valuation(valuation.month)
            ),
        )
    })
}
