//! Reads a segment back from its Data tab.

use super::{
    BY_ORIGIN, CONTROL, DISTINCT, INCLUDES_IBNR, NUMBER, ORIGIN_MONTHS, PRIOR, Reader, SEGMENT,
    SOURCE, UNITS, VALUATION, label,
};
use crate::input::grid::{Datum, Line};
use crate::limits;
use crate::study::segment::{Figures, Segment, Sourced};
use crate::triangle::{Axes, Measure, Origin, Triangle};
use std::collections::BTreeMap;

impl Reader<'_> {
    /// A segment and its number. Its parts stand apart from each other by empty rows.
    pub(super) fn segment(&mut self, lines: &[Line]) -> Option<(f64, Segment)> {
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

    fn amount(&mut self, line: Line, column: u32) -> Option<f64> {
        self.number(line, column, "a number", |number| number.abs() < 1e18)
    }

    fn months(&mut self, line: Line, column: u32) -> Option<u32> {
        self.number(line, column, "a whole number of months", |x| {
            x.fract() == 0.0 && (1.0..=12_000.0).contains(&x)
        })
        .map(|x| x as u32)
    }
}
