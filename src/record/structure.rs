//! The structure on the Record tab. Its keys are part of the format: add, with a default, and never rename.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::fingerprint::TabFingerprints;
use super::index::Entry;
use crate::error::Severity;

/// All that a results workbook says about itself.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub format: u32,
    /// The version of the program that wrote it.
    pub release: String,
    pub run: RecordedRun,
    pub origin: DataOrigin,
    /// The data as it was run, with how each part was read, and the actuary's choices.
    pub segments: Vec<RecordedSegment>,
    pub results: RecordedResults,
    pub index: Vec<Entry>,
    pub fingerprints: Vec<TabFingerprints>,
}

/// What was run, and what the run said.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RecordedRun {
    /// 1 for the run of a source file, 2 for the run of that run's workbook, and so on.
    pub number: u32,
    pub input: RecordedFile,
    /// Every one, with the defaults.
    pub settings: Vec<RecordedSetting>,
    pub scenarios: Vec<RecordedScenario>,
    pub tables: Vec<RecordedTable>,
    /// The Sources table, each row under its headings.
    #[serde(default)]
    pub sources: Vec<BTreeMap<String, String>>,
    /// As the workbook shows them.
    pub notices: Vec<RecordedNotice>,
    /// Those about how the data was read, which every later run repeats.
    pub reading_notices: Vec<RecordedNotice>,
    pub passed_over: Vec<RecordedNotice>,
}

/// A file's name, and the SHA-256 of its bytes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RecordedFile {
    pub name: String,
    pub sha256: String,
}

/// The value of a setting, or of a cell of a table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum RecordedValue {
    Number(f64),
    Text(String),
}

/// Where a setting's value came from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum GivenBy {
    Default,
    CommandLine,
    Cell(String),
}

/// A setting as it was used.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecordedSetting {
    /// With its section before it, so that no setting of a later release can share it.
    pub label: String,
    pub value: RecordedValue,
    pub from: GivenBy,
}

/// A further run's name, and the settings in which it differs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecordedScenario {
    pub name: String,
    pub settings: Vec<RecordedSetting>,
}

/// A table of assumptions.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecordedTable {
    pub title: String,
    pub from: String,
    pub headings: Vec<String>,
    pub rows: Vec<Vec<Option<RecordedValue>>>,
}

/// A notice.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecordedNotice {
    pub code: String,
    pub severity: Severity,
    pub place: String,
    pub message: String,
}

/// Where the data came from. It survives every later run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DataOrigin {
    pub files: Vec<RecordedFile>,
    pub edits: Vec<RecordedEdit>,
}

/// A data cell that was changed after it was read.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecordedEdit {
    pub segment: usize,
    /// The key of a measure or of a figure by origin, or `prior_reserve`.
    pub of: String,
    pub origin: usize,
    pub column: usize,
    pub as_read: RecordedAmount,
    /// The results workbook in which it was last changed.
    pub workbook: String,
}

/// The key of the reserve carried for prior years, in an edit.
pub const PRIOR_RESERVE: &str = "prior_reserve";

/// What an edited cell held.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RecordedAmount {
    Amount(f64),
    Empty,
    Unknown,
}

/// One segment. Months count from January of the year 0, or from its first origin if it has no dates.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RecordedSegment {
    pub name: String,
    /// Its line, its side of reinsurance and its component, where they are known.
    #[serde(default)]
    pub line: String,
    #[serde(default)]
    pub reinsurance: String,
    #[serde(default)]
    pub component: String,
    /// Each origin's label and first month.
    pub origins: Vec<(String, i32)>,
    pub origin_months: u32,
    pub ages: Vec<u32>,
    /// The month after the valuation date.
    pub valuation: i32,
    pub is_dated: bool,
    pub units: Option<String>,
    pub incurred_includes_ibnr: bool,
    pub is_distinct: bool,
    pub prior_reserve: Option<f64>,
    pub triangles: Vec<RecordedTriangle>,
    pub by_origin: Vec<RecordedByOrigin>,
    pub overrides: Vec<RecordedOverrides>,
    /// The weights that the actuary typed.
    pub weights: Vec<RecordedWeights>,
}

/// A triangle, and how it was read.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecordedTriangle {
    pub measure: String,
    pub source: String,
    pub reading: String,
    /// The total to date in the source.
    pub control_total: f64,
    pub rows: Vec<Vec<Option<f64>>>,
}

/// Premium, or another figure for each origin.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecordedByOrigin {
    pub kind: String,
    pub source: String,
    pub values: Vec<Option<f64>>,
}

/// The actuary's changes to one triangle's development.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecordedOverrides {
    pub measure: String,
    /// The origin and first column of each excluded link ratio.
    pub excluded: Vec<(usize, usize)>,
    /// The column and the factor.
    pub factors: Vec<(usize, f64)>,
    pub tail: Option<f64>,
}

/// One method's weights, by origin.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecordedWeights {
    pub measure: String,
    pub method: String,
    pub by_origin: Vec<Option<f64>>,
}

/// What the models gave.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RecordedResults {
    /// Those of the segments that could be projected.
    pub segments: Vec<SegmentResults>,
    pub figures: Vec<RecordedFigure>,
    /// Those of `figures` that Summary compares from run to run.
    pub headline: Vec<RecordedFigure>,
    /// The latest first.
    pub earlier_runs: Vec<EarlierRun>,
}

/// One segment's results.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SegmentResults {
    /// The segment's number.
    pub segment: usize,
    pub measures: Vec<MeasureResults>,
    /// As they were used, for each method that has any.
    pub weights: Vec<RecordedWeights>,
    /// The selected ultimate of each origin.
    pub ultimates: Vec<Option<f64>>,
}

/// One triangle's development. What a format 1 workbook does not show is left out, or `None`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct MeasureResults {
    pub measure: String,
    /// By origin.
    pub to_date: Vec<Option<f64>>,
    /// The selected factor from each age, with the tail last.
    pub factors: Vec<Option<f64>>,
    /// By origin, on those factors.
    pub ultimates: Vec<Option<f64>>,
}

/// A main figure. Its subject is a segment or a book, or empty for the whole.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecordedFigure {
    pub key: String,
    pub subject: String,
    pub value: f64,
}

/// The headline figures of an earlier run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct EarlierRun {
    pub name: String,
    pub figures: Vec<RecordedFigure>,
}
