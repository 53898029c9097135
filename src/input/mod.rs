//! From a file's bytes to a [`Study`]: formats, then sparse grids, then what stands on them.

mod encoding;
mod file;
#[cfg(test)]
mod fuzz;
mod grid;
mod labels;
mod number;
pub mod record;
pub mod results;
mod settings;
mod spreadsheet;
mod tables;
mod text;
mod triangles;
mod value;

use crate::calendar::Date;
use crate::error::{Error, Findings};
use crate::study::Study;
use crate::study::place::Source;
use crate::study::settings::{Key, Section};
use grid::{Datum, Grid};

/// The tab of a results workbook that holds its settings.
pub const INPUT_TAB: &str = "Input";
/// The tab that holds its tables of assumptions.
pub const TABLES_TAB: &str = "Input Tables";
/// The line under the title of [`INPUT_TAB`], by which a results workbook is known.
pub const RESULTS_MARK: &str = "Every setting as lossbook used it. Change a blue cell and the formulas follow; run this workbook again to simulate afresh.";

fn is_results_workbook(grids: &[Grid]) -> bool {
    let says = |tab: &str, start: &str| {
        let lines =
            grids.iter().filter(|grid| &*grid.name == tab).flat_map(|grid| grid.lines(..).take(8));
        lines
            .flat_map(|line| line.cells())
            .any(|(_, datum)| Datum::text(datum).is_some_and(|text| text.starts_with(start)))
    };
    says(INPUT_TAB, &RESULTS_MARK[..34])
        || says(record::ABOUT_TAB, concat!(env!("CARGO_PKG_NAME"), " "))
}

/// Reads a file. What is wrong within it goes to the findings, so that all is reported at once.
pub fn read(
    name: &str,
    bytes: &[u8],
    overrides: &[(String, String)],
) -> Result<(Study, Findings), Error> {
    let mut grids = file::open(name, bytes)?;
    let mut findings = Findings::default();
    let mut study = Study { name: name.to_owned(), ..Study::default() };
    let is_results = is_results_workbook(&grids);
    if is_results {
        results::read(&grids, &mut study, &mut findings);
        record::read(&grids, &mut study);
        grids.retain(|grid| [INPUT_TAB, TABLES_TAB].contains(&&*grid.name));
    }
    let overrides = settings::read_overrides(overrides, &mut findings);
    let overridden: Vec<Key> =
        Key::ALL.iter().copied().filter(|key| overrides.mentions(*key)).collect();
    for key in
        overridden.iter().filter(|key| is_results && key.setting().section == Section::Reading)
    {
        let message = format!(
            "{} decides how triangles are read, and those of a results workbook are read already; run the original input",
            key.full_label()
        );
        findings.error(Source::CommandLine, message);
    }
    let (hidden, grids): (Vec<&Grid>, Vec<&Grid>) = grids.iter().partition(|grid| grid.hidden);
    for grid in hidden.iter().filter(|grid| grid.cell_count() > 0) {
        findings.warn(&grid.name, "this sheet is hidden, and is not read");
    }
    let sections = grids
        .iter()
        .flat_map(|grid| settings::sections(grid))
        .chain(overridden.iter().map(|key| key.setting().section))
        .collect();
    let mut taken = Vec::new();
    for grid in &grids {
        let tables = tables::find(grid, &sections, &mut findings);
        let places: Vec<_> = tables.iter().map(|table| table.place.clone()).collect();
        taken.extend(settings::read(grid, &places, &overridden, &mut study, &mut findings));
        taken.extend(places);
        for table in tables {
            match study.table(table.kind) {
                Some(first) => findings.warn(
                    &table.place,
                    format!(
                        "this second {} table is not used; the one at {} is",
                        table.kind.spec().title,
                        first.place
                    ),
                ),
                None => study.tables.push(table),
            }
        }
    }
    study.settings = study.settings.changed_by(&overrides);
    if !is_results {
        study.triangles = triangles::read(&grids, name, &taken, &study.settings, &mut findings);
    }
    findings.warnings.splice(..0, study.triangles.warnings.clone());
    Ok((study, findings))
}

/// Reads a file again, as far as the date at which the newest origin of `known` reaches its last age.
pub fn read_outcomes(
    name: &str,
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
            "a back-test needs triangles whose origins are years or dates, with later outcomes",
        )
    })? - 1;
    let day = (28..=31)
        .rev()
        .find_map(|day| Date::new(end.div_euclid(12), end.rem_euclid(12) as u32 + 1, day));
    let valuation =
        (Key::ValuationDate.full_label(), day.map(|day| day.to_string()).unwrap_or_default());
    // Faults in the later cells only leave a segment without an outcome.
    read(name, bytes, &[overrides, &[valuation]].concat()).map(|(study, _)| study)
}
