//! The range model's tabs, and its part of Summary.

mod loss_generator;
mod settlement;
mod summary;

use super::Draft;
use super::distribution::{Iterations, Sample};
use super::economy::{self, Showing};
use super::summary::Summary;
use crate::sheet::Format;
use crate::study::Study;
use crate::study::range_model::{RangeResults, listed_iterations};
use crate::study::settings::Key;

/// Writes them all.
pub fn write(draft: &mut Draft, summary: &Summary, study: &Study, results: &RangeResults) {
    let Some(first) = results.runs.first() else { return };
    let (model, shown) = (&first.model, &results.shown);
    let showing = Showing {
        economy: &model.economy,
        fixed_claim: &model.fixed_claim,
        history: results.history.as_ref(),
        path: &shown.path,
        seed: model.seed,
        iterations: results.iterations,
        iteration: shown.iteration,
    };
    let path = economy::write(draft, &showing);
    let totals = loss_generator::write(draft, model, shown, &path);

    let format = Format::for_amounts(first.values.nominal.mean);
    let samples = results.runs.iter().flat_map(|run| {
        let values = &run.values;
        [
            ("nominal", values.nominal, &values.listed.nominal),
            ("economic", values.economic, &values.listed.economic),
        ]
        .map(|(basis, stats, listed)| Sample {
            name: format!("{}, {basis}", run.name),
            stats,
            listed,
        })
    });
    let listed = listed_iterations(results.iterations, shown.iteration);
    let iterations = Iterations {
        count: results.iterations,
        listed: &listed,
        samples: samples.collect(),
        histogram: &first.values.histogram,
        format,
    };
    let (samples, histogram) = iterations.write(&mut draft.book, &mut draft.checks);
    let row = shown.iteration.min(listed.len() - 1);
    for ((basis, total), sample) in ["nominal", "economic"].into_iter().zip(totals).zip(&samples) {
        draft.checks.engine(
            format!("Loss Generator: {basis} total equals its row on Iterations"),
            total,
            sample.cells.at(row),
        );
    }
    let histogram = (study.settings.word(Key::Histogram) == "yes").then_some(histogram);
    summary::write(draft, summary, results, &samples, histogram);
}
