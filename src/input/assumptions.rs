//! Reads the settings and the tables of assumptions, on whichever sheets they stand.

use super::grid::Grid;
use super::{settings, tables};
use crate::error::{Code, Findings};
use crate::study::Study;
use crate::study::place::Place;
use crate::study::settings::{Key, Settings};

/// Reads them into the study, and gives the places that they take. `overrides` are the command line's settings.
pub fn read(
    grids: &[&Grid],
    overrides: &Settings,
    study: &mut Study,
    findings: &mut Findings,
) -> Vec<Place> {
    let overridden: Vec<Key> =
        Key::ALL.iter().copied().filter(|key| overrides.mentions(*key)).collect();
    let sections = grids
        .iter()
        .flat_map(|grid| settings::sections(grid))
        .chain(overridden.iter().map(|key| key.setting().section))
        .collect();
    let mut taken = Vec::new();
    for grid in grids {
        let tables = tables::find(grid, &sections, findings);
        let places: Vec<_> = tables.iter().map(|table| table.place.clone()).collect();
        taken.extend(settings::read(grid, &places, &overridden, study, findings));
        taken.extend(places);
        for table in tables {
            match study.table(table.kind) {
                Some(first) => findings.warn(
                    Code::TableUnused,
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
    taken
}
