//! The rows of a listing that are no plain payments: recoveries, reserves and void entries.

use std::collections::{BTreeMap, HashMap};

use super::column::Column;
use super::streams::Stream;
use super::{Reader, extent};
use crate::error::{Code, Note};
use crate::input::triangles::cells::Amount;
use crate::input::triangles::words::Words;
use crate::study::settings::Key;
use crate::triangle::Measure;

/// What a row's type or status says that it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Void,
    Reserve,
    Recovery,
}

impl Kind {
    /// `None` unless the words say this and no more: a "recovery expense" is a payment.
    pub fn of(words: &Words) -> Option<Self> {
        let neutral =
            "payment* check cheque receipt* received change movement case loss claim set and";
        let kinds = [
            (Self::Void, "void* cancel* stopped annul* storn* anulad* deleted"),
            (
                Self::Reserve,
                "reserve reserves res outstanding estimate provision reserva ruckstellung",
            ),
            (
                Self::Recovery,
                "recovery recoveries rec salvage subro subrogation refund cr credit recours \
                 regress recobro",
            ),
        ];
        kinds
            .into_iter()
            .find(|(_, list)| words.has(list) && words.are_all(&[list, neutral]))
            .map(|kind| kind.0)
    }

    /// Whether a heading speaks of the row's own transaction, and not of its claim or its policy.
    pub fn may_be_under(heading: &Words) -> bool {
        let (kind, entry) = (
            "type typ tipo status statut estado kind *art dr cr debit credit",
            "transaction* trans txn payment* entry record check cheque de of code",
        );
        heading.has(kind) && heading.are_all(&[kind, entry]) || Self::is_flag(heading)
    }

    /// Whether a column is plainly of kinds of transaction. "Salvage" and "Cancellation" are kinds of claim too.
    fn is_ledger(column: &Column) -> bool {
        let names_payment = |text: &str| {
            Words::of(text).has("payment* paid pay paiement* reglement* zahlung* pago")
        };
        !Self::is_status(&column.words)
            && (column.words.has("transaction* trans txn dr debit")
                || column.texts().any(names_payment))
    }

    fn is_status(heading: &Words) -> bool {
        heading.has("status statut estado")
    }

    fn in_column(column: &Column, cell: &str) -> Option<Self> {
        let (heading, words) = (&column.words, Words::of(cell));
        if Self::is_flag(heading) {
            return words.has("y yes ja true 1 x").then_some(Self::Void);
        }
        // A bare status may be the claim's, which can be cancelled after it has cost something.
        let is_void =
            words.has("void* storniert") || Self::is_status(heading) && heading.all().len() > 1;
        Self::of(&words).filter(|kind| *kind == Self::Void && is_void || Self::is_ledger(column))
    }

    /// Whether a heading asks if the row is void.
    fn is_flag(heading: &Words) -> bool {
        let void = "void* deleted storn*";
        heading.has(void) && heading.are_all(&[void, "is flag ind indicator"])
    }
}

impl Reader<'_> {
    /// By row of the sheet, what to multiply an amount by, where that is not 1. Each kind that it changes gets a warning.
    pub(super) fn weights(&self, stream: &Stream, warnings: &mut Vec<Note>) -> HashMap<u32, f64> {
        if !self.table.form.has_transactions || stream.measure.is_balance() {
            return HashMap::new();
        }
        let (mut known, mut marked) = (HashMap::new(), BTreeMap::<Kind, Vec<(u32, f64)>>::new());
        let (mut last, mut by_title) = (self.heading_row, None);
        for row in self.rows_of(stream) {
            let between = self.grid.lines(std::mem::replace(&mut last, row.line) + 1..row.line);
            let title = between.rev().find_map(|line| extent::title(line, &self.table.place));
            by_title = title.map_or(by_title, |title| Kind::of(&Words::of(title)));
            let by_cell = |column: &Column| {
                let cell = self.grid.get(row.line, column.at)?.label();
                *known
                    .entry((column.at, cell))
                    .or_insert_with_key(|(_, cell)| Kind::in_column(column, cell))
            };
            let kind = self.table.kinds.iter().filter_map(by_cell).min().or(by_title);
            if let Some(kind) = kind
                && let Amount::Number(amount @ (..0.0 | f64::MIN_POSITIVE..)) =
                    self.amount(row, stream.column)
            {
                marked.entry(kind).or_default().push((row.line, amount));
            }
        }
        let is_untold = |column: &&Column| {
            stream.measure == Measure::Loss
                && marked.is_empty()
                && column.distinct() > 1
                && !column.words.has("status")
        };
        warnings.extend(self.table.kinds.iter().find(is_untold).map(|column| {
            let message = format!(
                "the rows of every {0} are added up; if some are reserves or recoveries, set \
                 Segment By to {0}",
                column.heading
            );
            Note::new(
                Code::UnlikeAmountsAdded,
                self.grid.place(self.heading_row, column.at),
                message,
            )
            .decided_by(Key::SegmentBy.field().label, &[column.heading])
        }));
        let all = || {
            self.rows_of(stream)
                .filter_map(|row| self.amount(row, stream.column).number())
                .sum::<f64>()
        };
        let mut weights = HashMap::new();
        for (kind, rows) in marked {
            let total: f64 = rows.iter().map(|row| row.1).sum();
            // A ledger that gives these their own sign has allowed for them already.
            let (weight, treatment) = match kind {
                Kind::Void if rows.iter().all(|row| row.1 > 0.0) => (0.0, "void, and are left out"),
                Kind::Recovery if total > 0.0 && 2.0 * total < all() => {
                    (-1.0, "recoveries, and are subtracted")
                }
                Kind::Reserve
                    if matches!(stream.measure, Measure::Paid | Measure::Loss)
                        && rows.len() < self.rows_of(stream).count() =>
                {
                    (0.0, "reserves, and are left out")
                }
                _ => continue,
            };
            let message = format!(
                "amounts of {total:.0} in all, from {} of the rows, are marked as {treatment}; \
                 this is the first",
                rows.len()
            );
            warnings.push(Note::new(
                Code::TransactionsAdjusted,
                self.grid.place(rows[0].0, stream.column.at),
                message,
            ));
            weights.extend(rows.into_iter().map(|(line, _)| (line, weight)));
        }
        weights
    }
}
