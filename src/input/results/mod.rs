//! Reads a results workbook's data and the actuary's choices back. The labels here are its format.

mod choices;
mod data;

use super::grid::{Datum, Grid, Line};
use super::number::{self, Decimal};
use crate::error::Findings;
use crate::study::Study;
use crate::study::field::quoted;
use crate::study::segment::ByOrigin;
use crate::triangle::Measure;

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
}
