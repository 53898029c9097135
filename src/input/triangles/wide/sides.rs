//! The labels down the side of a wide triangle.

use super::heads::{is_label, without_remark};
use crate::input::grid::{Datum, Grid, Line};
use crate::input::triangles::axes::{Axis, age};
use crate::input::triangles::cells::is_figure;
use crate::input::triangles::choices::Choices;
use crate::input::triangles::periods::{When, parse_any};
use crate::input::triangles::titles;
use crate::input::triangles::words::{self, PAGE, TOTAL, Words};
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

    fn repeats_heads(&self, line: Line) -> bool {
        let heads = self.grid.row(self.head_row);
        self.across.positions.iter().all(|&at| line.get(at) == heads.get(at))
    }

    /// Whether some rows only interrupt the triangle: subtotals, a remark, or the titles and heads of a new page.
    fn only_interrupt(&self, lines: &[Line], first_row: u32) -> bool {
        let columns = (self.column.saturating_sub(1), self.across.ends().1);
        let own = titles::above(self.grid, 0, self.head_row, columns);
        let is_own = |text: &str| {
            let (words, subject) = (Words::of(text), words::subject(text));
            let is_same = |title: &String| {
                let said = Words::of(title);
                title == text
                    || words.measure().is_some()
                        && (said.measure(), said.reinsurance())
                            == (words.measure(), words.reinsurance())
                        && words::subject(title) == subject
            };
            own.iter().any(is_same) || words.has(PAGE) && words.measure().is_none()
        };
        // Where the first rows have a name over them, or the heads come again, a new name starts something else.
        let turns_page = lines.iter().flat_map(|line| line.cells()).any(|cell| {
            cell.1.text().is_some_and(|text| Words::of(text).has_pair(PAGE, "1 2 3 4 5 6 7 8 9"))
        });
        let may_remark = (turns_page || !lines.iter().any(|line| self.repeats_heads(*line)))
            && self
                .grid
                .lines(self.head_row + 1..first_row)
                .all(|line| line.get(self.column).is_none() || self.has_cells(line));
        lines.iter().all(|line| {
            let side = line.from(self.column).next().filter(|cell| cell.0 < self.across.ends().0);
            let label = side.map(|(_, label)| Words::of(&label.label()));
            if self.figures(*line) > 0 || self.repeats_heads(*line) {
                return self.repeats_heads(*line)
                    || label.is_none_or(|label| label.has(TOTAL) || label.has("forward"));
            }
            let mut texts = line
                .from(columns.0)
                .take_while(|cell| cell.0 <= columns.1)
                .filter_map(|cell| cell.1.text());
            texts.all(|text| {
                is_own(text)
                    || may_remark
                        && (turns_page || !self.has_cells(*line))
                        && Words::of(text).measure().is_none()
            })
        })
    }

    /// The row in which the origins and their staircase go on after an interruption.
    fn resumed(&self, labels: &Labels) -> Option<u32> {
        let when = |label: &(u32, Option<Datum>)| parse_any(label.1?);
        let (row, last) = (labels.last()?.0, when(labels.last()?)?);
        let step = match labels {
            [.., before, _] => last.month() - when(before)?.month(),
            _ => last.end() - last.month(),
        };
        let lines: Vec<Line> = self.grid.lines(row + 1..).take(INTERRUPTION + 1).collect();
        let (count, next) = lines
            .iter()
            .enumerate()
            .find_map(|(count, line)| Some((count, parse_any(line.get(self.column)?)?)))?;
        let (before, after) = (self.figures(self.grid.row(row)), self.figures(lines[count]));
        let is_staircase = after > 0 && (after as i32 - before as i32) * step < 0
            || before.min(after) == self.across.positions.len();
        (next.month() == last.month() + step
            && is_staircase
            && self.only_interrupt(&lines[..count], labels[0].0))
        .then_some(lines[count].row)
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
