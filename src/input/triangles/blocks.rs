//! Finds wide triangles on a sheet: two axes that meet, or else a staircase of bare numbers.

use super::Choices;
use super::axes::{Axis, Scale, age};
use super::cells::is_figure;
use super::heads::{self, is_label};
use super::periods::parse_any;
use super::words::Words;
use crate::input::grid::{Datum, Grid, Line};
use crate::limits;
use crate::study::place::Place;

/// How many rows may lie between a row of heads and the first row under it.
const HEAD_ROOM: u32 = 5;
/// How many columns may lie between the row labels and the first head.
const LABEL_ROOM: u32 = 4;

/// A rectangle of cells and the labels along its sides.
#[derive(Clone, Debug)]
pub struct Block {
    pub across: Axis,
    pub down: Axis,
    /// The row of the heads and the column of the row labels. For a side with no labels, the first of the cells.
    pub corner: (u32, u32),
    /// The first row that its own titles can be in.
    pub top: u32,
    pub place: Place,
}

/// The places on a sheet that are spoken for, kept so that looking one up stays quick.
#[derive(Debug, Default)]
pub struct Taken {
    open: Vec<Place>,
    /// Those not yet reached, the lowest on the sheet first.
    ahead: Vec<Place>,
}

impl Taken {
    /// Those of some places that are on this sheet.
    pub fn on<'a>(grid: &Grid, places: impl Iterator<Item = &'a Place>) -> Self {
        let mut ahead: Vec<Place> =
            places.filter(|place| place.sheet == grid.name).cloned().collect();
        ahead.sort_by_key(|place| std::cmp::Reverse(place.first));
        Self { open: Vec::new(), ahead }
    }

    /// A row's cells that are free. Rows must be asked for from the top down.
    pub fn free<'a>(&mut self, line: Line<'a>) -> Vec<(u32, Datum<'a>)> {
        while let Some(place) = self.ahead.pop_if(|place| place.first.0 <= line.row) {
            self.open.push(place);
        }
        self.open.retain(|place| place.last.0 >= line.row);
        let ends = line.cells().next().zip(line.cells().next_back());
        if ends.is_some_and(|(first, last)| {
            self.open
                .iter()
                .any(|place| place.contains(line.row, first.0) && place.contains(line.row, last.0))
        }) {
            return Vec::new();
        }
        line.cells()
            .filter(|(column, _)| !self.open.iter().any(|place| place.contains(line.row, *column)))
            .collect()
    }

    /// Marks a place that starts at or below the current row.
    pub fn add(&mut self, place: Place) {
        self.open.push(place);
    }
}

/// The year in a label that has a footnote or a remark after it, as in "2023 (1)" or "2023 est.".
fn without_remark(label: Datum) -> Option<Datum> {
    let (year, remark) =
        label.text().filter(|_| parse_any(label).is_none())?.split_at_checked(4)?;
    let is_span = remark.trim_start().starts_with(['-', '–', '&', '+'])
        || Words::of(remark).has("total* to and prior later");
    (!is_span
        && !remark.starts_with(|c: char| c.is_ascii_digit())
        && parse_any(Datum::Text(year)).is_some())
    .then_some(Datum::Text(year))
}

/// The row labels that start in a column at or just below a row.
fn row_labels(
    grid: &Grid,
    from: u32,
    room: u32,
    column: u32,
    across: &Axis,
    choices: &Choices,
) -> Option<Axis> {
    let has_cells = |line: &Line| across.positions.iter().any(|&at| line.get(at).is_some());
    let first = grid
        .lines(from..=from.saturating_add(room))
        .find(|line| line.get(column).is_some_and(is_label) && has_cells(line))?;
    let (mut labels, mut last) = (Vec::new(), first.row);
    for line in grid.lines(first.row..).take(3 * limits::PERIODS) {
        let label = line
            .get(column)
            .map(|label| without_remark(label).filter(|_| !labels.is_empty()).unwrap_or(label));
        if label.is_none() && !has_cells(&line) {
            continue;
        }
        let reads = |label: Option<Datum>| {
            label.is_some_and(|label| parse_any(label).is_some() || age(label).is_some())
        };
        // One unreadable label may be a slip. Two end the run, as does the first label coming round again.
        let is_second_miss = !reads(label) && labels.last().is_some_and(|(_, last)| !reads(*last));
        if line.row > last + 3
            || is_second_miss
            || labels.len() > limits::PERIODS
            || !labels.is_empty() && label == first.get(column)
        {
            break;
        }
        labels.push((line.row, label));
        last = line.row;
    }
    let adjoins = |index: usize| {
        labels[index].0 == labels[index - 1].0 + 1
            && matches!(labels[index].1.and_then(parse_any), Some(super::periods::When::Period(..)))
    };
    Axis::of(&labels, choices.day_first, &adjoins)
}

/// Every block with labels on both sides.
pub fn labelled(grid: &Grid, mut taken: Taken, choices: &Choices) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    for line in grid.lines(..) {
        let (cells, mut next) = (taken.free(line), 0);
        while next < cells.len() {
            let found = heads::find(grid, line.row, &cells[next..], choices).map(|across| {
                (
                    across.positions.len(),
                    under(grid, line.row, heads::aligned(grid, line.row, across), &blocks, choices),
                )
            });
            match found.filter(|(_, found)| !found.is_empty()) {
                Some((length, found)) => {
                    next += length;
                    found.iter().for_each(|block| {
                        taken.add(grid.area((line.row + 1, block.corner.1), block.place.last))
                    });
                    blocks.extend(found);
                }
                None => next += 1,
            }
        }
    }
    blocks
}

/// The blocks under one row of heads: the first, and any that follow it without heads of their own.
fn under(grid: &Grid, row: u32, across: Axis, earlier: &[Block], choices: &Choices) -> Vec<Block> {
    let (left, right) = (across.positions[0], across.positions[across.positions.len() - 1]);
    let is_dated = |axis: &Axis| matches!(axis.scale, Scale::Times(_));
    let sides = (left.saturating_sub(LABEL_ROOM)..left).rev().filter_map(|column| {
        Some((column, row_labels(grid, row + 1, HEAD_ROOM, column, &across, choices)?))
    });
    // Years are better labels than the row numbers beside them.
    let Some((column, mut down)) = sides.min_by_key(|(_, down)| !is_dated(down)) else {
        return Vec::new();
    };
    if is_dated(&down)
        && grid.get(row, column).and_then(parse_any).is_some()
        && down.positions[0] == row + 1
        && !is_dated(&across)
        && grid.get(row.wrapping_sub(1), column).and_then(parse_any).is_some()
    {
        return Vec::new();
    }
    // Of two rows of heads the nearer counts, unless it only numbers the columns of the other.
    let heads_in = |line: Line| {
        heads::find(grid, line.row, &line.from(column + 1).collect::<Vec<_>>(), choices)
    };
    let only_numbers = |near: &Axis| {
        near.positions.starts_with(&across.positions)
            && near.scale == counted(near.positions.clone()).scale
            && !matches!(&across.scale, Scale::Numbers(numbers, _) if numbers[1] - numbers[0] == 1.0)
    };
    if grid.lines(row + 1..down.positions[0]).filter_map(heads_in).any(|near| {
        near.positions.len() > 2 && (is_dated(&near) || !is_dated(&across) && !only_numbers(&near))
    }) {
        return Vec::new();
    }
    let overlaps = |block: &&Block| {
        block.place.last.0 < row && block.corner.1 <= right && block.place.last.1 >= column
    };
    let mut top =
        earlier.iter().rev().take(64).find(overlaps).map_or(0, |block| block.place.last.0 + 1);
    let mut blocks = Vec::new();
    loop {
        let (first, last) = (down.positions[0], down.positions[down.positions.len() - 1]);
        let following =
            row_labels(grid, last + 1, HEAD_ROOM, column, &across, choices).filter(|next| {
                let between = || grid.lines(last + 1..next.positions[0]);
                is_dated(next) == is_dated(&down)
                    && next.positions.len() > 2
                    && between()
                        .all(|line| line.from(left).take_while(|cell| cell.0 <= right).count() < 2)
            });
        blocks.push(Block {
            across: across.clone(),
            down,
            corner: (row, column),
            top,
            place: grid.area((first, left), (last, right)),
        });
        match following {
            Some(next) => (down, top) = (next, last + 1),
            None => return blocks,
        }
    }
}

fn counted(positions: Vec<u32>) -> Axis {
    Axis {
        scale: Scale::Numbers((1..=positions.len()).map(|n| n as f64).collect(), None),
        positions,
        mistyped: Vec::new(),
    }
}

/// Every staircase of numbers that lacks labels on one side or both.
pub fn bare(grid: &Grid, mut taken: Taken, choices: &Choices) -> Vec<Block> {
    let mut blocks = Vec::new();
    for line in grid.lines(..) {
        let cells = taken.free(line);
        for run in cells
            .chunk_by(|a, b| b.0 == a.0 + 1 && is_figure(a.1) == is_figure(b.1))
            .filter(|run| run.len() > 2 && is_figure(run[0].1))
        {
            let rows = grid.lines(line.row..).zip(line.row..).take_while(|(line, row)| {
                line.row == *row && line.get(run[0].0).is_some_and(is_figure)
            });
            let rows: Vec<Line> = rows.map(|(line, _)| line).take(limits::PERIODS + 2).collect();
            taken.add(grid.area(
                (line.row, run[0].0),
                (line.row + rows.len().max(1) as u32 - 1, run[run.len() - 1].0),
            ));
            blocks.extend(staircase(grid, &rows, run, choices));
        }
    }
    blocks
}

fn staircase(
    grid: &Grid,
    mut rows: &[Line],
    first_row: &[(u32, Datum)],
    choices: &Choices,
) -> Option<Block> {
    let (mut columns, corner) = (
        first_row.iter().map(|cell| cell.0).collect::<Vec<_>>(),
        (rows.first()?.row, first_row[0].0),
    );
    let whole_row = |cells: &[(u32, Datum)], row: u32| {
        heads::find(grid, row, cells, choices)
            .filter(|axis| axis.positions.len() >= columns.len() && axis.mistyped.is_empty())
    };
    let above: Vec<_> = grid.row(corner.0.wrapping_sub(1)).from(corner.1).collect();
    let across = whole_row(first_row, corner.0)
        .inspect(|_| rows = &rows[1..])
        .or_else(|| whole_row(&above, corner.0.wrapping_sub(1)));
    let labels: Vec<_> = rows.iter().map(|line| (line.row, line.get(corner.1))).collect();
    let down = Axis::of(&labels, choices.day_first, &|_| false)
        .filter(|axis| axis.positions.len() == rows.len() && across.is_none());
    columns.drain(..usize::from(down.is_some()));

    let has_amount = |line: &Line, column: u32| {
        line.get(column).is_some_and(|datum| is_figure(datum) && datum != Datum::Number(0.0))
    };
    let lengths: Vec<usize> = rows
        .iter()
        .map(|line| {
            columns.iter().rposition(|&column| has_amount(line, column)).map_or(0, |last| last + 1)
        })
        .collect();
    let steps = || lengths.iter().rev().zip(1..);
    let on_diagonal = steps().filter(|(length, full)| **length == columns.len().min(*full)).count();
    (rows.len() > 2
        && columns.len() > 2
        && 10 * on_diagonal >= 7 * rows.len()
        && steps().all(|(length, full)| *length <= full))
    .then_some(())?;
    let place = grid
        .area((rows[0].row, columns[0]), (rows[rows.len() - 1].row, columns[columns.len() - 1]));
    let down = down.unwrap_or_else(|| counted(rows.iter().map(|line| line.row).collect()));
    Some(Block { across: across.unwrap_or_else(|| counted(columns)), down, corner, top: 0, place })
}
