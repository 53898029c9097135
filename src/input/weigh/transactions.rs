//! What a column of kinds says about a table's rows: void, a recovery, a reserve, or another measure.

use std::collections::HashMap;

use super::groups::coded;
use super::profile::Profile;
use super::titles;
use crate::error::{Code, Note};
use crate::input::grid::Datum;
use crate::input::layout::table::Table;
use crate::input::lexicon::Meaning::*;
use crate::input::lexicon::Words;
use crate::input::number::{self, Decimal};

/// Whether a column gives the kind of each transaction, and does not only describe the claim.
fn is_kind(column: &Profile) -> bool {
    column.is_text()
        && column.distinct <= 30
        && (column.words.says(KindColumn) && !column.words.says(DescribesClaim)
            || column.words.says_any(&[Void, Transaction]))
}

/// The column whose values name measures, as in a table that has one column for all amounts.
pub fn measure_column<'a, 'c>(free: &[&'a Profile<'c>]) -> Option<&'a Profile<'c>> {
    free.iter().copied().filter(|column| column.is_text() && !column.words.says(Status)).find(
        |column| {
            let values = column.values();
            let named: Vec<_> = values
                .iter()
                .filter(|words| words.name().is_empty())
                .filter_map(titles::measure)
                .filter(|(_, strength)| *strength > 1)
                .collect();
            named.iter().any(|(holds, _)| *holds != named[0].0) && 2 * named.len() >= values.len()
        },
    )
}

/// What the rows of a listing's payments in the column `amounts` are multiplied by, and the notices of that.
pub fn weights(
    table: &Table,
    free: &[&Profile],
    amounts: &Profile,
    notices: &mut Vec<Note>,
) -> HashMap<usize, f64> {
    let mut weights = HashMap::new();
    let amount = |datum: Option<Datum>| match datum {
        Some(Datum::Number(number)) => number,
        other => other
            .and_then(Datum::text)
            .and_then(|text| {
                number::parse(text, Decimal::Point).or(number::parse(text, Decimal::Comma))
            })
            .unwrap_or(0.0),
    };
    for column in free.iter().filter(|column| is_kind(column)) {
        let kinds = coded(table, column.at, false, false);
        let values: Vec<Words> = kinds.names.iter().map(|name| Words::read(name)).collect();
        let has = |meaning| values.iter().any(|words| words.says(meaning));
        let treatment = |words: &Words| match () {
            () if words.says(Void) || column.words.says(Void) && words.is_just(Yes) => {
                Some((0.0, "void, and are left out"))
            }
            () if words.says_any(&[Ceded, Reinsurance]) && has(Paid) => {
                Some((0.0, "reinsurance, and are left out"))
            }
            () if words.is_just(Salvage) && has(Paid)
                || words.is_just(Credit) && (has(Debit) || has(Paid)) =>
            {
                Some((-1.0, "recoveries, and are subtracted"))
            }
            () if words.says(Case) && has(Paid) && !column.words.says(Status) => {
                Some((0.0, "reserves, and are left out"))
            }
            () => None,
        };
        for (code, (weight, what)) in values
            .iter()
            .enumerate()
            .filter_map(|(code, words)| Some((code as u32, treatment(words)?)))
        {
            let rows: Vec<(usize, f64)> = table
                .lines()
                .enumerate()
                .filter(|(row, _)| kinds.codes[*row] == code)
                .map(|(row, line)| (row, amount(line.get(amounts.at))))
                .collect();
            // Rows that are all negative cancel others, or are subtracted already.
            if rows.iter().all(|(_, amount)| *amount <= 0.0)
                && !values[code as usize].says_any(&[Case, Ceded, Reinsurance])
            {
                continue;
            }
            let total: f64 = rows.iter().map(|(_, amount)| amount).sum();
            let message = format!(
                "amounts of {total:.0} in all, from {} of the rows, are marked as {what}; this is \
                 the first",
                rows.len()
            );
            notices.push(Note::new(
                Code::TransactionsAdjusted,
                table.cell_place(rows[0].0, amounts.at),
                message,
            ));
            weights.extend(rows.into_iter().map(|(row, _)| (row, weight)));
        }
        let is_untold = values.len() > 1
            && values.iter().all(|words| treatment(words).is_none() && !words.says(Paid))
            && !column.words.says(Status)
            && titles::measure(&amounts.words).is_none();
        if is_untold {
            let message = format!(
                "the rows of every {0} are added up; if some are reserves or recoveries, set \
                 Segment By to {0}",
                column.words.text
            );
            notices.push(Note::new(
                Code::UnlikeAmountsAdded,
                table.heading_place(column.at),
                message,
            ));
        }
    }
    weights
}
