//! The first stage: the rectangles of numbers, the tables and the lists of a file, by their shapes alone.
//!
//! It gives them no meaning, and no later stage looks for cells.

mod bare;
mod blocks;
mod found;
mod heads;
mod lists;
mod origins;
mod tables;
mod titles;

use crate::error::{Code, Note};
use rayon::prelude::*;

use super::grid::Grid;
use crate::study::place::Place;
use crate::study::sources::{Range, Runs, SourceRow};
use found::Taken;
pub use found::{Block, Found, List};

/// Everything outside the places that settings and tables of assumptions have taken.
pub fn find<'a>(grids: &[&'a Grid], taken: &[Place]) -> Found<'a> {
    let sheets: Vec<Found> = grids.par_iter().map(|grid| on_sheet(grid, taken)).collect();
    let mut all = Found::default();
    for (index, found) in sheets.into_iter().enumerate() {
        let before = all
            .tables
            .last()
            .filter(|table| index > 0 && table.grid().name == grids[index - 1].name);
        let unheaded = before
            .filter(|_| found.blocks.is_empty() && found.tables.is_empty())
            .and_then(|table| tables::goes_on_unheaded(grids[index], table));
        all.notices.extend(unheaded.map(|notice| (all.tables.len() - 1, notice)));
        all.notices.extend(
            found.notices.into_iter().map(|(table, notice)| (all.tables.len() + table, notice)),
        );
        all.blocks.extend(found.blocks);
        all.tables.extend(found.tables);
        all.lists.extend(found.lists);
        all.near_misses.extend(found.near_misses);
    }
    if taken.is_empty()
        && all.near_misses.is_empty()
        && all.blocks.is_empty()
        && all.tables.is_empty()
    {
        all.near_misses.extend(fullest_sheet(grids));
    }
    all
}

/// What the sheet with the most rows lacks, where nothing comes nearer.
fn fullest_sheet(grids: &[&Grid]) -> Option<Note> {
    let grid = grids.iter().rev().max_by_key(|grid| grid.lines(..).count())?;
    let first = grid.lines(..).next()?;
    let message = "the cells from here on have no row of ages or dates over a column of origins, \
                   and no headings for origin, development and amount over rows of figures";
    Some(Note::new(Code::NothingFound, grid.place(first.row, first.cells().next()?.0), message))
}

fn on_sheet<'a>(grid: &'a Grid, places: &[Place]) -> Found<'a> {
    let (mut found, mut taken) = (Found::default(), Taken::default());
    for place in places.iter().filter(|place| place.sheet == grid.name) {
        taken.add(&Range::area((place.first.0, place.last.0), (place.first.1, place.last.1)));
    }
    let (mut in_lists, mut resume) = (taken.clone(), 0);
    for line in grid.lines(..) {
        if line.row < resume {
            continue;
        }
        blocks::under(grid, line, &mut taken, &mut found.blocks);
        for (table, notice) in tables::under(grid, line, &taken) {
            let range = table.range();
            // A short table may be a list beside a triangle, or the rows of a triangle that has no heads.
            if table.sheets[0].lines.len() > tables::LONG {
                in_lists.add(&range);
                let is_alone = grid
                    .lines(range.rows.first()..=range.rows.last())
                    .all(|line| line.cells().all(|(column, _)| range.columns.spans(column)));
                resume = if is_alone { range.rows.last() + 1 } else { resume };
            }
            taken.add_table(&Range::area(
                (table.heading_row, range.rows.last()),
                (range.columns.first(), range.columns.last()),
            ));
            found.notices.extend(notice.map(|notice| (found.tables.len(), notice)));
            found.tables.push(table);
        }
    }
    found.lists = lists::find(grid, &in_lists, &found.blocks);
    if found.blocks.is_empty() {
        bare::find(grid, &in_lists, &mut found);
    }
    titles::add(grid, &mut found);
    found
}

/// Adds the long tables that a Sources table names and that were not found, as when they have no headings.
pub fn add_stated_tables<'a>(found: &mut Found<'a>, stated: &[SourceRow], grids: &[&'a Grid]) {
    for row in
        stated.iter().filter(|row| row.range.columns.count() == 1 && row.holds.measure().is_some())
    {
        let Some((origins, ages)) =
            row.origins.as_ref().zip(row.ages.as_ref().filter(|ages| ages.rows.count() > 1))
        else {
            continue;
        };
        let is_found = found.tables.iter().any(|table| {
            *table.grid().name == row.sheet
                && table.range().spans(row.range.rows.first(), row.range.columns.first())
        });
        let Some(grid) = grids.iter().find(|grid| *grid.name == row.sheet && !is_found) else {
            continue;
        };
        let fellows = stated
            .iter()
            .filter(|other| other.sheet == row.sheet && other.origins == row.origins)
            .map(|other| &other.range);
        let columns: Runs = [origins, ages]
            .into_iter()
            .chain(fellows)
            .flat_map(|range| [range.columns.first(), range.columns.last()])
            .collect();
        found.tables.extend(tables::as_stated(
            grid,
            &row.range.rows,
            (columns.first(), columns.last()),
        ));
    }
}
