//! Premium, exposure and adjusting expense that stand beside wide triangles, in a column or a row.

use std::collections::BTreeMap;

use crate::input::grid::{Datum, Grid};
use crate::input::triangles::cells;
use crate::input::triangles::choices::Choices;
use crate::input::triangles::periods::{self, When};
use crate::input::triangles::schedule_p::Part;
use crate::input::triangles::taken::Taken;
use crate::input::triangles::units;
use crate::input::triangles::words::{self, EXPOSURE, PREMIUM, Words};
use crate::study::place::Place;
use crate::study::segment::{ByOrigin, Figures};
use crate::triangle::Axes;

/// How many rows may lie between a heading and its first figure.
const HEAD_ROOM: u32 = 6;
const MOST_ORIGINS: usize = crate::limits::PERIODS + 8;

/// Figures by period under a heading.
#[derive(Clone, Debug)]
pub struct Series {
    pub kind: ByOrigin,
    pub place: Place,
    /// Of several on one sheet, the highest is used: net before gross, earned before written.
    pub rank: u8,
    pub subject: String,
    pub part: Option<Part>,
    /// As [`units::scale`] gives it for its heading.
    pub scale: Option<f64>,
    /// By the period's first month, or by the number of an undated origin.
    values: BTreeMap<i32, f64>,
}

impl Series {
    /// Its figures for a segment's origins, if it has most of them.
    pub fn for_origins(&self, axes: &Axes) -> Option<Figures> {
        let last_month = axes.origin_months as i32 - 1;
        let figure = |origin: &crate::triangle::Origin| match axes.is_dated {
            true => self
                .values
                .get(&origin.start)
                .or_else(|| self.values.get(&(origin.start + last_month)))
                // A fiscal year's label names a year in which it need not start.
                .or_else(|| self.values.get(&(12 * i32::from(origin.label.parse::<u16>().ok()?))))
                .copied(),
            false => self.values.get(&origin.label.parse().ok()?).copied(),
        };
        let values: Vec<Option<f64>> = axes.origins.iter().map(figure).collect();
        (2 * values.iter().flatten().count() > values.len())
            .then(|| Figures { values, source: self.place.to_string() })
    }
}

fn kind_of(words: &Words) -> Option<ByOrigin> {
    if words.is_derived()
        || words.has("ceded pure unearned unpaid were onlevel level")
        || words.all().len() > 8
    {
        None
    } else if words.has(PREMIUM) {
        Some(ByOrigin::Premium)
    } else if words.has(EXPOSURE) {
        Some(ByOrigin::Exposure)
    } else {
        (words.has("adjusting") && words.has("payments paid")).then_some(ByOrigin::AdjustingPaid)
    }
}

fn key(label: Datum) -> Option<i32> {
    let counted = || {
        if let Datum::Number(number) = label {
            (number.fract() == 0.0 && (0.0..=600.0).contains(&number)).then_some(number as i32)
        } else {
            None
        }
    };
    periods::parse_any(label).map(When::month).or_else(counted)
}

/// Every such series on a sheet.
pub fn find(grid: &Grid, mut taken: Taken, choices: &Choices) -> Vec<Series> {
    let (mut found, mut part) = (Vec::new(), Part::of(&grid.name));
    for line in grid.lines(..) {
        for (column, text) in taken.free(line).into_iter().filter_map(|(column, datum)| {
            Some((column, datum.text().filter(|text| text.contains(char::is_alphabetic))?))
        }) {
            part = Part::of(text).or(part);
            let words = Words::of(text);
            let Some(kind) = kind_of(&words) else { continue };
            // Schedule P heads three columns with "Premiums earned", and the last of them with "Net".
            let mut sub_heads = grid
                .lines(line.row + 1..=line.row + 3)
                .flat_map(|below| below.from(column).take_while(|cell| cell.0 <= column + 2));
            let net = sub_heads.find(|cell| {
                kind == ByOrigin::Premium
                    && cell.1.text().is_some_and(|text| {
                        Words::of(text).all().first().is_some_and(|word| word == "net")
                    })
            });
            let cells = down(grid, line.row, net.map_or(column, |cell| cell.0))
                .or_else(|| across(grid, line.row, column));
            let Some((place, cells)) = cells else { continue };
            let Ok(decimal) = cells::decimal(
                grid,
                cells.iter().filter_map(|cell| grid.get(cell.1, cell.2)),
                &place,
                choices,
            ) else {
                continue;
            };
            let amount = |row, column| cells::amount(grid.get(row, column), decimal).number();
            // In Part 1 the ceded column follows the direct one.
            let ceded = |row, column: u32| {
                if kind == ByOrigin::AdjustingPaid && part.is_some() {
                    amount(row, column + 1).unwrap_or(0.0)
                } else {
                    0.0
                }
            };
            let values = cells
                .iter()
                .filter_map(|&(key, row, column)| {
                    Some((key, amount(row, column)? - ceded(row, column)))
                })
                .collect();
            let rank = 2 * u8::from(net.is_some() || words.has("net nette* netto*"))
                + u8::from(!words.has("written emises gebucht*"));
            found.push(Series {
                kind,
                place,
                rank,
                subject: words::subject(text),
                part: part.clone(),
                scale: units::scale(text),
                values,
            });
        }
    }
    found
}

/// A series's place, and each figure's key, row and column.
type Cells = (Place, Vec<(i32, u32, u32)>);

fn finish(grid: &Grid, cells: Vec<(i32, u32, u32)>) -> Option<Cells> {
    let (first, last) = (*cells.first()?, *cells.last()?);
    let is_ordered = cells.is_sorted_by(|a, b| a.0 < b.0) || cells.is_sorted_by(|a, b| a.0 > b.0);
    (cells.len() > 1 && is_ordered)
        .then(|| (grid.area((first.1, first.2), (last.1, last.2)), cells))
}

/// The figures under a heading, with the nearest column of periods on their left.
fn down(grid: &Grid, row: u32, column: u32) -> Option<Cells> {
    let has_figure =
        |line: &crate::input::grid::Line| line.get(column).is_some_and(cells::is_figure);
    grid.lines(row + 1..=row + HEAD_ROOM).filter(has_figure).find_map(|first| {
        let labels: Vec<(u32, Datum)> = first
            .cells()
            .take_while(|cell| cell.0 < column)
            .filter(|cell| key(cell.1).is_some())
            .collect();
        let series = labels.iter().rev().filter_map(|(at, label)| {
            let cells = keyed_rows(grid, first.row, *at, column);
            let is_regular =
                cells.windows(3).all(|three| three[2].0 - three[1].0 == three[1].0 - three[0].0);
            Some((
                periods::parse_any(*label).is_none(),
                finish(grid, cells).filter(|_| is_regular)?,
            ))
        });
        series
            .min_by_key(|(is_undated, _)| *is_undated)
            .map(|(_, cells)| cells)
            .filter(|(_, cells)| cells.len() > 2)
    })
}

/// The figures right of a heading, with the nearest row of periods above them.
fn across(grid: &Grid, row: u32, column: u32) -> Option<Cells> {
    let columns: Vec<u32> = grid
        .row(row)
        .from(column + 1)
        .take_while(|cell| cells::is_figure(cell.1))
        .take(MOST_ORIGINS)
        .map(|cell| cell.0)
        .collect();
    let keyed = |line: crate::input::grid::Line| {
        finish(
            grid,
            columns
                .iter()
                .map_while(|&at| Some((periods::parse_any(line.get(at)?)?.month(), row, at)))
                .collect(),
        )
    };
    grid.lines(..row).rev().take(MOST_ORIGINS).find_map(keyed)
}

/// The rows from one on that have a key in a column. After a gap or a subtotal, they go on if the keys do.
fn keyed_rows(grid: &Grid, first: u32, labels: u32, column: u32) -> Vec<(i32, u32, u32)> {
    let (mut cells, mut is_interrupted) = (Vec::<(i32, u32, u32)>::new(), false);
    for line in grid.lines(first..).take(MOST_ORIGINS) {
        let (Some(label), last) = (line.get(labels), cells.last().map_or(first, |cell| cell.1))
        else {
            continue;
        };
        let Some(key) = key(label) else {
            is_interrupted = true;
            continue;
        };
        let goes_on = cells.last_chunk().is_some_and(|[before, last]| key == 2 * last.0 - before.0);
        if (std::mem::take(&mut is_interrupted) || line.row > last + 2)
            && !(goes_on && line.row <= last + 10)
        {
            break;
        }
        cells.push((key, line.row, column));
    }
    cells
}
