//! Finds the edits in a results workbook that a new run does not keep.

use super::compare::{agree, describe, place, text_at};
use super::formula::parts;
use super::saved::Saved;
use crate::error::Note;
use crate::input::{record, results};
use crate::report::{self, checks, fingerprints};
use crate::sheet::{Content, Value};
use crate::study::Outcome;

const MOST_NAMED: usize = 20;

/// A warning for each formula that was typed over in `bytes`, the workbook that `outcome` was run from.
///
/// Only the tabs that the new run lays out as before can be compared.
pub fn warnings(bytes: &[u8], outcome: &Outcome) -> Vec<Note> {
    let Ok(saved) = Saved::open(bytes) else { return Vec::new() };
    let (rebuilt, mut notes) = (Saved::of(&report::build(outcome).book), Vec::new());
    let of_the_run = [record::SUMMARY_TAB, record::ABOUT_TAB, checks::NAME, fingerprints::NAME];
    for (tab, expected) in rebuilt.tabs.iter().filter(|tab| !of_the_run.contains(&tab.0.as_str())) {
        let Some(found) = saved.tab(tab).filter(|found| found.keys().eq(expected.keys())) else {
            continue;
        };
        // Elsewhere a changed setting may change a formula.
        let is_selection = text_at(expected, (0, 0)).starts_with(results::SELECTION);
        let is_lost = |is: &Content, should_be: &Content| match (&is.formula, &should_be.formula) {
            (None, Some(_)) => {
                matches!(is.value, Value::Number(_)) && !agree(&is.value, &should_be.value, true)
            }
            (Some(typed), Some(formula)) => {
                is_selection && !formula.contains('!') && parts(typed) != parts(formula)
            }
            (_, None) => false,
        };
        let lost = found
            .iter()
            .zip(expected.values())
            .filter(|((_, is), should_be)| is_lost(is, should_be));
        notes.extend(lost.map(|((at, is), _)| {
            let message = format!("{} was typed over a formula, and is not kept; only blue cells and selected factors are", describe(Some(is)));
            Note::new(place(tab, *at), message)
        }));
    }
    notes.truncate(MOST_NAMED);
    notes
}
