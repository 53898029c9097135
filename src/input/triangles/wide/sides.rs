//! The labels down the side of a wide triangle.

use super::heads::{is_label, without_remark};
use crate::input::grid::{Datum, Grid, Line};
use crate::input::triangles::axes::{Axis, age};
use crate::input::triangles::cells::is_figure;
use crate::input::triangles::choices::Choices;
use crate::input::triangles::periods::{When, parse_any};
use crate::input::triangles::titles;
use crate::input::triangles::words::{TOTAL, Words};
use crate::limits;

/// How many rows may lie between a row of heads and the first row under it.
pub const HEAD_ROOM: u32 = 5;
/// How many rows in use may interrupt a triangle.
const INTERRUPTION: usize = 8;

/// A column that may hold the row labels for a row of heads.
pub struct Side<'a> {
    pub grid: &'a Grid,
    pub head_row: u32,
    pub across: &'a Axis,
    pub column: u32,
}

type Labels<'a> = [(u32, Option<Datum<'a>>)];

impl<'a> Side<'a> {
    /// How many figures a row has under the heads.
    pub fn figures(&self, line: Line) -> usize {
        self.across.positions.iter().filter(|&&at| line.get(at).is_some_and(is_figure)).count()
    }

    fn has_cells(&self, line: Line) -> bool {
        self.across.positions.iter().any(|&at| line.get(at).is_some())
    }

    /// Whether a row only interrupts the triangle: a subtotal, a remark, or the titles and heads of a new page.
    fn interrupts(&self, line: Line) -> bool {
        let (heads, last) = (self.grid.row(self.head_row), self.across.ends().1);
        let words = Words::of(&line.get(self.column).map(Datum::label).unwrap_or_default());
        if self.figures(line) > 1 {
            return words.has(TOTAL)
                || self.across.positions.iter().all(|&at| line.get(at) == heads.get(at));
        }
        let own = titles::above(self.grid, 0, self.head_row, (self.column.saturating_sub(1), last));
        let mut named = line
            .from(self.column)
            .take_while(|cell| cell.0 <= last)
            .filter_map(|cell| Words::of(cell.1.text()?).measure());
        named.all(|measure| own.iter().any(|text| Words::of(text).measure() == Some(measure)))
    }

    /// The row in which the origins and their staircase go on after an interruption.
    fn resumed(&self, labels: &Labels) -> Option<u32> {
        let when = |label: &(u32, Option<Datum>)| parse_any(label.1?);
        let (row, last) = (labels.last()?.0, when(labels.last()?)?);
        let step = match labels {
            [.., before, _] => last.month() - when(before)?.month(),
            _ => last.end() - last.month(),
        };
        let mut lines = self.grid.lines(row + 1..).take(INTERRUPTION + 1);
        let next = lines.find(|line| {
            line.get(self.column).and_then(parse_any).is_some() || !self.interrupts(*line)
        })?;
        let change = self.figures(next) as i32 - self.figures(self.grid.row(row)) as i32;
        let goes_on =
            parse_any(next.get(self.column)?)?.month() == last.month() + step && change * step <= 0;
        (goes_on && self.figures(next) > 0).then_some(next.row)
    }

    /// The labels that start at or just below a row.
    pub fn labels(&self, from: u32, choices: &Choices) -> Option<Axis> {
        let mut near = self.grid.lines(from..=from.saturating_add(HEAD_ROOM));
        let first =
            near.find(|line| line.get(self.column).is_some_and(is_label) && self.has_cells(*line))?;
        let reads = |label: Option<Datum>| {
            label.is_some_and(|label| parse_any(label).is_some() || age(label).is_some())
        };
        let (mut labels, mut last, mut resume_at) = (Vec::new(), first.row, 0);
        for line in self.grid.lines(first.row..).take(3 * limits::PERIODS) {
            let label = line
                .get(self.column)
                .map(|label| without_remark(label).filter(|_| !labels.is_empty()).unwrap_or(label));
            if line.row < resume_at || label.is_none() && !self.has_cells(line) {
                continue;
            }
            if line.row > resume_at
                && (line.row > last + 3 || !reads(label))
                && let Some(row) = self.resumed(&labels)
            {
                (resume_at, last) = (row, row);
                if line.row < row {
                    continue;
                }
            }
            // One unreadable label may be a slip. Two end the run, as does the first label coming round again.
            let is_second_miss =
                !reads(label) && labels.last().is_some_and(|(_, last)| !reads(*last));
            let comes_round = !labels.is_empty() && label == first.get(self.column);
            if line.row > last + 3
                || is_second_miss
                || comes_round
                || labels.len() > limits::PERIODS
            {
                break;
            }
            labels.push((line.row, label));
            last = line.row;
        }
        let adjoins = |index: usize| {
            labels[index].0 == labels[index - 1].0 + 1
                && matches!(labels[index].1.and_then(parse_any), Some(When::Period(..)))
        };
        Axis::of(&labels, choices.day_first, &adjoins)
    }
}
