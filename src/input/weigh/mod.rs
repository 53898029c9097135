//! The second stage: the evidence for and against each meaning of what was found.

mod amounts;
mod blocks;
mod columns;
mod evidence;
mod figures;
mod formulas;
mod groups;
mod joining;
mod lists;
mod profile;
mod tables;
mod times;
mod titles;
mod transactions;

use rayon::prelude::*;

use super::find::Found;
use super::layout::choices::Choices;
use crate::study::settings::Settings;
use crate::study::sources::SourceRow;
pub use blocks::{oriented, run_off};
pub use columns::COLUMN_SETTINGS;
pub use evidence::{Candidate, Claim, Naming, Series, Weighed, WeighedTable};

/// Weighs everything. `stated` are the rows of a Sources table, whose long tables keep the columns that they name.
pub fn weigh<'a>(
    found: Found<'a>,
    stated: &[SourceRow],
    file: &str,
    settings: &Settings,
    choices: &Choices,
) -> Weighed<'a> {
    let mut weighed = Weighed { near_misses: found.near_misses, ..Weighed::default() };
    let blocks: Vec<Candidate> = blocks::weigh_all(&found.blocks, file, choices);
    let tables = joining::joined(found.tables, found.notices, settings, choices);
    let tables: Vec<_> = tables
        .into_par_iter()
        .map(|(table, notices)| tables::weigh(table, notices, &blocks, stated, settings, choices))
        .collect();
    weighed.candidates = blocks;
    for table in tables {
        match table {
            Ok((table, candidates)) => {
                let number = Some(weighed.tables.len());
                weighed.candidates.extend(
                    candidates
                        .into_iter()
                        .map(|candidate| Candidate { table: number, ..candidate }),
                );
                weighed.tables.push(table);
            }
            Err(refused) => {
                weighed.near_misses.extend(refused.near_miss.map(|note| *note));
                weighed.faults.extend(refused.faults);
                weighed.unread.extend(refused.rows);
            }
        }
    }
    lists::weigh(&found.lists, &mut weighed, choices);
    let grids = found.blocks.iter().map(|block| block.grid);
    formulas::link(grids, &mut weighed.candidates);
    weighed
}
