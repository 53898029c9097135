//! Finds the triangles in a file, in stages: cells, blocks or rows, axes, meaning, segments.
//!
//! `docs/input.md` gives the rules. Where they leave a choice open, the block is refused with the
//! setting that decides it.

mod axes;
mod blocks;
mod by_origin;
mod cells;
mod columns;
mod copies;
mod edges;
mod heads;
mod long;
pub(super) mod periods;
mod rectangle;
mod rows;
mod segments;
mod titles;
mod wide;
mod words;

use std::collections::{BTreeMap, HashSet};

use super::grid::{Datum, Grid};
use super::number::Decimal;
use super::tables::ROWS_SEARCHED;
use crate::error::{Findings, Note};
use crate::study::field::{Value, quoted};
use crate::study::place::Place;
use crate::study::segment::{Segment, Triangles};
use crate::study::settings::{Key, Section, Settings};
use crate::triangle::{Axes, Measure, Triangle};
use blocks::Taken;
use rectangle::Valuation;

/// What the settings decide. `None` leaves it to the file.
#[derive(Clone, Debug, Default)]
struct Choices {
    /// The month after the valuation date.
    valuation: Option<i32>,
    is_cumulative: Option<bool>,
    decimal: Option<Decimal>,
    day_first: Option<bool>,
    origin_months: Option<u32>,
    age_months: Option<u32>,
    /// Of a triangle that does not say.
    measure: Option<Measure>,
    accepts_uneven: bool,
}

/// Why a block gave no triangle.
#[derive(Debug)]
enum Rejected {
    NoTriangle,
    PassedOver(Note),
    Broken(Vec<Note>),
}

impl Choices {
    fn of(settings: &Settings, findings: &mut Findings) -> Self {
        let place_in =
            |key, words: &[&str]| words.iter().position(|word| *word == settings.word(key));
        let months = |key| {
            place_in(key, &["year", "half", "quarter", "month"]).map(|index| [12, 6, 3, 1][index])
        };
        let day_first =
            place_in(Key::DateOrder, &["month first", "day first"]).map(|index| index == 1);
        let mut valuation = None;
        if let Value::Text(text) = settings.value(Key::ValuationDate) {
            let style = periods::style_of([Datum::Text(text)].into_iter(), day_first).ok();
            valuation = style
                .and_then(|style| {
                    periods::parse(Datum::Text(text), periods::Style { serial: true, ..style })
                })
                .map(periods::When::end);
            if valuation.is_none() {
                findings.error(
                    settings.source(Key::ValuationDate),
                    format!(
                        "Valuation Date is {}; expected a year, or a date such as 2025-12-31",
                        quoted(text)
                    ),
                );
            }
        }
        Self {
            valuation,
            is_cumulative: place_in(Key::Basis, &["incremental", "cumulative"])
                .map(|index| index == 1),
            decimal: place_in(Key::DecimalMark, &["point", "comma"])
                .map(|index| [Decimal::Point, Decimal::Comma][index]),
            day_first,
            origin_months: months(Key::OriginPeriod),
            age_months: months(Key::DevelopmentPeriod),
            measure: place_in(Key::UnnamedMeasure, &["paid", "reported"])
                .map(|index| [Measure::Paid, Measure::Reported][index]),
            accepts_uneven: settings.word(Key::UnevenDiagonal) == "accept",
        }
    }
}

/// Drops the origins and last ages that none of some triangles has a figure for. Gives the origins kept.
fn trim(axes: &mut Axes, triangles: &mut [&mut Triangle]) -> Option<Vec<usize>> {
    let width =
        triangles.iter().flat_map(|triangle| triangle.cells()).map(|cell| cell.1 + 1).max()?;
    let kept: Vec<usize> = (0..axes.origins.len())
        .filter(|&origin| triangles.iter().any(|triangle| triangle.latest(origin).is_some()))
        .collect();
    for triangle in triangles {
        triangle.rows =
            kept.iter().map(|&origin| std::mem::take(&mut triangle.rows[origin])).collect();
        triangle.rows.iter_mut().for_each(|row| row.truncate(width));
    }
    axes.origins = kept.iter().map(|&origin| axes.origins[origin].clone()).collect();
    axes.ages.truncate(width);
    Some(kept)
}

/// The warning that counts the figures after the valuation date.
fn later_cells(place: &Place, count: usize, valuation: Valuation, axes: &Axes) -> Option<Note> {
    let how = if valuation.is_assumed && axes.is_dated {
        ", the newest origin's first age. Valuation Date changes that"
    } else {
        ""
    };
    (count > 0).then(|| {
        Note::new(
            place,
            format!(
                "{count} figures are not used, as they lie after the end of {}{how}",
                axes.name_of_valuation(valuation.month)
            ),
        )
    })
}

/// What has been found so far.
#[derive(Default)]
struct Haul {
    long: Vec<Segment>,
    wide: Vec<wide::Wide>,
    broken: Vec<Note>,
    broken_tables: Vec<Note>,
    passed_over: Vec<Note>,
    warnings: Vec<Note>,
}

impl Haul {
    /// Reads a sheet's long tables, and gives their places.
    fn long_tables(
        &mut self,
        grid: &Grid,
        mut taken: Taken,
        file: &str,
        settings: &Settings,
        choices: &Choices,
    ) -> Vec<Place> {
        let mut places = Vec::new();
        for line in grid.lines(..).take(ROWS_SEARCHED) {
            let cells = taken.free(line);
            let is_heading =
                |datum: Datum| datum.text().is_some_and(|text| text.contains(char::is_alphabetic));
            for run in cells
                .chunk_by(|a, b| b.0 == a.0 + 1 && is_heading(a.1) && is_heading(b.1))
                .filter(|run| run.len() > 2)
            {
                let Some(found) = columns::find(grid, line.row, run, settings) else { continue };
                let place = found.as_ref().map_or_else(
                    |_| grid.area((line.row, run[0].0), (u32::MAX, run[run.len() - 1].0)),
                    |table| table.place.clone(),
                );
                match found
                    .map_err(|note| vec![note])
                    .and_then(|table| long::read(grid, &table, file, choices, &mut self.warnings))
                {
                    Ok(segments) => self.long.extend(segments),
                    Err(notes) => self.broken_tables.extend(notes),
                }
                taken.add(place.clone());
                places.push(place);
            }
        }
        places
    }

    fn blocks(&mut self, grid: &Grid, blocks: Vec<blocks::Block>, file: &str, choices: &Choices) {
        for block in blocks {
            match wide::read(grid, &block, file, choices) {
                Ok(wide) => self.wide.push(wide),
                Err(Rejected::NoTriangle) => {}
                Err(Rejected::PassedOver(note)) => self.passed_over.push(note),
                Err(Rejected::Broken(notes)) => self.broken.extend(notes),
            }
        }
    }

    /// Adds the long tables' segments to the wide ones, but for those that only repeat one.
    fn segments(&mut self, series: &[by_origin::Series], file: &str) -> Vec<Segment> {
        let mut segments = segments::of(
            std::mem::take(&mut self.wide),
            series,
            file,
            &mut self.passed_over,
            &mut self.warnings,
        );
        let wide = segments.len();
        for mut segment in std::mem::take(&mut self.long) {
            let earlier =
                || segments[..wide.min(200)].iter().flat_map(|earlier| earlier.triangles.values());
            let original = |triangle: &Triangle| {
                earlier()
                    .find(|other| copies::likeness(&other.triangle, triangle) > 0.9)
                    .map(|other| other.source.clone())
            };
            match segment
                .triangles
                .values()
                .map(|sourced| original(&sourced.triangle))
                .collect::<Option<Vec<_>>>()
            {
                Some(originals) => self.passed_over.push(Note::new(
                    segment.place(),
                    format!("it is a copy of {}", originals.join(" and ")),
                )),
                None => {
                    segment.is_distinct &= wide == 0;
                    segments.push(segment);
                }
            }
        }
        segments
    }
}

/// Makes the names unique, and takes out of the total a segment that is the sum of all the others.
fn settle(segments: &mut [Segment]) {
    let mut taken = HashSet::new();
    let mut next = BTreeMap::<String, usize>::new();
    for segment in segments.iter_mut() {
        let name: String =
            segment.name.replace(char::is_control, " ").trim().chars().take(200).collect();
        let count = next.entry(name.clone()).or_default();
        let numbered = std::iter::repeat_with(|| {
            *count += 1;
            if *count == 1 && !name.is_empty() {
                name.clone()
            } else {
                format!("{name} ({count})").trim().to_owned()
            }
        });
        segment.name =
            numbered.into_iter().find(|name| taken.insert(name.clone())).unwrap_or_default();
    }
    let size = |segment: &Segment| {
        segment.triangles.values().next().map_or(0.0, |sourced| sourced.triangle.latest_total())
    };
    let sizes: Vec<f64> = segments
        .iter()
        .filter(|segment| segment.is_distinct)
        .map(size)
        .filter(|size| *size != 0.0)
        .collect();
    let all: f64 = sizes.iter().sum();
    for segment in segments
        .iter_mut()
        .filter(|segment| sizes.len() > 2 && (2.0 * size(segment) - all).abs() < 1e-5 * all)
    {
        segment.is_distinct = false;
    }
}

/// Reads every triangle outside the places that settings and tables have `taken`.
pub fn read(
    grids: &[&Grid],
    file: &str,
    taken: &[Place],
    settings: &Settings,
    findings: &mut Findings,
) -> Triangles {
    let (choices, mut haul, mut series) =
        (Choices::of(settings, findings), Haul::default(), Vec::new());
    for grid in grids {
        let tables =
            haul.long_tables(grid, Taken::on(grid, taken.iter()), file, settings, &choices);
        let taken = || Taken::on(grid, taken.iter().chain(&tables));
        haul.blocks(grid, blocks::labelled(grid, taken(), &choices), file, &choices);
        series.extend(by_origin::find(grid, taken(), &choices));
    }
    haul.broken.append(&mut haul.broken_tables);
    // Bare numbers are taken for a triangle only where the file has nothing better.
    if haul.long.is_empty() && haul.wide.is_empty() && haul.broken.is_empty() {
        grids.iter().for_each(|grid| {
            haul.blocks(
                grid,
                blocks::bare(grid, Taken::on(grid, taken.iter()), &choices),
                file,
                &choices,
            )
        });
    }
    let mut segments = haul.segments(&series, file);
    settle(&mut segments);
    let has_amounts = segments.iter().any(|segment| {
        segment.triangles.keys().any(|measure| !measure.is_count() && !measure.is_balance())
    });
    if has_amounts || settings.mentions_any(Section::Losses) {
        let left_out = |note: &Note| {
            Note::new(note.place(), format!("left out, so the results lack it: {}", note.message()))
        };
        haul.warnings.splice(..0, haul.broken.iter().map(left_out));
    } else {
        findings.errors.append(&mut haul.broken);
    }

    if choices.valuation.is_some() && segments.iter().any(|segment| !segment.axes.is_dated) {
        findings.warn(
            settings.source(Key::ValuationDate),
            "Valuation Date has no effect on origins that are numbered and not dated",
        );
    }
    Triangles { segments, passed_over: haul.passed_over, warnings: haul.warnings }
}
