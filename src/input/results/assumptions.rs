//! Lays the settings and tables that the tabs show over the recorded ones, and keeps where each was first given.

use crate::error::{Code, Findings};
use crate::input::grid::Document;
use crate::input::grid::Grid;
use crate::input::{assumptions, value};
use crate::record::Recorded;
use crate::record::index::Role;
use crate::record::saved::is_same_number;
use crate::study::Study;
use crate::study::field::Value;
use crate::study::place::{Provenance, Source};
use crate::study::settings::{Given, Key, Section, Settings};
use crate::study::tables::DataTable;

/// Reads them into a study that holds the recorded ones. `overrides` are the command line's settings.
pub fn read(
    recorded: &Recorded,
    document: &Document,
    overrides: &Settings,
    study: &mut Study,
    findings: &mut Findings,
) {
    let grid = |name: &str| document.grids.iter().find(|grid| *grid.name == *name);
    let areas = recorded
        .record
        .index
        .iter()
        .filter(|entry| entry.role == Role::Assumptions)
        .map(|entry| recorded.workbook.area(&entry.name));
    let mut grids: Vec<&Grid> = areas
        .clone()
        .flatten()
        .filter_map(|area| grid(&recorded.workbook.tabs[area.tab].name))
        .collect();
    grids.dedup_by_key(|grid| &grid.name);
    let is_whole = areas.into_iter().all(|area| area.is_some());
    let mut shown = Study::default();
    assumptions::read(&grids, overrides, &mut shown, findings);
    for entry in &recorded.record.index {
        // A setting whose label was typed over is still found by its cell.
        let Role::Setting { label } = &entry.role else { continue };
        let key = Key::with_label(label)
            .first()
            .filter(|key| !shown.settings.mentions(**key) && !overrides.mentions(**key));
        let Some((&key, cells)) = key.zip(entry.locate(&recorded.workbook).ok()) else { continue };
        let (Some(grid), at) = (grid(&cells.tab.name), cells.position(0, 0)) else { continue };
        let place = grid.place(at.row, at.column);
        match grid.get(at.row, at.column).map(|datum| value::read(key.field(), datum, None)) {
            Some(Ok(value)) => shown.settings.set(key, value, Source::Sheet(place)),
            Some(Err(refusal)) => findings.error(Code::SettingInvalid, place, refusal),
            None => drop(shown.settings.blanks.insert(key, place)),
        }
    }
    let file = &study.history.input.name;
    let settings = laid_over(&study.settings, &shown.settings, file);
    for key in Key::ALL.iter().filter(|key| key.setting().section == Section::Reading) {
        let source =
            if overrides.mentions(*key) { &Source::CommandLine } else { settings.source(*key) };
        let message = format!(
            "{} decides how triangles are read, and those of a results workbook are read already; \
             run the original input",
            key.full_label()
        );
        if overrides.mentions(*key) {
            findings.error(Code::SettingUnused, source, message);
        } else if settings.value(*key) != study.settings.value(*key) && recorded.record.format > 1 {
            findings.warn(Code::SettingUnused, source, message);
        }
    }
    study.settings =
        settings.with_section_of(Section::Reading, &study.settings).changed_by(overrides);
    for scenario in &mut shown.scenarios {
        let earlier = study.scenarios.iter().find(|earlier| earlier.name == scenario.name);
        for &key in Key::ALL {
            let Some(given) = scenario.changes.given(key).cloned() else { continue };
            let earlier = earlier.and_then(|earlier| earlier.changes.given(key));
            scenario.changes.give(
                key,
                remembered(given, earlier.map(|given| (&given.value, &given.provenance)), file),
            );
        }
    }
    for table in &mut shown.tables {
        match study.table(table.kind) {
            Some(earlier) if has_same_rows(earlier, table) => {
                table.provenance.clone_from(&earlier.provenance);
                table
                    .rows
                    .iter_mut()
                    .zip(&earlier.rows)
                    .for_each(|(row, earlier)| row.values.clone_from(&earlier.values));
            }
            _ => table.provenance = format!("{} of {file}", table.place),
        }
    }
    if !is_whole {
        let message = "a tab or a range of settings or tables was deleted, so they are taken as \
                       they were in the last run";
        findings.warn(Code::RangeLost, "", message);
        let lost: Vec<DataTable> =
            study.tables.drain(..).filter(|table| shown.table(table.kind).is_none()).collect();
        shown.tables.extend(lost);
    }
    if is_whole || !shown.scenarios.is_empty() {
        study.scenarios = shown.scenarios;
    }
    study.tables = shown.tables;
}

fn is_same_value(first: &Value, second: &Value) -> bool {
    first.number().zip(second.number()).map_or(first == second, |(a, b)| is_same_number(a, b))
}

fn has_same_rows(first: &DataTable, second: &DataTable) -> bool {
    let cells = |table: &'_ DataTable| {
        table.rows.iter().flat_map(|row| row.values.clone()).collect::<Vec<_>>()
    };
    let (first, second) = (cells(first), cells(second));
    first.len() == second.len()
        && first.iter().zip(&second).all(|pair| match pair {
            (Some(a), Some(b)) => is_same_value(a, b),
            (a, b) => a == b,
        })
}

/// A value on a tab, with the recorded one's digits and provenance if it is unchanged.
fn remembered(shown: Given, recorded: Option<(&Value, &Provenance)>, file: &str) -> Given {
    match recorded.filter(|(value, _)| is_same_value(value, &shown.value)) {
        Some((value, provenance)) => {
            Given { value: value.clone(), provenance: provenance.clone(), ..shown }
        }
        None => {
            Given { provenance: Provenance::Cell(format!("{} of {file}", shown.source)), ..shown }
        }
    }
}

fn laid_over(recorded: &Settings, shown: &Settings, file: &str) -> Settings {
    let mut settings = recorded.clone();
    (settings.blanks, settings.sections) = (shown.blanks.clone(), shown.sections.clone());
    for &key in Key::ALL {
        match shown.given(key) {
            Some(given) => {
                let given = remembered(
                    given.clone(),
                    Some((&recorded.value(key), recorded.provenance(key))),
                    file,
                );
                // A default that was only shown asks for no model. The published ones may not be left out.
                if given.provenance != Provenance::Default || key.setting().published {
                    settings.give(key, given);
                }
            }
            None if shown.mentions(key) => settings.refuse(key),
            None if shown.blanks.contains_key(&key) => {
                settings.keep_default(key, &key.setting().default)
            }
            None => {}
        }
    }
    settings
}
