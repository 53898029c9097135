//! Triangles that belong together, as they were read.

use std::collections::BTreeMap;

use crate::triangle::{Axes, Measure, Triangle};

/// How the warning starts for a triangle or a table that could not be read, where others could.
pub const LEFT_OUT: &str = "this triangle or table is left out, so the results lack it: ";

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

/// A figure for each origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ByOrigin {
    /// Earned premium; net where the input has both.
    Premium,
    Exposure,
    /// Adjusting and other payments to date, from Schedule P Part 1.
    AdjustingPaid,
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

/// Everything that the triangle reader made of a file.
#[derive(Clone, Debug, Default)]
pub struct Triangles {
    pub segments: Vec<Segment>,
    /// Each block that was seen and not used: its place, and why.
    pub passed_over: Vec<crate::error::Note>,
    /// What reading them brought up.
    pub warnings: Vec<crate::error::Note>,
}

impl ByOrigin {
    /// Its name for a reader.
    pub fn name(self) -> &'static str {
        match self {
            Self::Premium => "Premium",
            Self::Exposure => "Exposure",
            Self::AdjustingPaid => "Adjusting and other paid",
        }
    }
}
