//! Gathers each book, from the ULAE tables or from Part 1 of Schedule P.

use super::triangles::Triangles;
use crate::error::Code;
use crate::study::field::{plain, quoted};
use crate::study::pricing::checker::Checker;
use crate::study::pricing::linked::{Item, Link, Linked, Source};
use crate::study::segment::ByOrigin;
use crate::study::settings::{Key, Section};
use crate::study::tables::{DataTable, TableKind};
use crate::ulae::Book;

/// A book's name, the headings of its years, its newest accident year, and its figures.
pub(super) type Gathered = (String, Vec<String>, f64, Book<Linked>);

fn expense_inflation(checker: &Checker) -> Linked {
    Linked::new(
        checker.study.settings.values().expense_inflation,
        Link::Setting(Key::ExpenseInflation),
    )
}

/// Part 1 gives adjusting expense to date by accident year, so the ratios are those since inception.
pub(super) fn from_schedule_p(checker: &Checker, source: &Source) -> Option<Gathered> {
    source.segment.by_origin.get(&ByOrigin::AdjustingPaid)?;
    let (triangles, origins) =
        (Triangles::for_book(&source.segment.name, checker)?, 0..source.review.ultimates.len());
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

pub(super) fn from_table(
    checker: &mut Checker,
    table: &DataTable,
    name: String,
) -> Option<Gathered> {
    let rows = checker.in_order(
        table,
        (0..table.rows.len()).filter(|&row| plain(&table.text(row, 0)) == plain(&name)).collect(),
        1,
    );
    let (last, triangles) = (*rows.last()?, Triangles::for_book(&name, checker));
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
            checker.findings.warn(
                Code::PricingDistorted,
                table.cell(row, 1),
                "the triangles lack this year's payments on earlier accident years, which \
                 overstates the ratios; type its Paid Losses, or leave it out",
            );
        }
        years.push([table.linked(row, 2)?, paid, incurred]);
    }
    let (mut latest_year, from_triangles) = (
        table.rows[last].number(1)?,
        triangles.as_ref().and_then(|triangles| Some((triangles.latest_year(), triangles.book()?))),
    );
    if table.linked(last, 5).is_some() && table.linked(last, 6).is_none() {
        checker.findings.warn(
            Code::PricingAssumed,
            table.cell(last, 5),
            "Case Reserves is given and IBNR is not, so IBNR is taken as zero; type it, or leave \
             both blank to take them from the triangles",
        );
    }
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
        (0..table.rows.len()).filter(|&row| plain(&table.text(row, 0)) == plain(name)).collect(),
        1,
    );
    rows.reverse();
    if let Some((age, &row)) = (0..)
        .zip(&rows)
        .find(|(age, row)| table.rows[**row].number(1) != Some(latest_year - f64::from(*age)))
    {
        checker.findings.error(
            Code::TableInvalid,
            table.cell(row, 1),
            format!(
                "found {}; expected {}, as accident years run back from {latest_year} with none \
                 left out",
                table.text(row, 1),
                latest_year - f64::from(age)
            ),
        );
    }
    rows.into_iter()
        .map(|row| Some((table.linked(row, 2)?, table.linked(row, 3))))
        .collect::<Option<Vec<_>>>()
        .filter(|payments| !payments.is_empty())
}
