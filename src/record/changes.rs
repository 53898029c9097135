//! What was changed in a workbook since it was written, going by its fingerprints.

use std::collections::{BTreeMap, HashMap};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use similar::{Algorithm, DiffTag};

use super::fingerprint::{self, Mark, TabFingerprints};
use super::formula::AsWritten;
use super::saved::{Position, SavedCell, SavedTab, SavedWorkbook};

/// Only a tab that was rewritten from end to end takes this long to line up.
const PATIENCE: Duration = Duration::from_secs(5);

/// What a changed cell held when it was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Was {
    Empty,
    Value,
    Formula,
    /// Format 1 does not always tell.
    Unknown,
}

impl From<Mark> for Was {
    fn from(mark: Mark) -> Self {
        if fingerprint::is_formula(mark) { Self::Formula } else { Self::Value }
    }
}

/// One change. Tabs go by their number in the workbook as it is now.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    Cell {
        tab: usize,
        at: Position,
        was: Was,
    },
    TabDeleted {
        name: String,
    },
    TabRenamed {
        tab: usize,
        from: String,
    },
    TabAdded {
        tab: usize,
    },
    /// Rows were inserted or deleted, first at about this one. The tab's cells are still compared.
    RowsMoved {
        tab: usize,
        row: u32,
    },
    /// Columns were inserted or deleted, so the tab's cells are not compared.
    ColumnsMoved {
        tab: usize,
    },
}

/// The numbers of the items that stand for each other in two lists, where some were added, dropped or changed.
pub fn line_up<T: std::hash::Hash + Ord>(then: &[T], now: &[T]) -> Vec<(usize, usize)> {
    let deadline = Some(Instant::now() + PATIENCE);
    let steps = similar::capture_diff_slices_deadline(Algorithm::Myers, then, now, deadline);
    let paired =
        steps.iter().filter(|step| matches!(step.tag(), DiffTag::Equal | DiffTag::Replace));
    paired.flat_map(|step| step.old_range().zip(step.new_range())).collect()
}

/// One tab that was written, as it is now.
struct Found<'a> {
    number: usize,
    written: &'a TabFingerprints,
    marks: BTreeMap<u32, Vec<(u32, Mark)>>,
    /// Each row in use now and the row that it was, if any have moved.
    moves: Option<Vec<(u32, u32)>>,
    columns_moved: bool,
}

impl<'a> Found<'a> {
    fn new(written: &'a TabFingerprints, workbook: &SavedWorkbook) -> Option<Self> {
        let area = workbook.area(&written.name);
        let number = area.map(|area| area.tab).or_else(|| workbook.tab_number(&written.tab))?;
        let has_moved = |axis: usize| {
            area.is_some_and(|area| {
                [area.first.row, area.first.column][axis] > 0
                    || area.size()[axis] != written.size[axis]
            })
        };
        let marks = written.rows().into_iter().collect();
        let moves = has_moved(0).then(|| moved_rows(&marks, &workbook.tabs[number]));
        Some(Self { number, written, marks, moves, columns_moved: has_moved(1) })
    }

    /// The row that a row was. An empty one keeps its distance from the row in use above it.
    fn row_as_written(&self, row: u32) -> u32 {
        let moves = self.moves.as_deref().unwrap_or_default();
        match moves[..moves.partition_point(|(now, _)| *now <= row)].last() {
            Some((now, then)) => then.saturating_add(row - now),
            None => row,
        }
    }

    /// The row of the marks that a row in use is to be compared with.
    fn counterpart(&self, row: u32) -> Option<u32> {
        let Some(moves) = &self.moves else { return Some(row) };
        moves.binary_search_by_key(&row, |(now, _)| *now).ok().map(|index| moves[index].1)
    }
}

/// Pairs the rows in use by their values, and by where their formulas stand.
fn moved_rows(marks: &BTreeMap<u32, Vec<(u32, Mark)>>, tab: &SavedTab) -> Vec<(u32, u32)> {
    let then = marks.values().map(|row| {
        row.iter()
            .map(|&(column, mark)| {
                (column, Some(mark).filter(|mark| !fingerprint::is_formula(*mark)))
            })
            .collect()
    });
    let value =
        |cell: &SavedCell| cell.formula.is_none().then(|| fingerprint::value_mark(&cell.shown));
    let now = tab.rows().map(|row| row.iter().map(|cell| (cell.at.column, value(cell))).collect());
    let (then, now): (Vec<Vec<_>>, Vec<Vec<_>>) = (then.collect(), now.collect());
    let rows_then: Vec<u32> = marks.keys().copied().collect();
    let rows_now: Vec<u32> = tab.rows().map(|row| row[0].at.row).collect();
    line_up(&then, &now).into_iter().map(|(then, now)| (rows_now[now], rows_then[then])).collect()
}

/// The tabs by their names of today, as the formulas of one of them see them.
struct View<'a> {
    own: &'a Found<'a>,
    tabs: &'a HashMap<&'a str, &'a Found<'a>>,
}

impl AsWritten for View<'_> {
    fn locate<'a>(&'a self, tab: Option<&'a str>, row: u32) -> Option<(Option<&'a str>, u32)> {
        let found = match tab.map(|name| self.tabs.get(name)) {
            None => self.own,
            Some(Some(found)) => found,
            Some(None) => return Some((tab, row)),
        };
        let name = tab.map(|_| found.written.tab.as_str());
        (!found.columns_moved).then(|| (name, found.row_as_written(row)))
    }
}

impl View<'_> {
    /// `is_rearranged` is whether anything was deleted that a formula may have lost its reference to.
    fn changed_cells(&self, workbook: &SavedWorkbook, is_rearranged: bool) -> Vec<Change> {
        let (tab, mut changes) = (self.own.number, Vec::new());

        let has_mark = |cell: &SavedCell, mark: Mark| {
            let is_broken = cell.formula.as_ref().is_some_and(|text| text.contains("#REF!"));
            let is_unseen = !workbook.has_formulas || is_rearranged && is_broken;
            is_unseen && fingerprint::is_formula(mark)
                || fingerprint::has_mark(cell, mark, self).unwrap_or(fingerprint::is_formula(mark))
        };
        let mut unmatched = self.own.marks.clone();
        for cells in workbook.tabs[tab].rows() {
            let row = cells[0].at.row;
            let marks = self.own.counterpart(row).and_then(|then| unmatched.remove(&then));
            let mut marks: BTreeMap<u32, Mark> = marks.into_iter().flatten().collect();
            for cell in cells {
                match marks.remove(&cell.at.column) {
                    Some(mark) if has_mark(cell, mark) => {}
                    mark => changes.push(Change::Cell {
                        tab,
                        at: cell.at,
                        was: mark.map_or(Was::Empty, Was::from),
                    }),
                }
            }
            unmatched_cells(workbook, tab, row, marks, &mut changes);
        }
        // Where rows have moved, one that has no counterpart was deleted, which is a change of its own.
        for (row, marks) in unmatched.into_iter().filter(|_| self.own.moves.is_none()) {
            unmatched_cells(workbook, tab, row, marks, &mut changes);
        }
        changes
    }
}

/// Adds the cells of a row that were emptied. Without its formula, one that shows nothing is not seen.
fn unmatched_cells(
    workbook: &SavedWorkbook,
    tab: usize,
    row: u32,
    marks: impl IntoIterator<Item = (u32, Mark)>,
    changes: &mut Vec<Change>,
) {
    for (column, mark) in marks {
        let was = Was::from(mark);
        if was == Was::Value || workbook.has_formulas {
            changes.push(Change::Cell { tab, at: Position { row, column }, was });
        }
    }
}

/// Every change to the tabs and then to their cells.
pub fn find(workbook: &SavedWorkbook, written: &[TabFingerprints]) -> Vec<Change> {
    let all: Vec<Option<Found>> = written.par_iter().map(|tab| Found::new(tab, workbook)).collect();
    let mut changes = Vec::new();
    for (written, found) in written.iter().zip(&all) {
        let Some(found) = found else {
            changes.push(Change::TabDeleted { name: written.tab.clone() });
            continue;
        };
        let tab = found.number;
        if workbook.tabs[tab].name != written.tab {
            changes.push(Change::TabRenamed { tab, from: written.tab.clone() });
        }
        if found.columns_moved {
            changes.push(Change::ColumnsMoved { tab });
        } else if let Some(moves) = &found.moves {
            let first = moves.iter().find(|(now, then)| now != then).or(moves.last());
            changes.push(Change::RowsMoved {
                tab,
                row: first.map_or(0, |(now, then)| *now.min(then)),
            });
        }
    }
    let is_rearranged = !changes.is_empty();
    let found: Vec<&Found> = all.iter().flatten().collect();
    let tabs: HashMap<&str, &Found> =
        found.iter().map(|found| (workbook.tabs[found.number].name.as_str(), *found)).collect();
    let added =
        (0..workbook.tabs.len()).filter(|tab| !tabs.contains_key(&*workbook.tabs[*tab].name));
    changes.extend(added.map(|tab| Change::TabAdded { tab }));
    let compared = found.par_iter().filter(|found| !found.columns_moved);
    changes.par_extend(
        compared.flat_map(|own| View { own, tabs: &tabs }.changed_cells(workbook, is_rearranged)),
    );
    changes
}
