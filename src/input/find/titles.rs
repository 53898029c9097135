//! The lines of text that stand over each block, table and list.

use super::found::{Block, Found, Taken};
use crate::input::grid::{Datum, Grid, Line};
use crate::input::layout::amounts::{is_figure, is_wording};
use crate::input::layout::labels;

const MOST_LINES: usize = 6;
const FURTHEST: u32 = 12;

/// The texts over a thing, the nearest first, with their cells.
///
/// Its figures stand in the columns `own`, and its labels from `left` on. The search ends at other figures.
fn above(
    grid: &Grid,
    top: u32,
    left: u32,
    own: (u32, u32),
    taken: &Taken,
) -> Vec<((u32, u32), String)> {
    let mut titles = Vec::new();
    for line in grid.lines(top.saturating_sub(FURTHEST)..top).rev() {
        let cells: Vec<(u32, Datum)> =
            line.from(left).take_while(|(column, _)| *column <= own.1).collect();
        let figures = cells.iter().filter(|(_, datum)| is_figure(*datum)).count();
        let is_numbering = cells.iter().all(|(_, datum)| {
            !is_figure(*datum)
                || labels::alone(*datum).is_some()
                || datum.text().is_some_and(|text| text.starts_with('('))
        });
        if cells.iter().any(|(column, _)| taken.is_closed(line.row, *column))
            || figures > 1 && !(is_numbering && line.row + 3 > top)
        {
            break;
        }
        // A word with a number beside it labels that number.
        let is_title = |&(column, datum): &(u32, Datum)| {
            (is_wording(datum) || matches!(datum, Datum::Date(_)))
                && !(figures == 1 && line.get(column + 1).is_some_and(is_figure))
        };
        let texts: Vec<(u32, Datum)> = cells.iter().copied().filter(is_title).collect();
        // Among several, those in the margin head other columns.
        let has_own = texts.iter().any(|(column, _)| *column >= own.0);
        let kept = texts
            .iter()
            .filter(|(column, _)| {
                !has_own || *column >= own.0 || *column <= left + 1 && texts.len() == 2
            })
            .take(3);
        titles.extend(kept.map(|(column, datum)| ((line.row, *column), datum.label())));
    }
    titles.truncate(MOST_LINES);
    titles
}

fn texts(titles: Vec<((u32, u32), String)>) -> Vec<String> {
    titles.into_iter().map(|(_, text)| text).collect()
}

/// Where nothing stands over the first block, and a text stands right under each, those texts are the titles.
fn take_captions(grid: &Grid, blocks: &mut [Block]) {
    let caption = |block: &Block| {
        let line = grid.row(block.range.rows.last() + 1);
        line.cells()
            .next()
            .filter(|(_, datum)| line.cells().len() == 1 && is_wording(*datum))
            .map(|(_, datum)| datum.label())
    };
    if blocks.first().is_some_and(|first| grid.lines(..first.top()).next().is_none())
        && let Some(captions) = blocks.iter().map(caption).collect::<Option<Vec<_>>>()
    {
        blocks.iter_mut().zip(captions).for_each(|(block, caption)| block.titles = vec![caption]);
    }
}

/// Gives everything on a sheet its titles.
pub fn add(grid: &Grid, found: &mut Found) {
    let mut taken = Taken::default();
    found.blocks.iter().for_each(|block| taken.add(&block.range));
    let in_blocks = taken.clone();
    // The first column that is not part of a block further left.
    let left_edge = |row: u32, from: u32, limit: u32| {
        (from.saturating_sub(limit)..from)
            .rev()
            .take_while(|column| !in_blocks.contains(row, *column))
            .last()
            .unwrap_or(from)
    };
    for block in &mut found.blocks {
        let (first, top) = (block.range.columns.first(), block.top());
        let first = block.heads.as_ref().map_or(first, |heads| heads.columns.first());
        let side = block.side.as_ref().map_or(first, |side| side.columns.first());
        let left = left_edge(block.range.rows.first(), first, first - side.min(first) + 3);
        let corner = block
            .heads
            .as_ref()
            .and_then(|_| grid.get(top, side))
            .filter(|datum| side >= left && is_wording(*datum));
        block.titles = corner
            .map(Datum::label)
            .into_iter()
            .chain(texts(above(grid, top, left, (first, block.range.columns.last()), &taken)))
            .collect();
    }
    take_captions(grid, &mut found.blocks);
    for table in &mut found.tables {
        let range = table.range();
        let is_upper_heading = |line: Line| line.from(range.columns.first()).count() > 1;
        let top = table.heading_row
            - u32::from(table.heading_row > 0 && is_upper_heading(grid.row(table.heading_row - 1)));
        let first = range.columns.first();
        table.titles =
            texts(above(grid, top, first.saturating_sub(1), (first, range.columns.last()), &taken));
    }
    for list in &mut found.lists {
        let (top, side) = (list.labels.rows.first(), list.labels.columns.first());
        let top = grid
            .lines(top.saturating_sub(1)..top)
            .find(|line| line.get(side).and_then(labels::alone) == Some(labels::Label::Prior))
            .map_or(top, |line| line.row);
        let titles = above(grid, top, side.saturating_sub(1), (side, side + 1), &taken);
        (list.title_cells, list.titles) = titles
            .into_iter()
            .filter(|((row, column), _)| row + 1 < top || *column <= side)
            .unzip();
    }
}
