//! From the placed rows of a long table or claim listing to segments.

mod beside;

use std::collections::{BTreeMap, HashMap};

use super::cells::{self, Amount};
use super::columns::{Columns, body};
use super::rectangle::{self, Rectangle, Shape, Valuation};
use super::rows::{self, Placed, Row};
use super::words::{self, OVERLAPPING, Words};
use super::{Choices, titles};
use crate::error::Note;
use crate::input::grid::{Datum, Grid};
use crate::input::number::Decimal;
use crate::study::place::column_name;
use crate::study::segment::{ByOrigin, Figures, Segment, Sourced};
use crate::study::settings::Key;
use crate::triangle::{Axes, Measure, Triangle};

/// A kind of figure, its source, and its values by segment and origin.
type OriginColumn = (ByOrigin, String, Vec<Vec<Option<f64>>>);

/// Where one triangle's amounts are: a column, and for a melted table the rows that name it.
struct Stream {
    measure: Measure,
    at: u32,
    heading: String,
    is_melted: bool,
}

struct Reader<'a> {
    grid: &'a Grid,
    table: &'a Columns<'a>,
    placed: &'a Placed,
    choices: &'a Choices,
    decimal: Decimal,
    /// The titles over the table, its sheet's name and the file's.
    context: Vec<String>,
}

/// Reads a table whose columns are known.
pub fn read(
    grid: &Grid,
    table: &Columns,
    file: &str,
    choices: &Choices,
    warnings: &mut Vec<Note>,
) -> Result<Vec<Segment>, Vec<Note>> {
    let placed = rows::place(grid, table, choices)?;
    let amounts = body(grid, &table.place).flat_map(|line| {
        table
            .measures
            .values()
            .chain(table.by_origin.values())
            .filter_map(move |column| line.get(column.at))
    });
    let decimal =
        cells::decimal(grid, amounts, &table.place, choices).map_err(|note| vec![note])?;
    let context = [
        titles::above(grid, 0, table.place.first.0, (table.place.first.1, table.place.last.1)),
        vec![grid.name.to_string(), file.to_owned()],
    ]
    .concat();
    let reader = Reader { grid, table, placed: &placed, choices, decimal, context };
    let (streams, valuation) = (reader.streams(), reader.valuation());
    let axes = Axes { valuation: valuation.month, ..placed.axes.clone() };

    let mut triangles: Vec<BTreeMap<Measure, Sourced>> = vec![BTreeMap::new(); placed.names.len()];
    let (mut errors, mut later) = (Vec::new(), 0);
    for stream in &streams {
        match reader.triangles(stream, &axes, valuation, &mut later, warnings) {
            Ok(read) => triangles.iter_mut().zip(read).for_each(|(all, sourced)| {
                all.extend(sourced.map(|sourced| (stream.measure, sourced)))
            }),
            Err(notes) => errors.extend(notes),
        }
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    reader.add_counts(&axes, &mut triangles);
    warnings.extend(super::later_cells(&table.place, later, valuation, &axes));
    reader.warn_of_undated(&streams[0], &axes, warnings);

    let figures: Vec<OriginColumn> = reader.by_origin();
    let includes_ibnr = streams.iter().any(|stream| {
        stream.measure == Measure::Bulk
            || stream.measure == Measure::Incurred
                && (Words::of(&stream.heading).includes_ibnr()
                    || stream.heading.starts_with("IncurLoss"))
    });
    let units = streams
        .iter()
        .map(|stream| &stream.heading)
        .chain(&reader.context)
        .find_map(|text| words::units(text));
    let lone_name = || {
        reader
            .context
            .iter()
            .rev()
            .nth(1)
            .filter(|sheet| *sheet != file && !words::subject(sheet).is_empty())
            .map_or(file.rsplit_once('.').map_or(file, |(stem, _)| stem), String::as_str)
            .to_owned()
    };
    let segment = |(number, mut triangles): (usize, BTreeMap<Measure, Sourced>)| {
        let mut axes = axes.clone();
        let kept = super::trim(
            &mut axes,
            &mut triangles.values_mut().map(|sourced| &mut sourced.triangle).collect::<Vec<_>>(),
        )?;
        let of_segment = |(kind, source, values): &OriginColumn| {
            let values: Vec<_> =
                kept.iter().map(|&origin| values[number].get(origin).copied().flatten()).collect();
            values
                .iter()
                .any(Option::is_some)
                .then(|| (*kind, Figures { values, source: source.clone() }))
        };
        let name = Some(placed.names[number].clone())
            .filter(|name| !name.is_empty())
            .unwrap_or_else(lone_name);
        let is_total = |name: &str| {
            name.split(' ').count() < 4
                && Words::of(name).has(OVERLAPPING)
                && !name.contains(|c: char| c.is_ascii_digit())
        };
        Some(Segment {
            is_distinct: !is_total(&name),
            name,
            axes,
            triangles,
            by_origin: figures.iter().filter_map(of_segment).collect(),
            incurred_includes_ibnr: includes_ibnr,
            prior_reserve: None,
            units: units.clone(),
        })
    };
    let segments: Vec<Segment> = triangles.into_iter().enumerate().filter_map(segment).collect();
    let cells = |segment: &Segment| {
        segment
            .triangles
            .values()
            .map(|sourced| sourced.triangle.cells().count())
            .max()
            .unwrap_or(0)
    };
    let most = segments.iter().map(cells).max().unwrap_or(0);
    for stray in segments.iter().filter(|segment| cells(segment) <= 2 && most > 5).take(20) {
        warnings.push(Note::new(&table.place, format!("the segment {} has next to no rows; if it is a misspelling, another segment lacks them", crate::study::field::quoted(&stray.name))));
    }
    if segments.is_empty() {
        Err(vec![Note::new(
            &table.place,
            "this table has no figure at or before the valuation date",
        )])
    } else {
        Ok(segments)
    }
}

impl Reader<'_> {
    fn amount(&self, row: &Row, at: u32) -> Amount {
        cells::amount(self.grid.get(row.line, at), self.decimal)
    }

    fn name_of(&self, row: &Row) -> Option<&str> {
        self.grid.get(row.line, self.table.measure_names?)?.text()
    }

    fn source(&self, at: u32) -> String {
        self.grid
            .area((self.table.place.first.0 + 1, at), (self.table.place.last.0, at))
            .to_string()
    }

    fn streams(&self) -> Vec<Stream> {
        let (mut streams, mut seen): (Vec<Stream>, Vec<&str>) = Default::default();
        for (measure, column) in &self.table.measures {
            for name in self
                .placed
                .rows
                .iter()
                .take(if self.table.measure_names.is_some() { usize::MAX } else { 0 })
                .filter_map(|row| self.name_of(row))
            {
                if !seen.contains(&name) && seen.len() < 100 {
                    seen.push(name);
                    let named = Words::of(name).measure().filter(|measure| {
                        streams.iter().all(|stream| stream.measure != *measure)
                            && !Words::of(name).is_derived()
                    });
                    streams.extend(named.map(|measure| Stream {
                        measure,
                        at: column.at,
                        heading: name.to_owned(),
                        is_melted: true,
                    }));
                }
            }
            if streams.iter().all(|stream| !stream.is_melted) {
                // A lone column of amounts is what the title, the sheet or the file says it is.
                let said = || {
                    self.context.iter().find_map(|text| Words::of(text).measure()).filter(|said| {
                        !said.is_balance() && !self.table.measures.contains_key(said)
                    })
                };
                let of_payments = (self.table.has_transactions
                    && self.table.development.words.measure() == Some(Measure::Paid))
                .then_some(Measure::Paid);
                let measure = if *measure == Measure::Loss {
                    of_payments.or_else(said).or(self.choices.measure).unwrap_or(*measure)
                } else {
                    *measure
                };
                streams.push(Stream {
                    measure,
                    at: column.at,
                    heading: column.heading.to_owned(),
                    is_melted: false,
                });
            }
        }
        streams
    }

    /// One date for the whole table, from which cells any of its rows fill.
    fn valuation(&self) -> Valuation {
        let Placed { axes, rows, ends_in_part, .. } = self.placed;
        if self.table.is_listing && self.table.development.has_times() {
            let months = axes.origin_months as i32;
            return Valuation {
                month: axes.valuation,
                last_diagonal: axes.valuation
                    + (axes.origins[0].start - axes.valuation).rem_euclid(months),
                is_assumed: false,
            };
        }
        let mut cells = vec![vec![Amount::Absent; axes.ages.len()]; axes.origins.len()];
        for (row, column) in rows.iter().filter_map(|row| Some((row, row.column?))) {
            let cell = &mut cells[usize::from(row.origin)][usize::from(column)];
            for measure in self.table.measures.values() {
                *cell = match (*cell, self.amount(row, measure.at)) {
                    (Amount::Absent, found)
                    | (Amount::Broken | Amount::Number(0.0), found @ Amount::Number(_)) => found,
                    (kept, _) => kept,
                };
            }
        }
        Rectangle { axes: axes.clone(), ends_in_part: *ends_in_part, cells }.valuation(self.choices)
    }

    fn empty(&self, axes: &Axes, valuation: Valuation) -> Triangle {
        let known = |origin: &crate::triangle::Origin| {
            axes.ages.partition_point(|age| origin.start + *age as i32 <= valuation.last_diagonal)
        };
        Triangle { rows: axes.origins.iter().map(|origin| vec![None; known(origin)]).collect() }
    }

    /// One measure's triangle for each segment that has any of it.
    fn triangles(
        &self,
        stream: &Stream,
        axes: &Axes,
        valuation: Valuation,
        later: &mut usize,
        warnings: &mut Vec<Note>,
    ) -> Result<Vec<Option<Sourced>>, Vec<Note>> {
        let (table, placed, empty) = (self.table, self.placed, self.empty(axes, valuation));
        if placed.names.len() * empty.rows.iter().map(Vec::len).sum::<usize>()
            > crate::limits::CELLS
        {
            return Err(vec![Note::new(
                &table.place,
                "its segments' triangles together are over the limit of 50 million cells; Segment By can add some up",
            )]);
        }
        let (mut triangles, mut errors) = (vec![None::<Triangle>; placed.names.len()], Vec::new());
        let (mut repeat, mut parts) = (None, vec![0usize; placed.groups.len()]);
        // Where segments are added up, a repeat is told by its full keys.
        let mut seen = HashMap::new();
        let is_summed = placed.groups.len() > placed.names.len();
        for row in placed
            .rows
            .iter()
            .filter(|row| !stream.is_melted || self.name_of(row) == Some(&stream.heading))
        {
            let (origin, Some(column)) = (usize::from(row.origin), row.column.map(usize::from))
            else {
                continue;
            };
            let is_known = column < empty.rows[origin].len();
            match self.amount(row, stream.at) {
                Amount::Number(amount) if is_known => {
                    let cell = &mut triangles[placed.groups[row.group as usize] as usize]
                        .get_or_insert_with(|| empty.clone())
                        .rows[origin][column];
                    let is_repeat = if is_summed {
                        !table.is_listing
                            && seen.insert((row.group, row.origin, column), ()).is_some()
                    } else {
                        cell.is_some()
                    };
                    repeat = repeat.or(is_repeat.then_some(*row));
                    parts[row.group as usize] += 1;
                    *cell = Some(cell.unwrap_or(0.0) + amount);
                }
                Amount::Number(_) => *later += 1,
                Amount::Broken if is_known && errors.len() < 20 => {
                    let found =
                        self.grid.get(row.line, stream.at).map(Datum::describe).unwrap_or_default();
                    errors.push(Note::new(
                        self.grid.place(row.line, stream.at),
                        format!("{} is {found}; expected a number", stream.heading),
                    ));
                }
                _ => {}
            }
        }
        if !errors.is_empty() {
            return Err(errors);
        }

        let (place, mut shape) =
            (self.grid.place(table.place.first.0, stream.at), Shape::default());
        triangles.iter().flatten().for_each(|triangle| shape.add(triangle));
        let said = Words::of(&stream.heading)
            .says_cumulative()
            .or_else(|| self.context.iter().find_map(|text| Words::of(text).says_cumulative()));
        // The columns of one table share a basis.
        let of_others =
            || table.measures.values().find_map(|column| column.words.says_cumulative());
        let said = said.or_else(|| {
            of_others().filter(|_| {
                shape.is_cumulative(stream.measure).is_none() && !stream.measure.is_balance()
            })
        });
        let (is_cumulative, how) = match table.has_transactions {
            true => (
                false,
                format!(
                    "Its rows are added up by {} and {}.",
                    table.origin.heading, table.development.heading
                ),
            ),
            false => rectangle::basis(stream.measure, said, &shape, &place, self.choices, warnings)
                .map_err(|note| vec![note])?,
        };
        if let Some(row) = repeat.filter(|_| !table.is_listing) {
            let first = placed
                .rows
                .iter()
                .find(|other| {
                    (other.group, other.origin, other.column) == (row.group, row.origin, row.column)
                        && self.name_of(other) == self.name_of(&row)
                })
                .map_or(0, |other| other.line);
            let twice = format!(
                "this row and row {} are both for origin {} at the same age",
                first + 1,
                axes.origins[usize::from(row.origin)].label
            );
            if is_cumulative {
                let note = Note::new(
                    self.grid.place(row.line, table.origin.at),
                    twice + "; delete one, or name the column that tells them apart in Segment By",
                );
                return Err(vec![note.decided_by(Key::SegmentBy.field().label, &table.headings)]);
            }
            warnings.push(Note::new(
                self.grid.place(row.line, table.origin.at),
                twice + "; such increments are added up",
            ));
        }
        if is_summed && is_cumulative && parts.iter().any(|count| *count != parts[0]) {
            warnings.push(Note::new(&place, "the rows that are added up into a segment do not all have the same cells, so its development may be distorted"));
        }
        let kind = if table.is_listing { "A claim listing" } else { "A long table" };
        let reading =
            format!("{kind}: column {} ({}). {how}", column_name(stream.at), stream.heading);
        let (source, mut uneven) = (self.source(stream.at), 0);
        let mut finish = |mut triangle: Triangle| {
            let control_total = if is_cumulative {
                triangle.latest_total()
            } else {
                triangle.cells().map(|cell| cell.2).sum()
            };
            let short = if is_cumulative { rectangle::short_rows(&triangle) } else { Vec::new() };
            uneven += usize::from(!short.is_empty());
            if !short.is_empty() && placed.names.len() == 1 && !self.choices.accepts_uneven {
                return Err(vec![rectangle::uneven(&place, axes, &short)]);
            }
            if !is_cumulative {
                // In a list of what was paid, no row means no payment.
                if table.is_listing || placed.names.len() > 1 {
                    triangle.rows.iter_mut().flatten().for_each(|cell| *cell = cell.or(Some(0.0)));
                }
                rectangle::accumulate(&mut triangle, axes, &place).map_err(|note| vec![note])?;
            }
            Ok(Sourced {
                triangle,
                source: source.clone(),
                reading: reading.clone(),
                control_total,
            })
        };
        let sourced =
            triangles.into_iter().map(|triangle| triangle.map(&mut finish).transpose()).collect();
        if uneven > 0 {
            warnings.push(Note::new(&place, format!("the latest diagonal is uneven in {uneven} of the segments; each origin is projected from its own last figure")));
        }
        sourced
    }
}
