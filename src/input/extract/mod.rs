//! The fourth stage: triangles and figures by origin, from the Sources table alone. It guesses nothing.

mod assemble;
mod blocks;
mod columns;
mod part;
mod regroup;

use std::collections::HashMap;

use rayon::prelude::*;

use super::decide::Sources;
use super::grid::Grid;
use super::layout::choices::Choices;
use crate::error::{Code, Note};
use crate::study::field::quoted;
use crate::study::segment::Segment;
use crate::study::sources::{Holds, SourceRow};
use part::Parts;

/// What the sources give.
#[derive(Debug, Default)]
pub struct Extracted {
    pub segments: Vec<Segment>,
    /// Each row's total to date, where it could be read.
    pub totals: Vec<Option<f64>>,
    /// Why some sources could not be read.
    pub faults: Vec<Note>,
    pub notices: Vec<Note>,
}

/// Reads every source that is not ignored or at fault.
pub fn extract(sources: &Sources, grids: &[&Grid], choices: &Choices) -> Extracted {
    let mut extracted =
        Extracted { totals: vec![None; sources.rows.len()], ..Extracted::default() };
    let grids: HashMap<&str, &Grid> = grids.iter().map(|grid| (&*grid.name, *grid)).collect();
    // Rows that are one column across sheets, or one diagonal each, are read together.
    let (mut batches, mut numbers) = (Vec::<(Option<usize>, Vec<usize>)>::new(), HashMap::new());
    let is_sound = |row: &SourceRow| {
        row.holds != Holds::Ignored && sources.faults.iter().all(|(place, _)| *place != row.place())
    };
    for (index, row) in sources.rows.iter().enumerate().filter(|(_, row)| is_sound(row)) {
        let table = columns::table_of(row, &sources.tables);
        let is_diagonal =
            table.is_none() && row.range.columns.count() == 1 && row.holds.measure().is_some();
        let key = (
            table,
            &row.segment,
            row.holds,
            table.map(|_| (row.range.columns.first(), &row.only_rows)),
            (table.is_none() && !is_diagonal).then_some(index),
        );
        let number = *numbers.entry(key).or_insert(batches.len());
        batches.extend((number == batches.len()).then(|| (table, Vec::new())));
        batches[number].1.push(index);
    }
    let read = |(table, indices): &(Option<usize>, Vec<usize>)| {
        let rows: Vec<&SourceRow> = indices.iter().map(|index| &sources.rows[*index]).collect();
        if let Some(row) = rows.iter().find(|row| !grids.contains_key(row.sheet.as_str())) {
            return Err(vec![Note::new(
                Code::SourceInvalid,
                row.place(),
                format!(
                    "the Sources table names the sheet {}, and the file has none of that name",
                    quoted(&row.sheet)
                ),
            )]);
        }
        table.map_or_else(
            || blocks::read(&rows, &grids, choices),
            |table| columns::read(&rows, &sources.tables[table], choices),
        )
    };
    let results: Vec<Result<Parts, Vec<Note>>> = batches.par_iter().map(read).collect();
    let (mut parts, mut is_noted) = (Vec::new(), vec![false; sources.tables.len()]);
    for ((table, indices), result) in batches.iter().zip(results) {
        match result {
            Ok(read) => {
                parts.extend(read.parts.into_iter().map(|part| (indices[0], part)));
                extracted.notices.extend(read.notices);
            }
            Err(faults) => extracted.faults.extend(faults),
        }
        if let Some(table) = table
            .filter(|table| !std::mem::replace(&mut is_noted[*table], true))
            .map(|table| &sources.tables[table])
        {
            extracted.notices.extend(table.notices.iter().chain(&table.placed.notices).cloned());
        }
    }
    let assembled = assemble::segments(
        parts,
        &sources.rows,
        &mut extracted.totals,
        &mut extracted.faults,
        &mut extracted.notices,
    );
    extracted.segments = assembled
        .into_iter()
        .map(|segment| regroup::regrouped(segment, choices, &mut extracted.notices))
        .collect();
    extracted
}
