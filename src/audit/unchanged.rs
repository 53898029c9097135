//! The first check: the cells agree with their fingerprints, and the saved main figures with the recorded results.

use std::collections::HashMap;

use crate::error::{Code, Note};
use crate::record::Recorded;
use crate::record::changes::{Change, Was};
use crate::record::index::{Cells, Role};
use crate::record::saved::{Position, Shown, describe, is_same_result};
use crate::study::field::quoted;
use crate::study::figures::Figure;

/// Every cell, row, column and tab that is not as it was written.
pub fn changes(recorded: &Recorded) -> Vec<Note> {
    let tabs = &recorded.workbook.tabs;
    let layout = |place: &str, message: &str| Note::new(Code::LayoutChanged, place, message);
    let note = |change: &Change| match change {
        &Change::Cell { tab, at, was } => {
            let (tab, found) = (&tabs[tab], describe(tabs[tab].get(at)));
            let label =
                Some(tab.label(at.row, 0)).filter(|label| at.column > 0 && !label.is_empty());
            let row = label
                .map(|label| format!(", in the row of {}", quoted(&label)))
                .unwrap_or_default();
            let message = match was {
                Was::Empty => format!("found {found}{row}; this cell was empty after the run"),
                Was::Value => {
                    format!("found {found}{row}; this cell held another value after the run")
                }
                Was::Formula => {
                    format!("found {found}{row}; this cell's formula has changed since the run")
                }
                Was::Unknown => {
                    "a value was deleted since the run, in this cell or the next one in use".into()
                }
            };
            Note::new(Code::CellChanged, tab.place(at), message)
        }
        Change::TabDeleted { name } => layout(name, "this tab was deleted or renamed"),
        Change::TabRenamed { tab, from } => {
            layout(from, &format!("this tab was renamed {}", quoted(&tabs[*tab].name)))
        }
        Change::TabAdded { tab } => layout(&tabs[*tab].name, "this tab is not part of the results"),
        &Change::RowsMoved { tab, row } => layout(
            &tabs[tab].place(Position::new(row, 0)),
            "rows were inserted or deleted here or just above",
        ),
        Change::ColumnsMoved { tab } => layout(
            &tabs[*tab].name,
            "columns were inserted or deleted, so this tab's cells are not compared",
        ),
    };
    recorded.changes.iter().map(note).collect()
}

/// The cells that show a main figure other than the recorded one, and the figures that no cell shows.
pub fn main_figures(recorded: &Recorded) -> Vec<Note> {
    let (record, mut notes) = (&recorded.record, Vec::new());
    let figures: HashMap<_, _> = record
        .results
        .figures
        .iter()
        .map(|figure| ((&figure.key, &figure.subject), figure))
        .collect();
    let compare = |cells: &Cells, row: usize, what: &str, expected: Option<f64>| {
        let shown = cells.get(row, 0).map_or(&Shown::Blank, |cell| &cell.shown);
        let is_same = match (shown, expected) {
            (Shown::Number(found), Some(expected)) => is_same_result(*found, expected),
            // A program that does not calculate saves no result.
            (Shown::Blank, _) => cells.get(row, 0).is_some(),
            (Shown::Text(_), None) => true,
            _ => false,
        };
        let expected = expected.map_or("none".into(), |figure| figure.to_string());
        (!is_same).then(|| {
            Note::new(
                Code::CellChanged,
                cells.place(row, 0),
                format!("found {shown}; the recorded {what} is {expected}"),
            )
        })
    };
    for entry in &record.index {
        let cells = entry.locate(&recorded.workbook);
        match (&entry.role, &cells) {
            (Role::Figure { key, subject }, Ok(cells)) => {
                let figure = figures.get(&(key, subject)).map(|figure| Figure::from(*figure));
                let what =
                    figure.as_ref().map_or("figure".into(), |figure| quoted(&figure.label()));
                notes.extend(compare(cells, 0, &what, figure.map(|figure| figure.value)));
            }
            (Role::Ultimates { segment }, Ok(cells)) => {
                let results =
                    record.results.segments.iter().find(|results| results.segment == *segment);
                let ultimate = |origin: usize| *results?.ultimates.get(origin)?;
                notes.extend(
                    (0..entry.size[0] as usize)
                        .filter_map(|origin| compare(cells, origin, "ultimate", ultimate(origin))),
                );
            }
            (_, Err(_)) if recorded.changes.is_empty() => {
                notes.push(Note::new(
                    Code::LayoutChanged,
                    &entry.name,
                    "this defined name no longer stands for its cells",
                ));
            }
            _ => {}
        }
    }
    let is_shown = |key: &String, subject: &String| {
        recorded.entry(&Role::Figure { key: key.clone(), subject: subject.clone() }).is_some()
    };
    let unshown = record
        .results
        .headline
        .iter()
        .filter(|figure| record.format > 1 && !is_shown(&figure.key, &figure.subject));
    notes.extend(unshown.map(|figure| {
        Note::new(
            Code::RecordDamaged,
            "",
            format!(
                "the record does not say where {} is shown",
                quoted(&Figure::from(figure).label())
            ),
        )
    }));
    notes
}
