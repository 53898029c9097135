//! Compares a workbook's inputs with the file that they came from.

use std::collections::HashMap;

use crate::error::{Code, Error, Note};
use crate::input::{self, OpenedResults};
use crate::record::Recorded;
use crate::record::index::Role;
use crate::reserving::selection::Selections;
use crate::study::Study;
use crate::study::field::{Value, quoted};
use crate::study::history::InputFile;
use crate::study::place::Provenance;
use crate::study::segment::{ByOrigin, DataCell, Segment};
use crate::study::settings::{Key, Section, Settings};

/// How a workbook's inputs differ from a source's.
#[derive(Default)]
pub struct Compared {
    /// Whether the source is, byte for byte, a file that the workbook names.
    pub is_same_file: bool,
    /// What was typed into the workbook, and is not in the source.
    pub changed: Vec<Note>,
    /// What the workbook says that it read from the source, and this release does not find there.
    pub misread: Vec<Note>,
    pub remarks: Vec<Note>,
}

fn is_same(first: Option<f64>, second: Option<f64>) -> bool {
    first.zip(second).map_or(first == second, |(a, b)| (a - b).abs() <= 1e-9 * b.abs() + 1e-11)
}

fn is_same_value(first: Option<&Value>, second: Option<&Value>) -> bool {
    let numbers = first.and_then(Value::number).zip(second.and_then(Value::number));
    numbers.map_or(first == second, |(a, b)| is_same(Some(a), Some(b)))
}

fn show(amount: Option<f64>) -> String {
    amount.map_or("nothing".into(), |amount| amount.to_string())
}

/// Reads the source as the workbook records that it was read, and compares.
pub fn compare(opened: &OpenedResults, file: InputFile, bytes: &[u8]) -> Result<Compared, Error> {
    let (recorded, (study, _)) = (&opened.recorded, opened.study()?);
    let run = InputFile::from(&recorded.record.run.input);
    let known =
        study.history.sources.iter().chain([&run]).find(|known| known.sha256 == file.sha256);
    let mut found = Compared { is_same_file: known.is_some(), ..Compared::default() };
    if known.is_none() {
        let first = study.history.sources.first().unwrap_or(&run);
        let message = format!(
            "this is not byte for byte the file that was read, {}; its contents are compared",
            first.name
        );
        found.remarks.push(Note::new(Code::VerifyRemark, &file.name, message));
    }
    let mut by_command = Settings::default();
    for &key in
        Key::ALL.iter().filter(|key| *study.settings.provenance(**key) == Provenance::CommandLine)
    {
        let message = format!(
            "{} was set to {} on the command line, and does not come from the source",
            key.full_label(),
            study.settings.value(key)
        );
        found.remarks.push(Note::new(Code::VerifyRemark, "", message));
        study.settings.given(key).into_iter().for_each(|given| by_command.give(key, given.clone()));
    }
    let source = input::read_as_recorded(
        known.cloned().unwrap_or(file),
        bytes,
        &by_command,
        &study,
        known.is_some(),
    )?;
    compare_assumptions(recorded, &study, &source, &mut found);
    for (number, segment) in study.triangles.segments.iter().enumerate() {
        compare_data(recorded, &study, number, &source, &mut found);
        compare_choices(recorded, &study, number, source.selections.get(&segment.name), &mut found);
    }
    // The same file may hold more than was read, by the choice of its release or of its user.
    if !found.is_same_file {
        found.changed.extend(only_in_source(&study, &source));
    }
    Ok(found)
}

/// The segments, triangles and figures by origin that the source has and the workbook lacks.
fn only_in_source(study: &Study, source: &Study) -> Vec<Note> {
    let lacks = |place: &str, what: String| {
        Note::new(
            Code::SourceDiffers,
            place,
            format!("the source has {what}, and the workbook lacks it"),
        )
    };
    let pairs: HashMap<&str, &Segment> = study
        .triangles
        .segments
        .iter()
        .map(|own| (counterpart(own, source).unwrap_or(own).name.as_str(), own))
        .collect();
    let mut notes = Vec::new();
    for other in &source.triangles.segments {
        let name = quoted(&other.name);
        let Some(own) = pairs.get(other.name.as_str()) else {
            notes.push(lacks(other.place(), format!("the segment {name}")));
            continue;
        };
        let triangles = other.triangles.iter().filter(|(measure, sourced)| {
            !own.triangles.contains_key(measure)
                && own.triangles.values().all(|own| own.source != sourced.source)
        });
        notes.extend(triangles.map(|(measure, sourced)| {
            lacks(&sourced.source, format!("the triangle {} of {name}", measure.name()))
        }));
        let by_origin =
            other.by_origin.iter().filter(|(kind, _)| !own.by_origin.contains_key(kind));
        notes.extend(by_origin.map(|(kind, figures)| {
            lacks(&figures.source, format!("{} for {name}", kind.key().replace('_', " ")))
        }));
    }
    notes
}

fn place(recorded: &Recorded, role: Role, row: usize, column: usize) -> String {
    recorded.cells(&role).map(|cells| cells.place(row, column)).unwrap_or_default()
}

fn compare_assumptions(recorded: &Recorded, study: &Study, source: &Study, found: &mut Compared) {
    let mut differs = |place: String, message: String| {
        found.changed.push(Note::new(Code::SourceDiffers, place, message))
    };
    for &key in Key::ALL.iter().filter(|key| key.setting().section != Section::Workbook) {
        let (is, should_be) = (study.settings.value(key), source.settings.value(key));
        // A default is the workbook's own, whatever it has become since.
        let is_default = *study.settings.provenance(key) == Provenance::Default
            && !source.settings.mentions(key);
        if !is_default && !is_same_value(Some(&is), Some(&should_be)) {
            let cell = study.settings.given(key).map(|given| given.source.to_string());
            let cell = cell.unwrap_or_else(|| {
                place(recorded, Role::Setting { label: key.lasting_label() }, 0, 0)
            });
            differs(cell, format!("{} is {is}; the source gives {should_be}", key.full_label()));
        }
    }
    for (index, scenario) in study.scenarios.iter().enumerate() {
        let other = source.scenarios.get(index).filter(|other| other.name == scenario.name);
        for &key in Key::ALL {
            let [is, should_be] =
                [Some(scenario), other].map(|scenario| Some(&scenario?.changes.given(key)?.value));
            if !is_same_value(is, should_be) {
                let message = format!(
                    "{} in the scenario {} is not what the source gives",
                    key.full_label(),
                    quoted(&scenario.name)
                );
                differs(
                    scenario
                        .changes
                        .given(key)
                        .map(|given| given.source.to_string())
                        .unwrap_or_default(),
                    message,
                );
            }
        }
    }
    for scenario in source.scenarios.iter().skip(study.scenarios.len()) {
        differs(
            String::new(),
            format!(
                "the source has the scenario {}, and the workbook lacks it",
                quoted(&scenario.name)
            ),
        );
    }
    for table in &study.tables {
        let title = table.kind.spec().title;
        let Some(other) =
            source.table(table.kind).filter(|other| other.rows.len() == table.rows.len())
        else {
            differs(
                table.place.to_string(),
                format!("the source has no {title} table with as many rows"),
            );
            continue;
        };
        for (row, (is, should_be)) in table.rows.iter().zip(&other.rows).enumerate() {
            let cells = is.values.iter().zip(&should_be.values).enumerate();
            for (column, (is, should_be)) in
                cells.filter(|(_, (a, b))| !is_same_value(a.as_ref(), b.as_ref()))
            {
                let [is, should_be] = [is, should_be]
                    .map(|value| value.as_ref().map_or("nothing".into(), Value::to_string));
                differs(
                    table.cell(row, column).to_string(),
                    format!("found {is}; the source gives {should_be}"),
                );
            }
        }
    }
    for table in source.tables.iter().filter(|table| study.table(table.kind).is_none()) {
        differs(
            String::new(),
            format!(
                "the source has a {} table, and the workbook lacks it",
                table.kind.spec().title
            ),
        );
    }
}

/// The source's segment that was read from the same cells, whatever it is called now.
fn counterpart<'a>(segment: &Segment, source: &'a Study) -> Option<&'a Segment> {
    let shares_cells = |other: &&Segment| {
        other.triangles.values().any(|a| segment.triangles.values().any(|b| a.source == b.source))
    };
    let candidates = || source.triangles.segments.iter().filter(|other| other.axes == segment.axes);
    candidates()
        .find(|other| other.name == segment.name)
        .or_else(|| candidates().find(shares_cells))
}

fn compare_data(
    recorded: &Recorded,
    study: &Study,
    number: usize,
    source: &Study,
    found: &mut Compared,
) {
    let segment = &study.triangles.segments[number];
    let Some(other) = counterpart(segment, source) else {
        let message = format!(
            "the source has no segment {} with these origins and ages",
            quoted(&segment.name)
        );
        return found.misread.push(Note::new(Code::SourceDiffers, segment.place(), message));
    };
    let origins = 0..segment.axes.origins.len();
    let mut cells = vec![(
        DataCell::PriorReserve,
        DataCell::PriorReserve,
        Role::PriorReserve { segment: number },
        0,
        0,
    )];
    for kind in ByOrigin::ALL.into_iter().filter(|kind| {
        segment.by_origin.contains_key(kind) || study.history.edits_of(number).next().is_some()
    }) {
        let role = Role::ByOrigin { segment: number, kind: kind.key().into() };
        cells.extend(origins.clone().map(|origin| {
            (
                DataCell::ByOrigin { kind, origin },
                DataCell::ByOrigin { kind, origin },
                role.clone(),
                origin,
                0,
            )
        }));
    }
    for (&measure, sourced) in &segment.triangles {
        // The same cells may be read as another measure now.
        let from_same_cells = other
            .triangles
            .iter()
            .filter(|(_, other)| other.source == sourced.source)
            .map(|(measure, _)| *measure);
        let theirs = from_same_cells.min_by_key(|theirs| *theirs != measure).unwrap_or(measure);
        let role = Role::Triangle { segment: number, measure: measure.key().into() };
        for (origin, column) in origins.clone().flat_map(|origin| {
            (0..segment.axes.columns_begun(origin)).map(move |column| (origin, column))
        }) {
            let [ours, theirs] =
                [measure, theirs].map(|measure| DataCell::Triangle { measure, origin, column });
            cells.push((ours, theirs, role.clone(), origin, column));
        }
    }
    for (ours, theirs, role, row, column) in cells {
        let (is, should_be) = (segment.amount(ours), other.amount(theirs));
        if !is_same(is, should_be) {
            let message = format!(
                "found {} as {}; the source gives {}",
                show(is),
                segment.describe(ours),
                show(should_be)
            );
            let is_edited = study.history.edits_of(number).any(|edit| edit.cell == ours);
            if is_edited { &mut found.changed } else { &mut found.misread }.push(Note::new(
                Code::SourceDiffers,
                place(recorded, role, row, column),
                message,
            ));
        }
    }
}

fn compare_choices(
    recorded: &Recorded,
    study: &Study,
    segment: usize,
    source: Option<&Selections>,
    found: &mut Compared,
) {
    let Some(chosen) = study.selections.get(&study.triangles.segments[segment].name) else {
        return;
    };
    let mut differs = |role, row, column, what: String| {
        found.changed.push(Note::new(
            Code::SourceDiffers,
            place(recorded, role, row, column),
            format!("{what} is an override, which the source does not have"),
        ));
    };
    for (measure, overrides) in &chosen.development {
        let (theirs, key) = (
            source.and_then(|source| source.development.get(measure)).cloned().unwrap_or_default(),
            || measure.key().to_owned(),
        );
        for &(origin, column) in overrides.excluded.difference(&theirs.excluded) {
            differs(
                Role::Included { segment, measure: key() },
                origin,
                column,
                "this exclusion".into(),
            );
        }
        let last = study.triangles.segments[segment].axes.ages.len() - 1;
        let factors = overrides
            .factors
            .iter()
            .map(|(column, factor)| (*column, *factor, theirs.factors.get(column).copied()));
        for (column, factor, _) in factors
            .chain(overrides.tail.map(|tail| (last, tail, theirs.tail)))
            .filter(|(_, a, b)| !is_same(Some(*a), *b))
        {
            differs(
                Role::SelectedFactors { segment, measure: key() },
                0,
                column,
                format!("the factor {factor}"),
            );
        }
    }
    let columns = recorded.record.index.iter().find_map(|entry| match &entry.role {
        Role::Weights { segment: own, columns } if *own == segment => Some(columns.clone()),
        _ => None,
    });
    let columns = columns.unwrap_or_default();
    for (at @ (projection, origin), weight) in &chosen.weights {
        if !is_same(Some(*weight), source.and_then(|source| source.weights.get(at).copied())) {
            let column = columns.iter().position(|keys| {
                *keys == [projection.measure.key(), projection.method.lasting_key()]
            });
            differs(
                Role::Weights { segment, columns: columns.clone() },
                *origin,
                column.unwrap_or(0),
                format!("the weight {weight}"),
            );
        }
    }
}
