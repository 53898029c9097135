//! From a file's bytes to a [`Study`]: formats, then sparse grids, then what stands on them.

mod assumptions;
mod check;
mod decide;
mod encoding;
mod extract;
mod file;
mod find;
#[cfg(test)]
mod fuzz;
mod grid;
mod hidden_rows;
mod labels;
mod layout;
mod lexicon;
mod markup;
mod number;
mod references;
mod refusal;
mod results;
mod settings;
mod sources_table;
mod spreadsheet;
mod tables;
mod text;
mod triangles;
mod value;
mod weigh;

use crate::study::sources::{Certainty, SourceRow};
use std::sync::Arc;

use crate::calendar::Date;
use crate::error::{Code, Error, Findings};
use crate::record::Recorded;
use crate::study::Study;
use crate::study::history::{History, InputFile};
use crate::study::settings::{Key, Section, Settings};
use grid::{Document, Grid};

pub use decide::Correction;
use triangles::Stated;

/// Why a results workbook has no sources to correct.
pub const READ_ALREADY: &str = "a results workbook is read already, so its sources cannot be \
                                corrected; use the original input";

/// What the user gives beside the file.
#[derive(Clone, Debug, Default)]
pub struct Given {
    /// Labels and values that win over the sheets'.
    pub settings: Vec<(String, String)>,
    /// The name and the bytes of each further file of settings and tables.
    pub files: Vec<(String, Arc<[u8]>)>,
    pub corrections: Vec<Correction>,
}

/// Reads a file. What is wrong within it goes to the findings, so that all is reported at once.
pub fn read(file: InputFile, bytes: &[u8], given: &Given) -> Result<(Study, Findings), Error> {
    let mut findings = Findings::default();
    let overrides = settings::read_overrides(&given.settings, &mut findings);
    let document = file::open(&file.name, bytes)?;
    let mut further = Vec::new();
    for (name, bytes) in &given.files {
        let named = |error| match error {
            Error::Refused(notes) => Error::Refused(
                notes.into_iter().map(|note| note.introduced_by(&format!("{name}: "))).collect(),
            ),
            other => other,
        };
        let mut grids = file::open(name, bytes).map_err(named)?.grids;
        grids
            .iter_mut()
            .filter(|grid| !grid.is_text)
            .for_each(|grid| grid.name = format!("[{name}]{}", grid.name).into());
        further.push((name.as_str(), grids));
    }
    let stated = Stated { rows: None, corrections: given.corrections.clone() };
    let study =
        read_document(file, bytes, (&document, &further), stated, &overrides, &mut findings)?;
    Ok((study, findings))
}

/// The input, and each further file's name and sheets.
type Documents<'a> = (&'a Document, &'a [(&'a str, Vec<Grid>)]);

fn read_document(
    file: InputFile,
    bytes: &[u8],
    (document, further): Documents,
    mut stated: Stated,
    overrides: &Settings,
    findings: &mut Findings,
) -> Result<Study, Error> {
    let is_results = results::is_results_workbook(document);
    let sheets: Vec<&str> = document.grids.iter().map(|grid| &*grid.name).collect();
    let (mut added, mut taken) = (Study::default(), Vec::new());
    for (name, grids) in further {
        let table = grids.iter().find_map(|grid| sources_table::find(grid, &sheets, findings));
        let settings =
            assumptions::read(&grids.iter().collect::<Vec<_>>(), overrides, &mut added, findings);
        if table.is_none() && settings.is_empty() || table.is_some() && is_results {
            let message = if table.is_some() {
                READ_ALREADY
            } else {
                "this file has no settings, tables of assumptions or Sources table, so nothing of \
                 it would be used"
            };
            findings.error(Code::TableUnused, name, message);
        }
        stated.rows = stated.rows.or(table.map(|(rows, _)| rows));
    }
    let overrides = &added.settings.changed_by(overrides);
    let mut study = if is_results {
        for correction in &stated.corrections {
            findings.error(Code::SourceInvalid, &correction.place, READ_ALREADY);
        }
        let recorded = results::open(&file.name, bytes, document)?;
        results::read(file, &recorded, document, overrides, findings)?
    } else {
        let grids: Vec<&Grid> = document.grids.iter().collect();
        if let Some((rows, place)) =
            grids.iter().find_map(|grid| sources_table::find(grid, &sheets, findings))
        {
            stated.rows.get_or_insert(rows);
            taken.push(place);
        }
        let mut study = Study { history: History::starting_with(file), ..Study::default() };
        // A hidden sheet's settings may be old ones, and are not taken.
        let shown: Vec<&Grid> = grids
            .iter()
            .copied()
            .filter(|grid| {
                !grid.hidden
                    && taken.iter().all(|place| {
                        place.sheet != grid.name
                            || grid.lines(place.last.0 + 1..).next().is_some()
                            || place.first.0 > 4
                    })
            })
            .collect();
        taken.extend(assumptions::read(&shown, overrides, &mut study, findings));
        study.settings = study.settings.changed_by(overrides);
        study.triangles = triangles::read(
            &grids,
            &study.history.input.name,
            &taken,
            &stated,
            &study.settings,
            findings,
        );
        study
    };
    study.tables.retain(|table| added.table(table.kind).is_none());
    study.tables.append(&mut added.tables);
    study.scenarios.append(&mut added.scenarios);
    // Whatever the input's format was, the results are in this release's.
    study.settings.keep_default(Key::FormatVersion, &Key::FormatVersion.setting().default);
    findings.warnings.splice(..0, study.triangles.warnings.clone());
    Ok(study)
}

/// A results workbook, opened to be verified.
pub struct OpenedResults {
    pub recorded: Recorded,
    document: Document,
}

/// Opens a file that must be a results workbook.
pub fn open_results(bytes: &[u8]) -> Result<OpenedResults, Error> {
    let document = file::open("", bytes)?;
    Ok(OpenedResults { recorded: results::open("", bytes, &document)?, document })
}

impl OpenedResults {
    /// What a new run of it would take.
    pub fn study(&self) -> Result<(Study, Findings), Error> {
        let (file, mut findings) = (
            InputFile { name: "this workbook".into(), sha256: String::new() },
            Findings::default(),
        );
        let study = results::read(
            file,
            &self.recorded,
            &self.document,
            &Settings::default(),
            &mut findings,
        )?;
        Ok((study, findings))
    }
}

/// Reads a file through the sources of `recorded`, with the settings that the command line gave then.
///
/// Without `is_same_file`, the sources are detected, so that what the file has besides them is seen.
pub fn read_as_recorded(
    file: InputFile,
    bytes: &[u8],
    by_command: &Settings,
    recorded: &Study,
    is_same_file: bool,
) -> Result<Study, Error> {
    let (document, mut findings) = (file::open(&file.name, bytes)?, Findings::default());
    let reading = if results::is_results_workbook(&document) {
        &Settings::default()
    } else {
        &recorded.settings
    };
    let overrides = by_command.clone().with_section_of(Section::Reading, reading);
    let sources = &recorded.triangles.sources;
    let is_stated = is_same_file || sources.iter().any(|row| row.certainty == Certainty::Stated);
    // A source that could not be read then is no fault now.
    let was_read = |row: &&SourceRow| {
        sources.iter().any(|other| {
            other.total_to_date.is_some()
                && (&other.segment, other.holds) == (&row.segment, row.holds)
        })
    };
    let rows = Some(sources.iter().filter(was_read).cloned().collect())
        .filter(|_| is_stated && !sources.is_empty());
    let study = read_document(
        file,
        bytes,
        (&document, &[]),
        Stated { rows, ..Stated::default() },
        &overrides,
        &mut findings,
    )?;
    findings.refuse_if_faulty()?;
    Ok(study)
}

/// Reads a file again, as far as the date at which the newest origin of `known` reaches its last age.
pub fn read_outcomes(bytes: &[u8], given: &Given, known: &Study) -> Result<Study, Error> {
    let dated =
        known.triangles.segments.iter().map(|segment| &segment.axes).filter(|axes| axes.is_dated);
    let end =
        dated.filter_map(|axes| Some(axes.origins.last()?.start + *axes.ages.last()? as i32)).max();
    let end = end.ok_or_else(|| {
        Error::refused(
            Code::NoOutcomes,
            "a back-test needs triangles whose origins are years or dates, with later outcomes",
        )
    })? - 1;
    let day = (28..=31)
        .rev()
        .find_map(|day| Date::new(end.div_euclid(12), end.rem_euclid(12) as u32 + 1, day));
    let valuation =
        (Key::ValuationDate.full_label(), day.map(|day| day.to_string()).unwrap_or_default());
    // Faults in the later cells only leave a segment without an outcome.
    read(
        known.history.input.clone(),
        bytes,
        &Given { settings: [&given.settings[..], &[valuation]].concat(), ..given.clone() },
    )
    .map(|(study, _)| study)
}
