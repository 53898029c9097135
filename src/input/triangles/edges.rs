//! Figures that touch a block and look like more of it. They must not be left out in silence.

use super::blocks::Block;
use super::cells::is_figure;
use super::words::Words;
use crate::error::Note;
use crate::input::grid::Grid;

/// The words of a label for all earlier origins together.
pub const PRIOR: &str = "prior earlier before anterieur*";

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
    let message = "the triangle goes on under this head, which does not follow from those before it; expected the next age";
    (lowest + 1 < expected.len() && filled_down(grid, block, next) == expected)
        .then(|| Note::new(grid.place(block.corner.0, next), message))
}

/// Warnings for the rows just over and under a block, and for columns between its own.
pub fn left_out(grid: &Grid, block: &Block) -> Vec<Note> {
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
            grid.place(row, block.corner.1),
            "this row looks like one more origin, but its label does not follow from the others, so it is not used",
        )
    };
    let between = Some(columns[0] + 1).filter(|&column| {
        column < columns[1] && !filled_down(grid, block, column).contains(&false)
    });
    let column_note = |column| {
        Note::new(
            grid.place(place.first.0, column),
            "only the first column under each head is read; put the others in triangles of their own",
        )
    };
    over.into_iter().chain(under).map(row_note).chain(between.map(column_note)).collect()
}
