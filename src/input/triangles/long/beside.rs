//! What a long table gives beside its amounts: claim counts, currencies, premium, and the rows that have no place.

use std::collections::BTreeMap;

use super::along::Along;
use super::column::Column;
use super::streams::Stream;
use super::{Reader, by_date, rows};
use crate::error::{Code, Note};
use crate::input::triangles::cells::Amount;
use crate::input::triangles::periods;
use crate::input::triangles::words::{PREMIUM, Words};
use crate::study::segment::{ByOrigin, Sourced};
use crate::triangle::{Measure, Triangle};

/// A kind of figure, its source, and its values by segment and origin.
pub type OriginColumn = (ByOrigin, String, Vec<Vec<Option<f64>>>);

impl Reader<'_> {
    /// Counts a listing's claims by when they were reported and closed.
    pub(super) fn add_counts(&self, triangles: &mut [BTreeMap<Measure, Sourced>]) {
        for (measure, column) in &self.table.counted {
            let Ok(style) = rows::style(self.grid, self.table, column, self.choices) else {
                continue;
            };
            let zeros = |all: &BTreeMap<Measure, Sourced>| {
                all.values().next().map(|sourced| sourced.triangle.map(|_, _, _| Some(0.0)))
            };
            let mut counts: Vec<Option<Triangle>> = triangles.iter().map(zeros).collect();
            for row in &self.placed.rows {
                let when = self
                    .grid
                    .get(row.line, column.at)
                    .and_then(|datum| periods::parse(datum, style));
                let first = when.and_then(|when| {
                    by_date::column_of(&self.axes, row.origin.into(), when.month())
                });
                if let (Some(triangle), Some(first)) =
                    (&mut counts[self.placed.segment_of(row)], first)
                {
                    triangle.rows[usize::from(row.origin)]
                        .iter_mut()
                        .skip(first.into())
                        .flatten()
                        .for_each(|count| *count += 1.0);
                }
            }
            for (all, triangle) in triangles.iter_mut().zip(counts) {
                let reading =
                    format!("A claim listing: its rows are counted by {}.", column.heading);
                all.extend(triangle.map(|triangle| {
                    (
                        *measure,
                        Sourced {
                            control_total: triangle.latest_total(),
                            triangle,
                            source: self.source(column.at),
                            reading,
                        },
                    )
                }));
            }
        }
    }

    pub(super) fn warn_of_undated(&self, stream: &Stream, warnings: &mut Vec<Note>) {
        let (mut counts, mut totals) = ([0; 2], [0.0; 2]);
        for row in self.rows_of(stream).filter(|row| row.column.is_none()) {
            if let Amount::Number(amount @ (..0.0 | f64::MIN_POSITIVE..)) =
                self.amount(row, stream.column)
            {
                let kind = usize::from(
                    self.grid
                        .get(row.line, self.table.development.at)
                        .is_some_and(|datum| datum.text().is_none_or(|text| text.len() > 4)),
                );
                (counts[kind], totals[kind]) = (counts[kind] + 1, totals[kind] + amount);
            }
        }
        let reasons = [
            format!("have no {}", self.table.development.heading),
            format!(
                "fall after the end of {}; Valuation Date changes that",
                self.axes.name_of_valuation(self.axes.valuation)
            ),
        ];
        for ((count, total), reason) in
            counts.into_iter().zip(totals).zip(reasons).filter(|((count, _), _)| *count > 0)
        {
            warnings.push(Note::new(
                Code::RowsUnused,
                self.source(stream.column.at),
                format!(
                    "amounts of {total:.0} in all, from {count} of its rows, are left out because \
                     they {reason}"
                ),
            ));
        }
    }

    /// By segment, its currency where the table has several.
    pub(super) fn currencies(&self, warnings: &mut Vec<Note>) -> Vec<Option<String>> {
        let (keys, mut currencies) = (&self.table.keys, vec![None; self.placed.names.len()]);
        match keys.currency {
            Some(at) if keys.segment_by.contains(&at) => {
                for row in &self.placed.rows {
                    let currency = &mut currencies[self.placed.segment_of(row)];
                    if currency.is_none() {
                        *currency =
                            self.grid.get(row.line, at).map(|code| code.label().to_uppercase());
                    }
                }
            }
            Some(at) => warnings.push(Note::new(
                Code::UnlikeAmountsAdded,
                self.source(at),
                "amounts in different currencies are added up as they stand; name this column in \
                 Segment By to keep them apart",
            )),
            None => {}
        }
        currencies
    }

    /// Premium and exposure by segment and origin.
    pub(super) fn by_origin(&self) -> Vec<OriginColumn> {
        let melted = self.table.measure_names.and(self.table.measures.values().next());
        let columns = self.table.by_origin.iter().map(|(kind, column)| (*kind, column, false));
        columns
            .chain(melted.map(|column| (ByOrigin::Premium, column, true)))
            .map(|(kind, column, is_melted)| {
                (kind, self.source(column.at), self.figures(column, is_melted))
            })
            .collect()
    }

    /// One figure for each segment and origin, from all that its rows have.
    fn figures(&self, column: &Column, is_melted: bool) -> Vec<Vec<Option<f64>>> {
        let origins = self.axes.origins.len();
        let mut all = vec![None::<Along>; self.placed.groups.len() * origins];
        for row in &self.placed.rows {
            let is_named =
                !is_melted || self.name_of(row).is_some_and(|name| Words::of(name).has(PREMIUM));
            if let (true, Amount::Number(amount)) = (is_named, self.amount(row, column)) {
                let is_known = row.column.is_none_or(|column| {
                    usize::from(column) < self.empty.rows[usize::from(row.origin)].len()
                });
                all[row.group as usize * origins + usize::from(row.origin)]
                    .get_or_insert_default()
                    .add(row.column, amount, is_known);
            }
        }
        let figure = if is_melted { Along::first } else { Along::reading(&all) };
        let mut sums = vec![vec![None; origins]; self.placed.names.len()];
        for (index, along) in
            all.iter().enumerate().filter_map(|(index, along)| Some((index, along.as_ref()?)))
        {
            let sum = &mut sums[self.placed.groups[index / origins] as usize][index % origins];
            *sum = Some(sum.unwrap_or(0.0) + figure(along));
        }
        sums
    }
}
