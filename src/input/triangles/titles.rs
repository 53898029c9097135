//! The titles over a triangle or a table.

use super::cells::is_figure;
use crate::input::grid::Grid;

/// How many rows above its heads a title may stand.
const REACH: u32 = 7;

/// The texts of the rows above `row` between two columns, the nearest first, up to the figures of something else.
pub fn above(grid: &Grid, top: u32, row: u32, (left, right): (u32, u32)) -> Vec<String> {
    let (mut texts, mut last) = (Vec::new(), row);
    for line in grid.lines(top.max(row.saturating_sub(REACH))..row).rev() {
        let cells = || line.from(left).take_while(|cell| cell.0 <= right);
        let figures = cells().filter(|cell| is_figure(cell.1)).count();
        // Column numbers or stray figures may lie just over the heads.
        if figures > 1 && line.row + 2 < row
            || !texts.is_empty() && cells().next().is_some() && line.row + 3 < last
        {
            break;
        }
        if figures < 2 && cells().next().is_some() {
            texts.extend(
                cells()
                    .filter(|cell| !is_figure(cell.1))
                    .filter_map(|cell| cell.1.text())
                    .take(3)
                    .map(str::to_owned),
            );
            last = line.row;
        }
    }
    texts
}
