//! Lists: one figure for each period, such as premium.

use std::collections::BTreeMap;

use super::found::{Block, List, Taken};
use super::heads::{self, is_step};
use crate::input::grid::{Datum, Grid, Line};
use crate::input::layout::amounts::{is_figure, is_wording};
use crate::input::layout::labels::{self, Label};
use crate::study::sources::{Range, Runs};

/// How many rows may interrupt a list, and how far from its labels its figures may stand.
const LONGEST_BREAK: u32 = 4;
const REACH: u32 = 40;

/// Runs of periods down a column, as their column and rows. A lone one counts under a heading.
fn runs(grid: &Grid, taken: &Taken) -> Vec<(u32, Vec<u32>)> {
    let (mut open, mut done) = (BTreeMap::<u32, (Vec<u32>, Label, i32)>::new(), Vec::new());
    for line in grid.lines(..).filter(|line| {
        line.cells().next().is_some_and(|(column, _)| !taken.contains(line.row, column))
    }) {
        for (column, datum) in line.cells().take(200) {
            let is_period = |label: &Label| {
                label.is_calendar()
                    || matches!(label, Label::Count(..=100)) && datum.text().is_none()
            };
            let Some(label) = labels::alone(datum).filter(is_period) else { continue };
            match open.get_mut(&column) {
                Some((rows, last, step))
                    if line.row <= rows[rows.len() - 1] + LONGEST_BREAK
                        && last.is_calendar() == label.is_calendar()
                        && (if *step == 0 {
                            is_step(label, label.position() - last.position())
                        } else {
                            label.position() - last.position() == *step
                        }) =>
                {
                    rows.push(line.row);
                    (*step, *last) = (label.position() - last.position(), label);
                }
                _ => done.extend(
                    open.insert(column, (vec![line.row], label, 0)).map(|run| (column, run)),
                ),
            }
        }
    }
    done.extend(open);
    let is_headed =
        |column: u32, row: u32| row > 0 && grid.get(row - 1, column).is_some_and(is_wording);
    done.retain(|(column, (rows, label, step))| {
        if label.is_calendar() {
            rows.len() > 1 || is_headed(*column, rows[0])
        } else {
            rows.len() > 2 && *step == 1 && is_headed(*column, rows[0])
        }
    });
    done.sort_by_key(|(column, run)| (run.0[0], *column));
    done.into_iter().map(|(column, run)| (column, run.0)).collect()
}

/// The words over a column, from the rows of headings that end at `bottom`. One that spans columns counts for each.
fn heading(grid: &Grid, bottom: u32, side: u32, column: u32) -> String {
    let lines: Vec<Line> = grid.lines(bottom.saturating_sub(4)..=bottom).collect();
    let is_heading_row = |line: &&Line| {
        line.cells()
            .filter(|(at, _)| *at != side)
            .all(|(_, datum)| !is_figure(datum) || labels::alone(datum).is_some())
    };
    let rows: Vec<&Line> = lines.iter().rev().take_while(is_heading_row).collect();
    fn words<'a>(line: &Line<'a>, at: u32) -> Option<&'a str> {
        line.get(at).filter(|datum| is_wording(*datum)).and_then(Datum::text)
    }
    let mut texts = Vec::new();
    for (depth, line) in rows.iter().enumerate() {
        let spanning = || {
            let (start, datum) = line
                .cells()
                .rfind(|(at, datum)| *at < column && *at > side && is_wording(*datum))?;
            // It spans only columns that have headings of their own below it.
            let has_own = |at: u32| rows[..depth].iter().any(|below| words(below, at).is_some());
            ((start..=column).all(has_own) && line.get(column).is_none()).then_some(datum.text()?)
        };
        texts.extend(words(line, column).or_else(spanning));
    }
    texts.reverse();
    texts.join(" ")
}

/// Every list of a sheet, apart from the columns of its blocks.
pub fn find<'a>(grid: &'a Grid, taken: &Taken, blocks: &[Block]) -> Vec<List<'a>> {
    let (mut in_blocks, mut lists) = (Taken::default(), Vec::new());
    blocks.iter().for_each(|block| in_blocks.add(&block.range));
    let runs: Vec<_> = runs(grid, taken)
        .into_iter()
        .filter(|(column, rows)| !in_blocks.contains(rows[0], *column))
        .collect();
    let mut heading_rows = BTreeMap::new();
    for (index, (side, rows)) in runs.iter().enumerate() {
        let (first, last) = (rows[0], rows[rows.len() - 1]);
        let is_dated = |column: u32| {
            grid.get(first, column).and_then(labels::alone).is_some_and(Label::is_calendar)
        };
        let beside = runs[index + 1..].iter().take_while(|(_, others)| others[0] == first).find(
            |(column, others)| {
                others.len() == rows.len() && (is_dated(*column) || !is_dated(*side))
            },
        );
        let end = beside.map_or(side + REACH, |(column, _)| *column);
        // Rows of prior years, or of another key's figures, may stand between it and its headings.
        let above = grid.lines(first.saturating_sub(4)..first).rev().find(|line| {
            line.from(side + 1).any(|(_, datum)| is_wording(datum))
                && line.get(*side).and_then(labels::alone).is_none()
        });
        let key = grid
            .row(first)
            .cells()
            .rfind(|(column, datum)| column < side && is_wording(*datum))
            .and_then(|(_, datum)| datum.text());
        let Some(bottom) = above
            .map(|line| line.row)
            .or_else(|| heading_rows.get(side).copied().filter(|_| key.is_some()))
        else {
            continue;
        };
        heading_rows.insert(*side, bottom);
        let is_list = |column: &u32| {
            column != side
                && !in_blocks.contains(last, *column)
                && rows.iter().any(|row| grid.get(*row, *column).is_some_and(is_figure))
        };
        for column in (side.saturating_sub(3)..end).filter(is_list) {
            let range = Range {
                rows: rows.iter().copied().collect(),
                columns: Runs::between(column, column),
            };
            let labels = Range::area((first, last), (*side, *side));
            lists.push(List {
                grid,
                range,
                labels,
                heading: heading(grid, bottom, *side, column),
                own_title: key.map(str::to_owned),
                titles: Vec::new(),
                title_cells: Vec::new(),
            });
        }
    }
    lists.extend(along_rows(grid, taken, &in_blocks));
    lists
}

/// The rows that have a name and stand under a row of periods.
fn along_rows<'a>(grid: &'a Grid, taken: &Taken, in_blocks: &Taken) -> Vec<List<'a>> {
    let mut lists = Vec::new();
    for line in grid.lines(..).filter(|line| {
        line.cells().len() > 2
            && line.cells().next().is_some_and(|(column, _)| !taken.contains(line.row, column))
    }) {
        for heads in heads::along(line, |column| !in_blocks.contains(line.row, column))
            .into_iter()
            .filter(|heads| heads.labels[0].is_calendar())
        {
            let mut last = line.row;
            for below in grid
                .lines(line.row + 1..)
                .take_while(|below| below.row <= std::mem::replace(&mut last, below.row) + 2)
            {
                if !heads::along(below, |column| !in_blocks.contains(below.row, column)).is_empty()
                {
                    break;
                }
                let name = below.cells().rfind(|(column, datum)| {
                    *column < heads.first() && is_wording(*datum) && labels::alone(*datum).is_none()
                });
                if let Some(name) = name
                    .and_then(|(_, datum)| datum.text())
                    .filter(|_| below.get(heads.first()).is_some_and(is_figure))
                {
                    let [range, labels] = [below.row, line.row].map(|row| Range {
                        rows: Runs::between(row, row),
                        columns: heads.columns.iter().copied().collect(),
                    });
                    lists.push(List {
                        grid,
                        range,
                        labels: labels.bounds(),
                        heading: name.into(),
                        own_title: None,
                        titles: Vec::new(),
                        title_cells: Vec::new(),
                    });
                }
            }
        }
    }
    lists
}
