//! Listings whose amounts are each claim's position at a date, which must not be added up over dates.

use std::collections::{HashMap, HashSet};

use super::Reader;
use super::rows::{self, Row};
use super::streams::Stream;
use crate::input::triangles::cells::Amount;
use crate::input::triangles::periods::{self, When};
use crate::triangle::Triangle;

impl Reader<'_> {
    /// Reads a row's date, where the table has dates.
    fn dates(&self) -> impl Fn(&Row) -> Option<When> {
        let column = &self.table.development;
        let style = column
            .has_times()
            .then(|| rows::style(self.grid, self.table, column, self.choices).ok())
            .flatten();
        move |row| periods::parse(self.grid.get(row.line, column.at)?, style?)
    }

    /// The month after the valuation that a row counts towards.
    fn time(&self, row: &Row) -> Option<i32> {
        Some(
            self.axes.origins[usize::from(row.origin)].start
                + self.axes.ages[usize::from(row.column?)] as i32,
        )
    }

    /// A test for the rows of each period's last valuation.
    pub(super) fn closing_rows(&self) -> impl Fn(&Row) -> bool {
        let (date, mut last) = (self.dates(), HashMap::new());
        for row in &self.placed.rows {
            let known = last.entry(self.time(row)).or_insert(None);
            *known = date(row).max(*known);
        }
        move |row| last.get(&self.time(row)) == Some(&date(row))
    }

    /// By segment, the sum of each claim's latest position. One that is no longer listed keeps its last.
    pub(super) fn carried_forward(&self, stream: &Stream) -> Vec<Option<Triangle>> {
        let (form, date, mut claims) = (self.table.form, self.dates(), HashMap::new());
        let entry = |row: &Row| {
            let column = usize::from(row.column?);
            (column < self.empty.rows[usize::from(row.origin)].len()).then_some(())?;
            let Amount::Number(amount) = self.amount(row, stream.column) else { return None };
            let id = self.grid.get(row.line, form.ids?).map(|id| id.label());
            let next = claims.len();
            Some((
                *claims.entry((row.group, row.origin, id)).or_insert(next),
                column,
                date(row),
                *row,
                amount,
            ))
        };
        let mut entries: Vec<_> = self.rows_of(stream).filter_map(entry).collect();
        entries.sort_by_key(|entry| (entry.0, entry.1, entry.2));
        let valued: HashSet<_> = entries.iter().map(|entry| self.time(&entry.3)).collect();

        let mut triangles = vec![None::<Triangle>; self.placed.names.len()];
        for claim in entries.chunk_by(|a, b| a.0 == b.0) {
            let row = claim[0].3;
            let triangle =
                triangles[self.placed.segment_of(&row)].get_or_insert_with(|| self.empty.clone());
            let (mut moments, mut position) =
                (claim.chunk_by(|a, b| (a.1, a.2) == (b.1, b.2)).peekable(), None);
            for (column, cell) in triangle.rows[usize::from(row.origin)].iter_mut().enumerate() {
                while let Some(moment) = moments.next_if(|moment| moment[0].1 == column) {
                    // A valuation may have a row for each cover. A day's transactions follow one another.
                    let mut amounts = moment.iter().map(|entry| entry.4);
                    position = if form.has_transactions {
                        amounts.next_back()
                    } else {
                        Some(amounts.sum())
                    };
                }
                let is_valued =
                    valued.contains(&self.time(&Row { column: Some(column as u16), ..row }));
                if form.has_transactions || is_valued && position.is_some() {
                    *cell = Some(cell.unwrap_or(0.0) + position.unwrap_or(0.0));
                }
            }
        }
        triangles
    }
}
