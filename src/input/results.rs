//! Reads a results workbook's data and the actuary's choices back. The labels here are its format.

use std::collections::BTreeMap;

use super::grid::{Datum, Grid, Line};
use super::number::{self, Decimal};
use crate::error::Findings;
use crate::limits;
use crate::reserving::methods::{self, Basis, Method};
use crate::reserving::selection::Selections;
use crate::study::Study;
use crate::study::field::quoted;
use crate::study::segment::{ByOrigin, Figures, Segment, Sourced};
use crate::triangle::{Axes, Measure, Origin, Triangle};

/// The titles of the tabs that are read. A segment's name follows after a colon.
pub const DATA: &str = "Data";
pub const DEVELOPMENT: &str = "Development";
pub const SELECTION: &str = "Selection";

/// The labels of a segment's facts on a Data tab.
pub const SEGMENT: &str = "Segment";
pub const NUMBER: &str = "Segment number";
pub const VALUATION: &str = "Valued at the end of";
pub const ORIGIN_MONTHS: &str = "Months in an origin";
pub const UNITS: &str = "Units";
pub const INCLUDES_IBNR: &str = "Incurred includes IBNR";
pub const DISTINCT: &str = "May be added to others";
pub const PRIOR: &str = "Carried for prior years";
pub const SOURCE: &str = "Source";
pub const READING: &str = "How it was read";
pub const CONTROL: &str = "Total in the source";
pub const ORIGIN: &str = "Origin";
pub const MONTHS_OLD: &str = "Months old";

/// The labels of the choices.
pub const INCLUDE: &str = "Include: 1 or 0";
pub const BY_SETTINGS: &str = "By the settings";
pub const SELECTED: &str = "Selected";
pub const WEIGHTS: &str = "Weights";

/// The kinds of figures by origin, in the order of their columns.
pub const BY_ORIGIN: [ByOrigin; 3] =
    [ByOrigin::Premium, ByOrigin::Exposure, ByOrigin::AdjustingPaid];

/// A tab's kind and the segment's name, from its title.
fn title(grid: &Grid) -> Option<(&str, &str)> {
    let title = grid.get(0, 0)?.text()?;
    Some(title.split_once(": ").unwrap_or((title, "")))
}

fn label(line: Line<'_>) -> &str {
    line.get(0).and_then(Datum::text).unwrap_or_default()
}

/// Reads the segments and the selections into the study.
pub fn read(grids: &[Grid], study: &mut Study, findings: &mut Findings) {
    let mut segments = Vec::new();
    for grid in grids.iter().filter(|grid| title(grid).is_some_and(|(kind, _)| kind == DATA)) {
        let lines: Vec<Line> = grid.lines(..).collect();
        // An origin may be called "Segment" too, but never has the segment's number under it.
        let starts: Vec<usize> = (1..lines.len())
            .filter(|&i| label(lines[i - 1]) == SEGMENT && label(lines[i]) == NUMBER)
            .map(|i| i - 1)
            .collect();
        if starts.is_empty() {
            findings.error(
                grid.place(3, 0),
                format!("this Data tab has lost its rows \"{SEGMENT}\" and \"{NUMBER}\""),
            );
        }
        for (start, end) in starts.iter().zip(starts.iter().skip(1).chain([&lines.len()])) {
            segments.extend(Reader { grid, findings }.segment(&lines[*start..*end]));
        }
    }
    segments.sort_by(|a, b| a.0.total_cmp(&b.0));
    study.triangles.segments = segments.into_iter().map(|(_, segment)| segment).collect();
    for (grid, (kind, name)) in grids.iter().filter_map(|grid| Some((grid, title(grid)?))) {
        let measure = Measure::ALL
            .into_iter()
            .find(|measure| kind == format!("{} {DEVELOPMENT}", measure.name()));
        if measure.is_none() && kind != SELECTION {
            continue;
        }
        let Some(segment) = study.triangles.segments.iter().find(|segment| segment.name == name)
        else {
            findings.error(
                grid.place(0, 0),
                format!(
                    "no Data tab has a segment called {}, so this tab's choices would be lost",
                    quoted(name)
                ),
            );
            continue;
        };
        let (selections, mut reader) =
            (study.selections.entry(name.to_owned()).or_default(), Reader { grid, findings });
        let found = match measure {
            Some(measure) => reader.development(&segment.axes, measure, selections),
            None => reader.weights(&segment.axes, selections),
        };
        if found.is_none() {
            findings.error(grid.place(0, 0), "rows or columns of this tab were moved or deleted, so its choices cannot be read; undo that, or delete the tab to drop them");
        }
    }
}

struct Reader<'a> {
    grid: &'a Grid,
    findings: &'a mut Findings,
}

impl Reader<'_> {
    /// A cell's number, if it is not empty. Anything else that `allows` refuses is an error.
    fn number(
        &mut self,
        line: Line,
        column: u32,
        expected: &str,
        allows: impl Fn(f64) -> bool,
    ) -> Option<f64> {
        let datum = line.get(column)?;
        let number = match datum {
            Datum::Number(number) => Some(number),
            Datum::Text(text) if !text.contains(['.', ',']) => number::parse(text, Decimal::Point),
            _ => None,
        };
        let number = number.filter(|number| allows(*number));
        if number.is_none() {
            self.findings.error(
                self.grid.place(line.row, column),
                format!("found {}; expected {expected}", datum.describe()),
            );
        }
        number
    }

    fn amount(&mut self, line: Line, column: u32) -> Option<f64> {
        self.number(line, column, "a number", |number| number.abs() < 1e18)
    }

    fn months(&mut self, line: Line, column: u32) -> Option<u32> {
        self.number(line, column, "a whole number of months", |x| {
            x.fract() == 0.0 && (1.0..=12_000.0).contains(&x)
        })
        .map(|x| x as u32)
    }

    /// A segment and its number. Its parts stand apart from each other by empty rows.
    fn segment(&mut self, lines: &[Line]) -> Option<(f64, Segment)> {
        let errors = self.findings.errors.len();
        let segment = self.try_segment(lines);
        if segment.is_none() && self.findings.errors.len() == errors {
            let place = self.grid.place(lines.first()?.row, 0);
            self.findings.error(place, "rows of this segment were moved or deleted, so it cannot be read; to change its shape, run the original input");
        }
        segment
    }

    fn try_segment(&mut self, lines: &[Line]) -> Option<(f64, Segment)> {
        let mut parts = lines.chunk_by(|a, b| a.row + 1 == b.row);
        let facts = parts.next()?;
        let fact = |name: &str| facts.iter().copied().find(|line| label(*line) == name);
        let text = |name: &str| Some(fact(name)?.get(1)?.label());
        let (header, rest) = parts.next()?.split_first()?;
        let (rows, sources) = rest.split_at(rest.len().checked_sub(1)?);

        let valued = text(VALUATION)?;
        let dated = || {
            let (year, month) =
                (valued.get(..4)?.parse::<i32>().ok()?, valued.get(5..7)?.parse::<i32>().ok()?);
            (1..=12).contains(&month).then_some(12 * year + month)
        };
        let valuation = valued
            .strip_prefix("month ")
            .map_or_else(dated, |months| months.parse::<u16>().ok().map(i32::from))?;
        let origin = |line: &Line| {
            Some(Origin {
                label: line.get(0)?.label(),
                start: valuation - self.months(*line, 1)? as i32,
            })
        };
        let origins: Vec<Origin> = rows.iter().map(origin).collect::<Option<_>>()?;
        let origin_months =
            self.months(fact(ORIGIN_MONTHS)?, 1).filter(|months| 12 % months == 0)?;
        let in_order = origins.windows(2).all(|pair| pair[0].start < pair[1].start);
        (in_order && (1..=limits::PERIODS).contains(&origins.len()) && label(sources[0]) == SOURCE)
            .then_some(())?;
        let mut axes = Axes {
            origins,
            origin_months,
            ages: Vec::new(),
            valuation,
            is_dated: !valued.starts_with("month "),
        };

        let mut by_origin = BTreeMap::new();
        for (column, heading) in header.cells() {
            if let Some(kind) =
                BY_ORIGIN.into_iter().find(|kind| heading.text() == Some(kind.name()))
            {
                let values: Vec<_> = rows.iter().map(|line| self.amount(*line, column)).collect();
                let source = sources[0]
                    .get(column)
                    .map_or_else(|| self.grid.place(header.row, column).to_string(), Datum::label);
                by_origin.extend(
                    values
                        .iter()
                        .any(Option::is_some)
                        .then_some((kind, Figures { values, source })),
                );
            }
        }
        let mut triangles = BTreeMap::new();
        for part in parts {
            match Measure::ALL.into_iter().find(|measure| label(part[0]) == measure.name()) {
                Some(measure) => drop(triangles.insert(measure, self.triangle(part, &mut axes)?)),
                None if label(part[0]).contains(" = ") => {}
                None => return None,
            }
        }
        let is = |name: &str| text(name).is_some_and(|answer| answer.eq_ignore_ascii_case("yes"));
        let segment = Segment {
            name: text(SEGMENT)?,
            triangles: Some(triangles).filter(|triangles| !triangles.is_empty())?,
            axes,
            by_origin,
            incurred_includes_ibnr: is(INCLUDES_IBNR),
            prior_reserve: fact(PRIOR).and_then(|line| self.amount(line, 1)),
            units: text(UNITS),
            is_distinct: is(DISTINCT),
        };
        Some((self.amount(fact(NUMBER)?, 1)?, segment))
    }

    fn triangle(&mut self, part: &[Line], axes: &mut Axes) -> Option<Sourced> {
        let [_, source, reading, header, rows @ .., _, control] = part else { return None };
        let ages: Vec<u32> = (1..header.cells().len() as u32)
            .map(|column| self.months(*header, column))
            .collect::<Option<_>>()?;
        let is_sound = ages.windows(2).all(|pair| pair[0] < pair[1])
            && (1..=limits::PERIODS).contains(&ages.len());
        (is_sound
            && rows.len() == axes.origins.len()
            && label(*control) == CONTROL
            && (axes.ages.is_empty() || axes.ages == ages))
            .then_some(())?;
        axes.ages = ages;
        let mut triangle = Triangle::default();
        for (origin, line) in rows.iter().enumerate() {
            let reached = axes.columns_reached(origin);
            let is_between = reached < axes.ages.len()
                && (reached == 0 || axes.ages[reached - 1] < axes.age_now(origin));
            let length =
                reached + usize::from(is_between && line.get(reached as u32 + 1).is_some());
            triangle
                .rows
                .push((1..=length as u32).map(|column| self.amount(*line, column)).collect());
            if let Some((column, _)) = line
                .from(length as u32 + 1)
                .next()
                .filter(|(column, _)| *column as usize <= axes.ages.len())
            {
                self.findings.error(self.grid.place(line.row, column), "this cell lies after the valuation date; to add a diagonal, run the original input");
            }
        }
        let mut sourced = Sourced {
            source: source.get(1)?.label(),
            reading: reading.get(1).map(Datum::label).unwrap_or_default(),
            control_total: self.amount(*control, 1)?,
            triangle,
        };
        let total = sourced.triangle.latest_total();
        if (total - sourced.control_total).abs() > 1e-9 * total.abs().max(1.0) {
            self.findings.warn(self.grid.place(control.row, 1), format!("this triangle was edited: its total to date is {total}, and was {} in the source", sourced.control_total));
            sourced.reading +=
                &format!(" Edited since: the source's total was {}.", sourced.control_total);
            sourced.control_total = total;
        }
        Some(sourced)
    }

    /// The rows under a heading's row of column heads, if they are the segment's origins.
    fn under(&self, heading: &str, axes: &Axes) -> Option<(u32, u32)> {
        let find = |line: Line| {
            line.cells()
                .find(|(_, datum)| datum.text() == Some(heading))
                .map(|(column, _)| (line.row + 2, column))
        };
        let (top, column) = self.grid.lines(..).find_map(find)?;
        let is_in_place = |(row, origin): (u32, &Origin)| {
            self.grid.get(row, column).is_some_and(|datum| datum.label() == origin.label)
        };
        (top..).zip(&axes.origins).all(is_in_place).then_some((top, column + 1))
    }

    fn development(
        &mut self,
        axes: &Axes,
        measure: Measure,
        selections: &mut Selections,
    ) -> Option<()> {
        let (overrides, (top, left)) =
            (selections.development.entry(measure).or_default(), self.under(INCLUDE, axes)?);
        for origin in 0..axes.origins.len() {
            for column in 0..axes.ages.len() - 1 {
                let flag = self.number(
                    self.grid.row(top + origin as u32),
                    left + column as u32,
                    "1 to include the ratio, or 0",
                    |x| x == 0.0 || x == 1.0,
                );
                overrides.excluded.extend((flag == Some(0.0)).then_some((origin, column)));
            }
        }
        let below = top + axes.origins.len() as u32;
        let row = |name: &str| self.grid.lines(below..).find(|line| label(*line) == name);
        let (by_settings, selected) = (row(BY_SETTINGS)?, row(SELECTED)?);
        for (column, at) in (0..axes.ages.len()).zip(1..) {
            // A formula that was never calculated is still the one that lossbook wrote.
            if selected.get(at) == Some(Datum::Unsaved) {
                continue;
            }
            let Some(factor) =
                self.number(selected, at, "a factor above zero", |x| x > 0.0 && x < 1e12)
            else {
                continue;
            };
            if matches!(by_settings.get(at), Some(Datum::Number(default)) if (factor / default - 1.0).abs() < 1e-13)
            {
                continue;
            }
            if column + 1 == axes.ages.len() {
                overrides.tail = Some(factor);
            } else {
                overrides.factors.insert(column, factor);
            }
        }
        Some(())
    }

    fn weights(&mut self, axes: &Axes, selections: &mut Selections) -> Option<()> {
        let (top, left) = self.under(WEIGHTS, axes)?;
        let bases: Vec<Basis> = Measure::ALL
            .into_iter()
            .flat_map(|measure| Method::ALL.map(|(method, ..)| (measure, method)))
            .collect();
        for (column, heading) in self.grid.row(top - 1).from(left) {
            let Some(&basis) =
                bases.iter().find(|basis| heading.text() == Some(&methods::name(**basis)))
            else {
                continue;
            };
            for origin in 0..axes.origins.len() {
                // An emptied cell counts as zero, as it does in the formulas.
                let weight = self.number(
                    self.grid.row(top + origin as u32),
                    column,
                    "a weight of zero or more",
                    |x| (0.0..1e12).contains(&x),
                );
                selections.weights.insert((basis, origin), weight.unwrap_or(0.0));
            }
        }
        Some(())
    }
}
