//! The Summary tab: each model's answer, then the checks, the warnings and the way to the other tabs.

use super::checks::Status;
use super::{Draft, Rank, new_tab};
use crate::error::{Code, Severity};
use crate::sheet::functions::*;
use crate::sheet::{Book, Cell, Compare, Expr, Format, Tab, TabId};
use crate::study::Outcome;

/// What Summary says once an input differs from what was simulated.
pub const INPUTS_CHANGED: &str = "Inputs changed: run this workbook again";
const CHECKS_DIFFER: &str =
    "Some checks differ, as when a formula is typed over: see the Checks tab";
const LACKS_PART: &str = "Part of the input could not be read, and is left out";
const MOST_ACTIONS: usize = 5;

/// The Summary tab while the models add their parts to it.
pub struct Summary {
    id: TabId,
    /// How many columns of figures the widest table has. Charts stand to the right of them.
    columns: usize,
    /// The row at which the first part starts.
    top: usize,
}

/// A formula that shows an amount within a sentence.
pub fn in_words(amount: impl Into<Expr>, format: Format) -> Expr {
    match format {
        Format::Percent | Format::Rate => {
            fixed(amount.into() * 100.0, format.decimals() as f64).then_text("%")
        }
        _ => fixed(amount, format.decimals() as f64),
    }
}

/// A formula that fills each `{}` of a sentence with a figure.
pub fn sentence(pattern: &str, figures: &[(Cell, Format)]) -> Expr {
    let mut pieces = pattern.split("{}");
    let start = Expr::from(pieces.next().unwrap_or_default());
    figures.iter().zip(pieces).fold(start, |text, (&(cell, format), piece)| {
        text.then_text(in_words(cell, format)).then_text(piece)
    })
}

impl Summary {
    /// Adds the tab.
    pub fn start(book: &mut Book, outcome: &Outcome) -> Self {
        let purpose = format!(
            "Results for {}. Amounts are in {}.",
            outcome.study.history.input.name,
            outcome.study.units()
        );
        let mut tab = new_tab(book, Rank::Summary, "Summary", &purpose);
        tab.print_on_one_page();
        let columns = outcome
            .range_model
            .as_ref()
            .map_or(0, |results| results.runs.len())
            .max(if outcome.reserves.is_some() || outcome.pricing.has_any() { 5 } else { 2 });
        (1..=columns).for_each(|column| tab.widen(column, 13.0));
        tab.widen(columns + 1, 3.0);
        let actions = || outcome.warnings.iter().filter(|note| note.severity() == Severity::Action);
        let mut texts: Vec<String> =
            actions().take(MOST_ACTIONS).map(ToString::to_string).collect();
        let more = actions().count() - texts.len();
        texts.extend((more > 0).then(|| format!("The About tab lists {more} more.")));
        if !texts.is_empty() {
            tab.formula((Tab::TOP, 0), "Needs attention", Format::Text.marked());
        }
        (Tab::TOP..).zip(texts).for_each(|(row, text)| _ = tab.sentence((row, 1), text));
        Self { id: tab.id(), columns, top: tab.bottom() + 1 }
    }

    /// The tab, and the row at which the next model's part starts.
    pub fn next_part<'a>(&self, book: &'a mut Book) -> (Tab<'a>, usize) {
        let tab = book.tab(self.id);
        let row = tab.bottom() + 1;
        (tab, row)
    }

    /// Whether no model has added its part yet.
    pub fn is_empty(&self, book: &mut Book) -> bool {
        self.next_part(book).1 == self.top
    }

    /// Adds a part that only repeats a tab's headline and the sentence under it.
    pub fn repeat(&self, book: &mut Book, [headline, sentence]: [Cell; 2]) {
        let (mut tab, top) = self.next_part(book);
        tab.headline((top, 0), headline);
        tab.sentence((top + 1, 0), sentence);
    }

    /// The column at which charts stand.
    pub fn chart_column(&self) -> usize {
        self.columns + 2
    }

    /// Adds what follows the models' parts.
    pub(super) fn finish(self, draft: &mut Draft, outcome: &Outcome, status: &Status) {
        let book = &mut draft.book;
        // With several segments, the Portfolio tab leads to theirs.
        let has_portfolio = !book.tabs_ranked(Rank::Portfolio as u32).is_empty();
        let left_out =
            if has_portfolio { book.tabs_ranked(Rank::Segment as u32) } else { Vec::new() };
        let targets: Vec<TabId> = book
            .tabs()
            .into_iter()
            .map(|(id, _)| id)
            .filter(|id| *id != self.id && !left_out.contains(id))
            .collect();
        let (mut tab, top) = self.next_part(book);
        super::runs::write(&mut tab, top, outcome, &mut draft.index);
        let mut row = tab.bottom() + 1;
        let is_stale = || status.changed.above(0.0);
        let lacks_part = outcome.warnings.iter().any(|note| note.is(Code::PartLeftOut));
        let alarm = when(
            status.differing.above(0.0),
            CHECKS_DIFFER,
            if lacks_part { LACKS_PART } else { "" },
        );

        let banner = tab.sentence((Tab::TOP - 1, 0), when(is_stale(), INPUTS_CHANGED, alarm));
        tab.alert_when(banner.to(banner), banner.differs_from(""));

        tab.formula((row, 0), "Checks", Format::Text.bold());
        let passing = sentence("All {} checks pass.", &[(status.passing, Format::Amount)]);
        let differing = sentence(
            "Do not rely on these figures: {} of the checks differ.",
            &[(status.differing, Format::Amount)],
        );
        let stale = "The formulas follow your changes. The simulated figures are still those of \
                     the last run.";
        let verdict = tab.sentence(
            (row, 1),
            when(status.differing.above(0.0), differing, when(is_stale(), stale, passing)),
        );
        tab.alert_when(verdict.to(verdict), count_if(verdict.to(verdict), "Do not*").above(0.0));

        row += 1;
        tab.formula((row, 0), "Cautions", Format::Text.bold());
        let cautions = match outcome
            .warnings
            .iter()
            .filter(|note| note.severity() == Severity::Caution)
            .count()
        {
            0 => "None.".into(),
            count => format!(
                "{count}, on the limits of the methods for this data. The About tab lists them."
            ),
        };
        tab.sentence((row, 1), cautions);
        row += 1;
        tab.formula((row, 0), "Tabs", Format::Text.bold());
        let across = self.columns.div_ceil(2).max(3);
        for (index, target) in targets.into_iter().enumerate() {
            // Two columns to a link, not counting the gap before the charts.
            let column = 1 + 2 * (index % across);
            tab.link((row + index / across, column + usize::from(column > self.columns)), target);
        }
    }
}
