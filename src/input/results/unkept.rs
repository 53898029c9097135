//! Names what was typed in a results workbook that a new run does not keep.

use crate::error::{Code, Note};
use crate::record::Recorded;
use crate::record::changes::{Change, Was};
use crate::record::index::Role;
use crate::record::saved::{Area, describe};

const MOST_NAMED: usize = 20;

/// A notice for each change outside the ranges of inputs.
pub fn notices(recorded: &Recorded) -> Vec<Note> {
    let workbook = &recorded.workbook;
    let editable = recorded.record.index.iter().filter(|entry| entry.role.is_editable());
    let inputs: Vec<(Area, bool)> = editable
        .filter_map(|entry| {
            let area = workbook.area(&entry.name)?;
            // Of an earlier run, only the name can be changed.
            let last =
                if matches!(entry.role, Role::EarlierRun { .. }) { area.first } else { area.last };
            Some((Area { last, ..area }, entry.role == Role::Assumptions))
        })
        .collect();
    let (mut formulas, mut others) = (Vec::new(), Vec::new());
    for change in &recorded.changes {
        match *change {
            Change::Cell { tab, at, .. }
                if inputs.iter().any(|(area, is_whole_tab)| {
                    area.tab == tab && (*is_whole_tab || area.contains(at))
                }) => {}
            Change::Cell { tab, at, was } => {
                let (tab, place) = (&workbook.tabs[tab], workbook.tabs[tab].place(at));
                let Some(typed) =
                    tab.get(at).filter(|_| was != Was::Unknown).map(|cell| describe(Some(cell)))
                else {
                    continue;
                };
                match was {
                    Was::Formula => formulas.push(Note::new(
                        Code::FormulaTypedOver,
                        place,
                        format!(
                            "{typed} was typed over a formula, and is not kept; only blue cells \
                             and selected factors are"
                        ),
                    )),
                    _ => others.push(Note::new(
                        Code::EditNotKept,
                        place,
                        format!(
                            "{typed} was typed outside the blue cells, and stays only in the file \
                             that was run"
                        ),
                    )),
                }
            }
            Change::TabAdded { tab }
                if !workbook.tabs[tab].cells().is_empty() && recorded.record.format > 1 =>
            {
                others.push(Note::new(
                    Code::EditNotKept,
                    &workbook.tabs[tab].name,
                    "this tab was added, is not read, and stays only in the file that was run",
                ));
            }
            Change::ColumnsMoved { tab } => {
                let message = "columns of this tab were inserted or deleted, so a formula that \
                               was typed over on it is not noticed";
                others.push(Note::new(Code::EditsUnseen, &workbook.tabs[tab].name, message));
            }
            _ => {}
        }
    }
    if !workbook.has_formulas {
        let message =
            "formulas are read from xlsx files only, so one that was typed over is not noticed";
        others.push(Note::new(Code::EditsUnseen, "", message));
    }
    [(formulas, Code::FormulaTypedOver), (others, Code::EditNotKept)]
        .into_iter()
        .flat_map(first_few)
        .collect()
}

fn first_few((mut notes, code): (Vec<Note>, Code)) -> Vec<Note> {
    let rest = notes.split_off(notes.len().min(MOST_NAMED));
    let more = |next: &Note| {
        Note::new(
            code,
            next.place(),
            format!(
                "{} more such cells, from this one on, are not kept either; `lossbook verify` \
                 lists them",
                rest.len()
            ),
        )
    };
    notes.extend(rest.first().map(more));
    notes
}
