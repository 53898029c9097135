//! ULAE: the reserve of each book.

mod books;
mod triangles;

use super::checker::Checker;
use super::linked::Linked;
use crate::error::Code;
use crate::study::field::plain;
use crate::study::settings::{Key, Section};
use crate::study::tables::{DataTable, TableKind};
use crate::ulae::{Book, Method, Reserve, Terms};
use books::{Gathered, from_schedule_p, from_table};

const MOST_BOOKS: usize = 50;

/// One book and its reserve.
#[derive(Clone, Debug)]
pub struct Reserved {
    /// Empty for the whole.
    pub name: String,
    /// The heading of each of its years, and its newest accident year.
    pub years: Vec<String>,
    pub latest_year: f64,
    pub book: Book<Linked>,
    pub reserve: Reserve,
}

/// All of ULAE.
#[derive(Clone, Debug)]
pub struct Ulae {
    pub books: Vec<Reserved>,
}

impl Ulae {
    /// The book of a segment, or else that of the whole.
    pub fn book_for(&self, segment: &str) -> Option<usize> {
        let named =
            |name: &str| self.books.iter().position(|book| plain(&book.name) == plain(name));
        named(segment)
            .or_else(|| named(""))
            .or((self.books.len() == 1 && segment.is_empty()).then_some(0))
    }
}

pub(super) fn run(checker: &mut Checker) -> Option<Ulae> {
    let terms = terms(checker)?;
    let books = match checker.study.table(TableKind::UlaeHistory) {
        Some(table) => {
            let mut names: Vec<String> = Vec::new();
            for name in (0..table.rows.len()).map(|row| table.text(row, 0)) {
                if names.iter().all(|known| plain(known) != plain(&name))
                    && names.len() <= MOST_BOOKS
                {
                    names.push(name);
                }
            }
            if names.len() > MOST_BOOKS {
                checker.findings.error(
                    Code::OverLimit,
                    &table.place,
                    format!("there are more books than the limit of {MOST_BOOKS}"),
                );
            }
            let payments = checker.study.table(TableKind::UlaePayments);
            let is_stray = |(table, row): &(&DataTable, usize)| {
                names.iter().all(|name| plain(name) != plain(&table.text(*row, 0)))
            };
            if let Some((table, row)) = payments
                .into_iter()
                .flat_map(|table| (0..table.rows.len()).map(move |row| (table, row)))
                .find(is_stray)
            {
                checker.findings.warn(
                    Code::TableUnused,
                    table.cell(row, 1),
                    "ULAE by Calendar Year has no book of this row's name, so its payments are \
                     not used",
                );
            }
            names.into_iter().filter_map(|name| from_table(checker, table, name)).collect()
        }
        None => checker
            .sources
            .iter()
            .filter_map(|source| from_schedule_p(checker, source))
            .collect::<Vec<_>>(),
    };
    let is_asked = checker.study.settings.mentions_any(Section::Ulae)
        || checker
            .study
            .tables
            .iter()
            .any(|table| table.kind.spec().section == Some(Section::Ulae));
    if books.is_empty() && is_asked && checker.table(TableKind::UlaeHistory).is_none() {
        return checker.lacks(
            Section::Ulae,
            "ULAE",
            "the table ULAE by Calendar Year (Calendar Year, Paid ULAE), or Part 1 of Schedule P",
        );
    }
    let reserved = |(name, years, latest_year, book): Gathered| {
        let reserve = book.map(|figure| figure.value).reserve(&terms);
        let is_sound = reserve
            .methods
            .iter()
            .flatten()
            .all(|(ratio, amount)| *ratio >= 0.0 && amount.is_finite())
            && reserve.allocation.iter().all(|amount| amount.is_finite());
        if !is_sound {
            return checker.lacks(
                Section::Ulae,
                format!("ULAE {name}").trim_end(),
                "paid and incurred losses above zero",
            );
        }
        if let Some(method) = terms.method.filter(|method| *method != reserve.selected) {
            let message = format!(
                "{} needs the latest payments by accident year{}; {} is used",
                Method::ALL[method as usize].1,
                if method == Method::Projection { "" } else { ", with exposure" },
                Method::ALL[reserve.selected as usize].1
            );
            checker.findings.warn(
                Code::MethodLacksData,
                checker.study.settings.source(Key::UlaeMethod),
                message,
            );
        }
        Some(Reserved { name, years, latest_year, book, reserve })
    };
    Some(Ulae { books: books.into_iter().filter_map(reserved).collect() })
        .filter(|ulae| !ulae.books.is_empty())
}

fn terms(checker: &mut Checker) -> Option<Terms> {
    let settings = &checker.study.settings;
    let statement_shares = [settings.values().statement_current, settings.values().statement_prior];
    if statement_shares[0] + statement_shares[1] > 1.0 + 1e-12 {
        checker.findings.error(
            Code::SettingsConflict,
            settings.source(Key::StatementCurrent),
            "the annual statement's shares for the current and the prior year add up to over 100%",
        );
        return None;
    }
    let by_kind = checker.table(TableKind::ExpenseKinds).map(|table| {
        table.numbers(1).iter().zip(table.numbers(2)).map(|(part, share)| part * share).sum::<f64>()
            / table.numbers(1).iter().sum::<f64>()
    });
    Some(Terms {
        at_opening: by_kind.unwrap_or(settings.values().share_at_opening),
        while_open: settings.values().cost_while_open,
        pure_share: settings.values().pure_ibnr_share,
        reserve_inflation: settings.values().reserve_inflation,
        statement_shares,
        method: settings.values().ulae_method,
    })
}
