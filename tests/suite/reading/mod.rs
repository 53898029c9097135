//! Triangles as people keep them.

mod generated;
mod habits;
mod layouts;
mod ledgers;
mod pages;
mod public;
mod refusals;
mod sources;

use serde_json::Value;

use crate::support::{Set, number, options};

/// What `inspect` makes of a file.
#[track_caller]
fn read(name: &str, input: &[u8], settings: Set) -> Value {
    let inspection = lossbook::inspect(name, input, &options(settings));
    serde_json::from_str(&inspection.unwrap_or_else(|error| panic!("refused: {error}")).to_json())
        .unwrap()
}

/// Each segment's measures that were read and not derived, with their totals to date, as in "paid 10, reported 12; paid 7".
fn totals(found: &Value) -> String {
    let segment = |segment: &Value| {
        let triangles = segment["triangles"].as_object().unwrap().iter();
        let triangles =
            triangles.filter(|(_, triangle)| triangle["source"].to_string().contains('!'));
        let mut totals: Vec<_> = triangles
            .map(|(measure, triangle)| {
                format!("{measure} {}", (number(&triangle["latest_total"]) * 100.0).round() / 100.0)
            })
            .collect();
        totals.sort();
        totals.join(", ")
    };
    found["segments"].as_array().into_iter().flatten().map(segment).collect::<Vec<_>>().join("; ")
}

fn warnings(found: &Value) -> String {
    found["warnings"].to_string()
}
