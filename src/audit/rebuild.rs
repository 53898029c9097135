//! The second check, for a workbook of this release: it is built again from its record, and compared cell by cell.
//!
//! This also catches someone who wrote new fingerprints.

use super::reproduce::moved_results;
use crate::error::{Code, Error, Findings, Note};
use crate::record::changes::Change;
use crate::record::formula::is_same_formula;
use crate::record::saved::{SavedCell, SavedTab, SavedWorkbook, Shown, describe, is_same_result};
use crate::record::{Recorded, RecordedResults};
use crate::report;
use crate::study::Study;

/// Where a workbook is not the one that its recorded inputs give. What only follows from other differences comes last.
pub fn differences(recorded: &Recorded, study: Study) -> Result<Vec<Note>, Error> {
    let mut outcome = match study.run(Findings::default(), None) {
        Err(Error::Refused(notes)) => return Ok(notes),
        outcome => outcome?,
    };
    let record = &recorded.record;
    let mut notes: Vec<Note> = Vec::new();
    // The notices of reading cannot be made again without the source, so all are taken from the record.
    let notices: Vec<Note> = record.run.notices.iter().map(Note::from).collect();
    for dropped in outcome.warnings.iter().filter(|new| {
        !notices.iter().any(|old| (old.code(), old.severity()) == (new.code(), new.severity()))
    }) {
        notes.push(Note::new(
            Code::RecordDamaged,
            "",
            format!("the workbook lacks a notice that its inputs give: {}", dropped.message()),
        ));
    }
    outcome.warnings = notices;
    let report = report::build(&outcome);
    // Once rows or tabs have moved, nearly every cell would differ, and the fingerprints say more.
    if recorded
        .changes
        .iter()
        .all(|change| matches!(change, Change::Cell { .. } | Change::TabAdded { .. }))
    {
        notes.extend(compare_workbooks(recorded, &report::saved_form(&report.book)));
        if report.index != record.index {
            notes.push(Note::new(
                Code::RecordDamaged,
                "",
                "the record's index is not the one that its inputs give",
            ));
        }
    }
    notes.extend(moved_results(recorded, &RecordedResults::from_outcome(&outcome)));
    Ok(notes)
}

fn compare_workbooks(recorded: &Recorded, rebuilt: &SavedWorkbook) -> Vec<Note> {
    let (saved, mut notes, mut results) = (&recorded.workbook, Vec::new(), Vec::new());
    for expected in &rebuilt.tabs {
        let Some(number) = saved.tab_number(&expected.name) else {
            notes.push(Note::new(
                Code::LayoutChanged,
                &expected.name,
                "this tab was deleted or renamed",
            ));
            continue;
        };
        // The record's own rows are compared as a structure, since their last digits may differ between machines.
        let last_row =
            recorded.head.filter(|(tab, _)| *tab == number).map_or(u32::MAX, |(_, head)| head.row);
        compare_tabs(&saved.tabs[number], expected, last_row, &mut notes, &mut results);
    }
    let added = saved.tabs.iter().filter(|tab| rebuilt.tab(&tab.name).is_none());
    notes.extend(added.map(|tab| {
        Note::new(Code::LayoutChanged, &tab.name, "this tab is not part of the results")
    }));
    for (name, area) in rebuilt.names() {
        let expected = rebuilt.place(area);
        if saved.is_ambiguous(name)
            || saved.area(name).is_none_or(|found| saved.place(found) != expected)
        {
            notes.push(Note::new(
                Code::LayoutChanged,
                name,
                format!("this defined name should stand for {expected}"),
            ));
        }
    }
    [notes, results].concat()
}

fn compare_tabs(
    found: &SavedTab,
    expected: &SavedTab,
    last_row: u32,
    notes: &mut Vec<Note>,
    results: &mut Vec<Note>,
) {
    let added = found.cells().iter().filter(|cell| expected.get(cell.at).is_none());
    for at in
        expected.cells().iter().chain(added).map(|cell| cell.at).filter(|at| at.row <= last_row)
    {
        let (is, should_be) = (found.get(at), expected.get(at));
        let is_same = match is.zip(should_be) {
            Some((
                SavedCell { formula: Some(a), shown: is, .. },
                SavedCell { formula: Some(b), shown, .. },
            )) if is_same_formula(a, b, at) => {
                let differs = || {
                    Note::new(
                        Code::CellChanged,
                        found.place(at),
                        format!("its formula shows {is}; expected {shown}"),
                    )
                };
                results.extend((!agree(is, shown, true)).then(differs));
                true
            }
            Some((
                SavedCell { formula: None, shown: is, .. },
                SavedCell { formula: None, shown, .. },
            )) => agree(is, shown, false),
            _ => false,
        };
        if !is_same {
            notes.push(Note::new(
                Code::CellChanged,
                found.place(at),
                format!("found {}; expected {}", describe(is), describe(should_be)),
            ));
        }
    }
}

/// Another program keeps 15 digits, adds up in its own order, and writes amounts in the user's own notation.
fn agree(found: &Shown, expected: &Shown, is_result: bool) -> bool {
    let letters = |text: &str| {
        text.replace(|c: char| c.is_whitespace() || is_result && ".,'’".contains(c), "")
    };
    match (found, expected) {
        (Shown::Number(a), Shown::Number(b)) if is_result => is_same_result(*a, *b),
        (Shown::Number(a), Shown::Number(b)) => (a - b).abs() <= 1e-9 * b.abs() + 1e-11,
        (Shown::Text(a), Shown::Text(b)) => a == b || letters(a) == letters(b),
        // A program that does not calculate saves no result.
        (Shown::Blank, _) => is_result,
        _ => found == expected,
    }
}
