//! Says why a file that seems to have a triangle gave none.

use super::cells::is_figure;
use super::periods::parse_any;
use crate::error::{Code, Note};
use crate::input::grid::{Grid, Line};
use crate::input::tables::ROWS_SEARCHED;

/// The column of a row's first period, and how many figures follow it.
fn step(line: Line) -> Option<(u32, usize)> {
    let (column, _) = line.cells().take(4).find(|cell| parse_any(cell.1).is_some())?;
    Some((column, line.from(column + 1).filter(|cell| is_figure(cell.1)).count()))
}

/// A note on the first staircase of figures that has periods down its side.
pub fn staircase(grid: &Grid) -> Option<Note> {
    let steps: Vec<_> = grid
        .lines(..)
        .take(ROWS_SEARCHED)
        .filter_map(|line| Some((line.row, step(line)?)))
        .collect();
    let follows = |above: &(u32, (u32, usize)), below: &(u32, (u32, usize))| {
        below.0 <= above.0 + 2 && below.1.0 == above.1.0 && below.1.1 + 1 == above.1.1
    };
    let [(top, (column, _)), _, _, .., (bottom, _)] =
        *steps.chunk_by(follows).find(|run| run.len() > 3)?
    else {
        return None;
    };
    let message = "these look like a triangle's origins, but it is not read: expected a row of \
                   rising ages (12, 24, 36) or of valuation dates over its figures";
    Some(Note::new(Code::RowsUnused, grid.area((top, column), (bottom, column)), message))
}
