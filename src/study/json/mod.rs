//! The results as JSON. Its keys are a public promise: add, and never rename.

mod pricing;
mod segments;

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
        json!({"schema": SCHEMA, "warnings": warnings, "segments": segments, "passed_over": self.triangles.passed_over})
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
