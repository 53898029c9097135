//! The results workbook, one file per tab. Each tab works its figures out again in formulas.

mod about;
pub mod backtest;
mod checks;
mod distribution;
mod economy;
pub mod figures;

pub mod headline;
mod inputs;
pub mod inspection;
mod pricing;
mod range_model;
mod record;
mod reserving;
mod runs;
pub mod sources;
mod summary;
pub mod templates;

#[cfg(test)]
mod tests;

use crate::record::index::Entry;
use crate::sheet::{Book, Tab};
use crate::study::Outcome;
use checks::Checks;
use inputs::Inputs;
use record::Index;
pub use record::saved_form;

/// Where each kind of tab stands in the workbook.
#[derive(Clone, Copy, Debug)]
enum Rank {
    Summary,
    Input,
    Portfolio,
    Pricing,
    Segment,
    PricingWorkings,
    LossGenerator,
    Economy,
    CostIndex,
    Iterations,
    Sources,
    Checks,
    About,
    Record,
}

/// Adds a tab with its title and purpose.
fn new_tab<'a>(book: &'a mut Book, rank: Rank, name: &str, purpose: &str) -> Tab<'a> {
    let mut tab = book.add_tab(name, rank as u32);
    tab.title(name, purpose);
    tab
}

/// What every tab writes to and reads from.
struct Draft {
    book: Book,
    inputs: Inputs,
    checks: Checks,
    index: Index,
}

impl Draft {
    /// A workbook with its Input tab, and a Summary to add to.
    fn start(outcome: &Outcome) -> (Self, summary::Summary) {
        let mut book = Book::default();
        let summary = summary::Summary::start(&mut book, outcome);
        let mut index = Index::default();
        let inputs = inputs::write(&mut book, &outcome.study, inputs::Purpose::Results, &mut index);
        (Self { book, inputs, checks: Checks::default(), index }, summary)
    }
}

/// A finished report.
pub struct Report {
    pub book: Book,
    /// The checks on which formulas and engine disagree.
    pub failed_checks: Vec<String>,
    /// As its Record tab has it. A back-test has none.
    pub index: Vec<Entry>,
}

#[cfg(test)]
impl Report {
    /// The checks that fail, and the cell that shows an error value if one does.
    pub fn faults(self) -> Vec<String> {
        self.book.fault().map(str::to_owned).into_iter().chain(self.failed_checks.clone()).collect()
    }
}

/// Lays out every tab that the outcome has data for.
pub fn build(outcome: &Outcome) -> Report {
    let (mut draft, summary) = Draft::start(outcome);
    let path = economy::Showing::of(outcome).map(|showing| economy::write(&mut draft, &showing));
    let details =
        outcome.reserves.as_ref().zip(outcome.ranges.as_ref()).map(|(reserves, ranges)| {
            reserving::write(
                &mut draft,
                &summary,
                reserving::Results { study: &outcome.study, reserves, ranges },
                path.as_ref(),
            )
        });
    pricing::write(&mut draft, &summary, &outcome.pricing, &details.unwrap_or_default());
    if let Some((results, path)) = outcome.range_model.as_ref().zip(path.as_ref()) {
        range_model::write(&mut draft, &summary, &outcome.study, results, path);
    }
    sources::write(&mut draft.book, &outcome.study.triangles.sources);
    let status = checks::write(&mut draft);
    about::write(&mut draft.book, outcome);
    summary.finish(&mut draft, outcome, &status);
    let index = record::write(&mut draft.book, outcome, draft.index);
    Report { book: draft.book, failed_checks: status.failed, index }
}
