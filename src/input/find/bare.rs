//! Staircases of numbers that have no heads.

use super::found::{Block, Found, Taken};
use super::heads::is_step;
use crate::error::{Code, Note};
use crate::input::grid::{Datum, Grid, Line};
use crate::input::layout::amounts::is_figure;
use crate::input::layout::labels::{self, Label};
use crate::study::sources::Range;

/// A row's first and last column of figures. Zeros at its end do not count.
fn extent(line: Line, is_free: impl Fn(u32) -> bool) -> Option<(u32, u32)> {
    let cells = || {
        line.cells().filter(|(column, datum)| {
            is_free(*column)
                && (is_figure(*datum) || labels::alone(*datum).is_some_and(Label::is_calendar))
        })
    };
    let first = cells().next()?.0;
    let run = cells().zip(first..).take_while(|((column, _), expected)| column == expected);
    Some((
        first,
        run.filter(|((_, datum), _)| *datum != Datum::Number(0.0))
            .last()
            .map_or(first, |((column, _), _)| column),
    ))
}

/// Adds a sheet's staircases, or says what one lacks.
pub fn find<'a>(grid: &'a Grid, taken: &Taken, found: &mut Found<'a>) {
    let lines = grid.lines(..).take(20_000).filter_map(|line| {
        Some((line.row, extent(line, |column| !taken.contains(line.row, column))?))
    });
    let lines: Vec<(u32, (u32, u32))> = lines.collect();
    for rows in
        lines.chunk_by(|a, b| a.0 + 1 == b.0 && a.1.0 == b.1.0).filter(|rows| rows.len() > 2)
    {
        let (mut rows, left) = (rows, rows[0].1.0);
        // A last row that is longer than the one above it holds totals.
        if rows[rows.len() - 1].1.1 > rows[rows.len() - 2].1.1 + 1 {
            rows = &rows[..rows.len() - 1];
        }
        let ends: Vec<u32> = rows.iter().map(|row| row.1.1).collect();
        let (right, shortens) = (
            ends.iter().copied().max().unwrap_or(left),
            ends.windows(2).filter(|pair| pair[1] < pair[0]).count(),
        );
        let lengthens = ends.windows(2).filter(|pair| pair[1] > pair[0]).count();
        if right < left + 2
            || shortens < 2
            || 4 * lengthens > shortens
            || 2 * (shortens + 1) < rows.len().min((right - left) as usize)
        {
            continue;
        }
        let (top, bottom) = (rows[0].0, rows[rows.len() - 1].0);
        let first_column: Option<Vec<Label>> =
            (top..=bottom).map(|row| labels::alone(grid.get(row, left)?)).collect();
        let is_run = |labels: &Vec<Label>| {
            let step = labels[1].position() - labels[0].position();
            is_step(labels[0], step)
                && (labels[0].is_calendar() || labels[0].position() <= 1)
                && labels.windows(2).all(|pair| pair[1].position() - pair[0].position() == step)
        };
        let side = first_column
            .filter(|labels| labels.len() > 1)
            .filter(is_run)
            .map(|_| Range::area((top, bottom), (left, left)));
        let range = Range::area((top, bottom), (left + u32::from(side.is_some()), right));
        let has_heads = top > 0
            && range
                .columns
                .iter()
                .filter(|column| grid.get(top - 1, *column).is_some_and(is_figure))
                .count()
                > 1;
        match side {
            Some(side) if has_heads => {
                let message = "these look like a triangle's origins, but it is not read: expected \
                               a row of ages (12, 24, 36) or of valuation dates over its figures";
                found.near_misses.push(Note::new(
                    Code::NothingFound,
                    format!("{}!{side}", grid.name),
                    message,
                ));
            }
            side => found.blocks.push(Block::new(grid, range, side, None)),
        }
    }
}
