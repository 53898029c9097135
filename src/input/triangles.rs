//! Reads a file's triangles, in five stages: find, weigh, decide, extract and check.

use super::decide::{self, Correction, Sources};
use super::grid::Grid;
use super::layout::choices::Choices;
use super::{check, extract, find, weigh};
use crate::error::{Code, Findings, Note};
use crate::study::place::Place;
use crate::study::segment::Triangles;
use crate::study::settings::{Section, Settings};
use crate::study::sources::{Holds, SourceRow};

/// How the warning starts for a triangle or a table that could not be read, where others could.
const LEFT_OUT: &str = "this triangle or table is left out, so the results lack it: ";

/// What the user has said about the sources.
#[derive(Clone, Debug, Default)]
pub struct Stated {
    /// A Sources table. Where there is one, only what it lists is read.
    pub rows: Option<Vec<SourceRow>>,
    pub corrections: Vec<Correction>,
}

/// Reads every triangle outside the places that settings and tables have `taken`.
pub fn read(
    grids: &[&Grid],
    file: &str,
    taken: &[Place],
    stated: &Stated,
    settings: &Settings,
    findings: &mut Findings,
) -> Triangles {
    let (choices, listed) =
        (Choices::from_settings(settings, findings), stated.rows.as_deref().unwrap_or_default());
    let mut found = find::find(grids, taken);
    find::add_stated_tables(&mut found, listed, grids);
    let mut sources =
        decide::decide(weigh::weigh(found, listed, file, settings, &choices), file, &choices);
    let mut warnings = Vec::new();
    if let Some(rows) = stated.rows.clone() {
        let rows = decide::stated(rows, &sources.rows, grids, &choices, &mut warnings);
        sources.faults.retain(|(place, fault)| {
            place.is_empty()
                && rows.iter().any(|row| {
                    row.holds != Holds::Ignored
                        && fault.place().starts_with(&format!("{}!", row.sheet))
                        && row.range.columns.count() == 1
                        && row.holds.measure().is_some()
                })
        });
        sources =
            Sources { rows, tables: sources.tables, faults: sources.faults, ..Sources::default() };
    }
    for correction in &stated.corrections {
        for notes in [&mut sources.faults, &mut sources.doubts] {
            notes.retain(|(place, _)| {
                !correction.place.starts_with(place.as_str()) || place.is_empty()
            });
        }
        if !decide::correct(&mut sources.rows, correction) {
            findings.error(
                Code::SourceInvalid,
                &correction.place,
                "a correction names these cells, and the file has no such source",
            );
        }
    }
    let extracted = extract::extract(&sources, grids, &choices);
    warnings.extend(check::check(&sources, &extracted, grids, &choices));
    warnings.extend(check::unused_settings(&sources, stated.rows.is_some(), settings));
    let mut faults: Vec<Note> =
        sources.faults.into_iter().map(|(_, fault)| fault).chain(extracted.faults).collect();
    let has_amounts = extracted
        .segments
        .iter()
        .flat_map(|segment| segment.triangles.keys())
        .any(|measure| measure.is_amount());
    if stated.rows.is_none() && (has_amounts || settings.mentions_any(Section::Losses)) {
        warnings.splice(
            ..0,
            faults
                .into_iter()
                .map(|fault| fault.introduced_by(LEFT_OUT).recoded(Code::PartLeftOut)),
        );
    } else {
        findings.errors.append(&mut faults);
    }
    sources
        .rows
        .iter_mut()
        .zip(extracted.totals)
        .for_each(|(row, total)| row.total_to_date = total);
    let ignored = sources
        .rows
        .iter()
        .filter(|row| {
            row.holds == Holds::Ignored && (row.origins.is_some() || row.range.columns.count() > 1)
        })
        .map(|row| Note::new(Code::PassedOver, row.place(), &row.reason));
    let near_misses = sources.near_misses.into_iter().filter(|_| extracted.segments.is_empty());
    Triangles {
        passed_over: near_misses.chain(ignored).collect(),
        segments: extracted.segments,
        sources: sources.rows,
        warnings,
    }
}
