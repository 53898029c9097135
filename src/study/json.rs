//! The results as JSON. Its keys are a public promise: add, and never rename.

use serde_json::{Value, json};

use super::range_model::Run;
use super::segment::{ByOrigin, Segment, Sourced};
use super::{Outcome, Study};
use crate::error::Note;
use crate::triangle::Measure;

const SCHEMA: u32 = 1;

impl Outcome {
    /// The results, with whatever does not apply left out.
    pub fn to_json(&self) -> Value {
        let mut results = json!({"schema": SCHEMA, "warnings": self.warnings});
        if let Some(range_model) = &self.range_model {
            results["range_model"] =
                json!({"runs": range_model.runs.iter().map(run).collect::<Value>()});
        }
        results
    }
}

impl Study {
    /// What was recognised, as far as each triangle's total to date.
    pub fn to_json(&self, warnings: &[Note]) -> Value {
        let segments: Value = self.triangles.segments.iter().map(segment).collect();
        json!({"schema": SCHEMA, "warnings": warnings, "segments": segments, "passed_over": self.triangles.passed_over})
    }
}

fn measure_key(measure: Measure) -> &'static str {
    match measure {
        Measure::Paid => "paid",
        Measure::Reported => "reported",
        Measure::Incurred => "incurred",
        Measure::Case => "case",
        Measure::Bulk => "bulk",
        Measure::Loss => "loss",
        Measure::ReportedCount => "reported_count",
        Measure::ClosedCount => "closed_count",
        Measure::OpenCount => "open_count",
    }
}

fn segment(segment: &Segment) -> Value {
    let origins: Vec<&str> =
        segment.axes.origins.iter().map(|origin| origin.label.as_str()).collect();
    let triangle = |(measure, sourced): (&Measure, &Sourced)| {
        let triangle = &sourced.triangle;
        let latest: Vec<_> =
            (0..origins.len()).map(|origin| triangle.latest(origin).map(|cell| cell.1)).collect();
        let figures = json!({
            "source": sourced.source,
            "reading": sourced.reading,
            "origins": origins,
            "ages_months": segment.axes.ages,
            "latest": latest,
            "latest_total": triangle.latest_total(),
        });
        (measure_key(*measure), figures)
    };
    let mut figures = json!({"name": segment.name, "triangles": segment.triangles.iter().map(triangle).collect::<Value>()});
    if let Some(premium) = segment.by_origin.get(&ByOrigin::Premium) {
        figures["premium"] = json!(premium.values);
        figures["premium_total"] = json!(premium.values.iter().flatten().sum::<f64>());
    }
    if let Some(prior_reserve) = segment.prior_reserve {
        figures["prior_reserve"] = json!(prior_reserve);
    }
    if let Some(units) = &segment.units {
        figures["units"] = json!(units);
    }
    figures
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
