//! Long tables and claim listings: their columns, their rows, and the segments that these make.

mod along;
mod amounts;
mod beside;
mod by_date;
mod by_label;
mod column;
mod columns;
mod extent;
mod keys;
mod kinds;
mod picker;
mod positions;
mod rows;
mod streams;

use std::collections::{BTreeMap, BTreeSet};

use super::cells::{self, Amount};
use super::choices::Choices;
use super::rectangle::{self, Rectangle, Valuation};
use super::taken::Taken;
use super::words::{self, OVERLAPPING, Words};
use super::{Haul, units};
use crate::error::{Code, Note};
use crate::input::grid::{Datum, Grid};
use crate::input::number::Decimal;
use crate::input::tables::ROWS_SEARCHED;
use crate::limits;
use crate::study::field::quoted;
use crate::study::place::Place;
use crate::study::segment::{Figures, Segment, Sourced};
use crate::study::settings::Settings;
use crate::triangle::{Axes, Measure, Origin, Triangle};
use beside::OriginColumn;
use column::Column;
use columns::Columns;
pub use extent::goes_on_unheaded;
use rows::{Placed, Row};
use streams::Stream;

/// Reads a sheet's long tables into the haul, and gives their places.
pub fn read_all(
    grid: &Grid,
    mut taken: Taken,
    file: &str,
    settings: &Settings,
    choices: &Choices,
    haul: &mut Haul,
) -> Vec<Place> {
    let is_heading =
        |datum: Datum| datum.text().is_some_and(|text| text.contains(char::is_alphabetic));
    let (mut places, mut tables) = (Vec::new(), Vec::new());
    for line in grid.lines(..).take(ROWS_SEARCHED) {
        let cells = taken.free(line);
        let runs = cells.chunk_by(|a, b| b.0 == a.0 + 1 && is_heading(a.1) && is_heading(b.1));
        for run in runs.filter(|run| run.len() > 2) {
            let place = match columns::find(grid, line.row, run, settings) {
                None => continue,
                Some(Ok(table)) => {
                    let place = table.place.clone();
                    tables.push(table);
                    place
                }
                Some(Err(note)) => {
                    haul.broken_tables.push(note);
                    grid.area((line.row, run[0].0), (u32::MAX, run[run.len() - 1].0))
                }
            };
            taken.add(place.clone());
            places.push(place);
        }
    }
    let subject = |table: &Columns| {
        extent::title_over(grid, &table.place)
            .map(words::subject)
            .filter(|subject| !subject.is_empty())
    };
    let subjects: Option<BTreeSet<String>> = tables.iter().map(subject).collect();
    let are_titled = subjects.is_some_and(|subjects| subjects.len() > 1);
    tables.iter().for_each(|table| read_sections(grid, table, are_titled, file, choices, haul));
    places
}

/// `is_titled` says that the sheet's tables are told apart by their titles.
fn read_sections(
    grid: &Grid,
    whole: &Columns,
    is_titled: bool,
    file: &str,
    choices: &Choices,
    haul: &mut Haul,
) {
    let heading_row = whole.place.first.0;
    let (sections, over_headings) =
        (extent::sections(grid, whole), extent::texts_over(grid, &whole.place));
    let is_shared = |text: &&String| sections[0].title != Some(text);
    haul.warnings.extend_from_slice(&whole.warnings);
    haul.warnings
        .extend((sections.len() == 1).then(|| extent::title_within(grid, whole)).flatten());
    haul.passed_over.extend_from_slice(&whole.passed_over);
    for (number, section) in sections.iter().enumerate() {
        if number > 0 && section.title.is_some_and(|title| Words::of(title).is_derived()) {
            haul.passed_over.push(Note::new(
                Code::PassedOver,
                &section.place,
                "its title marks it as a working",
            ));
            continue;
        }
        let titles = section
            .title
            .into_iter()
            .chain(over_headings.iter().filter(is_shared).map(String::as_str));
        let context: Vec<&str> = titles.chain([&*grid.name, file]).collect();
        let title =
            section.title.or_else(|| extent::title_over(grid, &whole.place).filter(|_| is_titled));
        let mut table = Columns { place: section.place.clone(), ..whole.clone() };
        let segments = rows::place(grid, &mut table, choices).and_then(|placed| {
            let reader = Reader::new(grid, &table, &placed, choices, context, heading_row)?;
            reader.segments(title, file, &mut haul.warnings)
        });
        let describing = whole.keys.all.iter().filter(|at| !table.keys.all.contains(at));
        haul.passed_over.extend(describing.map(|&at| {
            Note::new(
                Code::PassedOver,
                grid.place(heading_row, at),
                "this column makes no segments, as it changes within an origin; Segment By can \
                 name it",
            )
        }));
        match segments {
            Ok(mut segments) => {
                // Under a table that has no title, a titled part may be a part of it.
                segments.iter_mut().for_each(|segment| {
                    segment.is_distinct &= number == 0 || sections[0].title.is_some()
                });
                haul.long.push(segments);
            }
            Err(notes) => haul.broken_tables.extend(notes),
        }
    }
}

/// A table whose columns are known and whose rows are placed.
struct Reader<'a> {
    grid: &'a Grid,
    table: &'a Columns<'a>,
    placed: &'a Placed,
    choices: &'a Choices,
    decimal: Decimal,
    /// The titles over the table, its sheet's name and the file's.
    context: Vec<&'a str>,
    heading_row: u32,
    axes: Axes,
    valuation: Valuation,
    /// A triangle that has every cell up to the valuation date, and no figure.
    empty: Triangle,
}

impl<'a> Reader<'a> {
    fn new(
        grid: &'a Grid,
        table: &'a Columns,
        placed: &'a Placed,
        choices: &'a Choices,
        context: Vec<&'a str>,
        heading_row: u32,
    ) -> Result<Self, Vec<Note>> {
        let figures = extent::body(grid, &table.place).flat_map(|line| {
            let columns = table.measures.values().chain(table.by_origin.values());
            columns.filter_map(move |column| line.get(column.at))
        });
        let decimal =
            cells::decimal(grid, figures, &table.place, choices).map_err(|note| vec![note])?;
        let valuation = valuation(grid, table, placed, decimal, choices);
        let axes = Axes { valuation: valuation.month, ..placed.axes.clone() };
        let known = |origin: &Origin| {
            axes.ages.partition_point(|age| origin.start + *age as i32 <= valuation.last_diagonal)
        };
        if placed.names.len() * axes.origins.iter().map(known).sum::<usize>() > limits::CELLS {
            let message = "its segments' triangles together are over the limit of 50 million \
                           cells; Segment By can add some up";
            return Err(vec![Note::new(Code::OverLimit, &table.place, message)]);
        }
        let empty = Triangle {
            rows: axes.origins.iter().map(|origin| vec![None; known(origin)]).collect(),
        };
        Ok(Self {
            grid,
            table,
            placed,
            choices,
            decimal,
            context,
            heading_row,
            axes,
            valuation,
            empty,
        })
    }

    fn amount(&self, row: &Row, column: &Column) -> Amount {
        let line = self.grid.row(row.line);
        let cell = |at: u32| cells::amount(line.get(at), self.decimal);
        column.added.iter().fold(cell(column.at), |sum, part| sum.plus(cell(part.0)))
    }

    fn source(&self, at: u32) -> String {
        self.grid
            .area((self.table.place.first.0 + 1, at), (self.table.place.last.0, at))
            .to_string()
    }

    /// By segment, every triangle that it has.
    fn all_triangles(
        &self,
        streams: &[Stream],
        warnings: &mut Vec<Note>,
    ) -> Result<Vec<BTreeMap<Measure, Sourced>>, Vec<Note>> {
        let mut triangles = vec![BTreeMap::new(); self.placed.names.len()];
        let (mut errors, mut later) = (Vec::new(), 0);
        for stream in streams {
            match self.triangles(stream, warnings) {
                Ok((read, count)) => {
                    later += count;
                    for (all, sourced) in triangles.iter_mut().zip(read) {
                        all.extend(sourced.map(|sourced| (stream.measure, sourced)));
                    }
                }
                Err(notes) => errors.extend(notes),
            }
        }
        if !errors.is_empty() {
            return Err(errors);
        }
        self.add_counts(&mut triangles);
        warnings.extend(rectangle::later_cells(
            &self.table.place,
            later,
            self.valuation,
            &self.axes,
        ));
        self.warn_of_undated(&streams[0], warnings);
        Ok(triangles)
    }

    /// A segment's name: its section's subject and its keys, or else the sheet's name or the file's.
    fn name(&self, number: usize, title: Option<&str>, file: &str) -> String {
        let subject = title.map(words::subject).unwrap_or_default();
        match [subject.as_str(), &self.placed.names[number]].join(" ").trim() {
            "" if *self.grid.name != *file && !words::subject(&self.grid.name).is_empty() => {
                self.grid.name.to_string()
            }
            "" => file.rsplit_once('.').map_or(file, |(stem, _)| stem).to_owned(),
            name => name.to_owned(),
        }
    }

    fn segments(
        &self,
        title: Option<&str>,
        file: &str,
        warnings: &mut Vec<Note>,
    ) -> Result<Vec<Segment>, Vec<Note>> {
        let streams = self.streams(warnings);
        let (triangles, figures) = (self.all_triangles(&streams, warnings)?, self.by_origin());
        let includes_ibnr = streams.iter().any(|stream| {
            let says_so = Words::of(&stream.heading).includes_ibnr()
                || stream.heading.starts_with("IncurLoss");
            stream.measure == Measure::Bulk || stream.measure == Measure::Incurred && says_so
        });
        let headings = streams.iter().map(|stream| stream.heading.as_str());
        let units = headings.chain(self.context.iter().copied()).find_map(units::stated);
        let currencies = self.currencies(warnings);
        let segment = |(number, mut triangles): (usize, BTreeMap<Measure, Sourced>)| {
            let mut axes = self.axes.clone();
            let kept = rectangle::trim(
                &mut axes,
                &mut triangles
                    .values_mut()
                    .map(|sourced| &mut sourced.triangle)
                    .collect::<Vec<_>>(),
            )?;
            let of_segment = |(kind, source, values): &OriginColumn| {
                let values: Vec<_> = kept.iter().map(|&origin| values[number][origin]).collect();
                values
                    .iter()
                    .any(Option::is_some)
                    .then(|| (*kind, Figures { values, source: source.clone() }))
            };
            let name = self.name(number, title, file);
            let is_total = name.split(' ').count() < 4
                && Words::of(&name).has(OVERLAPPING)
                && !name.contains(|c: char| c.is_ascii_digit());
            Some(Segment {
                is_distinct: !is_total,
                name,
                axes,
                triangles,
                by_origin: figures.iter().filter_map(of_segment).collect(),
                incurred_includes_ibnr: includes_ibnr,
                prior_reserve: None,
                units: units::in_currency(units.clone(), currencies[number].as_deref()),
            })
        };
        let segments: Vec<Segment> =
            triangles.into_iter().enumerate().filter_map(segment).collect();
        if segments.is_empty() {
            return Err(vec![Note::new(
                Code::NoDevelopment,
                &self.table.place,
                "this table has no figure at or before the valuation date",
            )]);
        }
        warnings.extend(strays(&segments, &self.table.place));
        Ok(segments)
    }
}

/// One date for the whole table, from which cells any of its rows fill.
fn valuation(
    grid: &Grid,
    table: &Columns,
    placed: &Placed,
    decimal: Decimal,
    choices: &Choices,
) -> Valuation {
    let Placed { axes, rows, ends_in_part, .. } = placed;
    if table.form.is_listing && table.development.has_times() {
        let overhang =
            (axes.origins[0].start - axes.valuation).rem_euclid(axes.origin_months as i32);
        return Valuation {
            month: axes.valuation,
            last_diagonal: axes.valuation + overhang,
            is_assumed: false,
        };
    }
    let mut cells = vec![vec![Amount::Absent; axes.ages.len()]; axes.origins.len()];
    for (row, column) in rows.iter().filter_map(|row| Some((row, row.column?))) {
        let (cell, line) =
            (&mut cells[usize::from(row.origin)][usize::from(column)], grid.row(row.line));
        for measure in table.measures.values() {
            *cell = match (*cell, cells::amount(line.get(measure.at), decimal)) {
                (Amount::Absent, found)
                | (Amount::Broken | Amount::Number(0.0), found @ Amount::Number(_)) => found,
                (kept, _) => kept,
            };
        }
    }
    Rectangle { axes: axes.clone(), ends_in_part: *ends_in_part, cells }.valuation(choices)
}

/// Warnings for the segments that have so few rows that their name may be a slip.
fn strays(segments: &[Segment], place: &Place) -> Vec<Note> {
    let cells = |segment: &Segment| {
        segment
            .triangles
            .values()
            .map(|sourced| sourced.triangle.cells().count())
            .max()
            .unwrap_or(0)
    };
    let most = segments.iter().map(cells).max().unwrap_or(0);
    let warning = |stray: &Segment| {
        Note::new(
            Code::SegmentDoubtful,
            place,
            format!(
                "the segment {} has next to no rows; if it is a misspelling, another segment \
                 lacks them",
                quoted(&stray.name)
            ),
        )
    };
    segments
        .iter()
        .filter(|segment| cells(segment) <= 2 && most > 5)
        .take(20)
        .map(warning)
        .collect()
}
