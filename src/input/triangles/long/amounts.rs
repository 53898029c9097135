//! From one measure's cells in a long table to a triangle for each segment.

use std::collections::{HashMap, HashSet};

use super::Reader;
use super::rows::Row;
use super::streams::Stream;
use crate::error::{Code, Note};
use crate::input::grid::Datum;
use crate::input::triangles::MOST_ERRORS;
use crate::input::triangles::basis::{self, Shape};
use crate::input::triangles::cells::{self, Amount};
use crate::input::triangles::rectangle;
use crate::input::triangles::words::Words;
use crate::study::place::{Place, column_name};
use crate::study::segment::Sourced;
use crate::study::settings::Key;
use crate::triangle::Triangle;

/// A measure's amounts, added up by cell.
struct Sums {
    /// By segment.
    triangles: Vec<Option<Triangle>>,
    /// The first row that is for the same cell as an earlier one.
    repeat: Option<Row>,
    /// By group, how many cells it has.
    counts: Vec<usize>,
    /// How many figures lie after the valuation date.
    later: usize,
}

impl Sums {
    fn shape(&self) -> Shape {
        let mut shape = Shape::default();
        self.triangles.iter().flatten().for_each(|triangle| shape.add(triangle));
        shape
    }
}

impl Reader<'_> {
    fn sums(
        &self,
        stream: &Stream,
        weights: &HashMap<u32, f64>,
        is_wanted: impl Fn(&Row) -> bool,
    ) -> Result<Sums, Vec<Note>> {
        let placed = self.placed;
        let mut sums = Sums {
            triangles: vec![None; placed.names.len()],
            repeat: None,
            counts: vec![0; placed.groups.len()],
            later: 0,
        };
        // Where segments are added up, a repeat is told by its full keys.
        let (mut errors, mut seen) = (Vec::new(), HashSet::new());
        for row in self.rows_of(stream).filter(|row| is_wanted(row)) {
            let (origin, Some(column)) = (usize::from(row.origin), row.column.map(usize::from))
            else {
                continue;
            };
            let is_known = column < self.empty.rows[origin].len();
            match self.amount(row, stream.column) {
                Amount::Number(amount) if is_known => {
                    let triangle = sums.triangles[placed.segment_of(row)]
                        .get_or_insert_with(|| self.empty.clone());
                    let cell = &mut triangle.rows[origin][column];
                    let is_repeat = !self.table.form.is_listing
                        && if placed.is_summed() {
                            !seen.insert((row.group, row.origin, column))
                        } else {
                            cell.is_some()
                        };
                    sums.repeat = sums.repeat.or(is_repeat.then_some(*row));
                    sums.counts[row.group as usize] += 1;
                    *cell =
                        Some(cell.unwrap_or(0.0) + amount * weights.get(&row.line).unwrap_or(&1.0));
                }
                Amount::Number(_) => sums.later += 1,
                Amount::Broken if is_known && errors.len() < MOST_ERRORS => {
                    errors.extend(self.broken(row, stream))
                }
                _ => {}
            }
        }
        if errors.is_empty() { Ok(sums) } else { Err(errors) }
    }

    fn broken(&self, row: &Row, stream: &Stream) -> Option<Note> {
        let mut columns =
            [stream.column.at].into_iter().chain(stream.column.added.iter().map(|part| part.0));
        let at = columns.find(|&at| {
            cells::amount(self.grid.get(row.line, at), self.decimal) == Amount::Broken
        })?;
        let found = self.grid.get(row.line, at).map(Datum::describe)?;
        Some(Note::new(
            Code::CellNotNumber,
            self.grid.place(row.line, at),
            format!("{} is {found}; expected a number", stream.heading),
        ))
    }

    /// Whether a stream's amounts are to date, and a sentence on how that was told.
    fn basis(
        &self,
        stream: &Stream,
        sums: &Sums,
        place: &Place,
        warnings: &mut Vec<Note>,
    ) -> Result<(bool, String), Note> {
        let (table, by_heading) = (
            self.table,
            Words::of(&stream.heading).says_cumulative().or(stream.column.words.says_cumulative()),
        );
        if table.form.has_transactions {
            let (origin, development) = (table.origin.heading, table.development.heading);
            if by_heading == Some(true) && table.form.ids.is_none() && !table.form.has_unique_rows {
                warnings.push(Note::new(
                    Code::BasisDoubtful,
                    place,
                    "its heading says that these are amounts to date, but no column numbers the \
                     claims, so each row is taken as a payment of its own",
                ));
            }
            return Ok(
                match self.choices.is_cumulative.or(by_heading) == Some(true)
                    && table.form.ids.is_some()
                    && !table.form.has_unique_rows
                {
                    true => (
                        true,
                        format!(
                            "Each claim's latest amount is added up by {origin} and {development}."
                        ),
                    ),
                    false => {
                        (false, format!("Its rows are added up by {origin} and {development}."))
                    }
                },
            );
        }
        let shape = sums.shape();
        // The columns of one table share a basis.
        let of_others = || {
            let is_open =
                shape.is_cumulative(stream.measure).is_none() && !stream.measure.is_balance();
            table
                .measures
                .values()
                .find_map(|column| column.words.says_cumulative())
                .filter(|_| is_open)
        };
        let said = by_heading
            .or_else(|| self.context.iter().find_map(|text| Words::of(text).says_cumulative()))
            .or_else(of_others);
        basis::decide(stream.measure, said, &shape, place, self.choices, warnings)
    }

    /// Two rows for one cell are an error among amounts to date, and a warning among increments.
    fn check_repeat(
        &self,
        row: Row,
        is_cumulative: bool,
        warnings: &mut Vec<Note>,
    ) -> Result<(), Note> {
        let is_same = |other: &&Row| {
            (other.group, other.origin, other.column) == (row.group, row.origin, row.column)
                && self.name_of(other) == self.name_of(&row)
        };
        let first = self.placed.rows.iter().find(is_same).map_or(0, |other| other.line);
        let origin = &self.axes.origins[usize::from(row.origin)].label;
        let twice =
            format!("this row and row {} are both for origin {origin} at the same age", first + 1);
        let place = self.grid.place(row.line, self.table.origin.at);
        if is_cumulative {
            let note = Note::new(
                Code::CellRepeated,
                place,
                twice + "; delete one, or name the column that tells them apart in Segment By",
            );
            return Err(note.decided_by(Key::SegmentBy.field().label, &self.table.headings));
        }
        warnings.push(Note::new(Code::RowsAdded, place, twice + "; such increments are added up"));
        Ok(())
    }

    /// One measure's triangle for each segment that has any of it, and how many of its figures lie after the valuation date.
    pub(super) fn triangles(
        &self,
        stream: &Stream,
        warnings: &mut Vec<Note>,
    ) -> Result<(Vec<Option<Sourced>>, usize), Vec<Note>> {
        let (form, weights) = (self.table.form, self.weights(stream, warnings));
        let place = self.grid.place(self.heading_row, stream.column.at);
        let has_valuations = form.is_listing && !form.has_transactions;
        let mut sums = match has_valuations {
            true => self.sums(stream, &weights, self.closing_rows())?,
            false => self.sums(stream, &weights, |_| true)?,
        };
        let (is_cumulative, how) =
            self.basis(stream, &sums, &place, warnings).map_err(|note| vec![note])?;
        if has_valuations && !is_cumulative {
            sums = self.sums(stream, &weights, |_| true)?;
        } else if is_cumulative
            && form.ids.is_some()
            && (form.has_transactions || stream.measure.is_amount())
        {
            sums.triangles = self.carried_forward(stream);
            if form.has_transactions
                && !stream.measure.is_balance()
                && sums.shape().is_cumulative(stream.measure) == Some(false)
            {
                warnings.push(Note::new(
                    Code::BasisDoubtful,
                    &place,
                    "it is read as each claim's amount to date, but its figures look like single \
                     payments; Basis decides",
                ));
            }
        } else if self.placed.is_summed()
            && is_cumulative
            && sums.counts.iter().any(|count| *count != sums.counts[0])
        {
            warnings.push(Note::new(
                Code::SegmentDoubtful,
                &place,
                "the rows that are added up into a segment do not all have the same cells, so its \
                 development may be distorted",
            ));
        }
        if let Some(row) = sums.repeat {
            self.check_repeat(row, is_cumulative, warnings).map_err(|note| vec![note])?;
        }
        let kind = if form.is_listing { "A claim listing" } else { "A long table" };
        let reading =
            format!("{kind}: column {} ({}). {how}", column_name(stream.column.at), stream.heading);
        let (source, is_alone, mut uneven) =
            (self.source(stream.column.at), self.placed.names.len() == 1, 0);
        let mut finish = |mut triangle: Triangle| {
            let short = if is_cumulative { rectangle::short_rows(&triangle) } else { Vec::new() };
            uneven += usize::from(!short.is_empty());
            if !short.is_empty() && is_alone && !self.choices.accepts_uneven {
                return Err(rectangle::uneven(&place, &self.axes, &short));
            }
            // In a list of what was paid, no row means no payment.
            if !is_cumulative && (form.is_listing || !is_alone) {
                triangle.rows.iter_mut().flatten().for_each(|cell| *cell = cell.or(Some(0.0)));
            }
            let control_total =
                basis::make_cumulative(&mut triangle, is_cumulative, &self.axes, &place)?;
            Ok(Sourced {
                triangle,
                source: source.clone(),
                reading: reading.clone(),
                control_total,
            })
        };
        let sourced: Result<_, Note> = sums
            .triangles
            .into_iter()
            .map(|triangle| triangle.map(&mut finish).transpose())
            .collect();
        let sourced = sourced.map_err(|note| vec![note])?;
        if uneven > 0 {
            warnings.push(Note::new(
                Code::DiagonalUneven,
                &place,
                format!(
                    "the latest diagonal is uneven in {uneven} of the segments; each origin is \
                     projected from its own last figure"
                ),
            ));
        }
        Ok((sourced, sums.later))
    }
}
