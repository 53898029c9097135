//! Reads a results workbook as an input: its record, with what was typed since laid over it.
//!
//! Everything is found through the record's index, so nothing here knows a tab's name or layout.

mod assumptions;
mod choices;
mod data;
mod reader;
mod saved;
mod unkept;

use super::grid::Document;
use crate::error::{Code, Error, Findings, some_of};
use crate::record::index::{Lost, Role};
use crate::record::{Recorded, looks_like_format_1, rows};
use crate::study::Study;
use crate::study::figures::Figure;
use crate::study::history::{InputFile, Run};
use crate::study::settings::Settings;
use reader::Reader;

/// Whether a file shows the marks of a results workbook of any format.
pub fn is_results_workbook(document: &Document) -> bool {
    let is_marked = document.grids.iter().any(|grid| {
        let mut lines = grid.lines(..).take(rows::ROWS_SEARCHED).enumerate();
        lines.any(|(index, line)| {
            let mut texts = line.cells().filter_map(|(_, datum)| datum.text());
            texts.any(|text| {
                text == rows::HEAD || index < 8 && looks_like_format_1(&grid.name, text)
            })
        })
    });
    // A sheet that is copied to another workbook may take some names along, but not most tabs.
    let has_name = document.names.iter().any(|(name, _)| name.eq_ignore_ascii_case(rows::NAME));
    let is_whole = |(_, reference): &&(String, String)| !reference.contains(['#', '[']);
    is_marked
        || has_name && 2 * document.names.iter().filter(is_whole).count() > document.names.len()
}

/// Opens a results workbook.
pub fn open(name: &str, bytes: &[u8], document: &Document) -> Result<Recorded, Error> {
    Recorded::open(name, saved::read(bytes, document)?)
}

/// The study of a new run on a results workbook. `overrides` are the command line's settings.
pub fn read(
    file: InputFile,
    recorded: &Recorded,
    document: &Document,
    overrides: &Settings,
    findings: &mut Findings,
) -> Result<Study, Error> {
    let mut study = recorded.study(findings)?;
    let (record, mut runs) = (&recorded.record, std::mem::take(&mut study.history.earlier_runs));
    study.history.input = file;
    study.history.runs_before += 1;
    assumptions::read(recorded, document, overrides, &mut study, findings);
    let mut deleted = Vec::new();
    for entry in &record.index {
        let cells = entry.locate(&recorded.workbook);
        match (&entry.role, cells) {
            (Role::EarlierRun { run: name }, cells) => {
                // Deleting a run's column deletes the run, and typing over its head renames it.
                let head = cells.map_or_else(
                    |lost| (lost != Lost::Deleted).then(|| name.clone()),
                    |cells| Some(cells.get(0, 0)?.label()),
                );
                if let Some(index) = runs.iter().position(|run| run.name == *name) {
                    let figures = runs.remove(index).figures;
                    study.history.earlier_runs.extend(head.map(|name| Run { name, figures }));
                }
            }
            (Role::Assumptions | Role::Setting { .. }, _) => {}
            (role, _) if !role.is_editable() => {}
            (role, Ok(cells)) => {
                let mut reader =
                    Reader { recorded, cells, size: entry.size, study: &mut study, findings };
                if data::read(&mut reader, role)
                    .and_then(|()| choices::read(&mut reader, role))
                    .is_none()
                {
                    return Err(rows::damaged(
                        &reader.cells.place(0, 0),
                        "the record's index does not fit its data",
                    ));
                }
            }
            (_, Err(Lost::Deleted)) => deleted.push(entry.name.clone()),
            (_, Err(Lost::Reshaped(area))) => {
                let message = "rows or columns of this range were deleted, or added and filled \
                               in, so it cannot be read; undo that, or to change its shape, run \
                               the original input";
                findings.error(Code::RangeReshaped, recorded.workbook.place(area), message);
            }
        }
    }
    if !deleted.is_empty() {
        let message = format!(
            "some input cells were deleted, and are taken as they were in the last run (Excel's \
             names for them: {})",
            some_of(&deleted)
        );
        findings.warn(Code::RangeLost, "", message);
    }
    let figures: Vec<Figure> = record.results.headline.iter().map(Figure::from).collect();
    let last = Run { name: format!("Run {}", record.run.number), figures };
    study.history.earlier_runs.splice(..0, Some(last).filter(|run| !run.figures.is_empty()));
    findings.warnings.extend(unkept::notices(recorded));
    Ok(study)
}
