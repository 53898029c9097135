//! A results workbook of any format, opened.

use super::changes::{self, Change};
use super::format_1::{self, Draws};
use super::index::{Cells, Entry, Role};
use super::rows;
use super::saved::{Position, SavedWorkbook};
use super::structure::Record;
use crate::error::{Error, Findings, Note};
use crate::study::Study;

/// A results workbook as it is now, its record, and what has changed between the two.
#[derive(Clone, Debug)]
pub struct Recorded {
    pub workbook: SavedWorkbook,
    pub record: Record,
    pub changes: Vec<Change>,
    /// What else shows a workbook of format 1 to have changed.
    pub failed_checks: Vec<Note>,
    /// The simulated values that a workbook of format 1 lists.
    pub draws: Vec<Draws>,
    /// The tab and the cell of the record's head.
    pub head: Option<(usize, Position)>,
}

impl Recorded {
    /// Reads a workbook's record, or makes one for a workbook of format 1. `name` is the file's.
    pub fn open(name: &str, mut workbook: SavedWorkbook) -> Result<Self, Error> {
        let head = workbook
            .tabs
            .iter()
            .enumerate()
            .find_map(|(number, tab)| Some((number, rows::head(tab)?)));
        let Some((tab, at)) = head else {
            if workbook.has_name(rows::NAME) {
                let place = workbook.area(rows::NAME).map(|area| workbook.place(area));
                let what =
                    "the Record tab of this results workbook was deleted, or its head was changed";
                return Err(rows::damaged(&place.unwrap_or_default(), what));
            }
            let format_1::Migrated { record, changes, failed_checks, draws } =
                format_1::migrate(name, &mut workbook)?;
            return Ok(Self { workbook, record, changes, failed_checks, draws, head });
        };
        let record = Record::from_rows(&workbook.tabs[tab], at)?;
        let mut changes = changes::find(&workbook, &record.fingerprints);
        // The record's own rows have their checks.
        changes.retain(|change| !matches!(change, Change::Cell { tab: on, at: cell, .. } if *on == tab && cell.row > at.row));
        Ok(Self { workbook, record, changes, failed_checks: Vec::new(), draws: Vec::new(), head })
    }

    /// The inputs as they were run, without what was typed since.
    pub fn study(&self, findings: &mut Findings) -> Result<Study, Error> {
        self.record.restore(findings).map_err(|part| {
            let place = self.head.map(|(tab, at)| self.workbook.tabs[tab].place(at));
            rows::damaged(
                &place.unwrap_or_default(),
                &format!("the record of {part} is not one that this release could have written"),
            )
        })
    }

    /// The first entry of the index that has a role.
    pub fn entry(&self, role: &Role) -> Option<&Entry> {
        self.record.index.iter().find(|entry| entry.role == *role)
    }

    /// The cells that have a role, if they can be found.
    pub fn cells(&self, role: &Role) -> Option<Cells<'_>> {
        self.entry(role)?.locate(&self.workbook).ok()
    }
}
