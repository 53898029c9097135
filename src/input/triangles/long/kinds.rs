//! The rows of a listing that are no plain payments: recoveries, reserves and void entries.

use std::collections::{BTreeMap, HashMap};

use super::Reader;
use super::streams::Stream;
use crate::error::Note;
use crate::input::triangles::cells::Amount;
use crate::input::triangles::words::Words;
use crate::triangle::Measure;

/// What a row's type or status says that it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Void,
    Reserve,
    Recovery,
}

impl Kind {
    /// `None` for anything else.
    pub fn of(words: &Words) -> Option<Self> {
        if words.has("void* cancel* stopped annul* storn* anulad*") {
            Some(Self::Void)
        } else if words.speaks_of_reserves() && words.measure() != Some(Measure::Paid) {
            Some(Self::Reserve)
        } else {
            words
                .has("recover* salvage subro* recours regress* recobro* recuper*")
                .then_some(Self::Recovery)
        }
    }
}

impl Reader<'_> {
    /// By row of the sheet, what to multiply an amount by, where that is not 1. Each kind that it changes gets a warning.
    pub(super) fn weights(&self, stream: &Stream, warnings: &mut Vec<Note>) -> HashMap<u32, f64> {
        if self.table.kinds.is_empty() || stream.measure.is_balance() {
            return HashMap::new();
        }
        let (mut known, mut marked) = (HashMap::new(), BTreeMap::<Kind, Vec<(u32, f64)>>::new());
        for row in self.rows_of(stream) {
            let line = self.grid.row(row.line);
            let texts = self.table.kinds.iter().filter_map(|&at| line.get(at)?.text());
            let kind = texts
                .filter_map(|text| *known.entry(text).or_insert_with(|| Kind::of(&Words::of(text))))
                .min();
            if let Some(kind) = kind
                && let Amount::Number(amount @ (..0.0 | f64::MIN_POSITIVE..)) =
                    self.amount(row, stream.column)
            {
                marked.entry(kind).or_default().push((row.line, amount));
            }
        }
        let mut weights = HashMap::new();
        for (kind, rows) in marked {
            let total: f64 = rows.iter().map(|row| row.1).sum();
            // A ledger that gives these their own sign has allowed for them already.
            let (weight, treatment) = match kind {
                Kind::Void if rows.iter().all(|row| row.1 > 0.0) => (0.0, "void, and are left out"),
                Kind::Recovery if total > 0.0 => (-1.0, "recoveries, and are subtracted"),
                Kind::Reserve if matches!(stream.measure, Measure::Paid | Measure::Loss) => {
                    (0.0, "reserves, and are left out")
                }
                _ => continue,
            };
            let message = format!(
                "this row and {} others, of {total:.0} in all, are marked as {treatment}",
                rows.len() - 1
            );
            warnings.push(Note::new(self.grid.place(rows[0].0, stream.column.at), message));
            weights.extend(rows.into_iter().map(|(line, _)| (line, weight)));
        }
        weights
    }
}
