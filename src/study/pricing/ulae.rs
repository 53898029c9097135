//! ULAE: each book's figures, from its table and from the triangles.

use super::Checker;
use super::linked::{Item, Link, Linked, Source};
use crate::reserving::mack::is_yearly;
use crate::study::field::{plain, quoted};
use crate::study::segment::ByOrigin;
use crate::study::settings::{Key, Section};
use crate::study::tables::{DataTable, TableKind};
use crate::triangle::Measure;
use crate::ulae::{Book, Method, Reserve, Terms};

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

/// The segments that stand behind one book. They have yearly paid triangles with the same axes.
struct Triangles<'a>(Vec<Source<'a>>);

impl<'a> Triangles<'a> {
    fn of(name: &str, checker: &Checker<'a>) -> Option<Self> {
        let is_alone = checker.study.triangles.segments.len() == 1;
        let belongs = |source: &&Source| {
            if name.is_empty() {
                source.is_in_total || is_alone
            } else {
                plain(&source.segment.name) == plain(name)
            }
        };
        let sources: Vec<Source> = checker.sources.iter().filter(belongs).copied().collect();
        let axes = &sources.first()?.segment.axes;
        let is_whole = !name.is_empty() || is_alone || sources.len() == checker.in_total;
        let fits =
            |source: &Source| source.review.base == Measure::Paid && source.segment.axes == *axes;
        (is_whole
            && is_yearly(axes)
            && axes.age_now(axes.origins.len() - 1) == axes.ages[0]
            && sources.iter().all(fits))
        .then_some(Self(sources))
    }

    fn total(&self, figure: impl Fn(&Source) -> Option<Linked>) -> Option<Linked> {
        self.0.iter().map(figure).sum()
    }

    fn origins(&self) -> usize {
        self.0[0].segment.axes.origins.len()
    }

    /// The origin whose first year is this calendar year.
    fn origin_of(&self, year: f64) -> Option<usize> {
        self.0[0]
            .segment
            .axes
            .origins
            .iter()
            .position(|origin| f64::from((origin.start + 11) / 12) == year)
    }

    fn latest_year(&self) -> f64 {
        f64::from((self.0[0].segment.axes.origins[self.origins() - 1].start + 11) / 12)
    }

    /// What was paid on each accident year, newest first, in the year in which `newest` was new.
    fn payments(&self, newest: usize) -> Option<Vec<Linked>> {
        let added = |source: &Source, age: usize| {
            let to_date = |column: usize| {
                Some(source.link(
                    source.review.base_triangle().get(newest - age, column)?,
                    Item::Paid(newest - age, column),
                ))
            };
            Some(to_date(age)? - age.checked_sub(1).map_or(Some(Linked::default()), to_date)?)
        };
        (0..=newest.min(self.0[0].segment.axes.ages.len() - 1))
            .map(|age| self.total(|source| added(source, age)))
            .collect()
    }

    /// All of a book but its calendar years.
    fn book(&self) -> Option<Book<Linked>> {
        let last = self.origins() - 1;
        let exposure =
            |age: usize| self.total(|source| source.by_origin(ByOrigin::Exposure, last - age));
        let case_reserves = self.total(|source| {
            Some(source.link(source.review.case_reserves()?, Item::CaseReserves))
        })?;
        let flows: Vec<Vec<f64>> = self
            .0
            .iter()
            .map(|source| source.review.timing.spread(&source.review.unpaid))
            .collect();
        let in_period = |period: usize| {
            self.0
                .iter()
                .zip(&flows)
                .map(|(source, flows)| source.link(flows[period], Item::CashFlow(period)))
                .sum()
        };
        Some(Book {
            payments: self
                .payments(last)?
                .into_iter()
                .enumerate()
                .map(|(age, paid)| (paid, exposure(age)))
                .collect(),
            latest_incurred: self.total(|source| Some(source.ultimate(last)))?,
            ibnr: self
                .total(|source| Some(source.link(source.review.unpaid_total(), Item::Unpaid)))?
                - case_reserves.clone(),
            case_reserves,
            run_off: (0..flows[0].len()).map(in_period).collect(),
            ..Book::default()
        })
    }
}

pub(super) fn of(checker: &mut Checker) -> Option<Ulae> {
    let terms = terms(checker)?;
    let books = match checker.study.table(TableKind::UlaeHistory) {
        Some(table) => {
            let mut names: Vec<String> = Vec::new();
            for name in (0..table.rows.len()).map(|row| table.text(row, 0)) {
                if !names.contains(&name) && names.len() <= MOST_BOOKS {
                    names.push(name);
                }
            }
            if names.len() > MOST_BOOKS {
                checker.findings.error(
                    &table.place,
                    format!("there are more books than the limit of {MOST_BOOKS}"),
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
                "{} needs the latest payments by accident year, with exposure; {} is used",
                Method::ALL[method as usize].1,
                Method::ALL[reserve.selected as usize].1
            );
            checker.findings.warn(checker.study.settings.source(Key::UlaeMethod), message);
        }
        Some(Reserved { name, years, latest_year, book, reserve })
    };
    Some(Ulae { books: books.into_iter().filter_map(reserved).collect() })
        .filter(|ulae| !ulae.books.is_empty())
}

/// A book's name, the headings of its years, its newest accident year, and its figures.
type Gathered = (String, Vec<String>, f64, Book<Linked>);

fn terms(checker: &mut Checker) -> Option<Terms> {
    let settings = &checker.study.settings;
    let statement_shares =
        [Key::StatementCurrent, Key::StatementPrior].map(|key| settings.number(key));
    if statement_shares[0] + statement_shares[1] > 1.0 + 1e-12 {
        checker.findings.error(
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
        at_opening: by_kind.unwrap_or(settings.number(Key::ShareAtOpening)),
        while_open: settings.number(Key::CostWhileOpen),
        pure_share: settings.number(Key::PureIbnrShare),
        reserve_inflation: settings.value(Key::ReserveInflation).number(),
        statement_shares,
        method: Method::ALL
            .iter()
            .find(|method| method.1 == settings.word(Key::UlaeMethod))
            .map(|method| method.0),
    })
}

fn expense_inflation(checker: &Checker) -> Linked {
    Linked::new(
        checker.study.settings.number(Key::ExpenseInflation),
        Link::Setting(Key::ExpenseInflation),
    )
}

/// Part 1 gives adjusting expense to date by accident year, so the ratios are those since inception.
fn from_schedule_p(checker: &Checker, source: &Source) -> Option<Gathered> {
    source.segment.by_origin.get(&ByOrigin::AdjustingPaid)?;
    let (triangles, origins) =
        (Triangles::of(&source.segment.name, checker)?, 0..source.review.ultimates.len());
    let paid = |origin| {
        source
            .review
            .base_triangle()
            .latest(origin)
            .map(|(column, amount)| source.link(amount, Item::Paid(origin, column)))
    };
    let ulae = origins
        .clone()
        .filter_map(|origin| source.by_origin(ByOrigin::AdjustingPaid, origin))
        .sum();
    let year = [
        ulae,
        origins.clone().filter_map(paid).sum(),
        origins.map(|origin| source.ultimate(origin)).sum(),
    ];
    let book = Book {
        years: vec![year],
        expense_inflation: expense_inflation(checker),
        is_to_date: true,
        ..triangles.book()?
    };
    Some((source.segment.name.clone(), vec!["All years".into()], triangles.latest_year(), book))
}

fn from_table(checker: &mut Checker, table: &DataTable, name: String) -> Option<Gathered> {
    let rows = checker.in_order(
        table,
        (0..table.rows.len()).filter(|&row| table.text(row, 0) == name).collect(),
        1,
    );
    let (last, triangles) = (*rows.last()?, Triangles::of(&name, checker));
    let model =
        if name.is_empty() { "ULAE".to_owned() } else { format!("ULAE for {}", quoted(&name)) };
    let mut years = Vec::new();
    for &row in &rows {
        let origin = triangles.as_ref().and_then(|triangles| {
            Some((triangles, triangles.origin_of(table.rows[row].number(1)?)?))
        });
        let paid = table.linked(row, 3).or_else(|| {
            origin
                .and_then(|(triangles, origin)| Some(triangles.payments(origin)?.into_iter().sum()))
        });
        // With reserves that are right, a calendar year's incurred losses are its accident year's ultimate.
        let incurred = table.linked(row, 4).or_else(|| {
            origin.and_then(|(triangles, origin)| {
                triangles.total(|source| Some(source.ultimate(origin)))
            })
        });
        let Some((paid, incurred)) = paid.zip(incurred) else {
            return checker.lacks(
                Section::Ulae,
                &model,
                &format!(
                    "Paid Losses and Incurred Losses for {}, or yearly triangles that cover it",
                    table.text(row, 1)
                ),
            );
        };
        if origin.is_some_and(|(triangles, origin)| {
            table.linked(row, 3).is_none() && 2 * origin < triangles.origins()
        }) {
            checker.findings.warn(table.cell(row, 1), "the triangles lack this year's payments on earlier accident years, which overstates the ratios; type its Paid Losses, or leave it out");
        }
        years.push([table.linked(row, 2)?, paid, incurred]);
    }
    let (mut latest_year, from_triangles) = (
        table.rows[last].number(1)?,
        triangles.as_ref().and_then(|triangles| Some((triangles.latest_year(), triangles.book()?))),
    );
    let mut book = match (table.linked(last, 5), from_triangles) {
        (Some(case_reserves), _) => Book {
            case_reserves,
            ibnr: table.linked(last, 6).unwrap_or_default(),
            latest_incurred: years.last()?[2].clone(),
            ..Book::default()
        },
        (None, Some((year, book))) => {
            latest_year = year;
            book
        }
        (None, None) => {
            return checker.lacks(
                Section::Ulae,
                &model,
                "Case Reserves for its last year, or yearly paid and reported triangles",
            );
        }
    };
    if let Some(payments) = payments_from_table(checker, &name, latest_year) {
        book.payments = payments;
    }
    let count = |column| table.linked(last, column);
    book.counts = count(7)
        .zip(count(8))
        .zip(count(9))
        .map(|((opened, closed), open)| [opened, closed, open, count(10).unwrap_or_default()]);
    (book.years, book.expense_inflation) =
        (years, table.linked(last, 11).unwrap_or_else(|| expense_inflation(checker)));
    Some((name, rows.iter().map(|&row| table.text(row, 1)).collect(), latest_year, book))
}

fn payments_from_table(
    checker: &mut Checker,
    name: &str,
    latest_year: f64,
) -> Option<Vec<(Linked, Option<Linked>)>> {
    let table = checker.study.table(TableKind::UlaePayments)?;
    let mut rows = checker.in_order(
        table,
        (0..table.rows.len()).filter(|&row| table.text(row, 0) == name).collect(),
        1,
    );
    rows.reverse();
    if let Some((age, &row)) = (0..)
        .zip(&rows)
        .find(|(age, row)| table.rows[**row].number(1) != Some(latest_year - f64::from(*age)))
    {
        checker.findings.error(table.cell(row, 1), format!("found {}; expected {}, as accident years run back from {latest_year} with none left out", table.text(row, 1), latest_year - f64::from(age)));
    }
    rows.into_iter()
        .map(|row| Some((table.linked(row, 2)?, table.linked(row, 3))))
        .collect::<Option<Vec<_>>>()
        .filter(|payments| !payments.is_empty())
}
