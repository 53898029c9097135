//! The labels of a block, and the figures that touch it. None may be changed or left out in silence.

use super::blocks::Block;
use crate::error::{Code, Note};
use crate::input::grid::{Datum, Grid, Line};
use crate::input::number::Decimal;
use crate::input::triangles::axes::{Axis, Scale, age};
use crate::input::triangles::cells::{self, is_figure};
use crate::input::triangles::periods::parse_any;
use crate::input::triangles::words::Words;

/// The words of a label for all earlier origins together.
const PRIOR: &str = "prior earlier before anterieur*";

fn filled_down(grid: &Grid, block: &Block, column: u32) -> Vec<bool> {
    block.down.positions.iter().map(|&row| grid.get(row, column).is_some_and(is_figure)).collect()
}

/// An error if the staircase goes on to the right, under heads that could not be read.
pub fn cut_short(grid: &Grid, block: &Block) -> Option<Note> {
    let last = block.place.last.1;
    let (mut expected, next) = (
        filled_down(grid, block, last),
        last + block.across.positions[1] - block.across.positions[0],
    );
    let lowest = expected.iter().rposition(|is_filled| *is_filled).filter(|lowest| *lowest > 0)?;
    expected[lowest] = false;
    let message = "the triangle goes on under this head, which does not follow from those before \
                   it; expected the next age";
    (lowest + 1 < expected.len() && filled_down(grid, block, next) == expected)
        .then(|| Note::new(Code::PeriodInvalid, grid.place(block.corner.0, next), message))
}

/// An error if the next heads stand over the same origins again below, as on a page that is too narrow.
pub fn wrapped(grid: &Grid, block: &Block) -> Option<Note> {
    let (place, side) = (&block.place, block.corner.1);
    let is_next_head = |cell: Datum| match &block.across.scale {
        Scale::Numbers(numbers, _) => numbers.last_chunk().is_some_and(|[before, last]| {
            age(cell).is_some_and(|found| found.0 == 2.0 * last - before)
        }),
        Scale::Times(times) => times.last_chunk().is_some_and(|[before, last]| {
            parse_any(cell).is_some_and(|found| found.month() == 2 * last.month() - before.month())
        }),
    };
    let mut below = grid.lines(place.last.0 + 1..).take(10);
    let heads = below.find(|line| {
        line.get(place.first.1).is_some_and(is_next_head)
            && line.get(side) == grid.get(block.corner.0, side)
    })?;
    let first_origin = grid.get(place.first.0, side)?;
    let message = format!(
        "the triangle at {place} goes on under this head; move these columns up beside the others"
    );
    let starts_again =
        grid.lines(heads.row + 1..).take(2).any(|line| line.get(side) == Some(first_origin));
    starts_again.then(|| Note::new(Code::RowsUnused, grid.place(heads.row, place.first.1), message))
}

/// Warnings for the rows just over and under a block, and for columns between its own.
pub fn left_out(grid: &Grid, block: &Block) -> Vec<Note> {
    if block.is_woven {
        return Vec::new();
    }
    let (place, columns) = (&block.place, &block.across.positions);
    let figures_in = |row: u32| {
        columns.iter().filter(|&&column| grid.get(row, column).is_some_and(is_figure)).count()
    };
    let is_like_origin = |row: u32| {
        grid.get(row, block.corner.1)
            .map(|label| label.label())
            .is_some_and(|label| label.contains(char::is_numeric) && !Words::of(&label).has(PRIOR))
    };
    let over = place.first.0.checked_sub(1).filter(|&row| {
        row > block.corner.0 && is_like_origin(row) && figures_in(row) >= figures_in(place.first.0)
    });
    let under = Some(place.last.0 + 1).filter(|&row| {
        (1..3).contains(&figures_in(row)) && figures_in(row) + 1 == figures_in(place.last.0)
    });
    let row_note = |row| {
        Note::new(
            Code::RowsUnused,
            grid.place(row, block.corner.1),
            "this row looks like one more origin, but its label does not follow from the others, \
             so it is not used",
        )
    };
    let between = Some(columns[0] + 1).filter(|&column| {
        column < columns[1] && !filled_down(grid, block, column).contains(&false)
    });
    let column_note = |column| {
        Note::new(
            Code::ColumnUnused,
            grid.place(place.first.0, column),
            "only the first column under each head is read; put the others in triangles of their \
             own",
        )
    };
    let beside = place.first.1.checked_sub(1).filter(|&column| {
        block.corner.1 == place.first.1
            && block.down.positions.iter().all(|&row| grid.get(row, column).is_some())
    });
    let labels_note = |column| {
        Note::new(
            Code::PeriodAssumed,
            grid.place(place.first.0, column),
            "these labels are not understood as periods, so the origins are numbered; Origin \
             Period gives their length",
        )
    };
    over.into_iter()
        .chain(under)
        .map(row_note)
        .chain(between.map(column_note))
        .chain(beside.map(labels_note))
        .collect()
}

/// A warning for each label that was put right.
pub fn mistyped(grid: &Grid, block: &Block) -> Vec<Note> {
    let note = |axis: &Axis, index: usize, (row, column): (u32, u32)| {
        let taken_as = match &axis.scale {
            Scale::Numbers(numbers, _) => numbers[index].to_string(),
            Scale::Times(_) => "the period after its neighbour".into(),
        };
        let found = grid.get(row, column).map_or("blank".into(), Datum::describe);
        Note::new(
            Code::PeriodAssumed,
            grid.place(row, column),
            format!(
                "the label {found} is out of step with its neighbours, and is read as {taken_as}"
            ),
        )
    };
    let Block { across, down, corner, .. } = block;
    let heads = across
        .mistyped
        .iter()
        .map(|&index| note(across, index, (corner.0, across.positions[index])));
    heads
        .chain(
            down.mistyped.iter().map(|&index| note(down, index, (down.positions[index], corner.1))),
        )
        .collect()
}

/// The latest figure of a row for prior years.
pub fn prior(grid: &Grid, block: &Block, decimal: Decimal) -> Option<f64> {
    let is_prior = |line: &Line| {
        line.get(block.corner.1).is_some_and(|label| Words::of(&label.label()).has(PRIOR))
    };
    let line = grid.lines(block.corner.0 + 1..block.place.first.0).find(is_prior)?;
    cells::amount(line.get(block.place.last.1), decimal).number()
}
