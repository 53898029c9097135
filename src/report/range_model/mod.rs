//! The range model's tabs, and its part of Summary.

mod loss_generator;
mod settlement;
mod summary;

use super::Draft;
use super::distribution::{Iterations, Sample, check_shown};
use super::economy::PathCells;
use super::summary::Summary;
use crate::sheet::Format;
use crate::study::Study;
use crate::study::range_model::{RangeResults, listed_iterations};

/// Writes them all.
pub fn write(
    draft: &mut Draft,
    summary: &Summary,
    study: &Study,
    results: &RangeResults,
    path: &PathCells,
) {
    let (first, shown) = (&results.runs[0], &results.shown);
    let totals = loss_generator::write(draft, &first.model, shown, path);
    let iterations = Iterations {
        name: "Iterations",
        count: results.iterations,
        listed: &listed_iterations(results.iterations, shown.iteration),
        samples: results.runs.iter().flat_map(|run| Sample::both(&run.name, &run.values)).collect(),
        histogram: &first.values.histogram,
        format: Format::for_amounts(first.values.nominal.mean),
    };
    let (samples, histogram) = iterations.write(&mut draft.book, &mut draft.checks);
    check_shown(&mut draft.checks, "Loss Generator", totals, &samples, shown.iteration);
    let histogram = study.settings.values().histogram.then_some(histogram);
    summary::write(draft, summary, results, &samples, histogram);
}
