//! Triangles that belong together, as they were read.

pub use super::kinds::{ByOrigin, Component, Side};
use super::sources::SourceRow;
use crate::error::Note;
use crate::reserving::experience::Experience;
use std::collections::BTreeMap;

use crate::triangle::{Axes, Measure, Triangle};

/// A triangle, where it was found and how it was read.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sourced {
    /// Cumulative (or a balance), and cut at the valuation date. It has a row for every origin.
    pub triangle: Triangle,
    /// Its cells in the input, as in `Paid!B4:K13`.
    pub source: String,
    /// In a sentence or two: its layout, whether it was cumulative or incremental, and how that was told.
    pub reading: String,
    /// The total to date, added up straight from the source cells, for the workbook to tie out to.
    pub control_total: f64,
}

/// The figures for each origin, and where they were found.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Figures {
    pub values: Vec<Option<f64>>,
    pub source: String,
}

/// One line of business, company or other part of the book.
#[derive(Clone, Debug, PartialEq)]
pub struct Segment {
    /// Unique within the study.
    pub name: String,
    /// The line of business that it is a side of.
    pub line: String,
    pub side: Option<Side>,
    pub component: Option<Component>,
    pub axes: Axes,
    /// At least one. Only what the input holds: nothing here is worked out from another triangle.
    pub triangles: BTreeMap<Measure, Sourced>,
    pub by_origin: BTreeMap<ByOrigin, Figures>,
    /// Whether its incurred triangle includes bulk and IBNR reserves, and so shows the carried reserve.
    pub incurred_includes_ibnr: bool,
    /// The reserve carried for the years of a Prior row, which stay out of the triangles.
    pub prior_reserve: Option<f64>,
    /// As the input states them, such as `$000`.
    pub units: Option<String>,
    /// Whether it is known to be distinct from every other segment for which this is set, so that
    /// they may be added up. A summary or total of other segments is not.
    pub is_distinct: bool,
}

/// One cell of a segment's data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum DataCell {
    Triangle { measure: Measure, origin: usize, column: usize },
    ByOrigin { kind: ByOrigin, origin: usize },
    PriorReserve,
}

/// Everything that the triangle reader made of a file.
#[derive(Clone, Debug, Default)]
pub struct Triangles {
    pub segments: Vec<Segment>,
    /// The Sources table by which they were read.
    pub sources: Vec<SourceRow>,
    /// Each block that was seen and not used: its place, and why.
    pub passed_over: Vec<Note>,
    /// What reading them brought up.
    pub warnings: Vec<Note>,
}

impl Segment {
    /// Its data as the methods take it.
    pub fn experience(&self) -> Experience {
        let positive = |kind| {
            let figure = |origin| {
                self.by_origin
                    .get(&kind)?
                    .values
                    .get(origin)
                    .copied()
                    .flatten()
                    .filter(|x: &f64| *x > 0.0)
            };
            (0..self.axes.origins.len()).map(figure).collect()
        };
        let experience = Experience {
            axes: self.axes.clone(),
            triangles: self
                .triangles
                .iter()
                .map(|(measure, sourced)| (*measure, sourced.triangle.clone()))
                .collect(),
            derivations: Vec::new(),
            premium: positive(ByOrigin::Premium),
            exposure: positive(ByOrigin::Exposure),
            incurred_includes_ibnr: self.incurred_includes_ibnr,
        };
        experience.completed()
    }

    /// What a cell holds.
    pub fn amount(&self, cell: DataCell) -> Option<f64> {
        match cell {
            DataCell::Triangle { measure, origin, column } => {
                self.triangles.get(&measure)?.triangle.get(origin, column)
            }
            DataCell::ByOrigin { kind, origin } => {
                *self.by_origin.get(&kind)?.values.get(origin)?
            }
            DataCell::PriorReserve => self.prior_reserve,
        }
    }

    /// Fills or empties a cell that lies within the axes.
    pub fn set_amount(&mut self, cell: DataCell, amount: Option<f64>) {
        match cell {
            DataCell::Triangle { measure, origin, column } => {
                let Some(sourced) = self.triangles.get_mut(&measure) else { return };
                let row = &mut sourced.triangle.rows[origin];
                row.resize(row.len().max(column + 1), None);
                row[column] = amount;
                // A cell that covers part of a period is there only while it has a figure.
                if amount.is_none() && column >= self.axes.columns_reached(origin) {
                    row.truncate(column);
                }
            }
            DataCell::ByOrigin { kind, origin } => {
                let figures = self
                    .by_origin
                    .entry(kind)
                    .or_insert_with(|| Figures { values: Vec::new(), source: "Typed in".into() });
                figures.values.resize(self.axes.origins.len(), None);
                figures.values[origin] = amount;
            }
            DataCell::PriorReserve => self.prior_reserve = amount,
        }
    }

    /// A cell in words, as in "Paid for 2019 at 24 months".
    pub fn describe(&self, cell: DataCell) -> String {
        let label = |origin: usize| &self.axes.origins[origin].label;
        match cell {
            DataCell::Triangle { measure, origin, column } => format!(
                "{} for {} at {} months",
                measure.name(),
                label(origin),
                self.axes.ages[column]
            ),
            DataCell::ByOrigin { kind, origin } => format!("{} for {}", kind.name(), label(origin)),
            DataCell::PriorReserve => "The reserve carried for prior years".into(),
        }
    }

    /// Where it stands in the input, for a message.
    pub fn place(&self) -> &str {
        self.triangles.values().next().map_or("", |sourced| &sourced.source)
    }
}
