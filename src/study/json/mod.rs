//! The results as JSON. Its keys are a public promise: add, and never rename.

mod pricing;
mod segments;

use super::sources::SourceRow;
use serde_json::{Value, json};

use super::range_model::Run;

use super::{Outcome, Study};
use crate::error::Note;

/// The version of the JSON result.
pub const SCHEMA: u32 = 1;

impl Outcome {
    /// The results, with whatever does not apply left out.
    pub fn to_json(&self) -> Value {
        let mut results = json!({"schema": SCHEMA, "warnings": self.warnings});
        if let Some(range_model) = &self.range_model {
            results["range_model"] =
                json!({"runs": range_model.runs.iter().map(run).collect::<Value>()});
        }
        if let Some((reserves, ranges)) = self.reserves.as_ref().zip(self.ranges.as_ref()) {
            segments::add(&mut results, &self.study, reserves, ranges);
        }
        if !self.study.triangles.sources.is_empty() {
            results["sources"] = self.study.triangles.sources.iter().map(source).collect();
        }
        if !self.study.triangles.passed_over.is_empty() {
            results["passed_over"] = json!(self.study.triangles.passed_over);
        }
        pricing::add(&mut results, &self.pricing);
        results
    }
}

impl Study {
    /// What was recognised, as far as each triangle's total to date.
    pub fn to_json(&self, warnings: &[Note]) -> Value {
        let segments: Value = self.triangles.segments.iter().map(segments::as_read).collect();
        json!({"schema": SCHEMA, "warnings": warnings, "sources": self.triangles.sources.iter().map(source).collect::<Value>(), "segments": segments, "passed_over": self.triangles.passed_over})
    }
}

fn run(run: &Run) -> Value {
    let (nominal, economic) = (&run.values.nominal, &run.values.economic);
    // serde_json writes a ratio to a zero width as null.
    json!({
        "name": run.name,
        "nominal": nominal,
        "economic": economic,
        "ci50_ratio": economic.width_50() / nominal.width_50(),
        "ci90_ratio": economic.width_90() / nominal.width_90(),
        "shock_correlation": run.model.economy.shock_correlation(),
    })
}

/// A row of the Sources table, under its headings in lower case. What is blank is left out.
pub fn source(row: &SourceRow) -> Value {
    let cells = SourceRow::HEADINGS
        .into_iter()
        .zip(row.cells())
        .filter(|(heading, text)| !text.is_empty() || *heading == "Segment");
    let mut source: Value =
        cells.map(|(heading, text)| (heading.to_lowercase().replace(' ', "_"), text)).collect();
    (source["in_total"], source["key"]) = (row.is_in_total.into(), row.key().into());
    row.total_to_date.into_iter().for_each(|total| source["total_to_date"] = total.into());
    source
}
