//! Finds triangles that lack labels on one side or both, by their staircase of numbers.

use super::blocks::Block;
use super::heads;
use crate::input::grid::{Datum, Grid, Line};
use crate::input::triangles::axes::Axis;
use crate::input::triangles::cells::is_figure;
use crate::input::triangles::choices::Choices;
use crate::input::triangles::periods::parse_any;
use crate::input::triangles::taken::Taken;
use crate::limits;

/// Every staircase of numbers that lacks labels on one side or both.
pub fn find(grid: &Grid, mut taken: Taken, choices: &Choices) -> Vec<Block> {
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
    // Beside years, a first row that has none is a row of heads that could not be read.
    let is_dated = |line: &Line| line.get(corner.1.wrapping_sub(1)).and_then(parse_any).is_some();
    if let [first, others @ ..] = rows
        && !is_dated(first)
        && others.iter().all(is_dated)
    {
        return None;
    }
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
    let down = down.unwrap_or_else(|| Axis::counting(rows.iter().map(|line| line.row).collect()));
    Some(Block {
        place,
        ..Block::new(grid, corner, across.unwrap_or_else(|| Axis::counting(columns)), down)
    })
}
