//! From a file's bytes to a [`Study`]: formats, then sparse grids, then what stands on them.

mod assumptions;
mod encoding;
mod file;
#[cfg(test)]
mod fuzz;
mod grid;
mod labels;
mod number;
mod refusal;
mod results;
mod settings;
mod spreadsheet;
mod tables;
mod text;
mod triangles;
mod value;

use crate::calendar::Date;
use crate::error::{Code, Error, Findings};
use crate::record::Recorded;
use crate::study::Study;
use crate::study::history::{History, InputFile};
use crate::study::settings::{Key, Section, Settings};
use grid::{Document, Grid};

/// Reads a file. What is wrong within it goes to the findings, so that all is reported at once.
pub fn read(
    file: InputFile,
    bytes: &[u8],
    overrides: &[(String, String)],
) -> Result<(Study, Findings), Error> {
    let mut findings = Findings::default();
    let overrides = settings::read_overrides(overrides, &mut findings);
    let document = file::open(&file.name, bytes)?;
    let study = read_document(file, bytes, &document, &overrides, &mut findings)?;
    Ok((study, findings))
}

fn read_document(
    file: InputFile,
    bytes: &[u8],
    document: &Document,
    overrides: &Settings,
    findings: &mut Findings,
) -> Result<Study, Error> {
    let mut study = if results::is_results_workbook(document) {
        let recorded = results::open(&file.name, bytes, document)?;
        results::read(file, &recorded, document, overrides, findings)?
    } else {
        read_source(file, document, overrides, findings)
    };
    // Whatever the input's format was, the results are in this release's.
    study.settings.keep_default(Key::FormatVersion, &Key::FormatVersion.setting().default);
    findings.warnings.splice(..0, study.triangles.warnings.clone());
    Ok(study)
}

fn read_source(
    file: InputFile,
    document: &Document,
    overrides: &Settings,
    findings: &mut Findings,
) -> Study {
    let (hidden, grids): (Vec<&Grid>, Vec<&Grid>) =
        document.grids.iter().partition(|grid| grid.hidden);
    for grid in hidden.iter().filter(|grid| grid.cell_count() > 0) {
        findings.warn(Code::SheetHidden, &grid.name, "this sheet is hidden, and is not read");
    }
    let mut study = Study { history: History::starting_with(file), ..Study::default() };
    let taken = assumptions::read(&grids, overrides, &mut study, findings);
    study.settings = study.settings.changed_by(overrides);
    study.triangles =
        triangles::read(&grids, &study.history.input.name, &taken, &study.settings, findings);
    study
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

/// Reads a file as it was read for `recorded`, with the settings that the command line gave then.
pub fn read_as_recorded(
    file: InputFile,
    bytes: &[u8],
    by_command: &Settings,
    recorded: &Study,
) -> Result<Study, Error> {
    let (document, mut findings) = (file::open(&file.name, bytes)?, Findings::default());
    let reading = if results::is_results_workbook(&document) {
        &Settings::default()
    } else {
        &recorded.settings
    };
    let overrides = by_command.clone().with_section_of(Section::Reading, reading);
    let study = read_document(file, bytes, &document, &overrides, &mut findings)?;
    findings.refuse_if_faulty()?;
    Ok(study)
}

/// Reads a file again, as far as the date at which the newest origin of `known` reaches its last age.
pub fn read_outcomes(
    bytes: &[u8],
    overrides: &[(String, String)],
    known: &Study,
) -> Result<Study, Error> {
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
    read(known.history.input.clone(), bytes, &[overrides, &[valuation]].concat())
        .map(|(study, _)| study)
}
