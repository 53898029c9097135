//! The record while it is being made, and the habits that all tabs of format 1 share.

use crate::error::Findings;
use crate::record::changes::Change;
use crate::record::index::{Entry, Role};
use crate::record::saved::{Area, Position, SavedCell, SavedTab, SavedWorkbook};
use crate::record::structure::Record;

/// One row in use. It is never empty.
pub type Line<'a> = &'a [SavedCell];

/// A migration under way.
pub struct Draft<'a> {
    pub workbook: &'a SavedWorkbook,
    pub file_name: &'a str,
    pub changes: Vec<Change>,
    pub record: Record,
    pub names: Vec<(String, Area)>,
    pub findings: Findings,
}

impl<'a> Draft<'a> {
    /// An empty record of a workbook in which these changes were found.
    pub fn new(workbook: &'a SavedWorkbook, file_name: &'a str, changes: Vec<Change>) -> Self {
        let record = Record { format: 1, ..Record::default() };
        Self {
            workbook,
            file_name,
            changes,
            record,
            names: Vec::new(),
            findings: Findings::default(),
        }
    }

    /// The tab of this name, with its number.
    pub fn tab(&self, name: &str) -> Option<(usize, &'a SavedTab)> {
        self.workbook.tabs.iter().enumerate().find(|(_, tab)| tab.name == name)
    }

    /// Adds a range to the index, by its first cell and its rows and columns.
    pub fn index(&mut self, role: Role, tab: usize, first: Position, size: [usize; 2]) {
        let (name, size) =
            (format!("format 1, range {}", self.names.len()), size.map(|n| n.max(1) as u32));
        let last = Position::new(first.row + size[0] - 1, first.column + size[1] - 1);
        self.names.push((name.clone(), Area { tab, first, last }));
        self.record.index.push(Entry { role, name, size });
    }

    /// Whether a cell was changed since the run.
    pub fn is_changed(&self, tab: usize, at: Position) -> bool {
        self.changes.iter().any(|change| matches!(change, Change::Cell { tab: on, at: cell, .. } if (*on, *cell) == (tab, at)))
    }
}

/// A tab's kind and its segment's name, from its title.
pub fn title(tab: &SavedTab) -> (&str, &str) {
    let title = tab.get(Position::default()).and_then(SavedCell::text).unwrap_or_default();
    title.split_once(": ").unwrap_or((title, ""))
}

/// The text in a row's first column.
pub fn label(line: Line<'_>) -> &str {
    line.first().filter(|cell| cell.at.column == 0).and_then(SavedCell::text).unwrap_or_default()
}

/// A row's number.
pub fn row(line: Line) -> u32 {
    line[0].at.row
}

/// The first row whose label passes a test, and those that follow it without a gap.
pub fn part(tab: &SavedTab, is_heading: impl Fn(&str) -> bool) -> Vec<Line<'_>> {
    let lines: Vec<Line> = tab.rows().skip_while(|line| !is_heading(label(line))).collect();
    lines.chunk_by(|a, b| row(a) + 1 == row(b)).next().unwrap_or_default().to_vec()
}
