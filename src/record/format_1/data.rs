//! The Data tabs. A segment's parts stand apart from each other by empty rows.

use super::draft::{Draft, Line, label, row, title};
use crate::error::Code;
use crate::record::index::Role;
use crate::record::restore;
use crate::record::saved::{Position, SavedTab};
use crate::record::structure::*;
use crate::triangle::{Axes, Origin, Triangle};

const MEASURES: [(&str, &str); 9] = [
    ("Paid", "paid"),
    ("Reported", "reported"),
    ("Incurred", "incurred"),
    ("Case reserves", "case"),
    ("Bulk and IBNR", "bulk"),
    ("Losses", "loss"),
    ("Reported counts", "reported_count"),
    ("Closed counts", "closed_count"),
    ("Open counts", "open_count"),
];
const BY_ORIGIN: [(&str, &str); 3] = [
    ("Premium", "premium"),
    ("Exposure", "exposure"),
    ("Adjusting and other paid", "adjusting_paid"),
];

/// The key of the measure that has this name.
pub fn measure_key(name: &str) -> Option<&'static str> {
    MEASURES.iter().find(|known| known.0 == name).map(|known| known.1)
}

/// Reads every segment, in the order of their numbers.
pub fn read(draft: &mut Draft) {
    let mut found: Vec<(usize, Vec<Line>)> = Vec::new();
    for (number, tab) in
        draft.workbook.tabs.iter().enumerate().filter(|(_, tab)| title(tab).0 == "Data")
    {
        let lines: Vec<Line> = tab.rows().collect();
        // An origin may be called "Segment" too, but never has the segment's number under it.
        let is_start =
            |&i: &usize| label(lines[i]) == "Segment" && label(lines[i + 1]) == "Segment number";
        let starts: Vec<usize> = (0..lines.len() - 1).filter(is_start).collect();
        if starts.is_empty() {
            let message = "this Data tab has lost its rows \"Segment\" and \"Segment number\"";
            draft.findings.error(Code::RangeReshaped, tab.place(Position::new(3, 0)), message);
        }
        let ends = starts.iter().skip(1).copied().chain([lines.len()]);
        found.extend(
            starts.iter().zip(ends).map(|(start, end)| (number, lines[*start..end].to_vec())),
        );
    }
    let order = |(tab, lines): &(usize, Vec<Line>)| {
        draft.workbook.tabs[*tab].number(row(lines[1]), 1).unwrap_or(0.0)
    };
    found.sort_by(|a, b| order(a).total_cmp(&order(b)));
    for (number, lines) in &found {
        let (tab, segment) = (&draft.workbook.tabs[*number], draft.record.segments.len());
        let read = Reader { draft, number: *number, tab, segment, has_others: found.len() > 1 }
            .segment(lines);
        match read.filter(|segment| restore::segment(segment).is_some()) {
            Some(segment) => draft.record.segments.push(segment),
            None => draft.findings.error(
                Code::RangeReshaped,
                tab.place(lines[0][0].at),
                "rows of this segment were moved or deleted, so it cannot be read; to change its \
                 shape, run the original input",
            ),
        }
    }
}

/// Reads one segment.
struct Reader<'a, 'd> {
    draft: &'d mut Draft<'a>,
    number: usize,
    tab: &'a SavedTab,
    segment: usize,
    has_others: bool,
}

impl Reader<'_, '_> {
    fn months(&self, line: Line, column: u32) -> Option<u32> {
        let months = self.tab.number(row(line), column)?;
        (months.fract() == 0.0 && (1.0..=12_000.0).contains(&months)).then_some(months as u32)
    }

    fn segment(&mut self, lines: &[Line]) -> Option<RecordedSegment> {
        let (tab, mut parts) = (self.tab, lines.chunk_by(|a, b| row(a) + 1 == row(b)));
        let facts = parts.next()?;
        let fact = |name: &str| facts.iter().copied().find(|line| label(line) == name);
        let text =
            |name: &str| Some(tab.label(row(fact(name)?), 1)).filter(|text| !text.is_empty());
        let is = |name: &str| text(name).is_some_and(|answer| answer.eq_ignore_ascii_case("yes"));
        let [heads, rows @ .., sources] = parts.next()? else { return None };
        let valued = text("Valued at the end of")?;
        let valuation = match valued.strip_prefix("month ") {
            Some(months) => months.parse::<u16>().ok()?.into(),
            None => {
                12 * i32::from(valued.get(..4)?.parse::<u16>().ok()?)
                    + i32::from(valued.get(5..7)?.parse::<u8>().ok()?)
            }
        };
        let origin =
            |line: &Line| Some((tab.label(row(line), 0), valuation - self.months(line, 1)? as i32));
        let mut segment = RecordedSegment {
            name: text("Segment")?,
            origins: rows.iter().map(origin).collect::<Option<_>>()?,
            origin_months: self.months(fact("Months in an origin")?, 1)?,
            valuation,
            is_dated: !valued.starts_with("month "),
            units: text("Units"),
            incurred_includes_ibnr: is("Incurred includes IBNR"),
            is_distinct: is("May be added to others"),
            ..RecordedSegment::default()
        };
        (label(sources) == "Source" && !rows.is_empty()).then_some(())?;
        if let Some(line) = fact("Carried for prior years") {
            let at = Position::new(row(line), 1);
            segment.prior_reserve =
                self.amounts(&segment.name, (PRIOR_RESERVE, ""), at, &[1])[0][0];
            self.draft.index(Role::PriorReserve { segment: self.segment }, self.number, at, [1, 1]);
        }
        for head in *heads {
            let Some((name, kind)) =
                BY_ORIGIN.into_iter().find(|known| head.text() == Some(known.0))
            else {
                continue;
            };
            let first = Position::new(row(rows[0]), head.at.column);
            let values = self
                .amounts(
                    &segment.name,
                    (kind, &format!("{name}: sum")),
                    first,
                    &vec![1; rows.len()],
                )
                .concat();
            self.draft.index(
                Role::ByOrigin { segment: self.segment, kind: kind.into() },
                self.number,
                first,
                [rows.len(), 1],
            );
            let source =
                Some(tab.label(row(sources), head.at.column)).filter(|source| !source.is_empty());
            let figures = RecordedByOrigin {
                kind: kind.into(),
                source: source.unwrap_or_else(|| tab.place(head.at)),
                values,
            };
            segment.by_origin.extend(figures.values.iter().any(Option::is_some).then_some(figures));
        }
        // A triangle that follows from two others has its formula as its title.
        for part in parts.filter(|part| !label(part[0]).contains(" = ")) {
            let triangle = self.triangle(part, &mut segment)?;
            segment.triangles.push(triangle);
        }
        Some(segment)
    }

    fn triangle(
        &mut self,
        part: &[Line],
        segment: &mut RecordedSegment,
    ) -> Option<RecordedTriangle> {
        let [heading, source, reading, heads, rows @ .., _, control] = part else { return None };
        let measure = measure_key(label(heading))?;
        let ages: Vec<u32> = (1..heads.len() as u32)
            .map(|column| self.months(heads, column))
            .collect::<Option<_>>()?;
        let is_sound =
            rows.len() == segment.origins.len() && label(control) == "Total in the source";
        (is_sound && (segment.ages.is_empty() || segment.ages == ages)).then_some(())?;
        segment.ages.clone_from(&ages);
        let origins =
            segment.origins.iter().map(|(_, start)| Origin { label: String::new(), start: *start });
        let axes = Axes {
            origins: origins.collect(),
            ages,
            origin_months: 12,
            valuation: segment.valuation,
            is_dated: false,
        };
        let length = |(origin, line): (usize, &Line)| {
            let begun = axes.columns_begun(origin);
            if self.tab.number(row(line), begun as u32).is_some() {
                begun
            } else {
                axes.columns_reached(origin)
            }
        };
        let lengths: Vec<usize> = rows.iter().enumerate().map(length).collect();
        let (first, sum) =
            (Position::new(row(rows[0]), 1), format!("{}: sum of the triangle", label(heading)));
        let triangle =
            Triangle { rows: self.amounts(&segment.name, (measure, &sum), first, &lengths) };
        let role = Role::Triangle { segment: self.segment, measure: measure.into() };
        self.draft.index(role, self.number, first, [rows.len(), axes.ages.len()]);
        let mut control_total = self.tab.number(row(control), 1)?;
        let mut reading = self.tab.label(row(reading), 1);
        let edits = self.draft.record.origin.edits.iter();
        let is_known = edits
            .filter(|edit| edit.segment == self.segment && edit.of == measure)
            .map(|edit| edit.as_read != RecordedAmount::Unknown)
            .reduce(|a, b| a && b);
        let total = triangle.latest_total();
        if is_known != Some(true) && (total - control_total).abs() > 1e-9 * total.abs().max(1.0) {
            reading += &format!(" Edited since: the source's total was {control_total}.");
            control_total = total;
        }
        Some(RecordedTriangle {
            measure: measure.into(),
            source: self.tab.label(row(source), 1),
            reading,
            control_total,
            rows: triangle.rows,
        })
    }

    /// Rows of amounts with these lengths. Those that were changed since the run are recorded as edits.
    ///
    /// `key` is what they are, and `sum` the name of their sum on Checks, from which one edit's old value follows.
    fn amounts(
        &mut self,
        segment: &str,
        (key, sum): (&str, &str),
        first: Position,
        lengths: &[usize],
    ) -> Vec<Vec<Option<f64>>> {
        let at = |origin: usize, column: usize| {
            Position::new(first.row + origin as u32, first.column + column as u32)
        };
        let amount =
            |at: Position| self.tab.number(at.row, at.column).filter(|amount| amount.abs() < 1e18);
        let rows: Vec<Vec<_>> = lengths
            .iter()
            .enumerate()
            .map(|(origin, length)| (0..*length).map(|column| amount(at(origin, column))).collect())
            .collect();
        let cells = lengths
            .iter()
            .enumerate()
            .flat_map(|(origin, length)| (0..*length).map(move |column| (origin, column)));
        let edited: Vec<(usize, usize)> = cells
            .filter(|&(origin, column)| self.draft.is_changed(self.number, at(origin, column)))
            .collect();
        for &(origin, column) in &edited {
            let name = if self.has_others { format!("{segment}: {sum}") } else { sum.to_owned() };
            let as_run = self.draft.tab("Checks").and_then(|(_, checks)| {
                checks.number(row(checks.rows().find(|line| label(line) == name)?), 2)
            });
            let others =
                rows.iter().flatten().flatten().sum::<f64>() - rows[origin][column].unwrap_or(0.0);
            // The difference of two sums has lost some digits.
            let as_read = as_run
                .filter(|_| edited.len() == 1)
                .and_then(|as_run| format!("{:.5}", as_run - others).parse::<f64>().ok());
            let as_read = match as_read {
                Some(0.0) => RecordedAmount::Empty,
                other => other.map_or(RecordedAmount::Unknown, RecordedAmount::Amount),
            };
            let edit = RecordedEdit {
                segment: self.segment,
                of: key.into(),
                origin,
                column,
                as_read,
                workbook: self.draft.file_name.into(),
            };
            self.draft.record.origin.edits.push(edit);
        }
        rows
    }
}
