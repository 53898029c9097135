//! What a long table gives beside its amounts: claim counts, premium, and the rows that have no place.

use std::collections::BTreeMap;

use super::{OriginColumn, Reader, Stream};
use crate::error::Note;
use crate::input::triangles::cells::Amount;
use crate::input::triangles::words::{PREMIUM, Words};
use crate::input::triangles::{periods, rows};
use crate::study::segment::{ByOrigin, Sourced};
use crate::triangle::{Axes, Measure, Triangle};

impl Reader<'_> {
    /// Counts a listing's claims by when they were reported and closed.
    pub(super) fn add_counts(&self, axes: &Axes, triangles: &mut [BTreeMap<Measure, Sourced>]) {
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
                let first =
                    when.and_then(|when| rows::column_of(axes, row.origin.into(), when.month()));
                if let (Some(triangle), Some(first)) =
                    (&mut counts[self.placed.groups[row.group as usize] as usize], first)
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

    pub(super) fn warn_of_undated(&self, stream: &Stream, axes: &Axes, warnings: &mut Vec<Note>) {
        let (mut counts, mut totals) = ([0; 2], [0.0; 2]);
        for row in self.placed.rows.iter().filter(|row| row.column.is_none()) {
            if let Amount::Number(amount @ (..0.0 | f64::MIN_POSITIVE..)) =
                self.amount(row, stream.at)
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
                axes.name_of_valuation(axes.valuation)
            ),
        ];
        for ((count, total), reason) in
            counts.into_iter().zip(totals).zip(reasons).filter(|((count, _), _)| *count > 0)
        {
            warnings.push(Note::new(
                self.source(stream.at),
                format!("amounts of {total:.0} in all, from {count} of its rows, are left out because they {reason}"),
            ));
        }
    }

    /// Premium and exposure by segment and origin. A figure is repeated along an origin's rows, or stands in one of them.
    pub(super) fn by_origin(&self) -> Vec<OriginColumn> {
        let melted = self
            .table
            .measure_names
            .and(self.table.measures.values().next())
            .map(|column| (ByOrigin::Premium, column.at, true));
        let columns = self
            .table
            .by_origin
            .iter()
            .map(|(kind, column)| (*kind, column.at, false))
            .chain(melted);
        let origins = self.placed.axes.origins.len();
        let read = |(kind, at, is_melted): (ByOrigin, u32, bool)| {
            // The figure at the youngest age is the one that was known at any valuation date.
            let mut firsts = vec![None::<(Option<u16>, f64)>; self.placed.groups.len() * origins];
            for row in self.placed.rows.iter().filter(|row| {
                !is_melted || self.name_of(row).is_some_and(|name| Words::of(name).has(PREMIUM))
            }) {
                let first = &mut firsts[row.group as usize * origins + usize::from(row.origin)];
                if let Amount::Number(amount) = self.amount(row, at)
                    && first.is_none_or(|(column, known)| {
                        amount != 0.0 && (known == 0.0 || row.column < column)
                    })
                {
                    *first = Some((row.column, amount));
                }
            }
            let mut sums = vec![vec![None; origins]; self.placed.names.len()];
            for (index, (_, amount)) in
                firsts.iter().enumerate().filter_map(|(index, first)| Some((index, (*first)?)))
            {
                let sum = &mut sums[self.placed.groups[index / origins] as usize][index % origins];
                *sum = Some(sum.unwrap_or(0.0) + amount);
            }
            (kind, self.source(at), sums)
        };
        columns.map(read).collect()
    }
}
